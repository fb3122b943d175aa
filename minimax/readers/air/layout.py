"""How one table holds its readings: which columns say when, where, what and how much."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from minimax.model.identifiers import epa_code_columns
from minimax.model.source import ColumnNames
from minimax.readers.air.headers import (
    OF_MEASUREMENTS,
    is_aside,
    is_utc,
    key_of,
    names_a_pollutant,
    playing,
    plays_a_part,
)
from minimax.readers.air.pollutants import is_pollutant, pollutant_named, split_pollutant, unit_in
from minimax.readers.air.sheets import Sheet
from minimax.readers.air.times import NO_HOUR, hour_in, is_date, is_written_date, split_stamp
from minimax.readers.tables.coordinates import MISSING, axis_of, named, words
from minimax.readers.tables.shapes import shape_columns
from minimax.readers.tables.split_coordinates import holds_pairs

#: A column is judged by this many of its different cells. Chosen.
SAMPLE_CELLS = 20
#: Words of a date that is about a station or a file, and not that of a reading.
_OTHER_DATE = re.compile(
    "max|change|last|first|updat|modif|open|clos|establ|install|start|end|since|extract|certif"
)
_NO_DATA = re.compile(r"no ?data|missing|invalid|invld|n\.?d\.?|-+", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Series:
    """A column of values, and what its name and the rows above it say about all of them."""

    column: str
    pollutant: str
    unit: str = ""
    #: Cells for some of the parts in `headers.PATTERNS`.
    parts: dict[str, str] = field(default_factory=dict)
    #: Cells for the station's own columns.
    about: dict[str, str] = field(default_factory=dict)


def _filled(cells: Iterable[str]) -> list[str]:
    return [cell for cell in dict.fromkeys(cells) if cell.lower() not in MISSING][:SAMPLE_CELLS]


def _mostly(cells: Iterable[str], test: Callable[[str], object]) -> bool:
    sample = _filled(cells)
    return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)


def coordinate_columns(names: list[str]) -> list[str]:
    """The columns whose names say that they place a row."""
    for axes in ("longitude", "latitude"), ("x", "y"):
        if all(named(names, axis) for axis in axes):
            return [name for name in names if axis_of(name) in axes or words(name) == ["z"]]
    return [name for name in names if axis_of(name) == "shape" or key_of(name) == "coordinates"]


def whole_places(columns: dict[str, list[str]]) -> list[str]:
    """The columns that have a geometry or both coordinates in each cell, whatever their names."""
    return shape_columns(columns) or [name for name, x in columns.items() if holds_pairs(x)]


class Layout:
    """What the top of a sheet shows. `is_station` knows the names and ids of existing stations."""

    def __init__(
        self,
        sheet: Sheet,
        coordinates: ColumnNames = None,
        is_station: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self.sheet, self.is_station = sheet, is_station
        header = sheet.header
        given = coordinates.split(",") if isinstance(coordinates, str) else coordinates or ()
        keys = {key_of(str(name)) for name in given}
        #: The columns that tell where a station is.
        self.place = [name for name in header if key_of(name) in keys]
        self.place = self.place or coordinate_columns(header) or whole_places(sheet.top)
        self.epa_codes = epa_code_columns(sheet.top)
        #: The column that plays each part, if one does.
        self.parts = {
            part: x[0] for part in (*OF_MEASUREMENTS, "zone") if (x := playing(part, header))
        }
        self._find_station()
        self._find_time()

    def knowing(self, is_station: Callable[[str], bool]) -> "Layout":
        """The layout as it is once the stations are known, since a column may be named for one."""
        return self if self.names_stations else Layout(self.sheet, self.place, is_station)

    def _find_station(self) -> None:
        header = [name for name in self.sheet.header if name not in self.epa_codes]
        ids, names = playing("id", header), playing("name", header)
        if not (ids or names or self.epa_codes) and not self._numbers_its_rows():
            ids = playing("any id", header)
        if ids and not self.epa_codes:
            self.parts["id"] = ids[0]
        if names:
            self.parts["name"] = names[0]
        samplers = [name for name in playing("sampler", header) if name != self.parts.get("id")]
        if samplers:
            self.parts["sampler"] = samplers[0]

    def _numbers_its_rows(self) -> bool:
        """Whether a column "id" counts the days of one station, and does not name stations."""
        top = self.sheet.top
        ids, dates = playing("any id", top), playing("date", top)
        if not ids or not dates or len(top[ids[0]]) < 2:
            return False
        return len(set(top[ids[0]])) == len(set(top[dates[0]])) == len(top[ids[0]])

    def _find_time(self) -> None:
        top = self.sheet.top
        dates = [name for name in playing("date", top) if _mostly(top[name], is_date)]
        split = [playing(part, top)[:1] for part in ("year", "month", "day")]
        if not dates and all(split):
            self.parts |= {"year": split[0][0], "month": split[1][0], "day": split[2][0]}
        elif not dates:
            others = (name for name in top if not _OTHER_DATE.search(key_of(name)))
            dates = [name for name in others if _mostly(top[name], is_written_date)]
        if dates:
            self.parts["date"] = dates[0]
            hours = {split_stamp(cell)[1] for cell in _filled(top[dates[0]])}
            if hours - {NO_HOUR, 0}:
                return
        for name in playing("time", top):
            alike = not dates or (name != dates[0] and (is_utc(dates[0]) or not is_utc(name)))
            if alike and _mostly(top[name], lambda cell: hour_in(cell) != NO_HOUR):
                self.parts["time"] = name
                return

    @property
    def names_stations(self) -> bool:
        return bool(self.epa_codes or self.parts.keys() & {"id", "name"})

    @property
    def has_date_column(self) -> bool:
        return bool(self.parts.keys() & {"date", "day"})

    @property
    def is_dated(self) -> bool:
        return self.has_date_column or bool(self._day_columns)

    @cached_property
    def _free(self) -> list[str]:
        """The columns that play no other part."""
        taken = {*self.parts.values(), *self.place, *self.epa_codes}
        return [name for name in self.sheet.header if name not in taken]

    @cached_property
    def numeric(self) -> list[str]:
        """The free columns that have numbers, or nothing yet."""
        top = self.sheet.top
        return [
            name
            for name in self._free
            if any(map(_NUMBER.fullmatch, cells := _filled(top[name])))
            or self.is_station(name)
            or (cells and all(map(_NO_DATA.fullmatch, cells)))
            or not (cells or re.fullmatch(r"column \d+", name))
        ]

    @cached_property
    def _day_columns(self) -> list[str]:
        if self.has_date_column:
            return []
        found = [name for name in self._free if is_written_date(name)]
        return found if len(found) > 1 else []

    @cached_property
    def _hour_columns(self) -> list[str]:
        found = [x for x in self._free if re.fullmatch(r"(?i)h?\d\d?(:00){0,2}h?", x)]
        hours = sorted(map(hour_in, found))
        is_day = hours in (list(range(24)), list(range(1, 25)))
        return found if is_day and not all(map(self.is_station, found)) else []

    @cached_property
    def _titled(self) -> tuple[str, str]:
        """The pollutant and the unit that the title rows name, or else the file's name."""
        texts = " ; ".join(cell for row in self.sheet.above for cell in row[:8]), self.sheet.title
        pollutants = (split_pollutant(text)[0] for text in texts)
        return next(filter(None, pollutants), ""), next(filter(None, map(unit_in, texts)), "")

    def _stated_above(self, column: str) -> dict[str, str]:
        """What the rows above a column say of its station, as in "Latitude, 51.5"."""
        at = self.sheet.header.index(column)
        about: dict[str, str] = {}
        for row in self.sheet.above:
            label, colon, text = row[0].lstrip("# ").partition(":")
            cells = [text.strip() if colon else "", *row[1 : at + 1]]
            cell = next(filter(None, reversed(cells)), "")
            if not row[0] and row is self.sheet.above[-1] and not about:  # As UK-AIR names a site.
                label = "station" if re.search(r"\w{4}", cell) and not unit_in(cell) else ""
            if cell and (axis_of(label) or playing("id", [label]) or playing("name", [label])):
                about[label.strip()] = cell
        return about

    def _series(self, column: str, pollutant: str = "", **parts: str) -> Series:
        about = {} if self.names_stations else self._stated_above(column)
        for part in "id", "name":
            for label in playing(part, about)[:1]:
                parts.setdefault(part, about[label])
        unit = unit_in(column) or self._unit_beside(column)
        if not unit and "unit" not in self.parts:
            unit = self._titled[1]
        if not pollutant and not self.parts.keys() & {"pollutant", "code"}:
            pollutant = self._titled[0]
        return Series(column, pollutant, unit, parts, about)

    def _unit_beside(self, column: str) -> str:
        """The unit under a column's name; or to its right, if each pollutant has such a column."""
        header, top = self.sheet.header, self.sheet.top
        cells = top[column][:1]
        beside = [x for x in header[header.index(column) + 1 :][:2] if not names_a_pollutant(x)]
        if len(playing("unit", header)) != 1:
            cells += [cell for name in beside if is_aside(name) for cell in _filled(top[name])]
        return next(filter(None, map(unit_in, cells)), "")

    def single(self, column: str) -> Series:
        """A column as the table's only one of values."""
        if names_a_pollutant(column):
            return self._series(column, pollutant_named(re.sub(r" \(\d+\)$", "", column)))
        is_plain = playing("value", [column]) or self.parts.keys() & {"pollutant", "code"}
        return self._series(column, "" if is_plain or self._titled[0] else column)

    def _of_station(self, column: str) -> Series:
        pollutant, rest = split_pollutant(column)
        if self.is_station(column) or not (pollutant or unit_in(column)):
            return self._series(column, name=column)
        return self._series(column, pollutant, name=rest)

    @cached_property
    def _station_columns(self) -> list[str]:
        """The columns, if there is one for each station."""
        if not self.has_date_column or self.names_stations or self.place:
            return []
        columns = [x for x in self.numeric if self.is_station(x) or not plays_a_part(x)]
        columns = [x for x in columns if not is_aside(x) and not x.startswith("column ")]
        if any(self.is_station(x) or self.is_station(split_pollutant(x)[1]) for x in columns):
            return columns
        found = [x for x in columns if is_pollutant(x) or playing("value", [x])]
        return columns if len(columns) > 1 and not found else []

    @cached_property
    def spread(self) -> list[Series]:
        """The columns, if there is one for each day, hour or station."""
        if self._day_columns:
            return [self._series(column, date=column) for column in self._day_columns]
        if self._hour_columns:
            return [self._series(column, time=column) for column in self._hour_columns]
        if self._station_columns:
            return list(map(self._of_station, self._station_columns))
        found = [self.single(name) for name in self.numeric if names_a_pollutant(name)]
        return found if len({tuple(each.parts.values()) for each in found}) > 1 else []

    @cached_property
    def likely(self) -> list[str]:
        """The columns whose names say that they hold concentrations."""
        found = [name for name in self.numeric if names_a_pollutant(name)]
        plain = playing("value", self.numeric)[:1]
        return plain if plain and "pollutant" in self.parts else found or plain

    @cached_property
    def choices(self) -> dict[str, str]:
        """The columns that may hold the values, by what a user would call each."""
        columns = self.likely or [
            name
            for name in self.numeric
            if _filled(self.sheet.top[name]) and not plays_a_part(name) and not is_aside(name)
        ]
        names = [pollutant_named(column) for column in columns]
        counts = Counter(names)
        return {
            name if counts[name] == 1 else column: column
            for name, column in zip(names, columns, strict=True)
        }

    def column_called(self, wanted: str) -> str | None:
        if wanted in self._free:
            return wanted
        return next((name for name in self._free if words(name) == words(wanted)), None)

    def varying(self) -> set[str]:
        """The columns that change from one row of a station to another, even at the top."""
        top = self.sheet.top
        keys = [*self.epa_codes, *(self.parts[x] for x in ("id", "name") if x in self.parts)]
        columns = [top[name] for name in keys or self.place]
        stations = list(zip(*columns, strict=True)) or [()] * len(top[self.sheet.header[0]])
        found = set()
        for name in self._free:
            pairs = {pair for pair in zip(stations, top[name], strict=True) if pair[1]}
            if len(pairs) > len({station for station, _ in pairs}):
                found.add(name)
        return found
