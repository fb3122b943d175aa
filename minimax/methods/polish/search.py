"""Basin hopping, as a series of tournaments between a few walkers.

Each tournament begins with many fresh starts. The best become walkers that hop from basin to
basin, ever less willing to go uphill, while the worse ones are replaced by copies of the better.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from minimax.arrays import Floats
from minimax.methods.polish.landscape import LAST_DIGITS, PASSES, Landscape, Layout
from minimax.methods.polish.moves import Moves
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.polygon import Polygon

#: Fixed, and not the number of threads, so that a seed gives one design on every machine.
WALKERS = 8
#: Evaluations of the radius that a walker makes between two snapshots.
TURN = 800
#: The share of a tournament that goes on fresh starts.
FRESH = 0.15
#: How many different walkers remain, and until what share of the tournament.
ROUNDS = ((8, 0.7), (4, 0.85), (2, 0.95), (1, 1.0))
#: At first a hop may lengthen the radius by about HEAT / n of itself.
HEAT = 0.2


def standard_work(n: int) -> float:
    """Evaluations of the radius in a standard run. Few sites have few basins; many are dear."""
    sizes, work = [1, 5, 15, 100, 1000, 5000], [4e3, 3e4, 1.2e5, 1.3e5, 4e4, 8e3]
    return float(np.interp(np.log(n), np.log(sizes), work))


def _distinct(layouts: list[Layout]) -> list[Layout]:
    """From best to worst, with one layout for each basin."""
    ranked = sorted(layouts, key=lambda layout: layout.radius)
    apart = np.diff(np.log([layout.radius + 1e-9 for layout in ranked]), prepend=-np.inf) > 5e-5
    return [layout for layout, new in zip(ranked, apart, strict=True) if new]


class Tournament:
    def __init__(self, moves: Moves, entrants: list[Layout]) -> None:
        self.moves, self.landscape = moves, moves.landscape
        self.bests = entrants
        self.walkers: list[Layout] = []
        self.heat = 0.0

    def scout(self, rng: np.random.Generator) -> tuple[list[Layout], int]:
        bar = self.bests[-1].radius if len(self.bests) == WALKERS else np.inf
        found, work = [], 0
        while work < TURN and not self.landscape.workers.late:
            layout, cost = self.landscape.settle(
                self.moves.fresh(rng), PASSES[rng.integers(2) :], bar
            )
            work += cost
            if layout:
                found.append(layout)
        return found, work

    def walk(self, task: tuple[int, np.random.Generator]) -> tuple[Layout, Layout, int]:
        index, rng = task
        here, best, work = self.walkers[index], self.bests[index], 0
        while work < TURN and not self.landscape.workers.late:
            sites = self.moves.disturb(here, self.bests[rng.integers(WALKERS)], rng)
            bar = here.radius * (1 + self.heat * rng.exponential())
            layout, cost = self.landscape.settle(sites, PASSES[rng.integers(3) :], bar)
            work += cost
            if layout and layout.radius < bar:
                here = layout
                best = here if here.radius < best.radius else best
        return here, best, work

    def keep(self, how_many: int) -> None:
        chosen = _distinct(self.bests)[:how_many]
        self.bests = [chosen[k % len(chosen)] for k in range(WALKERS)]
        self.walkers = self.bests

    def play(self, length: float, rng: np.random.Generator, workers: Workers) -> Iterator[int]:
        """Yields the work of each round."""
        done = 0
        while done < FRESH * length:
            found, costs = zip(*workers.map(self.scout, rng.spawn(WALKERS)), strict=True)
            self.bests = _distinct(self.bests + [one for some in found for one in some])[:WALKERS]
            done += sum(costs)
            yield sum(costs)
        for survivors, until in ROUNDS:
            self.keep(survivors)
            while done < until * length:
                self.heat = HEAT / max(self.landscape.n, 10) * (1 - done / length)
                turns = workers.map(self.walk, enumerate(rng.spawn(WALKERS)))
                self.walkers, self.bests, work = map(list, zip(*turns, strict=True))
                done += sum(work)
                yield sum(work)


def search(
    space: Polygon, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[tuple[float, Floats]]:
    """The share of the search that is done, and the best sites so far."""
    n = len(sites)
    landscape = Landscape(space, n, workers)
    # Many fixed sites, islands or points to cover make each evaluation dear.
    load = len(landscape.fixed) + min(len(o.chart) for o in landscape.outlines.values()) / 20
    standard = standard_work(n) * min(1, np.sqrt(3 * (n + 10) / (n + 10 + load)))
    # So does a very detailed outline, though only in the last steps of each descent.
    standard *= min(1, (20_000 / len(landscape.target.outline.chart)) ** 0.25)
    budget = Budget(standard * EFFORTS[settings.effort], settings.time_limit and workers.time_left)
    moves, best = Moves(landscape), landscape.measure(space.to_chart(sites))

    def improved(*layouts: Layout | None) -> Layout:
        return min((best, *filter(None, layouts)), key=lambda layout: layout.radius)

    def sharpened() -> Layout:
        return improved(landscape.settle(best.sites, LAST_DIGITS, level=best.radius)[0])

    for first in 0, 2:  # From a soft start, which may reshape the design, and from a firm one.
        best = improved(landscape.settle(best.sites, PASSES[first:])[0])
        yield budget.fraction, space.from_chart(best.sites)
    for played in count():
        if best.radius < 1e-9:  # There is a site on every point to cover.
            return
        tournament = Tournament(moves, [] if played else [best])
        length = min(standard * (1 + played / 2), budget.left)
        for work in tournament.play(length, rng, workers):
            budget.spend(work)
            best = improved(*tournament.bests)
            yield budget.fraction, space.from_chart(best.sites)
            if budget.fraction >= 1:
                break
        best = sharpened()
        yield budget.fraction, space.from_chart(best.sites)
        if budget.fraction >= 1:
            return
