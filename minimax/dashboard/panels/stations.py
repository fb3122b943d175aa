"""The table of stations and whom they serve; and in full, with the zones and groups of people."""

import math
from typing import Any

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.map.toolbar import Toolbar
from minimax.dashboard.view import View, action, item_at
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable, decimals_for
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.design import Design
from minimax.model.stations import Status
from minimax.model.zones import ZoneResult
from minimax.plots.arrays.air_arrays import air_title, is_simulated, measured_levels
from minimax.plots.arrays.map_arrays import short_name, shortened

#: When a station serves at least this area on average, in the unit on show, areas are whole.
LARGE_AREA = 100
NEW = "New"
#: The most characters of a unit under a heading. Chosen.
LONGEST_UNIT = 10


def fates(design: Design, briefly: bool = False) -> list[str]:
    """What the plan does with each of `all_stations`, such as "New, phase 2" or "Closing"."""
    table, words = design.all_stations, []
    for status, pinned, phase in zip(table.statuses, table.pinned, table.phases, strict=True):
        if status is Status.CLOSED:
            words.append("Closing")
        elif status is Status.EXISTING:
            words.append("Kept open" if pinned else "Staying")
        elif briefly:
            words.append(f"Phase {phase}" if phase else NEW)
        else:
            words.append(
                NEW + (f", phase {phase}" if phase else "") + (", pinned" if pinned else "")
            )
    return words


def listed(design: Design) -> list[int]:
    """The rows of `all_stations` as the table has them: new by phase, closing, and staying."""
    table = design.all_stations
    new = sorted(table.rows_of(Status.NEW), key=table.phases.__getitem__)
    return [*new, *table.rows_of(Status.CLOSED), *table.rows_of(Status.EXISTING)]


def _level_column(title: str, values: Floats, air: Readings | Surface, about: str) -> Column:
    known = np.abs(values[np.isfinite(values)])
    decimals = decimals_for(float(known.max())) if len(known) else 0
    cells = np.where(np.isnan(values), -math.inf, values).tolist()  # Unlike NaN, this sorts.
    return Column(title, cells, decimals, shortened(air.unit, LONGEST_UNIT), air_title(air, about))


