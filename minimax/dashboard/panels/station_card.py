"""The card of the station that is picked: what is known of it, and what can be done with it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from minimax.analysis import labelling
from minimax.dashboard.map.toolbar import ARROWS, Toolbar
from minimax.dashboard.panels.stations import fates
from minimax.dashboard.view import View, action, item_at
from minimax.errors import InputError
from minimax.model.air.effects import Closure
from minimax.model.design import Design
from minimax.model.note import of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.plan import Plan
from minimax.model.stations import Stations
from minimax.plots.arrays.air_arrays import air_title
from minimax.text import level_text

#: The decimals of a degree that find a rooftop: about a metre. Chosen.
DEGREE_DECIMALS = 5


class Section(NamedTuple):
    """A heading, and some facts: a name and a value each. `cautions` stand above them."""

    title: str
    facts: list[tuple[str, str]]
    cautions: tuple[str, ...] = ()


class Refused(NamedTuple):
    """Text that a field of one station did not take. It stays there, with the reason."""

    design: Design
    row: int
    field: str
    text: str
    reason: str


class StationCard(View):
    """It takes the place of the open panel while a station is picked."""

    look = "subpanel stack"

    def __init__(self, toolbar: Toolbar) -> None:
        super().__init__(toolbar.store)
        self._toolbar, self.editor, self.arrows = toolbar, toolbar.editor, ARROWS
        self._refused: Refused | None = None

    @property
    def is_open(self) -> bool:
        store = self.store
        return (
            store.selected is not None and store.shown is store.design and not store.search.running
        )

    @property
    def _picked(self) -> tuple[Design, int]:
        assert self.store.design is not None and self.store.selected is not None
        return self.store.design, self.store.selected

    @property
    def station(self) -> Stations:
        """The one row of the design's table."""
        design, index = self._picked
        return design.all_stations.take([index])

    @property
    def fate(self) -> str:
        design, index = self._picked
        return fates(design)[index]

    @property
    def place(self) -> str:
        design, index = self._picked
        if not design.region.on_earth:
            return ""
        ready = self.store.stats.table is not None
        return design.station_places(self.store.unit)[index] if ready else "…"

    def refused(self, field: str) -> Refused | None:
        refused = self._refused
        return refused if refused and refused[:3] == (*self._picked, field) else None

    def sections(self) -> list[Section]:
        """What is listed below the fields. One with no facts is left out."""
        sections = [
            Section("", self._identity()),
            self._readings(),
            self._surface(),
            Section("It serves", self._service()),
            Section("From your file", self._own_columns()),
        ]
        return [section for section in sections if section.facts]

    def _identity(self) -> list[tuple[str, str]]:
        station, region = self.station, self.store.region
        point = station.coordinates[0]
        if region.on_earth:
            facts = [
                ("Latitude, longitude", ", ".join(f"{x:.{DEGREE_DECIMALS}f}" for x in point[::-1]))
            ]
        else:
            facts = [(axis, f"{x:,.4f}") for axis, x in zip(region.axes, point, strict=True)]
        return [("Id", station.ids[0]), *facts] if station.ids[0] else facts

    @property
    def _closure(self) -> Closure | None:
        """None for a station that is open, and until the closures are ready."""
        (design, index), closures = self._picked, self.store.air.closures
        closed = index - len(design.network)
        return closures[closed] if closures and closed >= 0 else None

    @property
    def _cautions(self) -> tuple[str, ...]:
        """What speaks against its closing."""
        closure, cautions = self._closure, []
        if closure and closure.among_highest:
            cautions.append(
                "Its level is among the highest quarter. Think twice before closing it."
            )
        if closure and closure.error is not None:
            useless = of_kind(self.store.air.cautions, AirNote.ESTIMATES_USELESS)
            cautions += map(self.store.formatter.say, useless)
        return tuple(cautions)

    def _readings(self) -> Section:
        (design, index), brief = self._picked, self.store.brief
        readings = brief.readings
        if readings is None or index < len(design.sites):
            return Section("", [])
        title = air_title(readings, "Readings")
        column = brief.monitors.columns[design.brief.used_rows[index - len(design.sites)]]
        if column < 0:
            return Section(title, [("Mean", "It has no readings")])
        facts = [("Mean", level_text(readings.levels[column], readings.unit))]
        if readings.are_daily:
            facts.append(("Days", f"{readings.day_counts[column]:,} of {readings.span:,}"))
            if not readings.reporting[column]:
                facts.append(("Stopped reporting", str(readings.last_days[column])))
        if (closure := self._closure) and closure.error is not None:
            facts += [
                (
                    "Error once closed",
                    f"{level_text(closure.error, readings.unit)} on a typical day",
                ),
                ("Who stands in", ", ".join(closure.stand_ins)),
            ]
        return Section(title, facts, self._cautions)

    def _surface(self) -> Section:
        brief = self.store.brief
        if (surface := brief.pollution) is None:
            return Section("", [])
        (level,) = surface.at(self.station.coordinates)
        words = "It does not reach here" if math.isnan(level) else level_text(level, surface.unit)
        cautions = () if brief.readings else self._cautions
        return Section(air_title(surface, "Surface"), [("Level here", words)], cautions)

    def _service(self) -> list[tuple[str, str]]:
        (design, index), unit = self._picked, self.store.unit
        service = self.store.stats.service
        if service is None or index >= len(design.network):
            return []
        row = service.table.iloc[index]
        facts = [("People", f"{row['people']:,.0f}")] if "people" in row else []
        facts += [
            ("Area", unit.area(row["area"])),
            ("As far as", unit.length(row["worst_distance"])),
        ]
        if len(design.network) > 1:
            facts.append(("Worst case without it", unit.length(row["radius_if_closed"])))
        return facts

    def _own_columns(self) -> list[tuple[str, str]]:
        station = self.station
        cells = {name: cell for name, (cell,) in station.columns.items() if cell}
        return [(name, cell) for name, cell in cells.items() if cell != station.names[0]]

    @action
    def write(self, target: str, text: str) -> None:
        """Take the text of a field. `target` is such as "name 3": another may now be picked."""
        field, _, number = target.partition(" ")
        store, design = self.store, self.store.design
        if design is None or store.search.running or field not in _FIELDS:
            return
        if (index := item_at(design.all_stations, number)) is None:
            return
        change, label = _FIELDS[field]
        try:
            plan = change(store.plan, index, text)
        except InputError as error:
            self._refused = Refused(design, index, field, text, store.formatter.explain(error))
        else:
            self._refused = None
            store.commit(plan, label)

    @action
    def press(self, key: str, shift: str = "") -> None:
        if key == "Escape":
            self.close()
        else:
            self._toolbar.nudge(key, shift)

    @action
    def close(self) -> None:
        self.store.selected = None

    @action
    def pin(self) -> None:
        if self.is_open:
            self.editor.pin(self._picked[1])

    @action
    def delete(self) -> None:
        if self.is_open:
            self.editor.delete(self._picked[1])

    @action
    def reopen(self) -> None:
        if self.is_open:
            self.editor.reopen(self._picked[1])


#: What changes the plan, and the words for Undo, by the field.
_FIELDS: dict[str, tuple[Callable[[Plan, int, str], Plan], str]] = {
    "name": (labelling.renamed, "rename a station"),
    "remark": (labelling.remarked, "change a remark"),
}
