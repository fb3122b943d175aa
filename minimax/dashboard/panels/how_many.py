"""The goal's figure for each number of stations. A click on a point opens that design."""

import math
import threading
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from minimax import api
from minimax.dashboard.panels.curve_panel import CurvePanel
from minimax.dashboard.runtime.task import Report
from minimax.dashboard.state.fields import parse_list
from minimax.dashboard.state.goals import goal_arguments, question_of
from minimax.dashboard.state.searches import open_question
from minimax.dashboard.view import LONGEST_TEXT, action
from minimax.dashboard.widgets.small_chart import Chart, Line, Mark
from minimax.errors import InputError
from minimax.methods.workers import Stopped
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.objectives import DemandObjective, Objective
from minimax.model.settings import Settings, fitted_phases
from minimax.model.units import titled
from minimax.plots import style
from minimax.text import counted, listing


class Sweep(NamedTuple):
    """The objective's value for each design so far, and the error for each number that failed."""

    objective: Objective
    values: dict[Design, float]
    refused: dict[int, InputError]
    stage: str = ""
    fraction: float = 0.0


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
) -> Sweep:
    """Today's network, if there is one, and a design of each size. Stop keeps those finished."""
    objective, today = Settings(**options).objective, today_of(brief)
    values = {today: objective.value(today)} if today else {}
    refused: dict[int, InputError] = {}
    with suppress(Stopped):
        for index, size in enumerate(sizes):
            progress = f"Trying {size:,}", index / len(sizes)
            report(Sweep(objective, dict(values), dict(refused), *progress))
            asked: dict[str, Any] = options | {"phases": fitted_phases(options.get("phases"), size)}
            try:
                design = api.design(brief, size, **asked, stop=stop)
            except InputError as error:
                if not (error.nearest or error.remedy):  # No other number would fare better.
                    raise
                refused[size] = error
                continue
            if design.stopped:
                break
            values[design] = objective.value(design)
    return Sweep(objective, values, refused)


class HowMany(CurvePanel):
    """Asks the question in hand for several numbers of stations, and charts the answers."""

    sizes = ""
    _finished: Sweep | None = None

    def answers(self, before: Brief, now: Brief) -> bool:
        if self._sweep and not self._sweep.objective.is_radius:
            return super().answers(before, now) and now.population is before.population
        return super().answers(before, now)

    def forget(self) -> None:
        super().forget()
        self._finished = None

    @action
    def start(self, text: str) -> None:
        store, self.sizes = self.store, text[:LONGEST_TEXT]
        sizes = parse_list("n", self.sizes, "Numbers to try")
        if not sizes:
            sizes = usual_sizes(store.count, store.brief)
        store.check_fields(*question_of(store.plan).keys() - {"n", "radius"})
        options = store.how_to_search() | goal_arguments(store.plan)
        for name in "n", "radius":
            options.pop(name, None)
        self.forget()
        self.task.start(partial(sweep, open_question(store), sizes, options), self._take)

    def _take(self, found: Sweep) -> None:
        self._finished, self.designs = found, tuple(found.values)

    @property
    def _sweep(self) -> Sweep | None:
        return self.task.progress or self._finished

    @property
    def refused(self) -> str:
        """Which numbers gave no design; and why the last did not, if none did."""
        found = self._sweep
        if found is None or not found.refused:
            return ""
        numbers = listing([f"{size:,}" for size in found.refused])
        words = f"Left out, as no design was found that keeps every rule: {numbers}."
        if self.task.running or any(design.settings for design in found.values):
            return words
        return f"{words} {self.store.formatter.explain(found.refused[max(found.refused)])}"

    @property
    def chart(self) -> Chart | None:
        unit, found = self.store.unit, self._sweep
        if found is None or not any(design.settings for design in found.values):
            return None
        objective, first = found.objective, next(iter(found.values))
        noun = "new station" if len(first.existing) else "station"
        of_demand = objective if isinstance(objective, DemandObjective) else None
        marks = [
            Mark(
                len(design.sites),
                of_demand.charted(value, unit) if of_demand else value * unit.factor,
                f"{counted(len(design.sites), noun)}: {objective.shown(value, unit)}",
                None if self.task.running else index,
                self.is_open(design),
                today=not len(design.sites),
            )
            for index, (design, value) in enumerate(found.values.items())
        ]
        line = Line([each.x for each in marks], [each.y for each in marks], style.STATION)
        title = titled("Worst case", unit.symbol)
        if of_demand and first.brief.population:
            title = of_demand.axis_title(unit)
        elif of_demand and of_demand.higher_is_better:
            title = "Share within the distance (%)"
        elif of_demand:
            title = titled("Mean distance", unit.symbol)
        better = "higher" if of_demand and of_demand.higher_is_better else "lower"
        upwards = f"{title}: {better} is better"
        return Chart(f"{noun.capitalize()}s", upwards, [line], marks, whole_x=True)
