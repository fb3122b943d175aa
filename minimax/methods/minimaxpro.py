"""Algorithm 4 of Mak and Joseph: spread a minimax design's projections, within an allowance.

A site that moves by at most limit − dᵢ still covers its old cell within the limit. That holds for
all sites at once, so the dᵢ are needed only once a sweep.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.methods.maxpro import block_update
from minimax.methods.mmc_pso import mmc_pso
from minimax.methods.polish.gap_pool import descend_on_pool
from minimax.methods.steps import Budget, Step, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import Space, projections

#: The work of loosening grows with the square of the sites.
MOST_LOOSENED = 400


def minimaxpro(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    sites = yield from rescale(mmc_pso(space, settings, rng, workers), 0, 0.75)
    yield from rescale(refine(space, sites, settings, rng, workers), 0.75, 1)


def _uphill(sites: Floats, shadows: dict[tuple[int, ...], Floats]) -> Floats:
    """For each site, the direction that most lengthens avg₃, the worst mean distance on 3 axes.

    The MaxPro criterion alone drives sites to the faces, which can make avg₃ worse.
    """
    means, slopes = np.empty(len(shadows)), np.zeros((len(shadows), *sites.shape))
    for k, (axes, points) in enumerate(shadows.items()):
        owners = cdist(points, sites[:, axes], "sqeuclidean").argmin(axis=1)
        offsets = sites[:, axes][owners] - points
        distances = np.linalg.norm(offsets, axis=1, keepdims=True) + 1e-300
        np.add.at(slopes[k], (owners[:, None], axes), offsets / distances / len(points))
        means[k] = distances.mean()
    slope = np.einsum("k,kip", softmax(30 * means / means.max()), slopes)
    return slope / (np.linalg.norm(slope, axis=1, keepdims=True) + 1e-300)


def _loosen(
    space: Cube,
    sites: Floats,
    limit: float,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Floats]:
    """Part the sites of a lattice, by a descent on the radius and the MaxPro criterion together.

    It is not in the paper. A lattice's sites share a few values on each axis, and one at a time
    they cannot move far enough from them.
    """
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
        yield moved
    # Those that were pressed against a face would tie there.
    yield moved + np.sign(0.5 - moved) * (np.abs(moved - 0.5) == 0.5) * rng.uniform(0, 0.01, (n, p))


def _is_banded(sites: Floats) -> bool:
    """Whether the sites' values on the axes leave far wider gaps than random ones would."""
    steps = np.diff(np.sort(sites, axis=0), axis=0)
    return len(sites) > 4 and bool(np.median(steps) < 0.2 * steps.mean())


def refine(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    yield Step("minimaxpro", 0, 0.0, sites)

    def radius(sites: Floats) -> float:
        return workers.wait_for(lambda: space.farthest(sites)).radius

    limit = (1 + settings.allowance / 100) * radius(sites)
    sweeps, path = round(20 * EFFORTS[settings.effort] ** 0.5), [sites]
    loosens = settings.polish and settings.allowance >= 2 and len(sites) <= MOST_LOOSENED
    if loosens and isinstance(space, Cube) and _is_banded(sites):
        for moved in _loosen(space, sites, limit, settings, rng, workers):
            yield Step("minimaxpro", 0, 0.0, moved, provisional=True)
        if radius(moved) <= limit:
            path.append(sites := moved)
    triples = projections(space.dimension, 3) if space.dimension > 3 else []
    shadows = {axes: space.shadow(axes, 1024)[0] for axes in triples}
    for t in range(1, sweeps + 1):
        sites = sites.copy()
        uphill = _uphill(sites, shadows) if shadows else [None] * len(sites)
        for i, reach in enumerate(limit - space.doubt(limit) - space.reaches(sites)):
            workers.check()
            if reach > 1e-7 * limit:
                sites[i] = block_update(space, sites, i, reach, rng, uphill[i])
        path.append(sites)
        yield Step("minimaxpro", t, 0.9 * t / sweeps, sites, provisional=not space.planar)
        if np.abs(sites - path[-2]).max() < 1e-5 * limit:
            break
    # Above two dimensions the dᵢ were climbed, and may have missed a gap. Go back until none did.
    while len(path) > 1 and radius(path[-1]) > limit:
        del path[(2 * len(path)) // 3 :]
    yield Step("minimaxpro", sweeps + 1, 1.0, path[-1])
