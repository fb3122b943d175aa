"""GIS formats, written from GeoDataFrames. Text from users stays text in every one."""

import json
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely

from minimax.text import printable

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def _printable(layer: "GeoDataFrame") -> "GeoDataFrame":
    """The layer with no control characters, and with rings turned as GeoJSON and KML ask."""
    layer = layer.assign(geometry=shapely.orient_polygons(layer.geometry.array))
    for name in layer.select_dtypes(exclude=["number", "bool", "geometry"]):
        layer[name] = layer[name].map(printable)
    return layer


def _text(value: object) -> str:
    """A cell as text, in which a missing number is blank."""
    return "" if value is None or value != value else str(value)  # Only NaN differs from itself.


def to_geojson(layer: "GeoDataFrame") -> bytes:
    # Without the old `crs` member, a floor plan would pass for longitude and latitude.
    plane = {} if layer.crs else {"crs": {"type": "name", "properties": {"name": "none"}}}
    return json.dumps(plane | _printable(layer).to_geo_dict(drop_id=True)).encode()


def to_gpkg(layers: Mapping[str, "GeoDataFrame"]) -> bytes:
    # Further layers can be added only to a file on disk.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "design.gpkg")
        for name, layer in layers.items():
            # Older GIS programs warn about later versions.
            _printable(layer).to_file(path, layer=name, index=False, VERSION="1.2")
        return path.read_bytes()


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    return parent


def _xml(root: Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _kml_shape(parent: Element, shape: shapely.Geometry) -> None:
    def coordinates(part: shapely.Geometry) -> str:
        return " ".join(f"{x!r},{y!r}" for x, y in shapely.get_coordinates(part).tolist())

    if hasattr(shape, "geoms"):
        group = _add(parent, "MultiGeometry")
        for part in shape.geoms:
            _kml_shape(group, part)
        return
    element = _add(parent, shape.geom_type)
    if not isinstance(shape, shapely.Point):
        _add(element, "tessellate", "1")
    if not isinstance(shape, shapely.Polygon):
        _add(element, "coordinates", coordinates(shape))
        return
    for index, ring in enumerate(shapely.get_rings(shape)):
        side = "inner" if index else "outer"
        _add(element, f"{side}BoundaryIs/LinearRing/coordinates", coordinates(ring))


def to_kml(title: str, layers: Mapping[str, "GeoDataFrame"], colours: Mapping[str, str]) -> bytes:
    """A folder for each layer, in its colour ("#rrggbb"). A row's first column names it.

    GDAL's own KML writer would round the coordinates.
    """
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", printable(title))
    for name in layers:
        colour = colours[name]
        bgr = colour[5:7] + colour[3:5] + colour[1:3]
        style = SubElement(document, "Style", id=name)
        line = _add(style, "LineStyle")
        _add(line, "color", f"ff{bgr}")
        _add(line, "width", "2")
        _add(style, "PolyStyle/color", f"26{bgr}")
    for name, layer in layers.items():
        folder = _add(document, "Folder")
        _add(folder, "name", name)
        for row in _printable(layer).to_dict("records"):
            mark = _add(folder, "Placemark")
            shape = row.pop("geometry")
            _add(mark, "name", row.pop(layer.columns[0]))
            _add(mark, "styleUrl", f"#{name}")
            data = _add(mark, "ExtendedData")
            for key, value in row.items():
                _add(SubElement(data, "Data", name=key), "value", _text(value))
            _kml_shape(mark, shape)
    return _xml(root)


def to_gpx(title: str, layer: "GeoDataFrame") -> bytes:
    """A waypoint for each row, named by its first column. The rest are in its description."""
    root = Element(
        "gpx", version="1.1", creator="Minimax Siting", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _add(root, "metadata/name", printable(title))
    for row in _printable(layer).to_dict("records"):
        point = row.pop("geometry")
        # GPX allows no exponent.
        longitude, latitude = (np.format_float_positional(x, trim="0") for x in (point.x, point.y))
        mark = SubElement(root, "wpt", lat=latitude, lon=longitude)
        _add(mark, "name", row.pop(layer.columns[0]))
        lines = (f"{key}: {_text(value)}" for key, value in row.items() if _text(value))
        _add(mark, "desc", "\n".join(lines))
    return _xml(root)
