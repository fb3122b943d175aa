"""A table of vertices as an outline."""

import numpy as np
import pyproj
import shapely

from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.source import ColumnNames
from minimax.readers.columns import find_columns, wkt_shapes
from minimax.readers.coordinates import named, parse, words
from minimax.readers.formats.layer import Layer
from minimax.readers.tables import Table

PART_WORDS = ("part", "ring", "polygon", "poly", "group", "piece", "shape", "island", "id", "fid")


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


def read_vertices(name: str, table: Table, columns: ColumnNames = None) -> Layer:
    """A table as an outline: a line through each part's vertices, or shapes from a WKT column."""
    notes = list(table.notes)
    # Beside a column of shapes, coordinates are only label points.
    shaped = [
        c
        for c, cells in table.columns.items()
        if "POLYGON" in cells[0][:40].upper() and "(" in cells[0]
    ]
    chosen = find_columns(table, ["x", "y"], columns or shaped[:1], prefer_xy=False)
    if len(chosen) == 1:
        others = {column: cells for column, cells in table.columns.items() if column != chosen[0]}
        return Layer(
            name, wkt_shapes(table.columns[chosen[0]], table.lines), others, None, table.notes
        )
    degrees = bool(named(chosen, "longitude") and named(chosen, "latitude"))
    values = parse({column: table.columns[column] for column in chosen}, table.lines, degrees)
    if not table.has_header and not columns:
        notes.append(Note(Kind.NO_HEADER, columns=chosen))
    if degrees and np.any(np.abs(values[:, 1]) > 90) and not np.any(np.abs(values[:, 0]) > 90):
        raise InputError(
            f"Latitude and longitude look swapped in {name}: a latitude is beyond 90°. "
            "Swap the two headers."
        )
    usable = np.isfinite(values).all(axis=1) & (values.any(axis=1) | (not degrees))
    if not usable.all():
        notes.append(Note(Kind.NO_POSITION, count=int(np.sum(~usable))))
    values, table = values[usable], table.take(np.flatnonzero(usable))
    keys, parts = _parts(table, chosen)
    if not parts or min(map(len, parts.values())) < 3:
        raise InputError(f"Each outline in {name} needs at least 3 vertices, one in each row.")
    if len(parts) > 1:
        notes.append(Note(Kind.SEVERAL_OUTLINES, count=len(parts), columns=keys))
    lines = np.array([shapely.LineString(values[rows]) for rows in parts.values()], object)
    labels = {key: [part[i] for part in parts] for i, key in enumerate(keys)}
    return Layer(name, lines, labels, pyproj.CRS(DEGREES) if degrees else None, tuple(notes))
