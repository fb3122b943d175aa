"""Points from tables, point layers and objects, in a region's own coordinates."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import parse_crs
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import ColumnNames, Source, Where
from minimax.readers.columns import find_columns, names_of, wkt_shapes
from minimax.readers.contents import contents_of
from minimax.readers.coordinates import named, parse, words
from minimax.readers.filters import choose_layers, conditions, select
from minimax.readers.formats.layer import Layer
from minimax.readers.placing import (
    apply_datums,
    assume_degrees,
    checked_degrees,
    latitude_first,
    looks_swapped,
    mostly,
    transform,
)
from minimax.readers.tables import Table
from minimax.text import quote


def read_points(
    source: Source, region: Region, *, include_closed: bool = False, merge: bool = True
) -> Points:
    """Read a file, an array, a DataFrame, a GeoDataFrame or shapely points.

    Sites marked as closed are left out unless `include_closed`, and with `merge` a table's rows at
    one place are one point.
    """
    if isinstance(source.data, Points):
        return source.data
    crs = None if source.crs is None else parse_crs(source.crs)
    if (contents := contents_of(source)) is None:
        if source.where:
            raise InputError(
                "Bare coordinates have no columns to filter by. Give a table.", "where"
            )
        return _from_array(source.data, region, crs)
    if contents.layers:
        points = _from_layers(contents.layers, region, source.where, crs, source.layer)
    else:
        table = contents.table(source.layer)
        points = _from_table(table, region, source.where, source.columns, crs)
    if not include_closed:
        points = _open_only(points, conditions(source.where))
    return _merged(points) if merge else points


def _from_array(source: Any, region: Region, crs: pyproj.CRS | None) -> Points:
    wanted = f"Give at least one point, each as the numbers {', '.join(region.axes)}."
    try:
        items = np.array(source, ndmin=1)
        if items.dtype == object and items.size and shapely.is_geometry(items).all():
            items = _points_among(items.ravel())[0]
        values = np.array(items, float, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise InputError(wanted) from None
    if region.dimension == 1 and len(values) == 1:
        values = values.T
    if values.shape[1:] != (region.dimension,) or not values.size:
        raise InputError(wanted)
    if not np.all(np.abs(values) < 1e15):
        raise InputError(f"A coordinate is missing or infinite. {wanted}")
    notes: list[Note] = []
    if region.on_earth:
        values = checked_degrees(values, range(1, len(values) + 1), region, crs, notes)
    return Points(values, ("",) * len(values), {}, tuple(notes))


def _points_among(shapes: np.ndarray) -> tuple[Floats, Ints]:
    """The points in some geometries, and which geometry each came from."""
    parts, owner = shapes, np.arange(len(shapes))
    while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    is_point = shapely.get_type_id(parts) == shapely.GeometryType.POINT
    xy, index = shapely.get_coordinates(parts[is_point], return_index=True)
    return xy, owner[is_point][index]


def _from_layers(
    layers: list[Layer], region: Region, where: Where, crs: pyproj.CRS | None, wanted: str | None
) -> Points:
    if region.dimension != 2:
        raise InputError(f"Map points do not fit here. Give a table of {', '.join(region.axes)}.")
    layers = [layer for layer in layers if len(_points_among(layer.shapes)[1])]
    if not layers:
        raise InputError("There are no points, only lines, areas or nothing. Give a point layer.")
    found = [(x, *_points_among(x.shapes)) for x in choose_layers(layers, wanted, "points")]
    notes = [Note(Kind.LAYERS_TOGETHER, layers=[x.name for x in layers])] * (len(found) > 1)
    cells: dict[str, list[str]] = {name: [] for entry in found for name in entry[0].columns}
    blocks = []
    for layer, xy, owner in found:
        notes += layer.notes
        for name, column in cells.items():
            own = layer.columns.get(name)
            column.extend(own[i] if own else "" for i in owner)
        if unplaced := int(
            np.sum(shapely.is_missing(layer.shapes) | shapely.is_empty(layer.shapes))
        ):
            notes.append(Note(Kind.NO_POSITION, count=unplaced))
        xy[~(np.abs(xy) < 1e15)] = np.nan
        if region.on_earth:
            system, usable = crs or layer.crs, np.isfinite(xy).all(axis=1) & xy.any(axis=1)
            if system is None:
                assume_degrees(xy[usable], region, notes)
            else:
                xy[usable] = transform(xy[usable], system)
        blocks.append(xy)
    values = np.vstack(blocks)
    table = _filter(Table(cells, list(range(1, len(values) + 1)), tuple(notes)), where)
    return _finish(values[np.array(table.lines) - 1], table, region, None)


def _filter(table: Table, where: Where) -> Table:
    if where:
        table = table.take(np.flatnonzero(select(table.columns, where, len(table.lines))))
    if not table.lines:
        raise InputError("No rows are left to read. Give at least one point, or filter less.")
    return table


def _from_table(
    table: Table, region: Region, where: Where, columns: ColumnNames, crs: pyproj.CRS | None
) -> Points:
    projected = crs is not None and not crs.is_geographic
    chosen = find_columns(table, region.axes, columns, prefer_xy=projected or not region.on_earth)
    table = _filter(table, where)
    cells = {name: table.columns[name] for name in chosen}
    others = {name: column for name, column in table.columns.items() if name not in chosen}
    notes = list(table.notes)
    if len(chosen) < region.dimension:
        shapes = wkt_shapes(cells[chosen[0]], table.lines)
        points = _from_layers([Layer("points", shapes, others, None)], region, None, crs, None)
        return replace(points, notes=(*notes, *points.notes))
    geographic = bool(named(chosen, "longitude") and named(chosen, "latitude"))
    try:
        values = parse(cells, table.lines, region.on_earth and (geographic or not projected))
    except InputError:
        if geographic or projected or not region.on_earth:
            raise
        values = parse(cells, table.lines, False)
    usable = values[np.isfinite(values).all(axis=1) & values.any(axis=1)]
    if region.on_earth and len(usable):
        if geographic and projected and np.abs(usable).max() <= 360:
            notes.append(Note(Kind.CRS_NOT_USED, x=chosen[0], y=chosen[1]))
            crs = None
        elif crs is None and not geographic:
            if not table.has_header and not columns and latitude_first(usable, region, table):
                values, usable, chosen = values[:, ::-1], usable[:, ::-1], chosen[::-1]
            assume_degrees(usable, region, notes, chosen, insist=not columns)
        if crs is None and not columns and mostly(looks_swapped(usable, region)):
            raise InputError(
                f"Latitude and longitude look swapped: the points lie far from {region.name}, but "
                f"near it with {quote(chosen[1])} as the longitude. Swap the two headers, or "
                f"choose the columns {chosen[1]},{chosen[0]}.",
                "columns",
                list(table.columns),
            )
    elif not table.has_header and not columns:
        notes.append(Note(Kind.NO_HEADER, columns=chosen))
    return _finish(values, replace(table, columns=others, notes=tuple(notes)), region, crs)


def _open_only(points: Points, filtered: Iterable[str]) -> Points:
    """Agencies list closed sites among the open ones, which flatters a network."""
    closed = np.zeros(len(points.names), bool)
    for name, cells in points.columns.items():
        if words(name) in map(words, filtered):  # The user has chosen by this column.
            continue
        if words(name)[-1:] == ["status"]:
            closed |= [cell.casefold() in ("inactive", "closed") for cell in cells]
        elif words(name)[-2:] in (["closed", "date"], ["close", "date"], ["date", "closed"]):
            closed |= [bool(re.search(r"[1-9]", cell)) for cell in cells]
    if closed.all():
        raise InputError(
            "Every site is marked as closed or inactive. Include closed sites to use them anyway.",
            "include_closed",
        )
    if not closed.any():
        return points
    kept = points.keep(~closed)
    lost = len(np.unique(points.coordinates, axis=0)) - len(np.unique(kept.coordinates, axis=0))
    notes = [Note(Kind.MARKED_CLOSED, count=lost)] * bool(lost)
    return replace(kept, notes=(*kept.notes, *notes))


def _merged(points: Points) -> Points:
    first = np.zeros(len(points.names), bool)
    first[np.unique(points.coordinates + 0.0, axis=0, return_index=True)[1]] = True
    if first.all():
        return points
    kept = points.keep(first)
    note = Note(Kind.MERGED_ROWS, rows=len(first), count=len(kept.names))
    return replace(kept, names=names_of(kept.columns, len(kept.names)), notes=(*kept.notes, note))


def _finish(values: Floats, table: Table, region: Region, crs: pyproj.CRS | None) -> Points:
    """Drop the rows with no position."""
    notes = list(table.notes)
    blank = np.isnan(values).any(axis=1)
    zero = ~values.any(axis=1) & region.on_earth
    for flags, kind in (blank, Kind.BLANK_COORDINATE), (zero, Kind.AT_ZERO):
        if flags.any():
            first = table.lines[int(flags.argmax())]
            notes.append(Note(kind, count=int(flags.sum()), row=first))
    rows = np.flatnonzero(~blank & ~zero)
    if not len(rows):
        raise InputError(
            "No row has usable coordinates: all are blank, text or 0, 0. Fill them in, or choose "
            "other columns."
        )
    values, table = values[rows], table.take(rows)
    if region.on_earth:
        values = checked_degrees(values, table.lines, region, crs, notes)
        if crs is None:
            apply_datums(values, table.columns, notes)
    return Points(values, names_of(table.columns, len(rows)), table.columns, tuple(notes))
