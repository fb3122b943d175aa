"""File formats, written from plain features. Text from users stays text in every one."""

import json
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely

from minimax.text import printable
from minimax.writers.spreadsheets import Columns, printable_rows


class Features(NamedTuple):
    """One layer: a shape for each row, and the colour ("#rrggbb") to draw it in."""

    name: str
    shapes: Sequence[shapely.Geometry]
    columns: Columns
    colour: str = "#000000"


def to_geojson(layer: Features, on_earth: bool) -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(layer.columns, row, strict=True)),
            "geometry": shapely.geometry.mapping(shapely.orient_polygons(shape)),
        }
        for shape, row in zip(layer.shapes, printable_rows(layer.columns), strict=True)
    ]
    # Without the old `crs` member, a floor plan would pass for longitude and latitude.
    plane = {} if on_earth else {"crs": {"type": "name", "properties": {"name": "none"}}}
    return json.dumps({"type": "FeatureCollection", **plane, "features": features}).encode()


def to_gpkg(layers: Sequence[Features], on_earth: bool) -> bytes:
    from pyogrio import raw

    # pyogrio adds further layers only to a file on disk.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "design.gpkg")
        for layer in layers:
            fields = [
                np.array(values, object if isinstance(values[0], str) else None)
                for values in zip(*printable_rows(layer.columns), strict=True)
            ]
            raw.write(
                str(path),
                shapely.to_wkb(layer.shapes),
                fields,
                list(layer.columns),
                layer=layer.name,
                driver="GPKG",
                geometry_type=layer.shapes[0].geom_type,
                crs="EPSG:4326" if on_earth else None,
                dataset_options={"VERSION": "1.2"},  # Older GIS programs warn about later ones.
            )
        return path.read_bytes()


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    return parent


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
    for index, ring in enumerate(shapely.get_rings(shapely.orient_polygons(shape))):
        side = "inner" if index else "outer"
        _add(element, f"{side}BoundaryIs/LinearRing/coordinates", coordinates(ring))


def to_kml(title: str, layers: Sequence[Features]) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", printable(title))
    for layer in layers:
        bgr = layer.colour[5:7] + layer.colour[3:5] + layer.colour[1:3]
        style = SubElement(document, "Style", id=layer.name)
        line = _add(style, "LineStyle")
        _add(line, "color", f"ff{bgr}")
        _add(line, "width", "2")
        _add(style, "PolyStyle/color", f"26{bgr}")
    for layer in layers:
        folder = _add(document, "Folder")
        _add(folder, "name", layer.name)
        for shape, (name, *values) in zip(layer.shapes, printable_rows(layer.columns), strict=True):
            mark = _add(folder, "Placemark")
            _add(mark, "name", name)
            _add(mark, "styleUrl", f"#{layer.name}")
            data = _add(mark, "ExtendedData")
            for key, value in zip(list(layer.columns)[1:], values, strict=True):
                _add(SubElement(data, "Data", name=key), "value", str(value))
            _kml_shape(mark, shape)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)
