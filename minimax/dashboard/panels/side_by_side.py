"""Two scenarios next to each other: a map of each, and their figures."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from html import escape
from typing import NamedTuple

import panel as pn

from minimax.analysis.service import Service, measure_service
from minimax.atlas.bundle import CREDIT
from minimax.dashboard.map.legend import input_keys, station_keys, zone_keys
from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.panels.differences import Differences, differences
from minimax.dashboard.runtime.task import Report, Task, Tasks
from minimax.dashboard.state.air_stats import with_hot_spots
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, View, action, follow
from minimax.dashboard.widgets.markup import Markup
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.dashboard.widgets.sortable_table import decimals_for
from minimax.errors import InputError
from minimax.model.air.effects import MapError
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.units import PLAIN, Unit, unit_for
from minimax.model.zones import MappedZone
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.air_arrays import is_simulated
from minimax.plots.arrays.canvas import Canvas
from minimax.readers.roles import ROLES
from minimax.text import listing

#: Two figures that differ by no more than this differ only by rounding.
SAME = 1e-9
#: The most stations that are named in a cell. The maps mark them all. Chosen.
MOST_NAMED = 6


class Measured(NamedTuple):
    """What a task finds out about one scenario. It is blank until then."""

    served: Service | None = None
    zones: tuple[MappedZone, ...] = ()
    closure_error: float | None = None
    map_error: MapError | None = None


class Side:
    """One scenario's map."""

    def __init__(self, side: str, tasks: Tasks) -> None:
        self.map, self.title = LiveMap(tasks), Markup(height=26)
        self._canvas_guard = RedrawGuard()
        # The main map's models are found by name.
        for model in self.map.figure.references():
            if model.name:
                model.name = f"{side}-{model.name}"
        self.map.figure.css_classes = ["scenario-map"]
        self.map.set_unit(PLAIN)  # On so small a map, a scale bar could hide the farthest point.

    def draw(
        self,
        name: str,
        design: Design,
        measured: Measured,
        people: Population | None,
        unit: Unit,
        unshared: Differences,
    ) -> None:
        if self._canvas_guard.changed(design.region):
            self._canvas = Canvas(design.region)
            self.map.set_canvas(self._canvas)
            self.map.set_background(self._canvas)
        canvas, unit, served = self._canvas, unit_for(design.region, unit), measured.served
        self.title.object = f"<p><b>{unit.length(design.radius)}</b> · {escape(name)}</p>"
        details = map_arrays.service_words(design, served.table if served else None, unit)
        self.map.draw_rules(canvas, design.brief)
        self.map.draw_zones(canvas, measured.zones, unit)
        self.map.draw_people(canvas, people if served else None)
        self.map.draw_stations(map_arrays.network(canvas, design, design.brief) | details)
        self.map.draw_closed_and_kept(canvas, design)
        own = design.all_stations.coordinates[[row for rows in unshared for row in rows]]
        self.map.draw("selected", map_arrays.spots(canvas, own))
        place = design.places_in(unit)[-1] if served else "…"
        self.map.draw("worst", map_arrays.worst_case(canvas, design, unit) | {"place": [place]})
        self.map.keep_names_clear()


