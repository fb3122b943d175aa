"""Algorithm 4 of Mak and Joseph: spread a minimax design's projections, within an allowance.

A site that moves by at most limit − dᵢ still covers its old cell within the limit. That holds for
all sites at once, so the dᵢ are needed only once a sweep.
"""

from collections.abc import Iterator

import numpy as np

from minimax.arrays import Floats
from minimax.methods.base import Step, Workers, rescale
from minimax.methods.maxpro import block_update
from minimax.methods.mmc_pso import mmc_pso
from minimax.settings import EFFORTS, Settings
from minimax.spaces.base import Space


def minimaxpro(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    sites = yield from rescale(mmc_pso(space, settings, rng, workers), 0, 0.75)
    yield from rescale(refine(space, sites, settings, rng, workers), 0.75, 1)


def refine(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    yield Step("minimaxpro", 0, 0.0, sites)
    limit = (1 + settings.allowance / 100) * space.farthest(sites).radius
    sweeps, path = round(20 * EFFORTS[settings.effort] ** 0.5), [sites]
    for t in range(1, sweeps + 1):
        sites = sites.copy()
        for i, reach in enumerate(limit - space.doubt(limit) - space.reaches(sites)):
            workers.check()
            if reach > 1e-7 * limit:
                sites[i] = block_update(space, sites, i, reach, rng)
        path.append(sites)
        yield Step("minimaxpro", t, 0.9 * t / sweeps, sites, provisional=not space.planar)
        if np.abs(sites - path[-2]).max() < 1e-5 * limit:
            break
    # Above two dimensions the dᵢ were climbed, and may have missed a gap. Go back until none did.
    while len(path) > 1 and space.farthest(path[-1]).radius > limit:
        workers.check()
        del path[(2 * len(path)) // 3 :]
    yield Step("minimaxpro", sweeps + 1, 1.0, path[-1])
