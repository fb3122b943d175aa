"""A start for miniMaxPro in place of a lattice. It is not in the paper.

A lattice's sites lie in a few bands on each axis, and one at a time they cannot move far enough
to leave them. So all move at once, down the radius and the MaxPro criterion together.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.methods.paper.mmc import mmc
from minimax.methods.search.gap_pool import descend_on_pool, pool_size
from minimax.methods.steps import Budget, Step, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import distinct

#: Chosen: the sites for which it is tried. The work grows with their square.
FEWEST_SITES = 5
MOST_SITES = 400
#: Tuned: the least allowance, in per cent, that leaves room for it.
LEAST_ALLOWANCE = 2
#: Tuned: sites are in bands if the mean square of their steps along an axis is this many times the
#: square of the mean step. Even steps give 1, and random ones 2.
BANDED = 3.5
#: Chosen: the share of the progress bar for the descent from clustered sites.
CLUSTERED_SHARE = 0.6

#: Tuned: a descent's steps at standard effort, and the most effort that adds to them.
STEPS = 250
MOST_EFFORT = 2
#: Tuned: the most gaps in its pool, and how far along the pool's schedule it begins.
POOL = 1500
BEGIN = 0.45
#: Tuned: the noise that parts tied coordinates at first, and the most by which a site that ends on
#: a face is moved in from it.
JITTER = 0.003
FACE_INSET = 0.01

#: Tuned: the weight of the MaxPro gradient beside the radius's: at first, at least and at most.
FIRST_WEIGHT, LEAST_WEIGHT, MOST_WEIGHT = 0.3, 0.02, 3
#: Tuned: that weight is steered to hold the radius at this share of the limit. A step changes its
#: logarithm by GAIN times the relative room that is left, but by at most MOST_CHANGE.
AIM = 0.98
GAIN = 10
MOST_CHANGE = 0.2
#: Tuned: the criterion's poles are smoothed over a length, which falls by a factor in a descent.
SMOOTHING, SMOOTHING_DECAY = 0.1, 0.07
#: Tuned: each pair's term is raised to this power, so that the closest pairs do not hide the rest.
PAIR_POWER = 0.3


def has_lattice_ties(sites: Floats, settings: Settings) -> bool:
    """Whether the sites lie in bands on some axis, and the settings allow breaking them up."""
    if not (settings.polish and settings.allowance >= LEAST_ALLOWANCE):
        return False
    if not FEWEST_SITES <= len(sites) <= MOST_SITES:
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
    for step in mmc(space, settings.replace(n=len(sites), iterations=40), rng, workers):
        workers.check()
        clustered = step.sites
    # Clustered sites have no bands to leave, and so end better spread. But where a lattice is far
    # ahead of all other designs, only it can keep the limit.
    clustered = clustered[distinct(clustered, sites)]
    for start, span in (clustered, (0, CLUSTERED_SHARE)), (sites, (CLUSTERED_SHARE, 1)):
        moved = yield from rescale(_descend(space, start, limit, settings, rng, workers), *span)
        if workers.wait_for(partial(space.farthest, moved)).radius <= limit:
            sites = moved
            break
    yield Step("minimaxpro", 0, 1.0, sites)


def _maxpro_gradient(sites: Floats, smoothing: float) -> Floats:
    """The direction of the gradient of a smoothed MaxPro criterion."""
    apart = sites[:, None] - sites
    squares = apart**2 + smoothing**2
    logs = -np.log(squares).sum(axis=2) - np.diag(np.full(len(sites), np.inf))
    return -(softmax(PAIR_POWER * logs)[:, :, None] * apart / squares).sum(axis=1)


def _descend(
    space: Cube,
    sites: Floats,
    limit: float,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Descend on the radius plus the MaxPro criterion, weighted to keep the radius in the limit."""
    n, p = sites.shape
    weight = FIRST_WEIGHT
    budget = Budget(STEPS * min(EFFORTS[settings.effort], MOST_EFFORT) ** 0.5)

    def add_maxpro(sites: Floats, radius: float, gradient: Floats) -> Floats:
        nonlocal weight
        # The weight grows while there is room under the limit, and shrinks when there is none.
        change = np.clip(GAIN * (AIM * limit / radius - 1), -MOST_CHANGE, MOST_CHANGE)
        weight = np.clip(weight * np.exp(change), LEAST_WEIGHT, MOST_WEIGHT)
        crowding = _maxpro_gradient(sites, SMOOTHING * SMOOTHING_DECAY**budget.fraction)
        return gradient + weight * crowding * np.linalg.norm(gradient) / np.linalg.norm(crowding)

    start = space.project(sites + rng.normal(0, JITTER, sites.shape))
    size = pool_size(n, p, POOL)
    for moved in descend_on_pool(space, start, size, budget, rng, workers, BEGIN, add_maxpro):
        yield Step("minimaxpro", 0, budget.fraction, moved, provisional=True, phase="loosen")
    # Those that were pressed against a face would tie there.
    on_face = np.abs(moved - 0.5) == 0.5
    inwards = np.where(on_face, np.sign(0.5 - moved), 0.0)
    moved = moved + inwards * rng.uniform(0, FACE_INSET, (n, p))
    yield Step("minimaxpro", 0, 1.0, moved, provisional=True)