class SideBySide(View):
    """The screen that compares two scenarios.

    Its maps are made when they are first wanted, so the opening page does not wait for them.
    """

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self._task, self._slot, self._sides = Task(store.tasks), slot, list[Side]()
        self.pair: dict[str, Design] = {}
        self._measured: list[Measured] = []
        self._unshared: list[Differences] = []
        self._people: Population | None = None
        follow(store, self._open, "compared", "brief", "within", "wanted_unit")

    @action
    def close(self) -> None:
        self.store.compared = []

    def _open(self) -> None:
        store = self.store
        if not store.compared:
            self._task.cancel()
            return
        if not self._sides:
            self._sides = [Side(side, store.tasks) for side in ("left", "right")]
            self._slot.objects = [plot_grid([(x.title, x.map.figure) for x in self._sides], 2)]
        self.pair = pair = {name: store.scenarios[name] for name in store.compared}
        first, second = pair.values()
        self._unshared = [Differences([], [], [])] * 2
        if first.region is second.region:
            self._unshared = [differences(first, second), differences(second, first)]
        # The population in hand is that of the region on the main map.
        local = all(design.region is store.region for design in pair.values())
        people = store.brief.used_population if local else None
        plan = store.plan

        def measure_one(design: Design, stop: threading.Event) -> Measured:
            served, zones = measure_service(design, people, plan.within, stop), design.mapped_zones
            if not local:
                return Measured(served, zones)
            with suppress(InputError):  # There are too many hot spots, which the map has said.
                zones = with_hot_spots(plan, design).mapped_zones
            if plan.brief.readings is None:
                return Measured(served, zones)
            informed = plan.informed(design)
            return Measured(served, zones, informed.closure_error, informed.map_error)

        def measure(report: Report, stop: threading.Event) -> list[Measured]:
            return [measure_one(design, stop) for design in pair.values()]

        self._draw(people, [Measured()] * 2)
        self._task.start(measure, partial(self._draw, people), store.refuse)

    def _draw(self, people: Population | None, measured: list[Measured]) -> None:
        self._people, self._measured = people, measured
        for side, (name, design), own, unshared in zip(
            self._sides, self.pair.items(), measured, self._unshared, strict=True
        ):
            side.draw(name, design, own, people, self.store.wanted_unit, unshared)

    @property
    def legend(self) -> tuple[dict[str, str], str]:
        designs = self.pair.values()
        on_earth = any(design.region.on_earth for design in designs)
        keys = station_keys(*designs)
        if any(map(any, self._unshared)):
            keys["selected"] = "Differs"
        keys |= zone_keys([zone for each in self._measured for zone in each.zones])
        for design in designs:
            keys |= input_keys(design.brief, hidden={"population"})
        if self._people is not None:
            keys |= input_keys(self.store.brief, hidden=set(ROLES) - {"population"})
        return keys, CREDIT if on_earth else ""

    def stations_that_differ(self) -> list[tuple[str, ...]]:
        """A title, and for each scenario the names of the stations that only it treats so."""
        titles, rows = (
            ("Built only here", "Closed only here", "Built sooner here"),
            list[tuple[str, ...]](),
        )
        for title, *sides in zip(titles, *self._unshared, strict=True):
            if any(sides):
                names = [
                    [design.all_stations.names[row] for row in own]
                    for design, own in zip(self.pair.values(), sides, strict=True)
                ]
                rows.append((title, *(listing(each, MOST_NAMED) or "–" for each in names)))
        return rows

    @property
    def have_same_stations(self) -> bool:
        first, second = self.pair.values()
        same_inputs = (
            first.brief.existing is second.brief.existing and first.region is second.region
        )
        return same_inputs and not any(map(any, self._unshared))

    def rows(self) -> list[tuple[str, ...]]:
        """A title, a figure for each scenario, and how the second differs from the first."""
        designs, rows = list(self.pair.values()), list[tuple[str, ...]]()
        units = [unit_for(design.region, self.store.wanted_unit) for design in designs]

        def add(title: str, values: list[float], *writers: Callable[[float], str]) -> None:
            """`writers` are for the first value, the second and their difference, or for all."""
            first, second, size = writers if len(writers) == 3 else writers * 3
            gap = values[1] - values[0]
            if units[0] != units[1]:
                change = "–"
            elif gap > SAME:
                change = f"+{size(gap)}"
            elif gap < -SAME:
                change = f"−{size(-gap)}"
            else:
                change = "same"
            rows.append((title, first(values[0]), second(values[1]), change))

        lengths = units[0].length, units[1].length, units[1].length
        add("Worst case (shorter is better)", [design.radius for design in designs], *lengths)
        add("New stations", [len(design.sites) for design in designs], "{:,}".format)
        if any(len(design.existing) for design in designs):
            add("Existing stations", [len(design.existing) for design in designs], "{:,}".format)
        peopled = [x.served for x in self._measured if x.served is not None and x.served.people]
        if len(peopled) == 2:
            add(
                "Mean for a person (shorter is better)",
                [x.mean_distance or 0 for x in peopled],
                *lengths,
            )
            if (within := peopled[0].within) is not None:
                shares = [100 * (each.share_within or 0) for each in peopled]
                percent, points = "{:.1f} %".format, "{:.1f} points".format
                add(
                    f"People within {units[0].length(within)} (more is better)",
                    shares,
                    percent,
                    percent,
                    points,
                )
        return rows + self._air_rows()

    def _air_rows(self) -> list[tuple[str, ...]]:
        """The errors, all to one decimal, for those that either scenario has."""
        readings, maps = self.store.brief.readings, [each.map_error for each in self._measured]
        if readings is None:
            return []
        whom = "for a person" if self._people else "over the area"
        figures = {
            "Closures’ error": [each.closure_error for each in self._measured],
            f"Map’s error {whom}": [each.mean if each else None for each in maps],
            "Map’s error at its largest": [each.largest if each else None for each in maps],
        }
        known = [value for pair in figures.values() for value in pair if value is not None]
        decimals = decimals_for(max(known, default=0))
        aside = "simulated" if is_simulated(readings) else "smaller is better"

        def written(value: float | None, sign: str = "") -> str:
            return "–" if value is None else f"{sign}{value:,.{decimals}f} {readings.unit}".strip()

        rows: list[tuple[str, ...]] = []
        for title, (first, second) in figures.items():
            if first is None and second is None:
                continue
            change = "–"
            if first is not None and second is not None:
                gap = round(second, decimals) - round(first, decimals)
                change = written(abs(gap), "+" if gap > 0 else "−") if gap else "same"
            rows.append((f"{title} ({aside})", written(first), written(second), change))
        return rows

    @property
    def most_air_rows(self) -> int:
        """The rows that the air may add to `rows`, for which room is kept."""
        if not self.store.air.has_estimates:
            return 0
        return 3 if any(design.brief.closed for design in self.pair.values()) else 2
