"""Points from tables, point layers and objects, in a region's own coordinates."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import parse_crs
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.readers.columns import attributes, find_columns, names_of, wkt_shapes
from minimax.readers.contents import read_layers
from minimax.readers.coordinates import named, parse, words
from minimax.readers.files import gather, unpack
from minimax.readers.filters import Where, conditions, select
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
from minimax.readers.tables import Table, read_table
from minimax.text import counted, quote

ColumnNames = str | Sequence[str] | None


def read_points(
    source: Any,
    region: Region,
    *,
    where: Where = None,
    columns: ColumnNames = None,
    crs: Any = None,
    layer: str | None = None,
    closed: bool = False,
    merge: bool = True,
) -> Points:
    """Read a path, files by name, an array, a DataFrame, a GeoDataFrame or shapely points.

    `where` keeps the rows with given values, `columns` names the coordinates (longitude or x
    first), `crs` says what they are, and `layer` picks a layer or a sheet. Sites marked as closed
    are left out unless `closed`, and with `merge` a table's rows at one place are one point.
    """
    if isinstance(source, Points):
        return source
    points = _read(source, region, where, columns, crs, layer)
    if points is None:
        return _from_array(source, region, None if crs is None else parse_crs(crs))
    if not closed:
        points = _open_only(points, conditions(where))
    return _merged(points) if merge else points


def _read(
    source: Any, region: Region, where: Where, columns: ColumnNames, crs: Any, layer: str | None
) -> Points | None:
    """Every row of a table or a layer; None if the source is neither."""
    system = None if crs is None else parse_crs(crs)
    if isinstance(source, str | os.PathLike):
        source = gather(source)
    if isinstance(source, Mapping) and all(isinstance(v, bytes) for v in source.values()):
        files = unpack(dict(source))
        if layers := read_layers(files):
            return _from_layers(layers, region, where, system, layer)
        return _from_table(_only_table(files, layer), region, where, columns, system)
    if hasattr(source, "crs") and hasattr(source, "geometry"):
        others = attributes(source, source.geometry.name) if hasattr(source, "columns") else {}
        given = Layer("points", np.asarray(source.geometry, object), others, source.crs)
        return _from_layers([given], region, where, system, None)
    if hasattr(source, "columns") or isinstance(source, Mapping):
        cells = attributes(source)
        lengths = {len(column) for column in cells.values()}
        if len(lengths) != 1:
            raise InputError("The table needs columns of one length, with a row for each point.")
        # A frame made from a bare array has only numbers for names.
        if not all(name.isdigit() for name in cells) or columns:
            table = Table(cells, list(range(1, lengths.pop() + 1)))
            return _from_table(table, region, where, columns, system)
    if where:
        raise InputError("Bare coordinates have no columns to filter by. Give a table.", "where")
    return None


def _only_table(files: dict[str, bytes], layer: str | None) -> Table:
    names = list(files)
    for pattern in (r"\.(csv|tsv|xlsx|xlsm)$", r"\.(txt|dat|psv|tab)$"):
        if likely := [name for name in files if re.search(pattern, name, re.IGNORECASE)]:
            names = likely
            break
    if layer in files:
        return read_table(str(layer), files[str(layer)])
    if len(names) != 1:
        listed = f"Choose one as the layer: {', '.join(names[:20])}." if names else "Give a table."
        raise InputError(
            f"There are {len(names)} files that may be tables. {listed}", "layer", names
        )
    return read_table(names[0], files[names[0]], layer)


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
    notes: list[str] = []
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
    found = [(layer, *_points_among(layer.shapes)) for layer in layers]
    found = [entry for entry in found if len(entry[1])]
    titles = [layer.name for layer, _, _ in found]
    if not found:
        raise InputError("There are no points, only lines, areas or nothing. Give a point layer.")
    if wanted is not None:
        found = [entry for entry in found if entry[0].name.casefold() == wanted.casefold()]
        if not found:
            raise InputError(
                f"No layer of points is called {quote(wanted)}. Choose from {', '.join(titles)}.",
                "layer",
                titles,
            )
    notes = [f"Read the points of the layers {', '.join(titles)}."] * (len(found) > 1)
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
            notes.append(f"Left out {counted(unplaced, 'feature')} with no coordinates.")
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


def take(table: Table, rows: Ints) -> Table:
    picked = rows.tolist()
    columns = {name: [cells[i] for i in picked] for name, cells in table.columns.items()}
    return replace(table, columns=columns, lines=[table.lines[i] for i in picked])


def _filter(table: Table, where: Where) -> Table:
    if where:
        table = take(table, np.flatnonzero(select(table.columns, where, len(table.lines))))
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
            notes.append(f"{' and '.join(chosen)} are in degrees, so the given CRS was not used.")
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
        notes.append(f"There is no header: {', '.join(chosen)} were read as the coordinates.")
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
    notes = [f"Left out {counted(lost, 'site')} marked as closed or inactive."] * bool(lost)
    return replace(kept, notes=(*kept.notes, *notes))


def _merged(points: Points) -> Points:
    first = np.zeros(len(points.names), bool)
    first[np.unique(points.coordinates + 0.0, axis=0, return_index=True)[1]] = True
    if first.all():
        return points
    kept = points.keep(first)
    note = (
        f"Merged {len(first):,} rows into {counted(len(kept.names), 'site')}: "
        "rows with the same coordinates are one site."
    )
    return replace(kept, names=names_of(kept.columns, len(kept.names)), notes=(*kept.notes, note))


def _finish(values: Floats, table: Table, region: Region, crs: pyproj.CRS | None) -> Points:
    """Drop the rows with no position."""
    notes = list(table.notes)
    blank = np.isnan(values).any(axis=1)
    zero = ~values.any(axis=1) & region.on_earth
    for flags, reason in (blank, "with a blank coordinate"), (zero, "at 0, 0"):
        if flags.any():
            first = table.lines[int(flags.argmax())]
            notes.append(
                f"Left out {counted(int(flags.sum()), 'row')} {reason}, first row {first}."
            )
    rows = np.flatnonzero(~blank & ~zero)
    if not len(rows):
        raise InputError(
            "No row has usable coordinates: all are blank, text or 0, 0. Fill them in, or choose "
            "other columns."
        )
    values, table = values[rows], take(table, rows)
    if region.on_earth:
        values = checked_degrees(values, table.lines, region, crs, notes)
        if crs is None:
            apply_datums(values, table.columns, notes)
    return Points(values, names_of(table.columns, len(rows)), table.columns, tuple(notes))
