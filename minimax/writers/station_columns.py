"""What every export says about each station: its figures, its identity and the user's columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from minimax.analysis.service import measure_service
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.stations import IN_FILE, Stations, Status
from minimax.model.units import Unit
from minimax.readers.points.status import judge_indoors, judge_mobile, judge_status
from minimax.readers.tables.coordinates import axis_of, words
from minimax.text import printable
from minimax.writers.air_words import measure_of
from minimax.writers.spreadsheets import Columns, columns_of

#: Names that a user's column never keeps. A reader takes the first two for ours, and the rest are
#: a GIS layer's own.
RESERVED = "name", "status", "fid", "geom", "geometry"
#: The columns of an earlier export that are worked out anew. Only an export has the first.
_WORST = re.compile("worst_distance(_km|_mi)?")
_WORKED_OUT = re.compile(
    f"{_WORST.pattern}|radius_if_closed(_km|_mi)?|area(_km2|_mi2)?|people|place|status"
)
#: The columns of levels. Each has one beside it that says what it is of, as only an export does.
_LEVELS = {"level": "level_of", "surface_level": "surface_level_of"}


def headed(name: str, unit: Unit, power: str = "") -> str:
    return f"{name}_{unit.symbol}{power}" if unit.symbol else name


def _figures(design: Design, unit: Unit, people: Population | None) -> Columns:
    """The name, coordinates and figures of each open station."""
    if design.region.outline is None:
        return columns_of(design.station_table())
    table = measure_service(design, people, None).table
    table[headed("area", unit, "2")] = table.pop("area") * unit.factor**2
    for name in "worst_distance", "radius_if_closed":
        table[headed(name, unit)] = table.pop(name).replace(np.inf, np.nan) * unit.factor
    if people is not None:
        table["people"] = table.pop("people")
    return columns_of(table.drop(columns="place", errors="ignore"))


def _would_be_acted_on(name: str, cells: Sequence[str]) -> bool:
    """Whether a reader would take a column for coordinates, a datum, or a reason to doubt a row."""
    column = {name: list(cells)}
    about_place = axis_of(name) or words(name)[-1:] == ["datum"]
    return bool(
        about_place or judge_status(column) or judge_indoors(column) or judge_mobile(column)
    )


def _without_stale_figures(stations: Stations) -> Columns:
    """The columns of the stations' files, less what an earlier export had worked out."""
    marks = [cells for name, cells in stations.columns.items() if _WORST.fullmatch(name)]
    exported = [any(cells[row] for cells in marks) for row in range(len(stations))]
    columns = {name: list(cells) for name, cells in stations.columns.items()}
    for name in filter(_WORKED_OUT.fullmatch, columns):
        columns[name] = ["" if old else x for old, x in zip(exported, columns[name], strict=True)]
    for level, mark in _LEVELS.items():
        marked = columns.pop(mark, None)
        if marked and level in columns:
            columns[level] = [
                "" if old else x for old, x in zip(marked, columns[level], strict=True)
            ]
    return columns


def _levels(design: Design, rows: Sequence[int]) -> Columns:
    """The levels of some of `all_stations`, if any of them has one, and what they are of."""
    columns: Columns = {}
    sources = design.brief.readings, design.brief.pollution
    for (name, mark), air in zip(_LEVELS.items(), sources, strict=True):
        if air and np.isfinite(levels := design.levels[name][list(rows)]).any():
            columns[name] = levels.tolist()
            columns[mark] = [measure_of(air) if known else "" for known in np.isfinite(levels)]
    return columns


def _own_columns(stations: Stations, ours: Columns) -> Columns:
    """The user's columns that say something, named so that the file reads back as it was meant."""

    def repeats_ours(name: str, cells: Sequence[str]) -> bool:
        same_name = ours.get(name.casefold())
        if same_name is None:
            return False
        return all(not cell or cell == our for cell, our in zip(cells, same_name, strict=True))

    columns: dict[str, Sequence[str]] = {}
    for given, cells in _without_stale_figures(stations).items():
        if any(cells) and not repeats_ours(given, cells):
            name = " ".join(printable(given).split()) or "column"
            while name in columns:
                name += IN_FILE
            columns[name] = cells
    acted_on = [
        name
        for name, cells in columns.items()
        if not name.endswith(IN_FILE) and _would_be_acted_on(name, cells)
    ]
    return replace(stations, columns=columns).own_columns([*ours, *RESERVED, *acted_on])


def _positions(region: Region, stations: Stations) -> Columns:
    """The names and coordinates, and the statuses unless all are new."""
    columns: Columns = {"station": list(stations.names)}
    columns |= dict(zip(region.axes, stations.coordinates.T.tolist(), strict=True))
    if set(stations.statuses) != {Status.NEW}:
        columns["status"] = [status.value for status in stations.statuses]
    return columns


def _with_identity(columns: Columns, stations: Stations) -> Columns:
    """The columns, then the ids, phases and remarks if any station has one, and the user's own."""
    identity: Columns = {
        "id": list(stations.ids),
        "phase": [phase or None for phase in stations.phases],
        "remark": list(stations.remarks),
    }
    # A factor of a box may have one of these names.
    ours = columns | {
        f"station_{name}" if name in columns else name: cells
        for name, cells in identity.items()
        if any(cells)
    }
    return ours | _own_columns(stations, ours)


def station_rows(
    design: Design, unit: Unit, people: Population | None = None, list_closed: bool = False
) -> Columns:
    """A row for each open station and then, if asked, for each closed one, which has no figures.

    `people` must be known to be in the region.
    """
    region, stations = design.region, design.all_stations
    if not list_closed:
        stations = stations.take(range(len(design.network)))
    columns = _positions(region, stations)
    for name, cells in _figures(design, unit, people).items():
        columns.setdefault(name, cells + [np.nan] * (len(stations) - len(cells)))
    if region.on_earth:
        columns["place"] = design.station_places(unit)[: len(stations)]
    return _with_identity(columns | _levels(design, range(len(stations))), stations)


def rows_without_figures(design: Design, unit: Unit, *statuses: Status) -> Columns:
    """A row for each station that has one of these statuses, with nothing of what it serves."""
    region = design.region
    rows = [row for status in statuses for row in design.all_stations.rows_of(status)]
    stations = design.all_stations.take(rows)
    columns = _positions(region, stations)
    if region.on_earth:
        places = design.station_places(unit)
        columns["place"] = [places[row] for row in rows]
    return _with_identity(columns | _levels(design, rows), stations)
