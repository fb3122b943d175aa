"""The table of stations and whom they serve; and in full, with the zones and groups of people."""

from typing import Any

from minimax.dashboard.map.toolbar import ARROWS, Toolbar
from minimax.dashboard.view import View, action, item_at
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable, decimals_for
from minimax.model.design import Design
from minimax.plots.arrays.map_arrays import kinds, short_names

#: When a station serves at least this area on average, in the unit on show, areas are whole.
LARGE_AREA = 100


class Stations(View):
    """The Stations panel: a short table beside the map, and a dialog with all the figures."""

    look = "subpanel stack"

    def __init__(self, toolbar: Toolbar) -> None:
        super().__init__(toolbar.store)
        self._toolbar, self.arrows = toolbar, ARROWS
        self.order, self.in_full = Order(), False

    @property
    def design(self) -> Design | None:
        """None while the map shows other stations than the table would describe."""
        return None if self.store.search.running or self.store.looking_back else self.store.design

    def inputs(self) -> tuple[object, ...]:
        store, stats = self.store, self.store.stats
        drawn = self.design, stats.table, stats.service, stats.task.error, store.search.running
        return *drawn, store.unit, store.selected, self.order, self.in_full

    def table(self, in_full: bool = False) -> SortableTable:
        store, design = self.store, self.design
        assert design is not None
        region, count = design.region, len(design.network)
        names, ready = short_names(design), store.stats.table is not None
        places = design.places_in(store.unit)[:-1] if ready else ["…"] * count
        if not region.on_earth:
            columns = [Column("Station", names)]
        elif in_full:
            columns = [Column("Station", names), Column("Place", places)]
        else:  # A station with a name of its own needs no place.
            pairs = zip(names, places, strict=True)
            texts = [f"{x} · {at.partition(',')[0]}" if x.isdecimal() else x for x, at in pairs]
            columns = [Column("Station", texts, fills=True)]
        if in_full:
            columns.append(Column("Status", kinds(design)))
        if in_full or not region.on_earth:
            axes = ["Longitude", "Latitude"] if region.on_earth else region.axes
            columns += [
                Column(axis, x, 4) for axis, x in zip(axes, design.network.T.tolist(), strict=True)
            ]
        if region.outline is not None:
            service = self._service_columns(design)
            if not in_full:
                first = "Area" if store.population is None else "People"
                service = [column for column in service if column.title in (first, "If closed")]
            columns += service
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
                return ["–" if store.stats.task.error else "…"] * count
            return (table[name] * factor).tolist()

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
            at = item_at(self.design.network, index)
            self.store.selected = None if at == self.store.selected else at

    @action
    def nudge(self, key: str, shift: str) -> None:
        self._toolbar.nudge(key, shift)

    @action
    def show_in_full(self, wanted: str = "") -> None:
        self.in_full = bool(wanted)
