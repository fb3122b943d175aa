"""The unit cube [0, 1]^p."""

import numpy as np
from scipy.spatial import HalfspaceIntersection, KDTree

from minimax.arrays import Floats
from minimax.spaces.base import Farthest, Space, sobol


class Cube(Space):
    def __init__(self, width: int) -> None:
        self.width = width

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        return sobol(count, self.width, rng)

    def project(self, points: Floats) -> Floats:
        return np.clip(points, 0, 1)

    def estimate(self, sites: Floats) -> Farthest:
        points = self.sample(4096)
        points = np.vstack([points, np.round(points)])
        distances = KDTree(sites).query(points)[0]
        return Farthest(distances.max(), points[distances.argmax()], False)

    def farthest(self, sites: Floats) -> Farthest:
        """The farthest vertex of the Voronoi cells clipped to the cube, if they are few enough."""
        n, p = sites.shape
        if n * 4.0**p > 2e7:
            return self.estimate(sites)
        # The cells are the facets of {(x, t): t ≤ ‖m‖² − 2 m·x for each site m}, cut off below.
        squares = np.square(sites).sum(axis=1)
        depth = p + 2
        faces = np.vstack(
            [
                np.c_[2 * sites, np.ones(n), -squares],
                np.c_[-np.eye(p), np.zeros((p, 2))],
                np.c_[np.eye(p), np.zeros(p), -np.ones(p)],
                np.r_[np.zeros(p), -1, -depth],
            ]
        )
        corners = HalfspaceIntersection(faces, np.r_[np.full(p, 0.5), 1 - depth]).intersections
        points = self.project(corners[:, :p])
        distances = KDTree(sites).query(points)[0]
        return Farthest(distances.max(), points[distances.argmax()], True)
