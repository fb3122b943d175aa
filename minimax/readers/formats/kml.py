"""KML. Each folder is a layer. Links, schemas and entities are never followed."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import pyproj
import shapely
from defusedxml.ElementTree import iterparse

from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.limits import check_nesting, check_vertices

Feature = tuple[shapely.Geometry, dict[str, str]]


def _parse(text: str) -> Element:
    """The tree, with no namespaces."""
    check_vertices(text.count("<") / 2)
    text = text.lstrip()
    # Google Earth forgives prefixes that were never declared, so real files have them.
    root = re.search(r"<(\w+:)?(kml|Document|Folder|Placemark)\b", text)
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


def _positions(element: Element) -> list[Any]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "")
    return [position.split(",") for position in text.split()]


def _shapes(element: Element, builder: Builder) -> Iterator[shapely.Geometry]:
    for child in element:
        if child.tag == "MultiGeometry":
            yield from _shapes(child, builder)
        elif child.tag == "Polygon":
            rings = child.findall("outerBoundaryIs/*")[:1] + child.findall("innerBoundaryIs/*")
            yield builder.polygon(map(_positions, rings))
        elif child.tag in ("LineString", "LinearRing"):
            yield builder.line(_positions(child))
        elif child.tag == "Point":
            yield from map(builder.point, _positions(child))
        elif child.tag == "Track":
            yield builder.line([(at.text or "").split() for at in child.findall("coord")])


def _feature(placemark: Element, builder: Builder) -> Feature:
    attributes = {"Name": (placemark.findtext("name") or "").strip()}
    for data in placemark.iterfind("ExtendedData//*[@name]"):
        attributes[data.attrib["name"]] = (data.findtext("value") or data.text or "").strip()
    shapes = list(_shapes(placemark, builder))
    return shapes[0] if len(shapes) == 1 else shapely.GeometryCollection(shapes), attributes


def read_kml(name: str, text: str) -> list[Layer]:
    root, builder, layers = _parse(text), Builder(), []
    top = Element("Folder")
    top.append(root)
    for folder in top.iter():
        if placemarks := folder.findall("Placemark"):
            title = (folder.findtext("name") or "").strip() or name
            features = [_feature(placemark, builder) for placemark in placemarks]
            layers.append(builder.layer(title, features, pyproj.CRS(DEGREES)))
    if not layers and root.find(".//NetworkLink") is not None:
        raise InputError(
            f"{name} only links to other data, and links are never followed. "
            "Open it in Google Earth and save the place itself."
        )
    return layers
