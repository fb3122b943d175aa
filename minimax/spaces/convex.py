"""Convex spaces in any dimension."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from math import comb, factorial

import numpy as np
from scipy.spatial import HalfspaceIntersection, QhullError
from scipy.spatial.distance import cdist
from scipy.special import betainc

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks, Walls, climb
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.space import Farthest, Space, ball_volume, sobol

#: Tuned: the most Voronoi vertices worth listing for an exact radius: a few seconds of Qhull.
MAX_VERTICES = 400_000
#: Tuned: scattered sites have about this to the power p vertices each.
VERTEX_GROWTH = 2.7
#: Tuned: the rounds of climbs that stand in for the list where there are more.
FALLBACK_ROUNDS = 120
#: Chosen: the points of the interior that starts are drawn towards.
INNER_POINTS = 4096
#: Tuned: one start in this many stays at an extreme.
EXTREME_EVERY = 4
#: Chosen: the entries of the table that inverts a ball's distribution.
TABLE_SIZE = 4097
#: Chosen: a planar space that fills this share of its bounds is a rectangle.
BOX_FILL = 0.999999


class Convex(AscentSpace):
    """A polytope or a ball, given by its `walls`.

    In a polytope the farthest point is a vertex of a Voronoi cell that is clipped by the walls.
    """

    walls: Walls
    _last: tuple[bytes, Farthest | None] = b"", None

    @abstractmethod
    def __init__(self, width: int) -> None: ...

    @abstractmethod
    def extremes(self, directions: Floats) -> Floats:
        """Points far out in the given directions: corners, where the space has them."""

    @cached_property
    def _inner(self) -> Floats:
        return self.sample(INNER_POINTS, np.random.default_rng(0))

    def landmarks(self, count: int) -> Floats:
        directions = np.random.default_rng(0).normal(size=(count, self.width))
        return np.vstack([self.extremes(directions), self.sample(count)])

    def projection_points(self, axes: Sequence[int], count: int) -> tuple[Floats, Floats]:
        # Each of these shapes projects to one of its own kind.
        smaller = type(self)(len(axes))
        directions = np.random.default_rng(0).normal(size=(count // 2, len(axes)))
        return smaller.sample(count), np.unique(smaller.extremes(directions), axis=0)

    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        """The farthest of many extremes, and points between them and the interior."""
        outer = self.extremes(rng.normal(size=(2 * count, self.width)))
        order = np.argsort(-cdist(outer, sites, "sqeuclidean").min(axis=1))
        inner = self._inner[rng.integers(len(self._inner), size=count)]
        # Corners recur, so most starts are drawn back towards the inside by a random share.
        share = rng.random((count, 1))
        if len(sites) > 2**self.width:
            # Then most gaps are far from any corner. Starts go all the way in, but for every other
            # one of those that would stay at an extreme.
            share[:] = 1
            share[::EXTREME_EVERY] = 0
            partway = share[EXTREME_EVERY :: 2 * EXTREME_EVERY]
            partway[:] = rng.random(partway.shape)
        else:
            share[::EXTREME_EVERY] = 0
        return (1 - share) * outer[order[:count]] + share * inner

    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        return climb(self.walls, np.array(sites, order="C"), np.array(starts, order="C"))

    def farthest(self, sites: Floats) -> Farthest:
        """The farthest vertex of the clipped Voronoi cells if they are few enough, else a climb."""
        # It can take seconds, and a method and then the runner ask about the same sites.
        key = sites.tobytes()
        known, found = self._last
        if key != known or found is None:
            found = self._enumerate(sites)
            if found is None:
                found = self.ascend(sites, FALLBACK_ROUNDS)
            self._last = key, found
        return found

    def _enumerate(self, sites: Floats) -> Farthest | None:
        """The farthest vertex of the clipped cells, or None if they cannot be listed."""
        n, p = sites.shape
        normals, limits, ball = self.walls
        # McMullen's bound, or the usual count for scattered sites where that is smaller.
        facets = max(n + len(limits), p + 2)
        bound = comb(facets - (p + 2) // 2, (p + 1) // 2) + comb(facets - (p + 3) // 2, p // 2)
        if ball or min(bound, n * VERTEX_GROWTH**p) > MAX_VERTICES:
            return None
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
            return None
        return self.farthest_of(cells.intersections[:, :p], sites, exact=True)


class Cube(Convex):
    """The unit cube, [0, 1]^p."""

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


class Simplex(Convex):
    """The simplex 0 ≤ x₁ ≤ … ≤ x_p ≤ 1."""

    def __init__(self, width: int) -> None:
        self.width, self.volume = width, 1 / factorial(width)
        normals = np.eye(width + 1, width, -1) - np.eye(width + 1, width)
        self.walls = Walls(normals, np.r_[np.zeros(width), 1], False)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        # Given the coordinates before it, each is the least of the uniform ones that remain.
        remaining = np.arange(self.width, 0, -1)
        return 1 - np.cumprod((1 - sobol(count, self.width, rng)) ** (1 / remaining), axis=1)

    def project(self, points: Floats) -> Floats:
        """Isotonic regression by its max-min formula, which NumPy can do for all points at once."""
        sums = np.c_[np.zeros(len(points)), points.cumsum(axis=1)]
        fitted = np.full(points.shape, -np.inf)
        for j in range(self.width):
            means = (sums[:, j + 1 :] - sums[:, j, None]) / np.arange(1, self.width - j + 1)
            least = np.minimum.accumulate(means[:, ::-1], axis=1)[:, ::-1]
            fitted[:, j:] = np.maximum(fitted[:, j:], least)
        return np.clip(fitted, 0, 1)

    def extremes(self, directions: Floats) -> Floats:
        """Corners: zeros, then ones."""
        zeros = np.c_[np.zeros(len(directions)), directions.cumsum(axis=1)].argmin(axis=1)
        return (np.arange(self.width) >= zeros[:, None]).astype(float)


class Ball(Convex):
    """The unit ball, ‖x‖ ≤ 1."""

    def __init__(self, width: int) -> None:
        self.width, self.volume = width, ball_volume(width)
        self.walls = Walls(np.zeros((0, width)), np.zeros(0), True)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        points = sobol(count, self.width, rng)
        room = np.ones(count)
        grid = -np.cos(np.linspace(0, np.pi, TABLE_SIZE))
        for axis in range(self.width):
            # Across the ball that is left, a coordinate has a symmetric beta distribution. A
            # table inverts it to 1e-7, and fifty times faster than `betaincinv`.
            shape = (self.width - axis + 1) / 2
            share = np.interp(points[:, axis], betainc(shape, shape, (1 + grid) / 2), grid)
            points[:, axis] = room * share
            room = room * np.sqrt(1 - share**2)
        return points

    def project(self, points: Floats) -> Floats:
        # The extra ulps keep a rounded norm from exceeding 1.
        return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True) * (1 + 1e-15), 1)

    def extremes(self, directions: Floats) -> Floats:
        return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def is_box(space: Space) -> bool:
    """Whether a space is a cube, or a rectangle along the axes."""
    if isinstance(space, Cube):
        return True
    low, high = space.bounds
    return space.planar and bool(space.volume > BOX_FILL * np.prod(high - low))
