"""The worst case for each number of stations. A click on a point opens that design."""

import math
import threading
from functools import partial
from typing import Any, NamedTuple

from minimax import api
from minimax.dashboard.panels.curve_panel import CurvePanel
from minimax.dashboard.runtime.task import Report
from minimax.dashboard.state.fields import parse_list
from minimax.dashboard.view import action
from minimax.dashboard.widgets.small_chart import Chart, Line, Mark
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.units import titled
from minimax.plots import style
from minimax.text import counted


class Sweep(NamedTuple):
    """The designs so far, and what is being tried."""

    designs: tuple[Design, ...]
    stage: str
    fraction: float


def usual_sizes(n: int, brief: Brief) -> list[int]:
    """About eight numbers of stations, up to twice the one in hand."""
    top = min(max(2 * n, 8), brief.most_sites)
    return sorted({min(n, brief.most_sites), *(math.ceil(top * k / 8) for k in range(1, 9))})


def sweep(
    brief: Brief,
    sizes: list[int],
    options: dict[str, Any],
    report: Report,
    stop: threading.Event,
) -> tuple[Design, ...]:
    """Today's network, if there is one, and a design of each size. Stop keeps those finished."""
    today = today_of(brief)
    designs: tuple[Design, ...] = (today,) if today else ()
    for index, size in enumerate(sizes):
        report(Sweep(designs, f"Trying {size:,}", index / len(sizes)))
        design = api.design(brief, size, **options, stop=stop)
        if design.stopped:
            break
        designs += (design,)
    return designs


class HowMany(CurvePanel):
    """Searches for several numbers of stations, and charts their worst cases."""

    sizes = ""

    @action
    def start(self, text: str) -> None:
        store, self.sizes = self.store, text[:100]
        sizes = parse_list("n", self.sizes, "Numbers to try")
        if not sizes:
            sizes = usual_sizes(store.count, store.brief)
        work = partial(sweep, store.plan.brief_in_hand, sizes, store.how_to_search())
        self.task.start(work, partial(setattr, self, "designs"))

    @property
    def chart(self) -> Chart | None:
        unit, live = self.store.unit, self.task.progress
        designs = live.designs if live else self.designs
        if not designs:
            return None
        noun = "new station" if len(designs[0].existing) else "station"
        marks = [
            Mark(
                len(design.sites),
                design.radius * unit.factor,
                f"{counted(len(design.sites), noun)}: {unit.length(design.radius)}",
                None if live else index,
                design is self.store.design,
                today=not len(design.sites),
            )
            for index, design in enumerate(designs)
        ]
        line = Line([each.x for each in marks], [each.y for each in marks], style.STATION)
        upwards = f"{titled('Worst case', unit.symbol)}: lower is better"
        return Chart(f"{noun.capitalize()}s", upwards, [line], marks, whole_x=True)
