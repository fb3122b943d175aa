"""The polish on a plane: tournaments on the exact radius."""

from collections.abc import Iterator

import numpy as np

from minimax.arrays import Floats
from minimax.methods.polish.landscape import PASSES, Landscape
from minimax.methods.polish.moves import Moves
from minimax.methods.steps import Budget
from minimax.methods.tournament import best_of, tournaments
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.polygon import Polygon


def standard_work(n: int) -> float:
    """Evaluations of the radius in a standard run. Few sites have few basins; many are dear."""
    sizes, work = [1, 5, 15, 100, 1000, 5000], [4e3, 3e4, 1.2e5, 1.3e5, 4e4, 8e3]
    return float(np.interp(np.log(n), np.log(sizes), work))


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
    for first in 0, 2:  # From a soft start, which may reshape the design, and from a firm one.
        best = best_of(best, landscape.settle(best.sites, PASSES[first:])[0])
        yield budget.fraction, space.from_chart(best.sites)
    for found in tournaments(moves, best, standard, budget, rng, workers):
        yield budget.fraction, space.from_chart(found.sites)
