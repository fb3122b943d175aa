"""Basin hopping, as a series of tournaments between a few walkers.

Each tournament begins with many fresh starts. The best become walkers that hop from basin to
basin, ever less willing to go uphill, while the worse ones are replaced by copies of the better.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from minimax.arrays import Floats
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers
from minimax.spaces.space import Space

#: Tuned. It is not the number of threads, so that a seed gives one design on every machine.
WALKERS = 8
#: Tuned: the work that a walker does between two snapshots, in evaluations of the goal.
TURN = 800
#: Tuned: the share of a tournament that goes on fresh starts.
FRESH = 0.15
#: Tuned: how many different walkers remain, and until what share of the tournament.
ROUNDS = ((8, 0.7), (4, 0.85), (2, 0.95), (1, 1.0))
#: Tuned: each tournament is longer than the last by this share of the first.
GROWTH = 0.5
#: Tuned: layouts whose scores differ by a smaller share are taken to be in one basin.
SAME_BASIN = 5e-5
#: Chosen: a smaller score counts as 0.
ZERO_SCORE = 1e-9


class Layout(NamedTuple):
    """Legal sites in the chart, and a score that is better the nearer it is to 0."""

    score: float
    sites: Floats


class Turn(NamedTuple):
    """How a search stands: its best layout so far, and those that it is trying."""

    best: Layout
    walkers: Sequence[Layout] = ()

    def particles(self, space: Space, n: int) -> Floats | None:
        """The first n sites of each walker, as points of the space."""
        if not self.walkers:
            return None
        return np.array([space.from_chart(walker.sites[:n]) for walker in self.walkers])


class Explorer(Protocol):
    """The ways from basin to basin for one goal. The first two also return the work done."""

    #: The share by which a hop may at first worsen the score.
    temperature: float

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        """The local best below a fresh start, or None if it plainly cannot beat `cutoff`."""

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        """A nearby local best, if it is good enough to move to. It may borrow from `donor`."""

    def sharpen(self, layout: Layout) -> Layout:
        """The same local best, to its last digits, and with a score that can be relied on."""


#: Makes layouts to compete with a tournament's fresh starts, given the best so far and how many
#: tournaments are over. It yields from time to time, and last of all those layouts.
Seeding = Callable[[Layout, int], Iterator[list[Layout]]]


def best_of(*layouts: Layout | None) -> Layout:
    """The first of those with the least score."""
    found = (layout for layout in layouts if layout is not None)
    return min(found, key=lambda layout: layout.score)


def _distinct(layouts: list[Layout]) -> list[Layout]:
    """From best to worst, with one layout for each basin."""
    ranked = sorted(layouts, key=lambda layout: layout.score)
    logs = np.log([layout.score + ZERO_SCORE for layout in ranked])
    apart = np.diff(logs, prepend=-np.inf) > SAME_BASIN
    return [layout for layout, new in zip(ranked, apart, strict=True) if new]


class Tournament:
    """One run of basin hopping with a population.

    `walkers` has the layout at which each walker is, and `bests` the best that each has met. Some
    `seeds` may compete with the fresh starts to become walkers.
    """

    def __init__(
        self, explorer: Explorer, seeds: list[Layout], workers: Workers, size: int = WALKERS
    ) -> None:
        self.explorer, self.workers, self.size = explorer, workers, size
        self.bests = _distinct(seeds)[:size]
        self.walkers: list[Layout] = []
        self.temperature = 0.0

    def scout(self, rng: np.random.Generator) -> tuple[list[Layout], float]:
        """One turn of fresh starts: the local bests that they reach, and the work done."""
        cutoff = self.bests[-1].score if len(self.bests) == self.size else np.inf
        found = []
        work = 0.0
        while work < TURN and not self.workers.late:
            layout, cost = self.explorer.scout(cutoff, rng)
            work += cost
            if layout:
                found.append(layout)
        return found, work

    def walk(self, task: tuple[int, np.random.Generator]) -> tuple[Layout, Layout, float]:
        """One walker's turn of hops: where it ends, the best that it has met, and the work."""
        index, rng = task
        here, best = self.walkers[index], self.bests[index]
        work = 0.0
        while work < TURN and not self.workers.late:
            donor = self.bests[rng.integers(self.size)]
            layout, cost = self.explorer.hop(here, donor, self.temperature, rng)
            work += cost
            if layout:
                here, best = layout, best_of(best, layout)
        return here, best, work

    def keep(self, how_many: int) -> None:
        """Replace all the walkers by copies of the best few."""
        chosen = _distinct(self.bests)[:how_many]
        self.bests = [chosen[k % len(chosen)] for k in range(self.size)]
        self.walkers = self.bests

    def play(self, length: float, rng: np.random.Generator) -> Iterator[float]:
        """Do about `length` work, and yield that of each turn."""
        done = 0.0
        while done < FRESH * length:
            found, costs = zip(*self.workers.map(self.scout, rng.spawn(self.size)), strict=True)
            layouts = self.bests + [one for some in found for one in some]
            self.bests = _distinct(layouts)[: self.size]
            done += sum(costs)
            yield sum(costs)
        for survivors, until in ROUNDS if self.bests else ():
            self.keep(survivors)
            while done < until * length:
                self.temperature = self.explorer.temperature * (1 - done / length)
                turns = self.workers.map(self.walk, enumerate(rng.spawn(self.size)))
                self.walkers, self.bests, work = map(list, zip(*turns, strict=True))
                done += sum(work)
                yield sum(work)


def tournaments(
    explorer: Explorer,
    best: Layout,
    standard: float,
    budget: Budget,
    rng: np.random.Generator,
    workers: Workers,
    seeding: Seeding | None = None,
    walkers: int = WALKERS,
) -> Iterator[Turn]:
    """Yields after each turn. The first tournament does the `standard` work at most."""
    for played in count():
        if best.score < ZERO_SCORE:  # Such as with a site on every point to cover.
            return
        # Later tournaments begin without the best, so that they may find a quite different layout.
        seeds, more = [best] if played == 0 else [], []
        for more in seeding(best, played) if seeding else ():
            best = best_of(best, *more)
            yield Turn(best)
        tournament = Tournament(explorer, seeds + more, workers, walkers)
        length = min(standard * (1 + GROWTH * played), budget.left)
        for work in tournament.play(length, rng):
            budget.spend(work)
            best = best_of(best, *tournament.bests)
            yield Turn(best, tournament.walkers or tournament.bests)
            if budget.fraction >= 1:
                break
        best = explorer.sharpen(best)
        yield Turn(best)
        if budget.fraction >= 1:
            return
