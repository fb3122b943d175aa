"""Fresh starts for the search: patterns on a plane, and scattered sites in any space."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.search.descent import PASSES
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.spaces.space import Space

#: Tuned: the samples that stand for the region: so many for each site, and at least so many.
POINTS_PER_SITE, LEAST_POINTS = 30, 500
#: Tuned, in hexagon radii: how far the hull is simplified before patterns are aligned with its
#: sides, and how far an islet must be from all samples to get a site of its own.
HULL_DETAIL = 0.2
OUTPOST_DISTANCE = 2
#: Tuned: a fresh start fills the gaps with a probability of the first for each existing station,
#: over n. Failing that, it is at random with a probability of the second over n.
GAP_START_WEIGHT, RANDOM_START_WEIGHT = 4, 6
#: Tuned: the probability that a pattern is aligned with a side of the hull, the least area of its
#: cell as a share of the area for each site, and the deviation of its aspect's logarithm.
ALIGNED = 0.5
LEAST_CELL = 0.97
ASPECT_DEVIATION = 0.08
#: Derived: the square of the diameter of the unit disc, in which every planar space lies.
FARTHEST_SQUARE = 4.0


def direction(angle: float) -> Floats:
    return np.array([np.cos(angle), np.sin(angle)])


def into_gaps(points: Floats, fixed: Floats, n: int, rng: np.random.Generator) -> Floats:
    """Each site in turn at one of some points, most likely one that is far from all other sites."""
    sites = np.empty((n, points.shape[1]))
    squares = cdist(points, fixed, "sqeuclidean").min(axis=1, initial=FARTHEST_SQUARE)
    for site in sites:
        site[:] = points[(squares * rng.random(len(squares))).argmax()]
        squares = np.minimum(squares, np.square(points - site).sum(axis=1))
    return sites


class ScatteredStarts:
    """Starts in any number of dimensions."""

    def __init__(self, space: Space, n: int) -> None:
        self.n, self.fixed = n, space.fixed.reshape(-1, space.width)
        self.points = space.sample(max(POINTS_PER_SITE * n, LEAST_POINTS))

    def fresh(self, rng: np.random.Generator) -> Floats:
        return into_gaps(self.points, self.fixed, self.n, rng)


class PlanarStarts:
    """Starts in the chart of a region."""

    def __init__(self, descent: RadiusDescent) -> None:
        space, self.n = descent.target, descent.n
        self.descent, self.area = descent, space.shape.area
        self.points = space.to_chart(space.sample(max(POINTS_PER_SITE * self.n, LEAST_POINTS)))
        # A pattern may be aligned with a side of the hull, most likely a long one.
        hull = shapely.get_coordinates(space.hull.simplify(HULL_DETAIL * descent.scale))
        sides = np.diff(hull, axis=0)
        self.angles = np.arctan2(sides[:, 1], sides[:, 0])
        weights = np.square(sides).sum(axis=1) + 1e-300
        self.chances = weights / weights.sum()
        self.outposts = self._outposts()

    def _outposts(self) -> Floats:
        """A place on each group of islets that no site of a pattern would serve."""
        descent = self.descent
        corners = descent.outlines[PASSES[0].detail * descent.scale].chart
        apart = KDTree(np.vstack([self.points, descent.fixed])).query(corners)[0]
        chosen: list[int] = []
        most = self.n // 2 if self.area else 0
        while len(chosen) < most and apart.max() > OUTPOST_DISTANCE * descent.scale:
            chosen.append(apart.argmax())
            apart = np.minimum(apart, np.linalg.norm(corners - corners[chosen[-1]], axis=1))
        return corners[chosen]

    def fresh(self, rng: np.random.Generator) -> Floats:
        """A new start, with a site on each far group of islets."""
        sites = self._start(rng)
        if len(self.outposts):
            sites[rng.choice(self.n, len(self.outposts), replace=False)] = self.outposts
        return sites

    def _start(self, rng: np.random.Generator) -> Floats:
        """A hexagonal pattern, the best for a large area; for few sites, often a random one."""
        # A pattern would ignore the stations that exist, and says nothing about a list of points.
        if not self.area or rng.random() < GAP_START_WEIGHT * len(self.descent.fixed) / self.n:
            return into_gaps(self.points, self.descent.fixed, self.n, rng)
        if rng.random() < RANDOM_START_WEIGHT / self.n:
            return self.points[rng.choice(len(self.points), self.n, replace=False)]
        return self._hexagonal(rng)

    def _hexagonal(self, rng: np.random.Generator) -> Floats:
        """The centroids of the n fullest cells of a random hexagonal pattern."""
        aligned = rng.random() < ALIGNED
        angle = rng.choice(self.angles, p=self.chances) if aligned else rng.uniform(0, np.pi)
        axes = np.array([direction(angle), direction(angle + np.pi / 2)])
        cell = self.area / self.n * rng.uniform(LEAST_CELL, 1 + 1 / np.sqrt(self.n))
        aspect = np.sqrt(3) / 2 * np.exp(rng.normal(0, ASPECT_DEVIATION))
        period = np.sqrt(cell / aspect) * np.array([1, 2 * aspect])
        # The pattern is two rectangular grids, the second offset by half a period.
        at = np.einsum("ij,kj", self.points, axes) / period + rng.random(2)
        first, second = np.round(at), np.floor(at) + 0.5
        nearer = ((np.square(at - first) - np.square(at - second)) * period**2).sum(axis=1) < 0
        node = np.where(nearer[:, None], first, second)
        keys = node[:, 0] * 1e6 + node[:, 1]  # One number for each node.
        _, owner, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        middles = np.column_stack([np.bincount(owner, x) / sizes for x in self.points.T])
        fullest = middles[np.argsort(-sizes, kind="stable")[: self.n]]
        spare = rng.choice(len(self.points), self.n - len(fullest), replace=False)
        return np.vstack([fullest, self.points[spare]])
