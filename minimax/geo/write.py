"""File formats, written from plain features. Text from users stays text in every one."""

import csv
import io
import json
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely

#: Values by column. The first column names the row.
Columns = dict[str, list[Any]]

# XML cannot hold control characters and terminals obey them, so they become pictures, such as ␇.
_VISIBLE = (
    {code: 0x2400 + code for code in range(32) if chr(code) not in "\t\n"}
    | {0x7F: 0x2421}
    | dict.fromkeys([*range(0x80, 0xA0), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF], 0xFFFD)
)


class Features(NamedTuple):
    """One layer: a shape for each row, and the colour ("#rrggbb") to draw it in."""

    name: str
    shapes: Sequence[shapely.Geometry]
    columns: Columns
    colour: str = "#000000"


def printable(text: str) -> str:
    return text.translate(_VISIBLE)


def _rows(columns: Columns) -> Iterator[list[Any]]:
    for row in zip(*columns.values(), strict=True):
        yield [printable(value) if isinstance(value, str) else value for value in row]


def to_csv(columns: Columns) -> bytes:
    def inert(value: Any) -> Any:
        runs = isinstance(value, str) and re.match(r"\s*'*[=+\-@]", value)
        return f"'{value.lstrip()}" if runs else value

    file = io.StringIO()
    csv.writer(file).writerows([list(columns), *(map(inert, row) for row in _rows(columns))])
    text = file.getvalue()
    # Excel takes a file without a byte-order mark for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_xlsx(sheets: dict[str, Columns]) -> bytes:
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, columns in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for i, row in enumerate([list(columns), *_rows(columns)], 1):
            for j, value in enumerate(row, 1):
                # Left to itself, openpyxl makes formulas of text and keeps only 16 digits.
                cell = sheet.cell(i, j, str(value))
                cell.data_type = "s" if isinstance(value, str) else "n"
        for head, (name, values) in zip(sheet[1], columns.items(), strict=True):
            head.font = Font(bold=True)
            widest = max(len(str(value)) for value in [name, *values])
            sheet.column_dimensions[head.column_letter].width = min(widest + 2, 60)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def to_geojson(layer: Features, on_earth: bool) -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(layer.columns, row, strict=True)),
            "geometry": shapely.geometry.mapping(shapely.orient_polygons(shape)),
        }
        for shape, row in zip(layer.shapes, _rows(layer.columns), strict=True)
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
                for values in zip(*_rows(layer.columns), strict=True)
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
        for shape, (name, *values) in zip(layer.shapes, _rows(layer.columns), strict=True):
            mark = _add(folder, "Placemark")
            _add(mark, "name", name)
            _add(mark, "styleUrl", f"#{layer.name}")
            data = _add(mark, "ExtendedData")
            for key, value in zip(list(layer.columns)[1:], values, strict=True):
                _add(SubElement(data, "Data", name=key), "value", str(value))
            _kml_shape(mark, shape)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)
