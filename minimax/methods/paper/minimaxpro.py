"""Algorithm 4 of Mak and Joseph: spread a minimax design's projections, within an allowance.

A site that moves by at most limit − dᵢ still covers its old cell within the limit. That holds for
all sites at once, so the dᵢ are needed only once a sweep.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.methods.paper.lattice_ties import break_lattice_ties, has_lattice_ties
from minimax.methods.paper.mmc_pso import mmc_pso
from minimax.methods.rivals.maxpro import block_update
from minimax.methods.steps import Step, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import Space, projections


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


def refine(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    yield Step("minimaxpro", 0, 0.0, sites)

    def radius(sites: Floats) -> float:
        return workers.wait_for(lambda: space.farthest(sites)).radius

    limit = (1 + settings.allowance / 100) * radius(sites)
    sweeps, path, done = round(20 * EFFORTS[settings.effort] ** 0.5), [sites], 0.0
    if isinstance(space, Cube) and has_lattice_ties(sites, settings):
        done = 0.5
        sites = yield from rescale(
            break_lattice_ties(space, sites, limit, settings, rng, workers), 0, done
        )
        path.append(sites)
    triples = projections(space.dimension, 3) if space.dimension > 3 else []
    shadows = {axes: space.shadow(axes, 1024)[0] for axes in triples}
    for t in range(1, sweeps + 1):
        sites = sites.copy()
        uphill = _uphill(sites, shadows) if shadows else [None] * len(sites)
        for i, reach in enumerate(limit - space.error_margin(limit) - space.reaches(sites)):
            workers.check()
            if reach > 1e-7 * limit:
                sites[i] = block_update(space, sites, i, reach, rng, uphill[i])
        path.append(sites)
        fraction = done + (0.9 - done) * t / sweeps
        yield Step("minimaxpro", t, fraction, sites, provisional=not space.planar)
        if np.abs(sites - path[-2]).max() < 1e-5 * limit:
            break
    # Above two dimensions the dᵢ were climbed, and may have missed a gap. Go back until none did.
    while len(path) > 1 and radius(path[-1]) > limit:
        del path[(2 * len(path)) // 3 :]
    yield Step("minimaxpro", sweeps + 1, 1.0, path[-1])
