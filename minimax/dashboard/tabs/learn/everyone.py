"""Lesson 4: walk the trade-off between the worst case and the mean for a person."""

import threading
from functools import cache, partial

from minimax.analysis.trade_off import tradeoff
from minimax.analysis.whatif import numbered_alike
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.view import action, item_at
from minimax.dashboard.widgets.small_chart import Chart, Line, Mark
from minimax.methods.workers import Stopped
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.plots import style
from minimax.plots.lessons import pictures
from minimax.readers.bundled_layers import TOWNS
from minimax.readers.inputs import read_brief
from minimax.writers.spreadsheets import Columns

STATIONS = 20
#: Each design with its mean for a person. One seed gives every visitor the same, so they share it.
_curve: list[tuple[Design, float]] = []


@cache
def _brief() -> Brief:
    return read_brief("georgia", {"population": TOWNS})


def _work_out(report: Report, stop: threading.Event) -> list[tuple[Design, float]]:
    if not _curve:
        found = tradeoff(_brief(), STATIONS, effort="quick", progress=report, stop=stop)
        if found.stopped:
            raise Stopped
        _curve[:] = [(x, found.row(x)["mean_distance"]) for x in numbered_alike(found.designs)]
    return list(_curve)


class Everyone(Lesson):
    """The lesson in which a slider walks along Georgia's trade-off curve."""

    stem = "everywhere-or-everyone"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.curve, self.index, self.count = list(_curve), 0, STATIONS
        self.task = Task(store.tasks, is_search=True)
        if not self.curve:
            self.task.start(_work_out, partial(setattr, self, "curve"))

    def inputs(self) -> tuple[object, ...]:
        return self.curve, self.index, self.status(self.task), self.store.wanted_unit

    @action
    def slide(self, index: str) -> None:
        self.index = item_at(self.curve, index) or 0

    def picture(self) -> str:
        brief = _brief()
        assert brief.used_population is not None
        design = self.curve[self.index][0] if self.curve else None
        return pictures.towns_picture(brief.region, brief.used_population, design)

    def chart(self) -> Chart:
        unit = self.store.wanted_unit
        marks = [
            Mark(x.radius * unit.factor, mean * unit.factor, f"Design {k + 1}", k, k == self.index)
            for k, (x, mean) in enumerate(self.curve)
        ]
        line = Line([each.x for each in marks], [each.y for each in marks], style.STATION)
        return Chart(
            f"Worst case ({unit.symbol})", f"Mean for a person ({unit.symbol})", [line], marks
        )

    def table(self) -> Columns:
        return {
            "worst_distance_km": [design.radius for design, _ in self.curve],
            "mean_distance_km": [mean for _, mean in self.curve],
        }
