"""What every space offers: samples of itself, its nearest point, and its farthest from sites."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import qmc

from minimax.arrays import Floats, Ints

#: Derived: C(8, 4), so all the projections of the paper's eight dimensions, for any one k.
MAX_PROJECTIONS = 70
#: Chosen: the landmarks that stand for a space in its bounds, and how many more for each site
#: in the lower bound.
LANDMARKS = 1000
LANDMARKS_PER_SITE = 3
#: Chosen: for each point wanted of a projection, how many samples are thinned down.
OVERSAMPLING = 8


class Farthest(NamedTuple):
    """The point farthest from its nearest site, that distance, and whether both are exact."""

    radius: float
    point: Floats
    exact: bool


class Space(ABC):
    """A set X to be covered, in coordinates of order 1.

    The radius of sites m₁ … mₙ is max over x in X of minᵢ ‖x − mᵢ‖. Making it least is the
    p-centre problem of facility location, and gives the minimax design of experiments.
    """

    #: How many coordinates a point has.
    width: int
    #: Whether the space is a surface, where `farthest` is exact and takes microseconds.
    planar = False
    #: Its area or volume, or a lower bound on it.
    volume: float
    #: Sites that stand already, and the only points that new ones may take, if any.
    fixed: Floats = np.empty((0, 0))
    candidates: Floats | None = None
    #: Others that stand already, but are the nearest to no point.
    idle: Floats = np.empty((0, 0))

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        """Uniform Sobol' points of the space, scrambled if there is an `rng`."""

    @abstractmethod
    def project(self, points: Floats) -> Floats:
        """The nearest point of the space to each point."""

    @abstractmethod
    def farthest(self, sites: Floats) -> Farthest:
        """The point of the space that is farthest from its nearest site."""

    @abstractmethod
    def far_points(self, sites: Floats) -> tuple[Floats, Floats]:
        """Points among which is the farthest from the sites, and their distances."""

    @abstractmethod
    def reaches(self, sites: Floats) -> Floats:
        """For each site, the distance to the farthest point that it serves: the paper's d_i."""

    @property
    def dimension(self) -> int:
        """How many of the coordinates are free; on a sphere, the height is not."""
        return 2 if self.planar else self.width

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """About the least and the greatest value of each free coordinate."""
        points = self.landmarks(LANDMARKS)[:, : self.dimension]
        return points.min(axis=0), points.max(axis=0)

    def network(self, sites: Floats) -> Floats:
        """Some sites, and then those that stand already."""
        return np.vstack([sites, self.fixed]) if len(self.fixed) else sites

    def to_chart(self, points: Floats) -> Floats:
        """The coordinates in which sites are moved. Only on a sphere are they others."""
        return points

    def from_chart(self, chart: Floats) -> Floats:
        return chart

    def from_axes(self, points: Floats) -> Floats:
        """The points of the space that have these free coordinates."""
        return self.project(points)

    def error_margin(self, radius: float) -> float:
        """How far `reaches` may fall short of the distances that the user is given."""
        return 0.0

    def projection_points(self, axes: Sequence[int], count: int) -> tuple[Floats, Floats]:
        """Points spread evenly over the projection on some axes, and points at its extremes."""
        draws = count if len(axes) == self.dimension else OVERSAMPLING * count
        points = self.sample(draws)[:, list(axes)]
        if len(axes) < self.dimension:
            # Projected samples crowd where the space is thick, so keep one in each cell of a grid.
            cells = (points - points.min(axis=0)) / (np.ptp(points, axis=0) + 1e-300)
            cells = np.floor(cells * (count / 2) ** (1 / len(axes)))
            points = points[np.unique(cells, axis=0, return_index=True)[1]]
        return points, self.landmarks(count // 4)[:, list(axes)]

    def estimate(self, sites: Floats) -> Farthest:
        """Like `farthest`, but quick enough for a progress display."""
        return self.farthest(sites)

    def landmarks(self, count: int) -> Floats:
        """Points all over the space, with its extremities among them."""
        return self.sample(count)

    def lower_bound(self, n: int) -> float:
        """A radius that no n sites can beat, proven in two ways.

        The sites' balls must together have the space's volume. And of any n + 1 points, two share a
        site, which is at least half their spacing from one of them.
        """
        p = self.dimension
        by_volume = (self.volume / ((n + len(self.fixed)) * ball_volume(p))) ** (1 / p)
        points = self.landmarks(LANDMARKS + LANDMARKS_PER_SITE * n)
        return max(by_volume, spread_bound(points, n, self.fixed))


def projections(p: int, k: int) -> list[tuple[int, ...]]:
    """The sets of k axes: all of them, or always the same random ones."""
    if math.comb(p, k) <= MAX_PROJECTIONS:
        return list(itertools.combinations(range(p), k))
    rng = np.random.default_rng(k)
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < MAX_PROJECTIONS:
        chosen.add(tuple(sorted(rng.choice(p, k, replace=False).tolist())))
    return sorted(chosen)


def ball_volume(p: int) -> float:
    return math.pi ** (p / 2) / math.gamma(p / 2 + 1)


def spread_bound(points: Floats, n: int, fixed: Floats) -> float:
    """A radius that no n new sites can beat, shown by n + 1 points chosen far from each other.

    Either one of them is served by a fixed site, or two share a new one.
    """
    columns = np.ascontiguousarray(points.T)
    # For each point, the square of the bound that would hold if it were chosen next.
    if len(fixed):
        bounds = KDTree(fixed).query(points)[0] ** 2
        chosen = bounds.argmax()
    else:
        bounds = np.full(len(points), np.inf)
        chosen = np.square(points - points.mean(axis=0)).sum(axis=1).argmax()
    for _ in range(n):
        bounds = np.minimum(bounds, np.square(columns - columns[:, chosen, None]).sum(axis=0) / 4)
        chosen = bounds.argmax()
    return float(np.sqrt(bounds[chosen]))


def distinct(candidates: Floats, sites: Floats) -> Ints:
    """For each site in turn, the nearest candidate that is still free."""
    chosen = KDTree(candidates).query(sites)[1]
    for index in np.setdiff1d(np.arange(len(sites)), np.unique(chosen, return_index=True)[1]):
        squares = np.square(candidates - sites[index]).sum(axis=1)
        squares[chosen] = np.inf
        chosen[index] = squares.argmin()
    return chosen


def sobol(count: int, width: int, rng: np.random.Generator | None) -> Floats:
    """The first `count` Sobol' points of the unit cube."""
    engine = qmc.Sobol(width, scramble=rng is not None, rng=rng)
    # In two draws, because SciPy warns about a first draw that is not a power of two.
    return np.concatenate([engine.random(1), engine.random(count - 1)])
