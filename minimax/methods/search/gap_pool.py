"""A descent for more than two dimensions, where the gaps are too many to list at every step.

A pool holds the widest gaps that are known. Each step climbs to them again, adds new ones, and
moves the sites down the gradient of their soft maximum, with Adam's momentum and step sizes.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers
from minimax.spaces.ascent import AscentSpace

#: Chosen: a pool is climbed in so many batches, or in fewer if it has under SMALL_POOL gaps. They
#: do not depend on the number of threads, so that a seed gives one design on every machine.
BATCHES, FEW_BATCHES = 4, 2
SMALL_POOL = 600
#: Tuned: a pool has room for at least so many gaps, and its cap for at least so many for each site.
LEAST_POOL, LEAST_PER_SITE = 64, 4
#: Tuned: each step climbs from fresh starts that number at least this share of the pool's size.
FRESH_SHARE = 0.25
#: Chosen: two gaps are the same if their widths, plus a small random linear function of their
#: places, agree to so many decimals.
TIE_BREAK = 1e-5
DECIMALS = 11

#: Tuned: the softness of the maximum and the length of a step, as shares of the radius at first,
#: and the factors by which they fall in a whole descent.
SOFTNESS, SOFTNESS_DECAY = 0.03, 0.1
STEP, STEP_DECAY = 0.03, 0.03
#: Tuned: steps are this many times longer where there is a second objective.
SECOND_OBJECTIVE_STEP = 8
#: Tuned: Adam's weight for the newest gradient, the steps that its mean square is taken over, and
#: the share of the mean over all sites that is added to each site's.
MOMENTUM_RATE = 0.2
SQUARE_WINDOW = 30
DAMPING = 0.1

#: Given the sites, their radius and its gradient, the gradient with a second objective's added.
SecondObjective = Callable[[Floats, float, Floats], Floats]


def pool_size(n: int, p: int, most: int) -> int:
    """How many gaps to keep for n sites in p dimensions: `most` is raised for very many sites."""
    return int(np.clip(n * 2.0 ** (p - 1), LEAST_POOL, max(most, LEAST_PER_SITE * n)))


def _climb_batch(
    space: AscentSpace, sites: Floats, task: tuple[Floats, int, np.random.Generator]
) -> Peaks:
    """The peaks above some known gaps, and above a number of fresh starts."""
    known, fresh, rng = task
    return space.peaks(sites, np.vstack([known, space.starts(sites, fresh, rng)]))


def _widest(batches: list[Peaks], size: int, tie_break: Floats) -> Peaks:
    """The widest distinct gaps. A lattice has many of one width, which their places tell apart."""
    peaks = Peaks(*map(np.concatenate, zip(*batches, strict=True)))
    keys = np.einsum("kp,p", peaks.point, tie_break) - peaks.distance
    widest = np.unique(keys.round(DECIMALS), return_index=True)[1][:size]
    return Peaks._make(column[widest] for column in peaks)


def _soft_gradient(sites: Floats, gaps: Peaks, softness: float) -> Floats:
    """The gradient of the soft maximum of the gaps' widths f, from ∂f/∂m = λ (m − v) / f."""
    distance, points, owners, weights = gaps
    shares = np.exp((distance - distance.max()) / softness)
    weights = weights * (shares / (shares.sum() * distance + 1e-300))[:, None]
    starts = np.arange(0, owners.size + 1, owners.shape[1])
    pulls = sparse.csc_array((weights.ravel(), owners.ravel(), starts), (len(sites), len(points)))
    totals = np.bincount(owners.ravel(), weights.ravel(), len(sites))
    return totals[:, None] * sites - pulls @ points


def descend_on_pool(
    space: AscentSpace,
    sites: Floats,
    size: int,
    budget: Budget,
    rng: np.random.Generator,
    workers: Workers,
    begin: float = 0.0,
    second_objective: SecondObjective | None = None,
) -> Iterator[Floats]:
    """The sites after each step of one descent, with a pool of `size` gaps.

    The steps go from long ones on a soft maximum to short ones on a sharp maximum. The descent may
    `begin` a share of the way along that schedule.
    """
    pool = sites[:0]
    momentum = np.zeros_like(sites)
    mean_square = np.zeros((len(sites), 1))
    tie_break = TIE_BREAK * rng.random(space.width)
    batches = FEW_BATCHES if size < SMALL_POOL else BATCHES
    generators = rng.spawn(batches)
    for t in budget:
        fresh = max(size - len(pool), int(FRESH_SHARE * size)) // batches
        tasks = [(pool[k::batches], fresh, own) for k, own in enumerate(generators)]
        gaps = _widest(workers.map(partial(_climb_batch, space, sites), tasks), size, tie_break)
        pool = gaps.point
        radius = gaps.distance.max()
        progress = begin + (1 - begin) * budget.fraction
        gradient = _soft_gradient(sites, gaps, radius * SOFTNESS * SOFTNESS_DECAY**progress)
        step = radius * STEP * STEP_DECAY**progress
        if second_objective:
            gradient = second_objective(sites, radius, gradient)
            step *= SECOND_OBJECTIVE_STEP
        momentum += MOMENTUM_RATE * (gradient - momentum)
        square = np.square(gradient).sum(axis=1, keepdims=True)
        mean_square += (square - mean_square) / min(t, SQUARE_WINDOW)
        norm = np.sqrt(mean_square + DAMPING * mean_square.mean() + 1e-300)
        sites = space.project(sites - step * momentum / norm)
        yield sites
