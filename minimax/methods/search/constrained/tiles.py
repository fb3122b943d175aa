"""Demand points in the compact tiles that the kernels take."""

import math

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.demand import TILE, DemandTiles


def tile_order(points: Floats) -> Ints:
    """An order in which each `TILE` points in turn are close together."""
    order, pending = np.arange(len(points)), [(0, len(points))]
    while pending:
        start, end = pending.pop()
        if end - start > TILE:
            some = points[order[start:end]]
            half = TILE * math.ceil((end - start) / (2 * TILE))
            along = some[:, np.ptp(some, axis=0).argmax()]
            order[start:end] = order[start:end][np.argsort(along, kind="stable")]
            pending += [(start, start + half), (start + half, end)]
    return order


def tiled(lifted: Floats, weights: Floats, threshold: float | None = None) -> DemandTiles:
    """Tiles of lifted points that are in `tile_order`. With a `threshold`, the cost is covering."""
    spare = -len(lifted) % TILE
    points = np.pad(lifted, ((0, spare), (0, 0)), "edge").reshape(-1, TILE, 3)
    shares = np.pad(weights / weights.sum(), (0, spare)).reshape(-1, TILE)
    centres = (points.min(axis=1) + points.max(axis=1)) / 2
    radii = np.linalg.norm(points - centres[:, None], axis=2).max(axis=1)
    at = np.concatenate([points.transpose(0, 2, 1), shares[:, None]], axis=1)
    tiles = np.column_stack([centres, radii, shares.sum(axis=1)])
    return DemandTiles(np.ascontiguousarray(at), tiles, threshold is not None, threshold or 0.0)
