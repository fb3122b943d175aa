"""Stations that a list has at several places. One that has moved counts at the newest."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from datetime import date
from typing import TypeVar

import numpy as np

from minimax.model.identifiers import epa_codes, id_columns
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import Reason, TableNote
from minimax.model.region import Region
from minimax.readers.points.rows import Rows
from minimax.readers.points.status import DATE_WORDS, START_WORDS
from minimax.readers.tables.coordinates import MISSING, words
from minimax.readers.tables.dates import parse_date
from minimax.readers.tables.names import naming_columns

#: An id whose coordinates change by less than this many km is still at one place. Chosen.
SAME_STATION = 1.0
#: Each of these may number its stations from 1.
_NUMBERERS = {"network", "provider", "agency", "operator", "country", "state", "county", "city"}
#: The date of an edit says less about a station's place than any other.
_EDIT = re.compile("modif|edit|chang|updat|extract|export")
_CODE = re.compile(r"[^\s\d]*\d\S*")

Place = TypeVar("Place", bound=Hashable)


def newest_place(times: Mapping[Place, tuple[int, int]]) -> Place | None:
    """Of a station's places, each with its first and last day, the one that follows all others."""
    newest = max(times, key=times.__getitem__)
    first, last = times[newest]
    others = (span for place, span in times.items() if place != newest)
    return newest if all(end <= first and start < last for start, end in others) else None


def are_alike(names: Iterable[str]) -> bool:
    """Whether some names could be of one station, as "Cedar" and "Cedar (old)" are."""
    spelt = [set(words(name)) for name in set(names) if name]
    return all(min(spelt, key=len) <= name for name in spelt)


def _id_columns(columns: dict[str, list[str]]) -> list[list[str]]:
    """The columns that may hold the stations' ids, best first."""
    coded = [
        name
        for name, cells in columns.items()
        if words(name) in (["station"], ["site"]) and all(map(_CODE.fullmatch, set(cells)))
    ]
    # A bare "id" beside a "station id" numbers the rows.
    names = sorted([*id_columns(columns), *coded], key=lambda name: words(name) == ["id"])
    return [cells for cells in (epa_codes(columns), *map(columns.__getitem__, names)) if cells]


def _ids(likely: list[list[str]], place: list[int]) -> list[str]:
    """The first column of ids that tells at least half of the places apart; or else none."""
    for cells in likely:
        blanks = {cell for cell in set(cells) if cell.lower() in MISSING or cell == "0"}
        pairs = {pair for pair in zip(cells, place, strict=True) if pair[0] not in blanks}
        if pairs and 2 * len({code for code, _ in pairs}) >= len(pairs):
            return ["" if cell in blanks else cell for cell in cells]
    return []


def _date_columns(columns: dict[str, list[str]]) -> list[list[str]]:
    marks = DATE_WORDS | START_WORDS | {"last", "timestamp", "updated", "modified"}
    names = [name for name in columns if not marks.isdisjoint(words(name))]
    names.sort(key=lambda name: bool(_EDIT.search(name.lower())))
    return [columns[name] for name in names]


def _newest_by_dates(places: dict[int, list[int]], dated: list[list[str]]) -> int | None:
    """The newest of some places, each with its rows, by the first column that dates them apart."""
    for cells in dated:
        times = {}
        for place, rows in places.items():
            days = [parse_date(cell) for cell in {cells[row] for row in rows}]
            if known := [day.toordinal() for day in days if day and day != date.max]:
                times[place] = min(known), max(known)
        if len(times) == len(places) and len(set(times.values())) > 1:
            return newest_place(times)
    return None


def at_newest_places(rows: Rows, region: Region) -> Rows:
    """The rows without the former places of stations, and with notes on ids at several places."""
    columns = rows.table.columns
    likely = _id_columns(columns)
    if not likely or of_kind(rows.table.notes, TableNote.SEVERAL_POINTS):
        return rows
    points, inverse = np.unique(rows.xy + 0.0, axis=0, return_inverse=True)
    place = inverse.ravel().tolist()
    numberers = [x for name, x in columns.items() if not _NUMBERERS.isdisjoint(words(name))]
    stations: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, code in enumerate(_ids(likely, place)):
        if code:
            stations[code][place[row]].append(row)
    stations = {code: places for code, places in stations.items() if len(places) > 1}
    if not stations:
        return rows
    names = [columns[name] for name in naming_columns(columns, in_words=True)[:1]]
    dated = _date_columns(columns)
    former = np.zeros(len(place), bool)
    moved, doubtful = [], []
    for code, places in stations.items():
        own = [row for each in places.values() for row in each]
        if not all(are_alike(cells[row] for row in own) for cells in (*names, *numberers)):
            continue
        spots = points[list(places)]
        apart = region.distance(spots, spots[[0] * len(spots)]).max()
        newest = _newest_by_dates(places, dated)
        if newest is None and region.on_earth and apart < SAME_STATION:
            newest = place[max(own)]
        if newest is None:
            doubtful.append(code)
        else:
            moved.append(code)
            former[[row for row in own if place[row] != newest]] = True
    rows = rows.less(former, Reason.FORMER_PLACE)
    if moved:
        rows = rows.noting(Note(TableNote.MOVED, stations=moved))
    if doubtful:
        rows = rows.noting(Note(TableNote.AT_SEVERAL_PLACES, stations=doubtful))
    return rows
