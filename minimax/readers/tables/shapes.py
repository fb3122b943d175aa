"""A column with a geometry in each cell: WKT, hexadecimal WKB, GeoJSON or Esri JSON."""

import json
import re
import struct
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pyproj
import shapely
from shapely.errors import ShapelyError

from minimax.errors import InputError
from minimax.geo.crs import stated_crs
from minimax.readers.formats import geojson, wkt
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.formats.wkb import check_wkb
from minimax.readers.limits import check_vertices
from minimax.text import quote

#: PostgreSQL and SQL Server each put a mark before the digits. The shortest is an empty collection.
_WKB = re.compile(
    r"(?:\\x|0x)?((?:010[1-7]00|01[BDE][0-9A-F]0[37B]|00[02468ACE]000)[0-9A-F]{12,})", re.IGNORECASE
)
_JSON = re.compile(
    r"""\{.*["']((coordinates|geometries|rings|paths)["']\s*:\s*[\[(]|x["']\s*:)""", re.DOTALL
)
_DIGIT = re.compile(r"\d")
#: A column is judged by this many of its first filled cells. Chosen.
SAMPLE_CELLS = 500
#: A cell's spelling shows within this many characters. Chosen.
_START = 400
_POINT_DIGITS = 42
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


def _is_blank(cell: str) -> bool:
    """Whether a cell has no digit, like "NULL", "POINT EMPTY" or a footnote."""
    return not _DIGIT.search(cell)


def is_shape(cell: str) -> bool:
    """Whether a cell starts as a geometry does, in any spelling."""
    start = cell[:_START]
    # A long code of digits may begin as WKB does, but is shorter than a point.
    is_wkb = len(start) >= _POINT_DIGITS and _WKB.fullmatch(start)
    return bool(wkt.START.match(start) or is_wkb or _JSON.match(start))


def shape_columns(columns: dict[str, list[str]]) -> list[str]:
    """The columns whose first cell with a digit is a geometry."""
    return [name for name, cells in columns.items() if is_shape(_first_with_digit(cells))]


def _first_with_digit(cells: list[str]) -> str:
    return next(filter(_DIGIT.search, islice(filter(None, cells), SAMPLE_CELLS)), "")


def _of_json(cell: str) -> tuple[shapely.Geometry, pyproj.CRS | None]:
    if '"' not in cell:  # As Python prints a dictionary.
        cell = cell.translate(str.maketrans("'()", '"[]'))
        cell = re.sub(r",\s*\]", "]", cell)
    content = json.loads(cell)
    if "type" not in content:
        layer = geojson.read_esri("", content)
        return layer.shapes[0], layer.crs
    builder = Builder()
    shape = geojson.geometry_of(content.get("geometry", content), builder)
    # Databases write GeoJSON in any system, without always saying which.
    return shape, geojson.default_crs(content, builder) if "crs" in content else None


def _shape(cell: str) -> tuple[shapely.Geometry | None, pyproj.CRS | int | None]:
    """A cell's geometry, and the system or the EPSG code that it states."""
    if start := wkt.START.match(cell):
        text = cell[start.end(1) :] if start[1] else cell
        if "COLLECTION" in text.upper():
            shape = wkt.read_wkt("", text).shapes[0]
        else:
            shape = shapely.from_wkt(text, on_invalid="fix")
        return shape, int(re.sub(r"\D", "", start[1])) if start[1] else None
    if digits := _WKB.fullmatch(cell):
        data = bytes.fromhex(digits[1])
        check_wkb(data)
        shape = shapely.from_wkb(data, on_invalid="fix")
        return shape, max(int(shapely.get_srid(shape)), 0)
    return _of_json(cell)


def layer_of_shapes(name: str, cells: list[str], lines: Sequence[int]) -> Layer:
    """A column as geometries, None where blank, in the system that its cells state."""
    shapes = np.full(len(cells), None, object)
    systems: list[pyproj.CRS | int] = []
    for row, cell in enumerate(cells):
        if _is_blank(cell):
            continue
        try:
            with np.errstate(all="ignore"):
                shapes[row], system = _shape(cell)
        except InputError:
            raise
        except (*_MALFORMED, ShapelyError, struct.error):
            system = None
        if shapes[row] is None:
            raise InputError(
                f"In row {lines[row]}, {quote(cell)} is not a point, line or polygon in WKT, WKB "
                "or GeoJSON. Correct it; a spreadsheet may have cut it short."
            )
        if system and system not in systems:
            systems.append(system)
        if len(systems) > 1:
            raise InputError(
                f"Row {lines[row]} is in another coordinate system than the rows above it. "
                "Export them all in one."
            )
    check_vertices(shapely.get_num_coordinates(shapes).sum())
    crs = systems[0] if systems else None
    return Layer(name, shapes, {}, stated_crs(str(crs)) if isinstance(crs, int) else crs)
