"""XML as a tree. Schemas and entities are never followed."""

import io
import re
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from minimax.readers.limits import check_nesting, check_vertices


def parse_xml(text: str) -> Element:
    """The tree, with no namespaces."""
    check_vertices(text.count("<") / 2)
    text = text.lstrip()
    # Google Earth forgives prefixes that were never declared, so real files have them.
    root = re.search(r"<(\w+:)?(kml|Document|Folder|Placemark|gpx)\b", text)
    if root:
        missing = (name for name in ("xsi", "gx", "atom") if f"xmlns:{name}" not in text[:5000])
        added = "".join(f' xmlns:{name}="{name}"' for name in missing)
        text = text[: root.end()] + added + text[root.end() :]
    depth = 0
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        depth += 1 if event == "start" else -1
        check_nesting(depth)
        element.tag = element.tag.rpartition("}")[2]
    return element
