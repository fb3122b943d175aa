"""The polish on a plane: tournaments on the exact radius."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.descent import LAST_DIGITS, PASSES, SOFT_AND_FIRM
from minimax.methods.search.radius.cover_starts import CoverStarts, is_archipelago
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.methods.search.radius.moves import Moves
from minimax.methods.search.radius.starts import PlanarStarts
from minimax.methods.search.tournament import best_of, tournaments
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.polygon import Polygon

#: Evaluations of the radius in a standard run, by the number of sites. Tuned: few sites have few
#: basins, and many are dear.
STANDARD_WORK = {1: 4e3, 5: 3e4, 15: 1.2e5, 100: 1.3e5, 1000: 4e4, 5000: 8e3}
#: An evaluation costs about as much as one for its sites, so many more, and one more for each so
#: many vertices of the outline. Tuned.
OVERHEAD_SITES, VERTICES_A_SITE = 10, 15
#: Once an evaluation is this many times as dear as on a plain outline, fewer are made. Tuned.
AFFORDABLE_LOAD = 3
#: On islands, the share of the work that is enough after set covering. Tuned.
AFTER_COVERS = 0.75
#: Set covering's share of the progress bar. Chosen.
COVERS_PROGRESS = 0.3


def standard_work(n: int) -> float:
    """Evaluations of the radius in a standard run for n sites."""
    return float(np.interp(np.log(n), np.log(list(STANDARD_WORK)), list(STANDARD_WORK.values())))


def _affordable_share(descent: RadiusDescent) -> float:
    """The share of the work to do. Fixed sites, islands or points to cover make it dear."""
    vertices = min(len(outline.chart) for outline in descent.outlines.values())
    load = len(descent.fixed) + vertices / VERTICES_A_SITE
    plain = descent.n + OVERHEAD_SITES
    return min(1, np.sqrt(AFFORDABLE_LOAD * plain / (plain + load)))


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
    standard = share * standard_work(n) * _affordable_share(descent)
    islands = is_archipelago(space, n)
    if islands:
        standard *= AFTER_COVERS
    work = standard * EFFORTS[settings.effort]
    budget = Budget.of_run(workers, work, share)
    if settings.time_limit is None:  # Such as a quick search within a run that has a time limit.
        budget = Budget(work, None, workers.until_limit)
    moves = Moves(descent, PlanarStarts(descent))
    best = descent.measure(space.to_chart(sites))
    for first in SOFT_AND_FIRM:
        best = best_of(best, descent.settle(best.sites, PASSES[first:])[0])
        yield Step("polish", next(steps), budget.fraction, space.from_chart(best.sites))
    covers = CoverStarts(descent, EFFORTS[settings.effort], rng) if islands else None
    for turn in tournaments(moves, best, standard, budget, rng, workers, covers):
        sites, walkers = space.from_chart(turn.best.sites), turn.particles(space, n)
        done = budget.fraction
        if covers:
            done += (1 - done) * COVERS_PROGRESS * covers.fraction
        yield Step("polish", next(steps), done, sites, particles=walkers)


def settled(space: Polygon, sites: Floats, workers: Workers) -> Floats:
    """The local minimum just below some sites."""
    descent = RadiusDescent(space, len(sites), workers)
    given = descent.measure(space.to_chart(sites))
    found = descent.settle(given.sites, PASSES[2:] + LAST_DIGITS)[0]
    return space.from_chart(best_of(given, found).sites)
