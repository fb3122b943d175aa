"""The square cells that ids such as Eurostat's stand for."""

import re
from dataclasses import replace

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.geo.crs import parse_crs, to_degrees
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.region import NEAR_RADII, Region
from minimax.model.source import Source
from minimax.readers.points.rows import Rows
from minimax.readers.tables.filters import filtered
from minimax.readers.tables.table import Table

#: INSPIRE's form, in metres: CRS3035RES1000mN3187000E3574000. A country's code may come first.
_LONG = re.compile(
    r"(?:[A-Z]{2}_)?CRS(\d{4,5})RES([1-9]\d{0,5})(K?)MN(-?\d{1,8})E(-?\d{1,8})", re.IGNORECASE
)
#: The older form, which leaves out the last zeros: 1kmN3187E3574, or the EEA's 1kmE3574N3187.
_SHORT = re.compile(
    r"(?:[A-Z]{2}_)?([1-9]\d{0,5})(K?)M_?(?:N(\d{1,7})_?E(\d{1,7})|E(\d{1,7})_?N(\d{1,7}))",
    re.IGNORECASE,
)
#: The system of the older form, and the digits that the longer of its coordinates has in metres.
EUROPEAN_GRID, DIGITS = 3035, 7
#: A column is judged by this many of its first cells. Chosen.
SAMPLE_CELLS = 20
#: A cell's edge is followed in this many pieces. Chosen: 100 km stay true to about 10 m.
EDGE_PIECES, SHORTEST_PIECE = 8, 2000


def _cell(text: str) -> tuple[float, float, float, float]:
    """The EPSG code, the side, and the west and south edges; NaN for anything but an id."""
    if found := _LONG.fullmatch(text):
        code, side, kilo, north, east = found.groups()
        return int(code), int(side) * (1000 if kilo else 1), int(east), int(north)
    if found := _SHORT.fullmatch(text):
        north, east = found[3] or found[6], found[4] or found[5]
        unit = 10 ** (DIGITS - max(len(north), len(east)))
        metres = int(found[1]) * (1000 if found[2] else 1)
        return EUROPEAN_GRID, metres, int(east) * unit, int(north) * unit
    return np.nan, np.nan, np.nan, np.nan


def id_column(table: Table) -> str | None:
    """The column of cell ids. Of several, it is that of the smallest cells."""
    sides = {}
    for name, cells in table.columns.items():
        sample = np.array([_cell(cell)[1] for cell in cells[:SAMPLE_CELLS]])
        if 2 * np.isfinite(sample).sum() >= max(len(sample), 1):
            sides[name] = np.nanmin(sample)
    return min(sides, key=sides.__getitem__, default=None)


def rows_of_cells(table: Table, column: str, source: Source, region: Region) -> Rows:
    """The rows whose cells are near the region, each with its square."""
    if not region.on_earth:
        raise InputError(f"Cell ids need a region on Earth, which {region.name} is not.")
    table = filtered(table, source.where)
    ids = table.columns[column]
    cells = np.array([_cell(text) for text in ids])
    unknown = np.isnan(cells[:, 0])
    table = table.less(unknown, Reason.NO_AREA, example=ids[int(unknown.argmax())])
    cells = cells[~unknown]
    near = np.zeros(len(cells), bool)
    centres, squares = np.zeros((len(cells), 2)), np.full(len(cells), None, object)
    notes = []
    for code in np.unique(cells[:, 0]):
        crs = parse_crs(source.crs or int(code))
        if crs is None or crs.is_geographic:
            raise InputError("Cell ids are in metres. Give a projected coordinate system.", "crs")
        rows = np.flatnonzero(cells[:, 0] == code)
        centres[rows] = to_degrees(crs)(cells[rows, 2:] + cells[rows, 1:2] / 2)
        rows = rows[np.isfinite(centres[rows]).all(axis=1)]
        reach = np.hypot(*region.to_map(centres[rows]).T) - cells[rows, 1] / 1000
        rows = rows[reach < NEAR_RADII * region.scale]
        _, side, west, south = cells[rows].T
        boxes = shapely.box(west, south, west + side, south + side)
        boxes = shapely.segmentize(boxes, np.maximum(side / EDGE_PIECES, SHORTEST_PIECE))
        squares[rows], near[rows] = shapely.transform(boxes, to_degrees(crs)), True
        notes.append(Note(PeopleNote.CELL_IDS, column=column, crs=crs.name))
    if not near.any():
        raise InputError(f"No cell is in {region.name}. Check the file and the region.")
    table = replace(table, columns={k: v for k, v in table.columns.items() if k != column})
    return Rows(table.noting(*notes), centres, squares).less(~near, Reason.OUTSIDE)
