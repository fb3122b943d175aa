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

#: Fixed, and not the number of threads, so that a seed gives one design on every machine.
BATCHES = 4
#: Given the sites, their radius and its gradient, the gradient to follow.
Lean = Callable[[Floats, float, Floats], Floats]


def _survey(
    space: AscentSpace, sites: Floats, task: tuple[Floats, int, np.random.Generator]
) -> Peaks:
    known, fresh, rng = task
    return space.peaks(sites, np.vstack([known, space.starts(sites, fresh, rng)]))


def descend_on_pool(
    space: AscentSpace,
    sites: Floats,
    size: int,
    budget: Budget,
    rng: np.random.Generator,
    workers: Workers,
    begin: float = 0.0,
    lean: Lean | None = None,
) -> Iterator[Floats]:
    """One run from bold, soft steps to fine, sharp ones. It may `begin` part of the way along.

    To `lean` towards something else as well, its steps are longer.
    """
    pool, momentum, energy = sites[:0], np.zeros_like(sites), np.zeros((len(sites), 1))
    # A lattice has many gaps of one width. Their places tell them apart.
    slant, generators = 1e-5 * rng.random(space.width), rng.spawn(2 if size < 600 else BATCHES)
    for t in budget:
        fresh = max(size - len(pool), size // 4) // len(generators)
        tasks = [(pool[k :: len(generators)], fresh, own) for k, own in enumerate(generators)]
        found = workers.map(partial(_survey, space, sites), tasks)
        peaks = Peaks(*map(np.concatenate, zip(*found, strict=True)))
        marks = np.einsum("kp,p", peaks.point, slant) - peaks.distance
        widest = np.unique(marks.round(11), return_index=True)[1][:size]
        distance, pool, owners, weights = Peaks._make(column[widest] for column in peaks)
        radius, late = distance.max(), begin + (1 - begin) * budget.fraction
        shares = np.exp((distance - radius) / (radius * 0.03 * 0.1**late))
        weights *= (shares / (shares.sum() * distance + 1e-300))[:, None]
        starts = np.arange(0, owners.size + 1, owners.shape[1])
        pulls = sparse.csc_array((weights.ravel(), owners.ravel(), starts), (len(sites), len(pool)))
        gradient = np.bincount(owners.ravel(), weights.ravel(), len(sites))[:, None] * sites
        gradient -= pulls @ pool
        if lean:
            gradient = lean(sites, radius, gradient)
        momentum += 0.2 * (gradient - momentum)
        energy += (np.square(gradient).sum(axis=1, keepdims=True) - energy) / min(t, 30)
        step = radius * 0.03 * 0.03**late * (8 if lean else 1)
        sites = space.project(
            sites - step * momentum / np.sqrt(energy + 0.1 * energy.mean() + 1e-300)
        )
        yield sites
