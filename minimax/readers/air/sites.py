"""Which site each reading is from, and where that is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from minimax.arrays import Flags, Floats, Ints
from minimax.errors import InputError
from minimax.model.identifiers import ids_of
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason, TableNote
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.stations import IN_FILE
from minimax.model.tally import Tally
from minimax.readers.air.headers import OF_MEASUREMENTS, key_of, playing
from minimax.readers.air.layout import Layout, coordinate_columns, whole_places
from minimax.readers.air.matching import Directory, telling_parts
from minimax.readers.air.records import Records
from minimax.readers.air.texts import Texts, groups
from minimax.readers.formats.contents import Contents
from minimax.readers.limits import check_readings_size
from minimax.readers.points.from_source import read_rows
from minimax.readers.points.moves import SAME_STATION, are_alike, newest_place
from minimax.readers.tables.coordinates import has_coordinates
from minimax.readers.tables.names import as_typed, names_of
from minimax.readers.tables.split_coordinates import with_whole_coordinates
from minimax.readers.tables.table import Table
from minimax.text import listing

#: A column that follows each row through `read_rows`. No header starts with a space.
_ROW = " row"


def _last_filled(cells: Texts, station: Ints, count: int) -> tuple[list[str], bool]:
    """Each station's last cell that is not blank, and whether it has no other."""
    filled = cells.each(bool)
    codes, owners = (
        (cells.codes, station) if filled.all() else (cells.codes[filled], station[filled])
    )
    last = np.full(count, len(cells.distinct), np.int32)
    last[owners] = codes
    return Texts(last, [*cells.distinct, ""]).cells(), bool((last[owners] == codes).all())


class _Stations:
    """The stations that some records tell apart, by an id or a name and by coordinates."""

    def __init__(self, records: Records, layouts: Sequence[Layout]) -> None:
        placing = {key_of(name) for layout in layouts for name in layout.place}
        place = [name for name in records.columns if key_of(name) in placing]
        place = place or coordinate_columns(list(records.columns))
        ids, names, files = map(records.part, ("id", "name", "file"))
        has_id = ids.each(bool)
        unnamed = ~has_id & ~names.each(bool)
        self.of_row, firsts = groups(
            ids.codes,
            np.where(has_id, 0, names.codes),
            np.where(unnamed, files.codes, 0),
            *(records.columns[name].codes for name in place),
        )
        self.count = len(firsts)
        check_readings_size("The table of readings", places=self.count)
        self.lines = records.numbers["line"][firsts].tolist()
        self.ids = ids.take(firsts).cells()
        self.names = _last_filled(names, self.of_row, self.count)[0]
        self.columns = {}
        measured = {name for part in OF_MEASUREMENTS for name in playing(part, records.columns)}
        for name in (x for x in records.columns if x not in measured):
            cells, is_constant = _last_filled(records.columns[name], self.of_row, self.count)
            if is_constant or playing("name", [name]) or key_of(name) == "datum":
                self.columns[name] = cells
        # A file that names no station, and has only one, is called after it.
        own_files = files.take(firsts).cells()
        counts = Counter(own_files)
        whole = {x.sheet.name: x.sheet.title for x in layouts if not x.names_stations}
        self.titles = [
            whole.get(file, "") if flag and counts[file] == 1 else ""
            for file, flag in zip(own_files, unnamed[firsts], strict=True)
        ]
        telling = dict(zip(whole.values(), telling_parts(list(whole.values())), strict=True))
        #: What each is called in its file, by its id if it has one.
        self.labels = [
            code or name or telling.get(title, "")
            for code, name, title in zip(self.ids, self.names, self.titles, strict=True)
        ]

    def table(self) -> Table:
        return Table(self.columns, self.lines, Tally(self.count))


def _placed(stations: _Stations, source: Source, region: Region, notes: list[Note]) -> Floats:
    """Each station's coordinates, or NaN. Its columns lose those that held them."""
    table = stations.table()
    table = replace(table, columns=table.columns | {_ROW: [f"#{i}" for i in range(stations.count)]})
    options = Source("", crs=source.crs, columns=source.columns)
    rows, _ = read_rows(Contents("The readings", tables={"": table}), options, region)
    notes += rows.table.notes
    places = np.full((stations.count, region.dimension), np.nan)
    places[[int(cell[1:]) for cell in rows.table.columns[_ROW]]] = rows.xy
    stations.columns = {
        x: cells for x, cells in stations.columns.items() if x in rows.table.columns
    }
    return places


