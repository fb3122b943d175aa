"""A table of vertices as an outline."""

import os

import numpy as np
import pyproj
import shapely

from minimax.errors import InputError
from minimax.readers.columns import find_columns, wkt_shapes
from minimax.readers.coordinates import named, parse, words
from minimax.readers.formats.layer import Layer
from minimax.readers.point_layers import ColumnNames, take
from minimax.readers.tables import Table, read_table
from minimax.text import counted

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


def read_vertices(name: str, data: bytes, columns: ColumnNames = None) -> tuple[Layer, list[str]]:
    """A table as an outline: a line through each part's vertices, or shapes from a WKT column."""
    table, title = read_table(name, data), os.path.splitext(os.path.basename(name))[0]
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
        return Layer(title, wkt_shapes(table.columns[chosen[0]], table.lines), others, None), notes
    degrees = bool(named(chosen, "longitude") and named(chosen, "latitude"))
    values = parse({column: table.columns[column] for column in chosen}, table.lines, degrees)
    if not table.has_header and not columns:
        notes.append(f"There is no header: {chosen[0]} was read as x or longitude.")
    if degrees and np.any(np.abs(values[:, 1]) > 90) and not np.any(np.abs(values[:, 0]) > 90):
        raise InputError(
            f"Latitude and longitude look swapped in {name}: a latitude is beyond 90°. "
            "Swap the two headers."
        )
    usable = np.isfinite(values).all(axis=1) & (values.any(axis=1) | (not degrees))
    if not usable.all():
        notes.append(f"Left out {counted(int(np.sum(~usable)), 'row')} with no position.")
    values, table = values[usable], take(table, np.flatnonzero(usable))
    keys, parts = _parts(table, chosen)
    if not parts or min(map(len, parts.values())) < 3:
        raise InputError(f"Each outline in {name} needs at least 3 vertices, one in each row.")
    if len(parts) > 1:
        notes.append(f"Read {len(parts)} outlines, told apart by {' and '.join(keys)}.")
    lines = np.array([shapely.LineString(values[rows]) for rows in parts.values()], object)
    labels = {key: [part[i] for part in parts] for i, key in enumerate(keys)}
    return Layer(title, lines, labels, pyproj.CRS("EPSG:4326") if degrees else None), notes
