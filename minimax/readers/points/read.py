"""Stations, candidates and points to cover, in a region's own coordinates."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE, parse_crs
from minimax.geo.rings import exploded, only
from minimax.model.note import Note
from minimax.model.note_kinds import Kind, Reason
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.stations import IN_FILE
from minimax.model.tally import Tally
from minimax.readers.formats.contents import contents_of
from minimax.readers.points.placing import checked_degrees, doubts_about
from minimax.readers.points.rows import Rows, read_rows
from minimax.readers.points.status import Verdict, judge_indoors, judge_status
from minimax.readers.roles import INCLUDE_CLOSED, SITES_ROLE, Role
from minimax.readers.tables.coordinates import words
from minimax.readers.tables.filters import conditions, filtered, folded
from minimax.readers.tables.names import as_typed, names_of
from minimax.readers.tables.table import AMONG, Table
from minimax.text import listing, quote

#: An outline of more km across is no building or campus, and at ten times that no park either.
#: The value is chosen.
WIDEST_SITE = 3.0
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
    as closed are left out unless `include_closed`.
    """
    points = _read_points(source, region, role, include_closed)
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
    if contents is None:
        if source.options.keys() - {"crs"}:
            raise InputError("Bare coordinates have no columns or layers. Give a table.", "where")
        crs = None if source.crs is None else parse_crs(source.crs)
        return _from_array(source.data, region, crs, role.title)
    rows, whole = read_rows(contents, source, region)
    # A row with no place, such as one of units, says nothing about a column's codes.
    unplaced = np.setdiff1d(filtered(whole, source.where).lines, rows.table.lines)
    whole = whole.less(np.isin(whole.lines, unplaced), Reason.NO_SHAPE)
    rows = _without_boundaries(rows, region, contents.name)
    # The user has chosen by the columns of the filter, so those decide nothing here.
    chosen = [words(whole.aliases.get(name, name)) for name in conditions(source.where)]
    judged = {
        name: whole.columns[name]
        for name in rows.table.columns
        if words(name) not in chosen and not name.endswith(IN_FILE)
    }
    if not include_closed:
        rows = _without_closed(rows, judge_status(judged), whole, role)
    rows = _noting_indoors(rows, judged, role)
    _, firsts, place = np.unique(rows.xy + 0.0, axis=0, return_index=True, return_inverse=True)
    leader, whole_columns = firsts[place.ravel()], rows.table.columns
    rows = rows.less(leader != np.arange(len(leader)), Reason.SAME_PLACE)
    if count := int(shapely.is_geometry(rows.outlines).sum()):
        rows = rows.noting(Note(Kind.INSIDE_OUTLINES, count=count))
    table = rows.table
    names = names_of(table.columns, len(rows.xy))
    tally = replace(table.tally, label=role.title)
    columns = table.columns if len(firsts) == len(leader) else _merged(whole_columns, leader)
    if not contents.layers:
        columns = {as_typed(name): list(map(as_typed, cells)) for name, cells in columns.items()}
    return Points(rows.xy, names, columns, table.notes, tally)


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
    outlined = shapely.is_geometry(rows.outlines)
    if not outlined.any():
        return rows
    corners = shapely.bounds(rows.outlines[outlined])
    widest = WIDEST_SITE if region.on_earth else region.scale / 10
    widths = np.zeros(len(outlined))
    widths[outlined] = region.distance(corners[:, :2], corners[:, 2:])
    wide = widths > widest
    if rows.table.tally.read == 1 and wide.all():
        raise InputError(
            f"{name} seems to be the boundary of an area, not a list of places. "
            "Use it as the region or as an excluded area."
        )
    holders, _ = shapely.STRtree(shapely.points(rows.xy[~outlined])).query(
        only(rows.outlines, wide), "intersects"
    )
    vast = (widths > 10 * widest) & ~outlined.all()
    return rows.less(vast | np.isin(np.arange(len(wide)), holders), Reason.BOUNDARY)


def _advice(role: Role, column: str, cells: Iterable[str]) -> list[str]:
    """The keyword and the condition of a filter for the commonest of some values."""
    return [role.keyword("where"), f"{column}={Counter(cells).most_common(1)[0][0]}"]


def _without_closed(rows: Rows, verdicts: list[Verdict], whole: Table, role: Role) -> Rows:
    """Act on the verdicts, which are about the `whole` table. Only stations are left out."""
    for verdict in sorted(verdicts, key=lambda each: each.reason is Reason.SILENT):
        column = verdict.column
        at = np.searchsorted(whole.lines, rows.table.lines)
        closed = verdict.closed[at]
        cells = np.array(rows.table.columns[column], object)
        if INCLUDE_CLOSED not in role.extras:
            if closed.any() and not closed.all():
                advice = _advice(role, column, cells[~closed])
                count = int(closed.sum())
                rows = rows.noting(
                    Note(Kind.CLOSED_BUT_USED, column=column, count=count, filter=advice)
                )
            continue
        if closed.all():
            raise InputError(
                f"Every site is closed or inactive, by the column {quote(column)}. "
                "Include closed sites to use them anyway.",
                INCLUDE_CLOSED.name,
            )
        if verdict.unclear is not None and verdict.unclear[at].any():
            unclear = cells[verdict.unclear[at]]
            examples = [value for value, _ in Counter(unclear).most_common(4)]
            advice = _advice(role, column, cells[~closed])
            rows = rows.noting(
                Note(Kind.UNCLEAR_STATUS, column=column, examples=examples, filter=advice)
            )
        if verdict.stale_since:
            rows = rows.noting(Note(Kind.OLD_DATES, column=column, year=verdict.stale_since))
        # A site may have a row for each pollutant, and is lost only with the last of them.
        sites = len(np.unique(rows.xy, axis=0)) - len(np.unique(rows.xy[~closed], axis=0))
        if verdict.reason is Reason.MARKED_CLOSED and 0 < sites < closed.sum():
            rows = rows.less(closed, Reason.CLOSED_SITES, column=column, sites=sites)
        else:
            rows = rows.less(closed, verdict.reason, column=column)
    return rows


def _noting_indoors(rows: Rows, judged: Iterable[str], role: Role) -> Rows:
    """Add a note on indoor sensors. They stay, since only the planner knows if they count."""
    if INCLUDE_CLOSED not in role.extras:
        return rows
    columns = {name: rows.table.columns[name] for name in judged}
    found = judge_indoors(columns)
    if found is None:
        return rows
    column, indoors = found
    if indoors.all():
        return rows.noting(Note(Kind.ALL_INDOORS, column=column))
    advice = _advice(role, column, np.array(columns[column], object)[~indoors])
    count = len(np.unique(rows.xy[indoors], axis=0))
    return rows.noting(Note(Kind.INDOORS, column=column, count=count, filter=advice))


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
