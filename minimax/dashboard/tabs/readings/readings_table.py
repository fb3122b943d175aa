"""The table of the readings' stations, one of which is picked."""

import math
from collections.abc import Callable

from minimax.analysis.air.assessment import Assessment
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action, item_at
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable
from minimax.writers.air_words import level_decimals

#: The columns of the estimates: each one's field of a station, and its tooltip.
_ESTIMATES = {
    "Removal bias": (
        "removal_bias",
        "As in EPA’s NetAssess: its neighbours’ estimate less its own reading, on average",
    ),
    "Removal error": (
        "removal_error",
        "How far the others’ estimate misses it on a typical day. Low is easy to replace",
    ),
}


def _columns(assessment: Assessment) -> list[Column]:
    """Those that these readings can fill."""
    stations, unit = assessment.stations, assessment.unit
    decimals = level_decimals(assessment.readings)
    names = [each.name if each.reporting else f"{each.name} (stopped)" for each in stations]
    columns = [
        Column("Station", names, fills=True),
        Column("Level", [each.mean for each in stations], decimals, unit, "Its mean"),
    ]
    if assessment.readings.are_daily:
        shares = [100 * (each.completeness or 0) for each in stations]
        columns += [
            Column("Days", [each.days for each in stations], 0, about="Days with a value"),
            Column("Complete", shares, 0, "%", "Their share of all the period’s days"),
        ]
    for title, (field, about) in _ESTIMATES.items():
        figures = [getattr(each, field) for each in stations]
        if any(figure is not None for figure in figures):
            values = [math.nan if figure is None else figure for figure in figures]
            columns.append(Column(title, values, decimals, unit, about))
    return columns


class ReadingsTable(View):
    """The highest level comes first, and is picked at first. It calls `on_pick` at each pick."""

    def __init__(self, store: Store, on_pick: Callable[[], None]) -> None:
        super().__init__(store)
        self._on_pick, self._order = on_pick, Order("Level", falling=True)
        self.assessment: Assessment | None = None
        self.picked = 0

    def inputs(self) -> tuple[object, ...]:
        return self.assessment, self._order, self.picked

    def show(self, assessment: Assessment | None) -> None:
        self.assessment = assessment
        if assessment:
            self.picked = int(assessment.readings.levels.argmax())

    @property
    def table(self) -> SortableTable:
        assert self.assessment is not None
        return SortableTable(_columns(self.assessment), self._order)

    @action
    def sort(self, title: str) -> None:
        self._order = self._order.after_click(title)

    @action
    def pick(self, index: str) -> None:
        row = item_at(self.assessment.stations if self.assessment else (), index)
        if row is not None:
            self.picked = row
            self._on_pick()