class Stations(View):
    """The Stations panel: a short table beside the map, and a dialog with all the figures."""

    look = "subpanel stack"

    def __init__(self, toolbar: Toolbar) -> None:
        super().__init__(toolbar.store)
        self.toolbar = toolbar
        self.order, self.in_full = Order(), False

    @property
    def design(self) -> Design | None:
        """None while the map shows other stations than the table would describe."""
        return None if self.store.search.running or self.store.looking_back else self.store.design

    def inputs(self) -> tuple[object, ...]:
        store, stats = self.store, self.store.stats
        drawn = self.design, stats.table, stats.service, stats.task.error, store.search.running
        air = store.brief, store.air.closures, store.air.zones
        return *drawn, *air, store.unit, self.order, self.in_full

    @property
    def zones(self) -> tuple[ZoneResult, ...]:
        """The design's own, with any hot spots that the plan has asked for since it was made."""
        assert self.design is not None
        return self.store.air.zones or self.design.zones

    @property
    def is_simulated(self) -> bool:
        air = self.store.brief.readings or self.store.brief.pollution
        return air is not None and is_simulated(air)

    def table(self, in_full: bool = False) -> SortableTable:
        """A row for each of `listed`."""
        store, design = self.store, self.design
        assert design is not None
        region, stations = design.region, design.all_stations
        names = [short_name(name) for name in stations.names]
        ready = store.stats.table is not None
        places = design.station_places(store.unit) if ready else ["…"] * len(names)
        if region.on_earth and not in_full:  # A station with a name of its own needs no place.
            pairs = zip(names, places, strict=True)
            names = [f"{x} · {at.partition(',')[0]}" if x.isdecimal() else x for x, at in pairs]
        columns = [Column("Station", names, fills=region.on_earth and not in_full)]
        if in_full or set(fates(design, briefly=True)) != {NEW}:
            columns.append(Column("Status", fates(design, briefly=not in_full)))
        if in_full:
            texts = {"Id": stations.ids, "Place": places, "Remark": stations.remarks}
            columns += [Column(title, cells) for title, cells in texts.items() if any(cells)]
        if in_full or not region.on_earth:
            axes = ["Longitude", "Latitude"] if region.on_earth else region.axes
            values = stations.coordinates.T.tolist()
            columns += [Column(axis, x, 4) for axis, x in zip(axes, values, strict=True)]
        if region.outline is not None:
            figures = self._service_columns(design) + self._air_columns(design)
            if not in_full:  # There is little room, and less beside the coordinates.
                titles = ["Area" if store.population is None else "People", "If closed"]
                if store.brief.readings or store.brief.pollution:
                    titles = ["If closed", "Level"] if region.on_earth else ["Level"]
                figures = [column for column in figures if column.title in titles]
            columns += figures
        rows = listed(design)
        columns = [x._replace(values=[x.values[row] for row in rows]) for x in columns]
        return SortableTable(columns, self.order)

    def _service_columns(self, design: Design) -> list[Column]:
        """The columns about what each station serves.

        Until their values are ready they hold "…", so that the table keeps its shape over an edit.
        """
        store, service = self.store, self.store.stats.service
        unit, count = store.unit, len(design.network)
        # The plain table has fewer columns, but is ready sooner.
        table = store.stats.table if service is None else service.table

        def values(name: str, factor: float) -> list[Any]:
            if table is None or name not in table:
                return ["–" if store.stats.task.error else "…"] * len(design.all_stations)
            # A closing station serves nobody. Unlike NaN, this sorts.
            return (table[name] * factor).tolist() + [-math.inf] * len(design.closed)

        decimals = decimals_for(design.radius * unit.factor)
        columns = [
            Column(
                "Area",
                values("area", unit.factor**2),
                0 if design.region.area * unit.factor**2 >= LARGE_AREA * count else 3,
                unit.area_symbol,
                "The area that is nearer to this station than to any other",
            ),
            Column(
                "Worst",
                values("worst_distance", unit.factor),
                decimals,
                unit.symbol,
                "The distance to the farthest point that this station serves. Shorter is better",
            ),
            Column(
                "If closed",
                values("radius_if_closed", unit.factor),
                decimals,
                unit.symbol,
                "The whole network’s worst case without it. The longer, the more it is needed",
            ),
        ]
        if store.population is not None:
            about = "The people who are nearer to this station than to any other"
            columns.append(Column("People", values("people", 1), 0, about=about))
        return columns

    def _air_columns(self, design: Design) -> list[Column]:
        """Each station's levels, and the error of each closure that has one."""
        brief, columns = self.store.brief, []
        if readings := brief.readings:
            levels = measured_levels(design, brief)
            columns.append(_level_column("Level", levels, readings, "The mean of its readings"))
        if surface := brief.pollution:
            levels = surface.at(design.all_stations.coordinates)
            about = "The pollution surface, where it stands"
            columns.append(
                _level_column("Surface" if readings else "Level", levels, surface, about)
            )
        errors = np.array([closure.error for closure in self.store.air.closures or ()], float)
        if readings and np.isfinite(errors).any():
            errors = np.concatenate([np.full(len(design.network), np.nan), errors])
            about = "By how much the stations that stay miss a closing one, on a typical day"
            columns.append(_level_column("Error", errors, readings, about))
        return columns

    @action
    def sort(self, title: str) -> None:
        self.order = self.order.after_click(title)

    @action
    def pick(self, index: str) -> None:
        if self.design is not None:
            rows = listed(self.design)
            at = item_at(rows, index)
            self.store.selected = None if at is None else rows[at]

    @action
    def show_in_full(self, wanted: str = "") -> None:
        self.in_full = bool(wanted)
