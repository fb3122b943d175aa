"""A finite set of points, which are both what is covered and where sites may go."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.spaces.space import Farthest, Space

#: Chosen: a projection is thinned once it has this many times the points that were asked for.
MOST_SURPLUS = 4


class Finite(Space):
    """A point set. Its minimax design is the solution of the vertex p-centre problem."""

    volume = 0.0

    def __init__(self, points: Floats) -> None:
        self.points, self.width = points, points.shape[1]
        self.candidates = points
        self._tree = KDTree(points)

    def beside(self, fixed: Floats, candidates: Floats) -> "Finite":
        """The same points when some sites stand already, and only some places are still free."""
        other = Finite(self.points)
        other.fixed, other.candidates = fixed, candidates
        return other

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        """Some of the points in a random order: all of them, if they are fewer than `count`."""
        if rng is None:
            rng = np.random.default_rng(0)
        return self.points[rng.permutation(len(self.points))[:count]]

    def project(self, points: Floats) -> Floats:
        return self.points[self._tree.query(points)[1]]

    def farthest(self, sites: Floats) -> Farthest:
        distances = self.far_points(sites)[1]
        return Farthest(float(distances.max()), self.points[distances.argmax()], True)

    def far_points(self, sites: Floats) -> tuple[Floats, Floats]:
        return self.points, KDTree(self.network(sites)).query(self.points)[0]

    def reaches(self, sites: Floats) -> Floats:
        distances, owners = KDTree(self.network(sites)).query(self.points)
        reaches = np.zeros(len(sites) + len(self.fixed))
        np.maximum.at(reaches, owners, distances)
        return reaches[: len(sites)]

    def projection_points(self, axes: Sequence[int], count: int) -> tuple[Floats, Floats]:
        points = np.unique(self.points[:, list(axes)], axis=0)
        return points[:: 1 + len(points) // (MOST_SURPLUS * count)], points[:0]
