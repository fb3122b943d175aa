"""A start for miniMaxPro in place of a lattice. It is not in the paper.

A lattice's sites lie in a few bands on each axis, and one at a time they cannot move far enough
to leave them. So all move at once, down the radius and the MaxPro criterion together.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.methods.paper.mmc import mmc
from minimax.methods.search.gap_pool import descend_on_pool
from minimax.methods.steps import Budget, Step, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import distinct

#: The work grows with the square of the sites.
MOST_SITES = 400
#: The least allowance, in per cent, that leaves room for it.
LEAST_ALLOWANCE = 2
#: Sites are in bands if the mean square of their steps along an axis is this many times the square
#: of the mean step. Even steps give 1, and random ones 2.
BANDED = 3.5


def has_lattice_ties(sites: Floats, settings: Settings) -> bool:
    if not (settings.polish and settings.allowance >= LEAST_ALLOWANCE):
        return False
    if not 4 < len(sites) <= MOST_SITES:
        return False
    steps = np.diff(np.sort(sites, axis=0), axis=0)
    return bool((np.mean(steps**2, axis=0) >= BANDED * steps.mean(axis=0) ** 2).any())


def break_lattice_ties(
    space: Cube,
    sites: Floats,
    limit: float,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ends with sites whose radius is within the limit: if need be, those that were given."""
    for step in mmc(space, replace(settings, n=len(sites), iterations=40), rng, workers):
        workers.check()
        clustered = step.sites
    # Clustered sites have no bands to leave, and so end better spread. But where a lattice is far
    # ahead of all other designs, only it can keep the limit.
    for start, span in (clustered[distinct(clustered, sites)], (0, 0.6)), (sites, (0.6, 1)):
        moved = yield from rescale(_descend(space, start, limit, settings, rng, workers), *span)
        if workers.wait_for(partial(space.farthest, moved)).radius <= limit:
            sites = moved
            break
    yield Step("minimaxpro", 0, 1.0, sites)


def _descend(
    space: Cube,
    sites: Floats,
    limit: float,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    (n, p), push = sites.shape, 0.3
    budget = Budget(250 * min(EFFORTS[settings.effort], 2) ** 0.5)

    def lean(sites: Floats, radius: float, gradient: Floats) -> Floats:
        nonlocal push
        # The push grows while there is room under the limit, and shrinks when there is none.
        push = np.clip(push * np.exp(np.clip(10 * (0.98 * limit / radius - 1), -0.2, 0.2)), 0.02, 3)
        apart = sites[:, None] - sites
        squares = apart**2 + (0.1 * 0.07**budget.fraction) ** 2
        logs = -np.log(squares).sum(axis=2) - np.diag(np.full(n, np.inf))
        crowding = -(softmax(0.3 * logs)[:, :, None] * apart / squares).sum(axis=1)
        return gradient + push * crowding * np.linalg.norm(gradient) / np.linalg.norm(crowding)

    start = space.project(sites + rng.normal(0, 0.003, sites.shape))
    size = int(np.clip(n * 2.0 ** (p - 1), 64, max(1500, 4 * n)))
    for moved in descend_on_pool(space, start, size, budget, rng, workers, 0.45, lean):
        yield Step("minimaxpro", 0, budget.fraction, moved, provisional=True)
    # Those that were pressed against a face would tie there.
    inwards = np.sign(0.5 - moved) * (np.abs(moved - 0.5) == 0.5)
    moved = moved + inwards * rng.uniform(0, 0.01, (n, p))
    yield Step("minimaxpro", 0, 1.0, moved, provisional=True)
