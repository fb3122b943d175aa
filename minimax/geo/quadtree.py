"""Fewer weighted points that stand for very many."""

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.z_order import z_order


def merged(xy: Floats, weights: Floats, most: int) -> tuple[Floats, Floats]:
    """At most `most` points, each at the centre of weight of a square. Weights must be positive.

    The squares with the most weight times width are the ones that are split, so towns keep their
    detail and empty country does not. The total weight and its centre stay the same. With several
    columns of weights, each is summed, and their shares together place the points.
    """
    if len(xy) <= most:
        return xy, weights
    given = weights
    if weights.ndim > 1:
        weights = (weights / (weights.sum(axis=0) + 1e-300)).sum(axis=1)
    codes = z_order(xy)
    order = np.argsort(codes)
    codes, xy, weights = codes[order], xy[order], weights[order]
    # Neighbours in this order are parted when the smallest square that holds both is split.
    differing = codes[1:] ^ codes[:-1]
    level = (np.frexp(differing)[1].astype(np.int64) + 1) // 2
    first = codes[1:] >> 2 * level << 2 * level
    running = np.concatenate([[0], np.cumsum(weights)])
    held = (
        running[np.searchsorted(codes, first + 4**level)] - running[np.searchsorted(codes, first)]
    )
    urgency = np.where(differing > 0, held * 2.0**level, 0.0)
    starts = np.concatenate(
        [[0], 1 + np.flatnonzero(urgency > np.partition(urgency, -most)[-most])]
    )
    centres = (
        np.add.reduceat(xy * weights[:, None], starts) / np.add.reduceat(weights, starts)[:, None]
    )
    return centres, np.add.reduceat(given[order], starts)
