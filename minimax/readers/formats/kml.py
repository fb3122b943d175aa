"""KML. Each folder is a layer. Links are never followed: a KMZ's own files are all read anyway."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import pyproj
import shapely

from minimax.geo.crs import DEGREES
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.formats.xml_tree import parse_xml

Feature = tuple[shapely.Geometry, dict[str, str]]


def _positions(element: Element) -> list[Any]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "")
    return [position.split(",") for position in text.split()]


def _shapes(element: Element, builder: Builder) -> Iterator[shapely.Geometry]:
    for child in element:
        if child.tag in ("MultiGeometry", "MultiTrack"):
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
    if address := (placemark.findtext("address") or "").strip():
        attributes["address"] = address
    for data in placemark.iterfind("ExtendedData//*[@name]"):
        attributes[data.attrib["name"]] = (data.findtext("value") or data.text or "").strip()
    shapes = list(_shapes(placemark, builder))
    shape = shapes[0] if len(shapes) == 1 else shapely.GeometryCollection(shapes)
    return shape, attributes


def read_kml(name: str, text: str) -> tuple[list[Layer], list[str]]:
    """The layers, and what the file links to."""
    root = parse_xml(text)
    builder = Builder()
    layers = []
    top = Element("Folder")
    top.append(root)
    for folder in top.iter():
        if placemarks := folder.findall("Placemark"):
            title = (folder.findtext("name") or "").strip() or name
            features = [_feature(placemark, builder) for placemark in placemarks]
            layers.append(builder.layer(title, features, pyproj.CRS(DEGREES)))
    links = [link.findtext(".//href") or "" for link in root.iter("NetworkLink")]
    return layers, [link.strip() for link in links]
