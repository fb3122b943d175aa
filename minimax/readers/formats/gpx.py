"""GPX, as hand-held receivers write it: a layer of waypoints, and one of tracks and routes."""

from xml.etree.ElementTree import Element

import pyproj
import shapely

from minimax.geo.crs import DEGREES
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.formats.xml_tree import parse_xml

_FIELDS = "name", "desc", "cmt", "type", "sym"


def _position(point: Element) -> list[str]:
    return [point.get("lon", ""), point.get("lat", "")]


def _attributes(element: Element) -> dict[str, str]:
    return {child.tag: (child.text or "").strip() for child in element if child.tag in _FIELDS}


def read_gpx(text: str) -> list[Layer]:
    root = parse_xml(text)
    builder = Builder()

    def track(element: Element) -> shapely.Geometry:
        pieces = element.findall("trkseg") or [element]
        points = ([p for p in piece if p.tag in ("trkpt", "rtept")] for piece in pieces)
        return shapely.GeometryCollection([builder.line(list(map(_position, p))) for p in points])

    features = {
        "waypoints": [(builder.point(_position(x)), _attributes(x)) for x in root.findall("wpt")],
        "tracks": [(track(x), _attributes(x)) for x in root if x.tag in ("trk", "rte")],
    }
    degrees = pyproj.CRS(DEGREES)
    return [builder.layer(name, found, degrees) for name, found in features.items() if found]
