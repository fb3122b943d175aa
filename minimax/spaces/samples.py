"""A finite stand-in for a space, laid out for the clustering kernels."""

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.clustering import TILE, Tiles, assign, centres

#: Chosen: a tile's radius is widened by this factor, which is more than float32's rounding.
RADIUS_MARGIN = 1.0001
#: Tuned: samples whose height spans less than this share of their width are taken as flat.
FLAT = 0.015


def make_tiles(points: Floats) -> Tiles:
    """Halve the points along their widest axis until each part fills one tile."""
    total, width = points.shape
    columns = np.empty((width, -(-total // TILE) * TILE), np.float32)
    columns[:, :total] = points.T
    parts = [columns[:, :total]]
    while parts:
        part = parts.pop()
        if part.shape[1] > TILE:
            half = (part.shape[1] + TILE - 1) // TILE // 2 * TILE
            axis = np.ptp(part, axis=1).argmax()
            part[:] = part.take(np.argpartition(part[axis], half), axis=1)
            parts += [part[:, :half], part[:, half:]]
    columns[:, total:] = columns[:, total - 1 : total]
    # On a 64-byte boundary, no SIMD load straddles two cache lines.
    room = np.empty(columns.size + 16, np.float32)
    tiles = room[-room.ctypes.data % 64 // 4 :][: columns.size].reshape(-1, width, TILE)
    tiles[:] = columns.reshape(width, -1, TILE).transpose(1, 0, 2)
    middles = (tiles.min(axis=2) + tiles.max(axis=2)) / 2
    radii = np.sqrt(np.square(tiles - middles[:, :, None]).sum(axis=1).max(axis=1)) * RADIUS_MARGIN
    return Tiles(tiles, middles.astype(float), radii.astype(float), total)


class Samples:
    """The paper's approximating points, with its objectives and its clustering step.

    `fixed` sites take their share of the samples, but never move.
    """

    def __init__(
        self, points: Floats, q: float, tolerance: float, fixed: Floats | None = None
    ) -> None:
        self.fixed = fixed if fixed is not None and len(fixed) else points[:0]
        # A state's part of the sphere is so flat that its height changes distances by under
        # 0.2 %, far less than sampling does. Leaving the height out saves a third of the work.
        extent = np.array([np.ptp(column) for column in points.T])
        flat = len(extent) == 3 and extent[2] < FLAT * extent.max()
        self.width = 2 if flat else len(extent)
        self.tiles = make_tiles(points[:, : self.width])
        self.q = float(q)
        self.tolerance = float(tolerance)

    def _trim(self, sites: Floats) -> Floats:
        """These sites and the fixed ones, in the coordinates that the tiles have."""
        return np.ascontiguousarray(np.concatenate([sites, self.fixed])[:, : self.width])

    def h_q(self, sites: Floats) -> float:
        """The clustering objective, as the distance (mean d^q)^(1/q), which cannot overflow."""
        return assign(self.tiles, self._trim(sites), self.q)[2]

    def h(self, sites: Floats) -> float:
        """The radius over the samples, which understates the true one."""
        return assign(self.tiles, self._trim(sites), 2.0)[3]

    def cluster(self, sites: Floats) -> tuple[Floats, float]:
        """One step of minimax clustering: the moved sites, and h_q of the given ones."""
        trimmed, moved = self._trim(sites), sites.copy()
        labels, squares, score, _ = assign(self.tiles, trimmed, self.q)
        found = centres(self.tiles, labels, trimmed, self.q, self.tolerance)
        moved[:, : self.width] = found[: len(sites)]
        # A site with no samples moves to the farthest one.
        for empty in np.flatnonzero(np.isnan(moved[:, 0])):
            tile, place = divmod(int(squares.argmax()), TILE)
            moved[empty, : self.width] = self.tiles.points[tile, :, place]
            squares[tile * TILE : (tile + 1) * TILE] = 0  # The next one goes somewhere else.
        return moved, score