def _settle(places: Floats, labels: Sequence[str], region: Region) -> None:
    """Give a station whose coordinates were refined, or are blank in some rows, its last ones."""
    nearby = SAME_STATION if region.on_earth else 0.0
    known: dict[str, list[int]] = {}
    unplaced = np.isnan(places).any(axis=1)
    for row in np.flatnonzero(~unplaced)[::-1].tolist():
        later = known.setdefault(labels[row], []) if labels[row] else []
        if later:
            apart = region.distance(places[later], places[[row] * len(later)])
            if apart.min() <= nearby:
                places[row] = places[later[int(apart.argmin())]]
                continue
        later.append(row)
    for row in np.flatnonzero(unplaced).tolist():
        if len(same := known.get(labels[row], [])) == 1:
            places[row] = places[same[0]]


def _former(stations: _Stations, places: Floats, days: Ints, notes: list[Note]) -> Flags:
    """Which stations are an id at a place that it has left. `days` has each record's."""
    known: dict[str, dict[tuple[float, ...], list[int]]] = {}
    for row in np.flatnonzero(~np.isnan(places).any(axis=1)).tolist():
        if label := stations.labels[row]:
            known.setdefault(label, {}).setdefault(tuple(places[row]), []).append(row)
    known = {label: own for label, own in known.items() if len(own) > 1}
    former = np.zeros(stations.count, bool)
    if not known:
        return former
    first, last = np.full(stations.count, days.max()), np.full(stations.count, days.min())
    np.minimum.at(first, stations.of_row, days)
    np.maximum.at(last, stations.of_row, days)
    moved = []
    for label, own in known.items():
        rows = [row for each in own.values() for row in each]
        newest = newest_place({at: (first[x].min(), last[x].max()) for at, x in own.items()})
        # Two towns may each have a "Centre", but a name with digits is a code.
        is_id = stations.ids[rows[0]] or re.search(r"\d", label)
        if newest and is_id and are_alike(stations.names[row] for row in rows):
            former[[row for row in rows if row not in own[newest]]] = True
            moved.append(label)
    if moved:
        notes.append(Note(TableNote.MOVED, stations=moved))
    if others := [label for label in known if label not in moved]:
        notes.append(Note(AirNote.STATIONS_MOVED, stations=others))
    return former


def _partners(stations: _Stations, existing: Points) -> Ints:
    """Each station's row among the existing ones, or -1."""
    directory = Directory(existing)
    others = ids_of(stations.columns, stations.count)
    partners = np.full(stations.count, -1)
    for row, label in enumerate(stations.labels):
        found = [directory.find(x) for x in (label, others[row], stations.names[row])]
        if title := stations.titles[row]:
            found += [directory.find_within(label), directory.find_within(title)]
        partners[row] = next((partner for partner in found if partner is not None), -1)
    if (partners < 0).all():
        theirs = [x for x in (*ids_of(existing.columns, len(existing.names)), *existing.names) if x]
        raise InputError(
            f"The readings have no coordinates, and none of their stations "
            f"({listing(stations.labels, 4) or 'unnamed'}) has the id or the name of an existing "
            f"one ({listing(theirs, 4) or 'unnamed'}). Call them alike in both."
        )
    return partners


def _with_ids(columns: dict[str, list[str]], ids: list[str]) -> dict[str, list[str]]:
    """The columns, and one of the ids unless `ids_of` finds some already."""
    if not any(ids) or any(ids_of(columns, len(ids))):
        return columns
    return {"id": ids} | {x + IN_FILE if key_of(x) == "id" else x: y for x, y in columns.items()}


def with_distinct_names(points: Points) -> Points:
    """Stations that share a name, or have none, are told apart by their ids or by a number."""
    ids = ids_of(points.columns, len(points.names))
    counts = Counter(points.names)
    names: dict[str, None] = {}
    for row, (name, code) in enumerate(zip(points.names, ids, strict=True)):
        base = name or code or f"Station {row + 1}"
        if name and counts[name] > 1 and code not in ("", name):
            base = f"{name} ({code})"
        free, number = base, 1
        while free in names:
            number += 1
            free = f"{base} ({number})"
        names[free] = None
    return replace(points, names=tuple(names))


