"""A table of vertices as an outline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote, Reason, TableNote
from minimax.model.source import ColumnNames
from minimax.readers.formats.layer import Layer
from minimax.readers.points.placing import placeholders, settle_letter_o
from minimax.readers.points.rows import Rows
from minimax.readers.tables.columns import find_columns
from minimax.readers.tables.coordinates import named, parse, words
from minimax.readers.tables.names import names_of
from minimax.readers.tables.shapes import layer_of_shapes, shape_columns
from minimax.readers.tables.table import Table
from minimax.text import counted

PART_WORDS = ("part", "ring", "polygon", "poly", "group", "piece", "shape", "island", "id", "fid")
#: Only this many of a table's first points are tested for crossings. Chosen.
CORNERS_TESTED = 400
#: A sloppy outline may cross itself twice, or once in this many edges. Chosen.
EDGES_PER_CROSSING = 20


def _parts(table: Table, chosen: list[str]) -> tuple[list[str], dict[tuple[str, ...], list[int]]]:
    """The columns that tell an outline's parts apart, and the rows of each part."""
    keys = [
        name
        for name, cells in table.columns.items()
        if name not in chosen
        and any(word in (*PART_WORDS, "name") for word in words(name))
        and not {"vertex", "point", "node"} & set(words(name))
        # A column that numbers the vertices changes on nearly every row.
        and 3 * len(set(cells)) <= len(cells)
    ]
    parts: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(table.lines)):
        parts.setdefault(tuple(table.columns[name][row] for name in keys), []).append(row)
    return keys, parts


def list_of_places(name: str, count: int) -> InputError:
    """The error for points that were given where an outline is needed."""
    return InputError(
        f"{name} seems to be a list of {counted(count, 'place')}, not an outline. It can give "
        "stations, candidates, points to cover or people. An area needs a polygon, or a table of "
        "its corners in order."
    )


def _is_scribble(corners: Floats, names: Sequence[str]) -> bool:
    """Whether a line through some points crosses itself more than a sloppy outline would."""
    if len(corners) > CORNERS_TESTED:
        ring = corners[:CORNERS_TESTED]
    else:
        ring = np.vstack([corners, corners[:1]])
    ring = ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]
    edges = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    crossings = shapely.STRtree(edges).query(edges, "crosses").shape[1] // 2
    # Corners seldom have names of their own, and stations nearly always do.
    named_each = len({name for name in names if not name.isdigit()}) > 0.5 * len(corners)
    allowed = 0 if named_each else max(2, len(edges) // EDGES_PER_CROSSING)
    return crossings > allowed


def read_vertices(name: str, table: Table, columns: ColumnNames = None) -> Layer:
    """A table as an outline: a line through each part's vertices, or a column of shapes."""
    notes = list(table.notes)
    # Beside a column of shapes, coordinates are only label points.
    shaped = [
        column
        for column in shape_columns(table.columns)
        if shapely.area(layer_of_shapes(name, table.columns[column][:1], table.lines).shapes[0]) > 0
    ]
    chosen = find_columns(table, ["x", "y"], columns or shaped[:1], False, notes)
    cells = {column: table.columns[column] for column in chosen}
    if len(chosen) == 1:
        others = {column: cells for column, cells in table.columns.items() if column != chosen[0]}
        notes += replace(table.tally, label="Table").notes
        layer = layer_of_shapes(name, cells[chosen[0]], table.lines)
        return layer._replace(columns=others, notes=tuple(notes))
    degrees = bool(named(chosen, "longitude") and named(chosen, "latitude"))
    if degrees:
        settle_letter_o(cells, None, notes)
    values = parse(cells, table.lines, degrees)
    if not table.has_header and not columns:
        notes.append(Note(TableNote.NO_HEADER, columns=chosen))
    rows = Rows(table, values, np.full(len(values), None))
    rows = rows.less_first(rows.unplaced, Reason.NO_COORDINATES)
    table, values, _ = rows.less_first(placeholders(rows.xy, degrees), Reason.PLACEHOLDER)
    if degrees and np.any(np.abs(values[:, 1]) > 90) and not np.any(np.abs(values[:, 0]) > 90):
        raise InputError(
            f"Latitude and longitude look swapped in {name}: a latitude is beyond 90°. "
            "Swap the two headers."
        )
    places = len(np.unique(values, axis=0))
    names = names_of(table.columns, len(values))
    if places < 3:
        raise InputError(f"An outline needs at least 3 vertices, one in each row of {name}.")
    keys, parts = _parts(table, chosen)
    for part in parts.values():
        few = len(np.unique(values[part], axis=0)) < 3
        if few or _is_scribble(values[part], [names[row] for row in part]):
            raise list_of_places(name, places)
    notes += replace(table.tally, label="Corners").notes
    if len(parts) > 1:
        notes.append(Note(FileNote.SEVERAL_OUTLINES, count=len(parts), columns=keys))
    lines = np.array([shapely.LineString(values[part]) for part in parts.values()], object)
    labels = {key: [part[i] for part in parts] for i, key in enumerate(keys)}
    return Layer(name, lines, labels, pyproj.CRS(DEGREES) if degrees else None, tuple(notes))
