"""The polish above two dimensions, where the gaps are too many to list at every step.

A pool holds the widest gaps that are known. Each step climbs to them again, adds new ones, and
moves the sites down the gradient of their soft maximum, with Adam's momentum and step sizes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.climbed import Climbed

#: Fixed, and not the number of threads, so that a seed gives one design on every machine.
BATCHES = 4
#: The steps of a standard run, and the most gaps that its pool holds.
STEPS, POOL = 500, 2500


def _survey(space: Climbed, sites: Floats, task: tuple[Floats, int, np.random.Generator]) -> Peaks:
    known, fresh, rng = task
    return space.peaks(sites, np.vstack([known, space.starts(sites, fresh, rng)]))


def _descend(
    space: Climbed,
    sites: Floats,
    size: int,
    budget: Budget,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Floats]:
    """One run from bold, soft steps to fine, sharp ones."""
    pool, momentum, energy = sites[:0], np.zeros_like(sites), np.zeros((len(sites), 1))
    for t in budget:
        fresh = max(size - len(pool), size // 4) // BATCHES
        tasks = [(pool[k::BATCHES], fresh, own) for k, own in enumerate(rng.spawn(BATCHES))]
        found = workers.map(partial(_survey, space, sites), tasks)
        peaks = Peaks(*map(np.concatenate, zip(*found, strict=True)))
        widest = np.unique(-peaks.distance.round(9), return_index=True)[1][:size]
        distance, pool, owners, weights = Peaks._make(column[widest] for column in peaks)
        radius, late = distance[0], budget.fraction
        shares = softmax(distance / (radius * 0.03 * 0.1**late))
        pulls = np.zeros((len(sites), len(pool)))
        np.add.at(pulls, (owners, np.arange(len(pool))[:, None]), weights)
        pulls *= shares / (distance + 1e-300)
        gradient = pulls.sum(axis=1, keepdims=True) * sites - np.einsum("ik,kp", pulls, pool)
        momentum += 0.2 * (gradient - momentum)
        energy += (np.square(gradient).sum(axis=1, keepdims=True) - energy) / min(t, 30)
        step = radius * 0.03 * 0.03**late
        sites = space.project(
            sites - step * momentum / np.sqrt(energy + 0.1 * energy.mean() + 1e-300)
        )
        yield sites


def exchange(
    space: Climbed, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[tuple[float, Floats, bool]]:
    """The share that is done, the sites, and whether they are still to be judged."""
    (n, p), best = sites.shape, sites
    size = int(np.clip(n * 2.0 ** (p - 1), 64, max(POOL, 4 * n)))
    # A climb costs about this much, beside one in the 8-cube with 60 sites.
    cost = size / POOL * (n + 4 * p) * (p + 4) ** 2 / 13_000
    steps = int(np.clip(STEPS / cost, 100, STEPS) * EFFORTS[settings.effort] ** 0.5)
    runs = int(
        np.clip(0.3 / cost, 1, 1 if settings.effort == "quick" else 4)
        * max(1, EFFORTS[settings.effort] ** 0.5)
    )
    least = space.search(best, 40).radius
    for run in range(runs):
        seconds = workers.time_left and workers.time_left / (runs - run)
        budget = Budget(steps, seconds)
        start = (
            space.project(best + rng.normal(0, 0.4 * least / np.sqrt(p), best.shape))
            if run
            else best
        )
        for sites in _descend(space, start, size, budget, rng, workers):
            yield (run + budget.fraction) / runs, sites, True
        radius = space.search(sites, 40).radius
        # A climb may fall a little short, so a close call goes to the full measure.
        if radius < 0.98 * least or (
            radius < least and space.farthest(sites).radius < space.farthest(best).radius
        ):
            best, least = sites, radius
        yield (run + 1) / runs, best, False
