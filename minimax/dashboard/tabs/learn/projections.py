"""Lesson 5: switch off one factor, and see which design's runs stay apart."""

from functools import cache, partial

import numpy as np

from minimax import api
from minimax.arrays import Floats
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.view import action
from minimax.model.design import Design
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE
from minimax.plots.lessons.factors import factors_picture, heaps
from minimax.writers.spreadsheets import Columns

#: The runs of the experiment, and the per cent by which miniMaxPro may lengthen the worst case.
RUNS, ALLOWANCE = 12, 15


@cache
def _designs() -> dict[str, Design]:
    """Every tab would get the same from one seed."""
    found = api.design("cube:2", RUNS, method="minimaxpro", allowance=ALLOWANCE)
    assert found.before is not None
    return {BEFORE: found.before, AFTER: found}


class Projections(Lesson):
    """The lesson in which an experiment has two factors, and one turns out not to matter."""

    stem = "projections"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.designs: dict[str, Design] = {}
        self.names, self.chosen = {BEFORE: BEFORE, AFTER: AFTER}, BEFORE
        self.runs, self.both_matter = RUNS, True
        self.task = Task(store.tasks)
        self.task.start(lambda *_: _designs(), partial(setattr, self, "designs"))

    def sites(self, name: str) -> Floats:
        """The runs, turned so that the minimax design's lines of runs stand upright."""
        heaps_on = [len(heaps(values)) for values in self.designs[BEFORE].sites.T]
        return self.designs[name].sites[:, np.argsort(heaps_on, kind="stable")]

    def levels(self, name: str) -> int:
        """How many different temperatures a design tries."""
        return len(heaps(self.sites(name)[:, 0]))

    @property
    def cost(self) -> float:
        """The share by which miniMaxPro lengthens the worst case."""
        return self.designs[AFTER].radius / self.designs[BEFORE].radius - 1

    @action
    def choose(self, name: str) -> None:
        if name in self.names:
            self.chosen = name

    @action
    def switch_factor(self, on: str) -> None:
        self.both_matter = bool(on)

    def picture(self) -> str:
        sites = self.sites(self.chosen) if self.designs else np.empty((0, 2))
        return factors_picture(sites, self.both_matter)

    def table(self) -> Columns:
        rows = [(name, *site) for name in self.designs for site in self.sites(name).tolist()]
        titles = "design", "temperature", "pressure"
        return {title: [row[k] for row in rows] for k, title in enumerate(titles)}