def locate(
    records: Records,
    layouts: Sequence[Layout],
    source: Source,
    region: Region,
    existing: Points | None,
    notes: list[Note],
) -> tuple[Records, Points]:
    """The records whose stations are near the region, each with its "station" and its "site".

    A site is a row of the points. Several stations may share one.
    """
    stations = _Stations(records, layouts)
    labels = stations.labels
    filled = {name: cells for name, cells in stations.columns.items() if any(cells)}
    whole = with_whole_coordinates(replace(stations.table(), columns=filled))
    axes = set(map(key_of, region.axes))
    is_placed = has_coordinates(list(whole.columns)) or whole_places(filled)
    if source.columns or is_placed or axes <= set(map(key_of, filled)):
        places = _placed(stations, source, region, notes)
        _settle(places, labels, region)
        former = _former(stations, places, records.numbers["day"], notes)
        columns = {x: list(map(as_typed, cells)) for x, cells in stations.columns.items()}
        names = zip(stations.names, names_of(columns, stations.count), labels, strict=True)
        own = tuple(as_typed(name or other or label) for name, other, label in names)
        points, reason = Points(places, own, columns), Reason.UNPLACED
    elif existing is None:
        raise InputError(
            "The readings have no coordinates. Give the existing stations too, with the same ids "
            "or names; or add the columns longitude and latitude.",
            "existing",
        )
    else:
        partners = _partners(stations, existing)
        places = np.where(partners[:, None] < 0, np.nan, existing.coordinates[partners])
        columns = {x: [cells[row] for row in partners] for x, cells in existing.columns.items()}
        points = Points(places, tuple(existing.names[row] for row in partners), columns)
        reason = Reason.NO_PARTNER
        former = np.zeros(stations.count, bool)
    codes = [label if re.search(r"\d", label) else "" for label in labels]
    ids = stations.ids if any(stations.ids) else codes
    unplaced = np.isnan(places.sum(axis=1))
    far = np.zeros(stations.count, bool)
    if region.on_earth:
        far[~unplaced] = ~region.is_near(places[~unplaced])
    far &= ~former
    if (far | unplaced | former).all():
        raise InputError(
            f"No station of the readings is in or near {region.name}. Check the region, and the "
            "stations' coordinates."
        )
    records = records.having(station=stations.of_row.astype(np.int32))
    lost = list(dict.fromkeys(labels[row] or "unnamed" for row in np.flatnonzero(unplaced)))
    records = records.less(
        unplaced[records.numbers["station"]], reason, stations=len(lost), names=listing(lost, 4)
    )
    records = records.less(former[records.numbers["station"]], Reason.FORMER_PLACE)
    distant = len(np.unique(places[far], axis=0))
    records = records.less(far[records.numbers["station"]], Reason.FAR_STATIONS, stations=distant)
    used = np.flatnonzero(~far & ~unplaced & ~former)
    _, firsts, place = np.unique(places[used] + 0.0, axis=0, return_index=True, return_inverse=True)
    is_site = np.isin(np.arange(stations.count), used[firsts])
    site = np.zeros(stations.count, np.int32)
    site[used] = (np.cumsum(is_site) - 1)[used[firsts]][place.ravel()]
    sharing: dict[int, dict[str, int]] = {}
    same = np.arange(stations.count, dtype=np.int32)
    for row in used.tolist():
        label = "" if stations.titles[row] else labels[row]
        same[row] = sharing.setdefault(site[row], {}).setdefault(label, row)
    if shared := [" and ".join(x) for x in sharing.values() if len(x) > 1 and all(x)]:
        notes.append(Note(AirNote.ONE_SITE, stations=shared))
    station = records.numbers["station"]
    points = points.subset(is_site)
    columns = _with_ids(points.columns, [ids[row] for row in np.flatnonzero(is_site)])
    return records.having(site=site[station], station=same[station]), replace(
        points, columns=columns
    )
