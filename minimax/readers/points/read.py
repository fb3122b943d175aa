"""Stations, candidates and what is to be covered, in a region's own coordinates."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import DEGREES, MAX_COORDINATE, parse_crs
from minimax.geo.rings import exploded, lines_of, only
from minimax.model.boxes import check_settings
from minimax.model.note import Note
from minimax.model.note_kinds import Reason, TableNote
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.formats.layer import Layer
from minimax.readers.points.from_source import read_rows
from minimax.readers.points.lines import is_line, widths_in_sites, with_paths
from minimax.readers.points.placing import checked_degrees, doubts_about
from minimax.readers.points.rows import Rows
from minimax.readers.points.working import working_stations
from minimax.readers.roles import SITES_ROLE, Role
from minimax.readers.tables.filters import filtered, folded
from minimax.readers.tables.names import as_typed, names_of
from minimax.readers.tables.table import AMONG
from minimax.text import listing, quote

#: Rows at one place with more values in a column, such as a date for each day, have this word for
#: them. Chosen, as more than a site has pollutants.
MOST_JOINED, VARIOUS = 40, "various"


def read_points(
    source: Source,
    region: Region,
    role: Role = SITES_ROLE,
    include_closed: bool = False,
    name_column: str | None = None,
) -> Points:
    """Read a file, an array, a DataFrame, a GeoDataFrame or shapely geometries.

    A table's rows at one place are one point. If the role is for stations, those that are marked
    as closed are left out unless `include_closed`. If it takes lines, the result may be `Lines`.
    """
    points = _read_points(source, region, role, include_closed)
    check_settings(points.coordinates, region)
    return named_by(points, name_column, role) if name_column else points


def named_by(points: Points, column: str, role: Role) -> Points:
    """The points with the names in one of their columns, whose own name may be in any case."""
    alike = [name for name in points.columns if folded(name) == folded(column)]
    if not alike:
        known = f"Use one of {listing(list(points.columns), 30)}." if points.columns else ""
        message = f"The {role.short} have no column {quote(column)}. {known or 'Leave it out.'}"
        raise InputError(message, role.names_keyword, points.columns)
    cells = points.columns[column if column in alike else alike[0]]
    return replace(points, names=tuple(cells))


def _read_points(source: Source, region: Region, role: Role, include_closed: bool) -> Points:
    if isinstance(source.data, Points):
        return source.data
    contents = contents_of(source)
    if contents is None and role.lines_title and region.dimension == 2:
        contents = _bare_lines(source, region)
    if contents is None:
        if source.options.keys() - {"crs"}:
            raise InputError("Bare coordinates have no columns or layers. Give a table.", "where")
        crs = None if source.crs is None else parse_crs(source.crs)
        return _from_array(source.data, region, crs, role.title)
    rows, whole = read_rows(contents, source, region, bool(role.lines_title))
    # A row with no place, such as one of units, says nothing about a column's codes.
    unplaced = np.setdiff1d(filtered(whole, source.where).lines, rows.table.lines)
    whole = whole.less(np.isin(whole.lines, unplaced), Reason.NO_SHAPE)
    rows = _without_boundaries(rows, region, contents.name)
    has_lines = is_line(rows.outlines).any()
    columns = rows.table.columns
    if not has_lines:
        rows, columns = _one_for_each_place(
            working_stations(rows, whole, source, region, role, include_closed)
        )
    if count := np.count_nonzero(shapely.get_dimensions(rows.outlines) == 2):
        rows = rows.noting(Note(TableNote.INSIDE_OUTLINES, count=count))
    table = rows.table
    names = names_of(table.columns, len(rows.xy))
    tally = replace(table.tally, label=role.lines_title if has_lines else role.title)
    if not contents.layers:
        columns = {as_typed(name): list(map(as_typed, cells)) for name, cells in columns.items()}
    points = Points(rows.xy, names, columns, table.notes, tally)
    return with_paths(points, rows.outlines, region) if has_lines else points


def _one_for_each_place(rows: Rows) -> tuple[Rows, dict[str, list[str]]]:
    """The first of the rows at each place, and columns that have the values of all of them."""
    _, firsts, place = np.unique(rows.xy + 0.0, axis=0, return_index=True, return_inverse=True)
    leader, columns = firsts[place.ravel()], rows.table.columns
    if len(firsts) == len(leader):
        return rows, columns
    return rows.less(leader != np.arange(len(leader)), Reason.SAME_PLACE), _merged(columns, leader)


def _merged(columns: dict[str, list[str]], leader: Ints) -> dict[str, list[str]]:
    """A cell for each place, with every value of its rows. `leader` is each row's place's first."""
    order = np.argsort(leader, kind="stable")
    groups = [rows.tolist() for rows in np.split(order, 1 + np.flatnonzero(np.diff(leader[order])))]

    def cell(cells: list[str], rows: list[int]) -> str:
        if len(rows) == 1:
            return cells[rows[0]]
        values = [value for value in dict.fromkeys(map(cells.__getitem__, rows)) if value]
        return AMONG.join(values) if len(values) <= MOST_JOINED else VARIOUS

    return {name: [cell(cells, rows) for rows in groups] for name, cells in columns.items()}


def _without_boundaries(rows: Rows, region: Region, name: str) -> Rows:
    """Leave out an area that was saved with the points in it, such as their county."""
    outlined = shapely.get_dimensions(rows.outlines) == 2
    if not outlined.any():
        return rows
    widths = widths_in_sites(only(rows.outlines, outlined), region)
    wide = widths > 1
    if rows.table.tally.read == 1 and wide.all():
        raise InputError(
            f"{name} seems to be the boundary of an area, not a list of places. "
            "Use it as the region or as an excluded area."
        )
    holders, _ = shapely.STRtree(shapely.points(rows.xy[~outlined])).query(
        only(rows.outlines, wide), "intersects"
    )
    vast = (widths > 10) & ~outlined.all()
    return rows.less(vast | np.isin(np.arange(len(wide)), holders), Reason.BOUNDARY)


def _bare_lines(source: Source, region: Region) -> Contents | None:
    """Shapely geometries as a layer, if there are lines among them."""
    given = source.data if isinstance(source.data, Collection) else [source.data]
    if not all(isinstance(item, shapely.Geometry) for item in given):
        return None
    shapes = np.array(list(given), object)
    if not lines_of(shapes):
        return None
    crs = parse_crs(DEGREES) if region.on_earth else None
    return Contents("The geometry", [Layer("lines", exploded(shapes)[0], {}, crs)])


def _shapes_as_points(shapes: np.ndarray) -> Floats:
    """Each point, and a point inside each polygon."""
    parts, _ = exploded(shapes)
    if np.any(shapely.get_dimensions(parts) == 1):
        raise ValueError("a line is no place")
    return shapely.get_coordinates(shapely.point_on_surface(parts))


def _from_array(source: Any, region: Region, crs: pyproj.CRS | None, label: str) -> Points:
    wanted = f"Give at least one point, each as the numbers {', '.join(region.axes)}."
    try:
        items = np.array(source, ndmin=1)
        if items.dtype == object and items.size and shapely.is_geometry(items).all():
            items = _shapes_as_points(items.ravel())
        values = np.array(items, float, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise InputError(wanted) from None
    if region.dimension == 1 and len(values) == 1:
        values = values.T
    if values.shape[1:] != (region.dimension,) or not values.size:
        raise InputError(wanted)
    if not np.all(np.abs(values) < MAX_COORDINATE):
        raise InputError(f"A coordinate is missing or infinite. {wanted}")
    notes: list[Note] = []
    if region.on_earth:
        if crs:
            notes += doubts_about(crs, values, given=True)
        values = checked_degrees(values, range(1, len(values) + 1), region, crs, notes)
    return Points(values, ("",) * len(values), {}, tuple(notes), Tally(len(values), "point", label))
