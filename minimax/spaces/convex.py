"""Convex spaces in any dimension."""

from abc import abstractmethod
from functools import cached_property
from math import comb

import numpy as np
from scipy.spatial import HalfspaceIntersection, KDTree, QhullError

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks, Walls, climb
from minimax.spaces.base import Farthest, Space, sobol

#: The most Voronoi vertices worth listing for an exact radius: a few seconds of Qhull's time.
MAX_VERTICES = 400_000


class Convex(Space):
    walls: Walls

    @abstractmethod
    def extremes(self, directions: Floats) -> Floats:
        """Points far out in the given directions: corners, where the space has them."""

    @cached_property
    def _inner(self) -> Floats:
        return self.sample(512, np.random.default_rng(0))

    def landmarks(self, count: int) -> Floats:
        directions = np.random.default_rng(0).normal(size=(count, self.width))
        return np.vstack([self.extremes(directions), self.sample(count)])

    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Points to climb from: the farthest of many extremes, and points of the interior."""
        outer = self.extremes(rng.normal(size=(2 * count, self.width)))
        squares = (np.square(sites).sum(axis=1) - 2 * np.einsum("ik,jk", outer, sites)).min(axis=1)
        order = np.argsort(-squares - np.square(outer).sum(axis=1))
        inner = self._inner[rng.integers(len(self._inner), size=count)]
        # Corners recur, so most starts are drawn back towards the inside by a random share.
        share = rng.random((count, 1)) * (np.arange(count)[:, None] % 4 > 0)
        return (1 - share) * outer[order[:count]] + share * inner

    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        return climb(self.walls, np.array(sites, order="C"), np.array(starts, order="C"))

    def _best_of(self, points: Floats, sites: Floats, exact: bool) -> Farthest:
        distances = KDTree(sites).query(points)[0]
        point = self.project(points[[distances.argmax()]])[0]
        return Farthest(float(np.linalg.norm(sites - point, axis=1).min()), point, exact)

    def _climbed(self, sites: Floats, rounds: int) -> Farthest:
        rng, tops = np.random.default_rng(0), []
        for _ in range(rounds):
            peaks = self.peaks(sites, self.starts(sites, 256, rng))
            tops.append(peaks.point[peaks.distance.argmax()])
        return self._best_of(np.array(tops), sites, False)

    def estimate(self, sites: Floats) -> Farthest:
        return self._climbed(sites, 1)

    def farthest(self, sites: Floats) -> Farthest:
        """The farthest vertex of the clipped Voronoi cells if they are few enough, else a climb."""
        (n, p), (normals, limits, ball) = sites.shape, self.walls
        # McMullen's bound, or the usual count for scattered sites where that is smaller.
        facets = n + len(limits)
        bound = comb(facets - (p + 2) // 2, (p + 1) // 2) + comb(facets - (p + 3) // 2, p // 2)
        if ball or min(bound, n * 2.7**p) > MAX_VERTICES:
            return self._climbed(sites, 120)
        # The cells are the upper facets of {(x, t): t ≤ ‖m‖² − 2 m·x for each site m}.
        faces = np.vstack(
            [
                np.c_[2 * sites, np.ones(n), -np.square(sites).sum(axis=1)],
                np.c_[normals, np.zeros(len(limits)), -limits],
                np.r_[np.zeros(p), -1, -p - 2],
            ]
        )
        try:
            cells = HalfspaceIntersection(faces, np.r_[self._inner.mean(axis=0), -p - 1])
        except QhullError:  # It gives up on some near ties.
            return self._climbed(sites, 120)
        return self._best_of(cells.intersections[:, :p], sites, True)


class Cube(Convex):
    """[0, 1]^p."""

    def __init__(self, width: int) -> None:
        self.width, self.volume = width, 1.0
        axes = np.eye(width)
        self.walls = Walls(np.r_[axes, -axes], np.r_[np.ones(width), np.zeros(width)], False)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        return sobol(count, self.width, rng)

    def project(self, points: Floats) -> Floats:
        return np.clip(points, 0, 1)

    def extremes(self, directions: Floats) -> Floats:
        return (directions > 0).astype(float)
