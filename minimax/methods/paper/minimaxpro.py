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

#: Chosen: the share of the progress bar for the minimax design. Of the rest, the shares that are
#: done once a lattice's ties are broken, and after the last sweep.
MINIMAX_SHARE = 0.75
AFTER_TIES, AFTER_SWEEPS = 0.5, 0.9
#: Tuned: the sweeps over all sites, at standard effort.
SWEEPS = 20
#: Chosen, as shares of the limit: a site with less room to move is left alone, and a sweep that
#: moves no site by more is the last.
LEAST_ROOM = 1e-7
CONVERGED = 1e-5
#: Tuned: the points that stand for a projection on three axes, and the sharpness of the soft
#: maximum over those projections.
PROJECTION_POINTS = 1024
SHARPNESS = 30


def minimaxpro(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    sites = yield from rescale(mmc_pso(space, settings, rng, workers), 0, MINIMAX_SHARE)
    yield from rescale(refine(space, sites, settings, rng, workers), MINIMAX_SHARE, 1)


def _uphill(sites: Floats, projected: dict[tuple[int, ...], Floats]) -> Floats:
    """For each site, the direction that most lengthens avg₃, the worst mean distance on 3 axes.

    The MaxPro criterion alone drives sites to the faces, which can make avg₃ worse.
    """
    means = np.empty(len(projected))
    slopes = np.zeros((len(projected), *sites.shape))
    for k, (axes, points) in enumerate(projected.items()):
        owners = cdist(points, sites[:, axes], "sqeuclidean").argmin(axis=1)
        offsets = sites[:, axes][owners] - points
        distances = np.linalg.norm(offsets, axis=1, keepdims=True) + 1e-300
        np.add.at(slopes[k], (owners[:, None], axes), offsets / distances / len(points))
        means[k] = distances.mean()
    slope = np.einsum("k,kip", softmax(SHARPNESS * means / means.max()), slopes)
    return slope / (np.linalg.norm(slope, axis=1, keepdims=True) + 1e-300)


def refine(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Sweeps of block updates from a minimax design, whose radius may grow by the allowance."""
    yield Step("minimaxpro", 0, 0.0, sites)

    def radius(sites: Floats) -> float:
        return workers.wait_for(lambda: space.farthest(sites)).radius

    limit = (1 + settings.allowance / 100) * radius(sites)
    sweeps = round(SWEEPS * EFFORTS[settings.effort] ** 0.5)
    path = [sites]
    done = 0.0
    if isinstance(space, Cube) and has_lattice_ties(sites, settings):
        done = AFTER_TIES
        sites = yield from rescale(
            break_lattice_ties(space, sites, limit, settings, rng, workers), 0, done
        )
        path.append(sites)
    triples = projections(space.dimension, 3) if space.dimension > 3 else []
    projected = {axes: space.projection_points(axes, PROJECTION_POINTS)[0] for axes in triples}
    for t in range(1, sweeps + 1):
        # The criterion counts the sites that stand already, so new ones avoid their values too.
        network = np.vstack([space.network(sites), space.idle.reshape(-1, space.width)])
        sites = network[: len(sites)]
        uphill = _uphill(network, projected) if projected else [None] * len(sites)
        for i, room in enumerate(limit - space.error_margin(limit) - space.reaches(sites)):
            workers.check()
            if room > LEAST_ROOM * limit:
                sites[i] = block_update(space, network, i, room, rng, uphill[i])
        path.append(sites)
        fraction = done + (AFTER_SWEEPS - done) * t / sweeps
        yield Step("minimaxpro", t, fraction, sites, provisional=not space.planar)
        if np.abs(sites - path[-2]).max() < CONVERGED * limit:
            break
    # Above two dimensions the dᵢ were climbed, and may have missed a gap. Go back until none did.
    while len(path) > 1 and radius(path[-1]) > limit:
        del path[(2 * len(path)) // 3 :]  # A third at a time, since each check is dear.
    yield Step("minimaxpro", sweeps + 1, 1.0, path[-1])
