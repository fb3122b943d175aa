"""MaxPro, after Joseph, Gul and Ba (2015): annealing, then continuous improvement."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.kernels.crowding import anneal, crowding
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import Space

#: The least cosine between a guarded move and the way down.
LEAN = 0.2


def block_update(
    space: Space,
    sites: Floats,
    i: int,
    reach: float,
    rng: np.random.Generator,
    uphill: Floats | None = None,
) -> Floats:
    """The least crowded point of the space that is found within `reach` of site i.

    The criterion has a pole wherever a coordinate meets another site's, and a gradient cannot
    cross one. So this is a random search, on ever smaller scales, that moves a few axes at a time.
    Given a unit vector `uphill`, the move must lean away from it.
    """
    p, origin = space.dimension, sites[i]
    # Scaled so that a typical product of differences is near 1, in any dimension.
    scale = 4 / (np.ptp(sites[:, :p], axis=0) + 1e-3)
    others, best = sites[:, :p] * scale, origin
    for size in reach * np.array([1, 0.6, 0.6, 0.3, 0.3, 0.1, 0.03]):
        steps = np.zeros((48, space.width))
        steps[:, :p] = rng.normal(0, 0.6 * size, (48, p)) * (
            rng.random((48, p)) < max(0.2, 1.5 / p)
        )
        steps += best - origin
        steps *= np.minimum(
            1, 0.999 * reach / (np.linalg.norm(steps, axis=1, keepdims=True) + 1e-300)
        )
        trials = space.project(origin + steps)
        lengths = np.linalg.norm(trials - origin, axis=1)
        legal = lengths <= reach
        if uphill is not None:
            legal &= (trials - origin) @ uphill <= -LEAN * lengths
        trials = np.vstack([best, trials[legal]])
        best = trials[crowding(others, i, trials[:, :p] * scale).argmin()]
    return best


def _log_criterion(flat: Floats, n: int) -> tuple[float, Floats]:
    sites = flat.reshape(n, -1)
    apart = sites[:, None] - sites
    squares = apart**2 + 1e-18
    logs = -np.log(squares).sum(axis=2) - np.diag(np.full(n, np.inf))
    shares = softmax(logs)
    value = logs.max() - np.log(shares.max())
    return value, -4 * (shares[:, :, None] * apart / squares).sum(axis=1).ravel()


def maxpro(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    n, p = settings.n, space.dimension
    low, high = space.bounds
    # In a box every Latin hypercube fits, and is a far better start than scattered points.
    latin = isinstance(space, Cube) or (
        space.planar and space.volume > 0.999999 * np.prod(high - low)
    )
    candidates = np.empty((0, p)) if latin else space.sample(max(20_000, 4 * n), rng)[:, :p]
    ranks = rng.permuted(np.tile(np.arange(n), (p, 1)), axis=1).T
    unit = (ranks + 0.5) / n if latin else (candidates[:n] - low) / (high - low + 1e-300)
    unit, candidates = (
        np.ascontiguousarray(4 * unit),
        4 * (candidates - low) / (high - low + 1e-300),
    )

    def placed(unit: Floats) -> Floats:
        return space.from_axes(low + unit * (high - low))

    yield Step("start", 0, 0.0, placed(unit / 4))
    if n == 1:
        return
    budget = Budget(60 * EFFORTS[settings.effort], workers.time_left)
    moves = int(np.clip(5e6 / (n * p), 100, 10 * n * p))
    for t in budget:
        anneal(unit, candidates, rng.random((moves, 4)), 0.1 * 0.01**budget.fraction)
        yield Step("maxpro", t, 0.8 * budget.fraction, placed(unit / 4))

    sites = placed(unit / 4)
    if latin and n * n * p < 2e6:
        result = minimize(
            _log_criterion,
            unit.ravel() / 4,
            args=(n,),
            jac=True,
            bounds=[(0, 1)] * unit.size,
            callback=lambda _: workers.check(),
            options={"maxiter": 200},
        )
        sites = placed(result.x.reshape(n, p))
    else:
        for reach in np.max(high - low) * np.array([0.3, 0.1, 0.1, 0.03, 0.03, 0.01]):
            for i in range(n):
                workers.check()
                sites[i] = block_update(space, sites, i, reach, rng)
    yield Step("maxpro", int(budget.spent) + 1, 1.0, sites)
