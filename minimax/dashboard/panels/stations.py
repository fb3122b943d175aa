"""The table of stations and whom they serve; and in full, with the zones and groups of people."""

import math
from typing import Any

from minimax.dashboard.map.toolbar import Toolbar
from minimax.dashboard.view import View, action, item_at
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable, decimals_for
from minimax.model.design import Design
from minimax.model.stations import Status
from minimax.plots.arrays.map_arrays import short_name

#: When a station serves at least this area on average, in the unit on show, areas are whole.
LARGE_AREA = 100
NEW = "New"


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
        return *drawn, store.unit, self.order, self.in_full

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
            service = self._service_columns(design)
            if not in_full:
                first = "Area" if store.population is None else "People"
                service = [column for column in service if column.title in (first, "If closed")]
            columns += service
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
