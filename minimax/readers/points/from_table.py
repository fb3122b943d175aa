"""A table's rows with the places that their cells give."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyproj

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.model.note import Note
from minimax.model.note_kinds import CoordinateNote, TableNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.guessing.fitting import mostly
from minimax.readers.points.from_layers import places_of, rows_of_layers
from minimax.readers.points.placing import (
    apply_datums,
    doubts_about,
    latitude_first,
    looks_swapped,
    placeholders,
    placement_of,
    settle_letter_o,
)
from minimax.readers.points.rows import Rows, with_place
from minimax.readers.tables.columns import find_columns
from minimax.readers.tables.coordinates import named, parse
from minimax.readers.tables.filters import filtered
from minimax.readers.tables.fitting import by_decimal_mark, unpacked_degrees, with_signs
from minimax.readers.tables.shapes import layer_of_shapes
from minimax.readers.tables.table import Table
from minimax.text import quote

#: Whole degrees that put some rows at one place get a note, in a table of this many. Chosen.
LEAST_COARSE = 3


def rows_of_table(table: Table, source: Source, region: Region, crs: pyproj.CRS | None) -> Rows:
    notes: list[Note] = []
    prefer_xy = (crs is not None and not crs.is_geographic) or not region.on_earth
    chosen = find_columns(table, region.axes, source.columns, prefer_xy, notes, region, crs)
    table = filtered(table, source.where).noting(*notes)
    cells = {name: table.columns[name] for name in chosen}
    spent = {*chosen, *(half for halves in table.pairs.values() for half in halves)}
    spent |= {name for name, halves in table.pairs.items() if chosen[0] in halves}
    table = replace(table, columns={k: v for k, v in table.columns.items() if k not in spent})
    if len(chosen) < region.dimension:
        layer = layer_of_shapes("shapes", cells[chosen[0]], table.lines)
        layer = layer._replace(columns=table.columns)
        rows = rows_of_layers([layer], region, crs)
        # A cell may hold several points, which then share its line.
        lines = [table.lines[row] for row in places_of(layer.shapes)[1]]
        tally = replace(table.tally, read=table.tally.read + len(lines) - len(table.lines))
        shaped = replace(rows.table, lines=lines, tally=tally, notes=table.notes + rows.table.notes)
        return with_place(rows._replace(table=shaped), region)
    notes = []
    values, system = _coordinates(cells, table, source, region, crs, notes)
    rows = with_place(Rows(table, values, np.full(len(values), None)), region, system)
    if region.on_earth and system is None:
        are_whole = len(rows.xy) >= LEAST_COARSE and not np.any(rows.xy % 1)
        if are_whole and len(np.unique(rows.xy, axis=0)) < len(rows.xy):
            notes.append(Note(TableNote.WHOLE_DEGREES, columns=chosen))
        apply_datums(rows.xy, rows.table.columns, notes)
    return rows.noting(*notes)


def _numbers(
    cells: dict[str, list[str]],
    lines: list[int],
    geographic: bool,
    region: Region,
    crs: pyproj.CRS | None,
    notes: list[Note],
) -> Floats:
    """The cells as angles or as lengths. Columns are `geographic` if they are named for angles."""
    projected = crs is not None and not crs.is_geographic
    if not geographic and (projected or region.grid):
        values = by_decimal_mark(cells, lines, region, crs, notes)
        if values is not None:
            return values
    if projected and not geographic:
        return parse(cells, lines, False)
    try:
        settle_letter_o(cells, region, notes)
        return parse(cells, lines, True)
    except InputError:
        if not geographic:
            return parse(cells, lines, False)
        # A spreadsheet in another language turns 51.300000 into 51.300.000.
        with suppress(InputError):
            grouped = parse(cells, lines, False, ",")
            values = unpacked_degrees(grouped, list(cells), region, True, notes)
            if values is not grouped:
                return values
        raise


def _coordinates(
    cells: dict[str, list[str]],
    table: Table,
    source: Source,
    region: Region,
    crs: pyproj.CRS | None,
    notes: list[Note],
) -> tuple[Floats, pyproj.CRS | None]:
    """The coordinate columns as numbers, and their system unless it is plain WGS84."""
    names = list(cells)
    lines = table.lines
    if not region.on_earth:
        if not table.has_header and not source.columns:
            notes.append(Note(TableNote.NO_HEADER, columns=names))
        return parse(cells, lines, False), None
    projected = crs is not None and not crs.is_geographic
    geographic = bool(named(names, "longitude") and named(names, "latitude"))
    values = _numbers(cells, lines, geographic, region, crs, notes)
    if not projected:
        values = unpacked_degrees(values, names, region, geographic, notes)
        if table.has_header:
            values = with_signs(values, cells, region, notes)
    usable = values[np.isfinite(values).all(axis=1) & ~placeholders(values, True)]
    if not len(usable):
        return values, crs
    if geographic and projected and np.abs(usable).max() <= 360:
        notes.append(Note(CoordinateNote.CRS_NOT_USED, x=names[0], y=names[1]))
        crs = None
    elif not (crs or table.has_header or source.columns) and latitude_first(usable, region, table):
        values, usable, names = values[:, ::-1], usable[:, ::-1], names[::-1]
    headed = pyproj.CRS(DEGREES) if geographic else None
    placement = placement_of(
        usable, crs or headed, region, notes, names, given=bool(crs), in_order=bool(source.columns)
    )
    values, usable = placement.ordered(values), placement.ordered(usable)
    crs = None if placement.crs is headed else placement.crs
    if crs is not None:
        notes += doubts_about(crs, usable, source.crs is not None)
    elif not source.columns and mostly(looks_swapped(usable, region)):
        raise InputError(
            f"Latitude and longitude look swapped: the points lie far from {region.name}, but "
            f"near it with {quote(names[1])} as the longitude. Swap the two headers, or "
            f"choose the columns {names[1]},{names[0]}.",
            "columns",
            [*names, *table.columns],
        )
    return values, crs
