"""What all methods share: their signature, the steps that they yield, and their budgets."""

import math
import time
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.methods.workers import Workers
from minimax.model.note import Notes
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.space import Space


class Step(NamedTuple):
    """A method's best sites so far. It must not change them after yielding them."""

    stage: str
    step: int
    fraction: float
    sites: Floats
    #: Whether it is proven that no sites do better; None where no proof is sought.
    optimal: bool | None = None
    notes: Notes = ()
    #: Sites that may yet turn out to break the method's promise.
    provisional: bool = False
    #: The rows of the existing stations that are closed, if the search chooses them.
    closed: frozenset[int] | None = None
    #: About the value of an objective that is not the radius.
    value: float | None = None
    #: For a replay: the designs that are tried side by side, and the part of a round that has two.
    particles: Floats | None = None
    phase: str = ""


class Budget:
    """How long a stage goes on: for some seconds if they are given, else for an amount of work.

    The work is cut short after `most_seconds`.
    """

    def __init__(
        self, work: float, seconds: float | None = None, most_seconds: float = math.inf
    ) -> None:
        self.work, self.seconds, self.most_seconds = work, seconds, most_seconds
        self.spent = 0.0
        self._began = time.perf_counter()

    @classmethod
    def of_run(cls, workers: Workers, work: float, share: float = 1.0) -> "Budget":
        """Some work or, if the run is to fill a time limit, a share of the time that is left."""
        left = workers.time_left
        return cls(work, None if left is None else share * left, workers.until_limit)

    def spend(self, work: float) -> None:
        self.spent += work

    @property
    def fraction(self) -> float:
        elapsed = time.perf_counter() - self._began
        if self.seconds is not None:
            return min(1.0, elapsed / max(self.seconds, 1e-9))
        if not self.work:
            return 1.0
        return min(1.0, max(self.spent / self.work, elapsed / max(self.most_seconds, 1e-9)))

    @property
    def left(self) -> float:
        """The work that remains, judged under a time limit by the pace so far."""
        if self.seconds is None or not self.spent:
            return self.work - self.spent
        return self.spent * (1 / self.fraction - 1)

    def __iter__(self) -> Iterator[int]:
        """Count from 1, a unit of work at a time, until the budget is used."""
        while self.fraction < 1:
            self.spend(1)
            yield int(self.spent)


def rescale(steps: Iterator[Step], start: float, end: float) -> Generator[Step, None, Floats]:
    """Pass on a stage's steps as one part of a longer run, and return its last sites."""
    for step in steps:
        yield step._replace(fraction=start + (end - start) * step.fraction)
    return step.sites


def usual_run_first(
    search: Callable[[Step | None, Settings], Iterator[Step]], settings: Settings, workers: Workers
) -> Iterator[Step]:
    """A search's steps. A long search begins with the usual one, and so ends no worse than that.

    `search` takes the step to go on from, or None to begin.
    """
    effort = EFFORTS[settings.effort]
    if settings.time_limit is None and effort <= 1:
        yield from search(None, settings)
        return
    clock, done = Budget.of_run(workers, 1), 0.0
    with workers.counting_work():
        for step in search(None, settings.replace(effort="standard", time_limit=None)):
            done = clock.fraction if settings.time_limit else step.fraction / (1 + effort)
            yield step._replace(fraction=done)
    if step.optimal or workers.late:
        yield step._replace(fraction=1.0)
        return
    for later in search(step, settings):
        yield later._replace(
            step=step.step + later.step, fraction=done + (1 - done) * later.fraction
        )


def count_or_time(count: int | None, workers: Workers, share: float = 1.0) -> Budget:
    """A given number of iterations, or else a share of the time that is left."""
    return Budget(count) if count is not None else Budget(0, share * (workers.time_left or 0.0))


Algorithm = Callable[[Space, Settings, np.random.Generator, Workers], Iterator[Step]]
#: A stage that begins with given sites.
Sequel = Callable[[Space, Floats, Settings, np.random.Generator, Workers], Iterator[Step]]
