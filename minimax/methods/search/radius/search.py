"""The polish on a plane: tournaments on the exact radius."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.radius.descent import LAST_DIGITS, PASSES, RadiusDescent
from minimax.methods.search.radius.moves import Moves
from minimax.methods.search.tournament import best_of, tournaments
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.polygon import Polygon


def standard_work(n: int) -> float:
    """Evaluations of the radius in a standard run. Few sites have few basins; many are dear."""
    sizes, work = [1, 5, 15, 100, 1000, 5000], [4e3, 3e4, 1.2e5, 1.3e5, 4e4, 8e3]
    return float(np.interp(np.log(n), np.log(sizes), work))


def search(
    space: Polygon,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
    share: float = 1.0,
) -> Iterator[Step]:
    """The best sites so far. It takes a `share` of the usual work, or of the time that is left."""
    n, steps = len(sites), count(1)
    descent = RadiusDescent(space, n, workers)
    # Many fixed sites, islands or points to cover make each evaluation dear.
    load = len(descent.fixed) + min(len(o.chart) for o in descent.outlines.values()) / 15
    standard = share * standard_work(n) * min(1, np.sqrt(3 * (n + 10) / (n + 10 + load)))
    seconds = settings.time_limit and share * (workers.time_left or 0.0)
    budget = Budget(standard * EFFORTS[settings.effort], seconds)
    moves, best = Moves(descent), descent.measure(space.to_chart(sites))
    for first in 0, 2:  # From a soft start, which may reshape the design, and from a firm one.
        best = best_of(best, descent.settle(best.sites, PASSES[first:])[0])
        yield Step("polish", next(steps), budget.fraction, space.from_chart(best.sites))
    for found in tournaments(moves, best, standard, budget, rng, workers):
        yield Step("polish", next(steps), budget.fraction, space.from_chart(found.sites))


def settled(space: Polygon, sites: Floats, workers: Workers) -> Floats:
    """The local minimum just below some sites."""
    descent = RadiusDescent(space, len(sites), workers)
    given = descent.measure(space.to_chart(sites))
    found = descent.settle(given.sites, PASSES[2:] + LAST_DIGITS)[0]
    return space.from_chart(best_of(given, found).sites)
