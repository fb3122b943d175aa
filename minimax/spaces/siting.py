"""Planar spaces with a planner's rules: what to cover, where to build, and what stands already."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError

from minimax.arrays import Floats, Ints
from minimax.kernels.gaps import Gaps
from minimax.kernels.outline import OUTSIDE, Outline, split_rings
from minimax.kernels.z_order import z_order
from minimax.spaces.polygon import Polygon, lift
from minimax.spaces.space import LANDMARKS, LANDMARKS_PER_SITE, Farthest, spread_bound

#: Tuned: a simplified list keeps one point in each square of this many times the tolerance.
THIN = 4
#: Chosen: no grid is finer than this, so that the numbers of its squares stay distinct.
LEAST_SIDE = 1e-6
#: Tuned: a search begins on a thinned list if it has this many points, and no more than this share
#: of them is left.
FEWEST_TO_THIN, MOST_LEFT = 20_000, 0.25

#: Tuned: with this many points for each site, a list may be treated as the area that it fills.
DENSE = 200
#: Tuned: that area is triangulated from a point in each square of a grid with so many squares for
#: each site, and along its edge from a grid that is so many times finer.
SQUARES_PER_SITE = 100
EDGE_REFINEMENT = 5
#: Tuned: a triangle is part of it if no side is as long as so many squares. The triangles must
#: fill this share of the squares that hold a point.
LONGEST_SIDE = 2.5
LEAST_FILLED = 0.7


def _cells(chart: Floats, side: float) -> Floats:
    """A number for the square of a grid that each point is in."""
    return np.floor((chart + 2) / max(side, LEAST_SIDE)) @ [2**22, 1]


def one_in_each_square(chart: Floats, side: float) -> Ints:
    """The row of the first of the points in each square of a grid."""
    return np.unique(_cells(chart, side), return_index=True)[1]


def _one_in_each(chart: Floats, side: float) -> Floats:
    return chart[one_in_each_square(chart, side)]


class DemandPoints(Polygon):
    """A list of points to be covered, in place of an area.

    It is a polygon whose rings have one vertex each and nothing inside, so the same kernels serve.
    """

    def __init__(self, chart: Floats, curvature: float) -> None:
        keys = z_order(chart)
        self._order = np.argsort(keys, kind="stable")
        self.chart, self._keys = chart[self._order], keys[self._order]
        # Its shape is only ever asked for its area and its extent.
        hull = shapely.convex_hull(shapely.linestrings(np.vstack([chart, chart[:1]])))
        super().__init__(shapely.multipoints(shapely.get_coordinates(hull)), curvature)

    @cached_property
    def tree(self) -> KDTree:
        """A k-d tree of the points, in the coordinates of the space."""
        return KDTree(self.from_chart(self.chart), balanced_tree=False, compact_nodes=False)

    def rows_of(self, gaps: Floats) -> Ints:
        """Which of the points, as they were given, these gaps are."""
        return np.sort(self._order[self.tree.query(gaps[:, : self.width])[1]])

    @cached_property
    def outline(self) -> Outline:
        chart = np.repeat(self.chart, 2, axis=0)
        lifted, convex = lift(chart, self.curvature), np.ones(len(chart), bool)
        chains, bulge = split_rings(chart, lifted, np.arange(0, len(chart) + 1, 2), self._keys)
        nowhere = np.full((1, 1), OUTSIDE, np.int8)
        return Outline(chart, lifted, convex, chains, bulge, nowhere, float(self.curvature), False)

    def simplified(self, tolerances: Iterable[float]) -> dict[float, Outline]:
        thinned = self
        outlines = {}
        for tolerance in sorted(set(tolerances)):
            if tolerance:
                few = _one_in_each(thinned.chart, THIN * tolerance)
                if len(few) < len(thinned.chart) / 2:
                    thinned = DemandPoints(few, self.curvature)
            outlines[tolerance] = thinned.outline
        return outlines

    def filled(self, n: int) -> Polygon | None:
        """The area that the points fill, if they are dense enough for it to stand in for them."""
        if len(self.chart) < DENSE * n or not self.hull.area:
            return None
        side = np.sqrt(self.hull.area / (SQUARES_PER_SITE * n))
        cells, first, cell = np.unique(
            _cells(self.chart, side), return_index=True, return_inverse=True
        )
        # A square is on the edge if one of its eight neighbours is empty.
        steps = _cells(np.array(list(product([-1.0, 0, 1], repeat=2))) - 2, 1)
        on_edge = np.isin(cells[:, None] + steps, cells).sum(axis=1) < len(steps)
        edge = _one_in_each(self.chart[on_edge[cell]], side / EDGE_REFINEMENT)
        few = np.vstack([self.chart[first], edge])
        try:
            corners = few[Delaunay(few).simplices]
        except QhullError:
            return None
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        triangles = shapely.polygons(corners[longest < LONGEST_SIDE * side])
        areas = shapely.area(triangles)
        if areas.sum() < LEAST_FILLED * len(cells) * side**2:
            return None
        return Polygon(shapely.coverage_union_all(triangles[areas > 0]).buffer(0), self.curvature)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        """Each point as often as any other, give or take one."""
        if rng is None:
            rng = np.random.default_rng(0)
        order = rng.permutation(len(self.chart))
        return self.from_chart(self.chart[np.resize(order, count)])


class SitingSpace(Polygon):
    """The conditional p-centre problem, in which some stations stand already.

    New sites go in the space's own shape, or only at `candidates` if there are any. The radius is
    the largest distance from a point of `target` to the nearest site, new or `fixed`.
    """

    def __init__(
        self, allowed: Polygon, target: Polygon, fixed: Floats, candidates: Floats | None
    ) -> None:
        super().__init__(allowed.shape, allowed.curvature)
        self.outline, self._target, self.candidates = allowed.outline, target, candidates
        # A station that serves nothing today never will, and would only slow the search.
        serving = np.unique(target.gaps(fixed).sites) if len(fixed) else np.empty(0, np.int64)
        self.fixed, self.idle = fixed[serving], np.delete(fixed, serving, axis=0)
        self._tree = None if candidates is None else KDTree(candidates)

    @property
    def target(self) -> Polygon:
        return self._target

    def thinned(self, side: float) -> "SitingSpace":
        """The space with one point to cover in each square, if that leaves far fewer; or itself."""
        target = self.target
        if not isinstance(target, DemandPoints) or len(target.chart) < FEWEST_TO_THIN:
            return self
        few = _one_in_each(target.chart, side)
        if len(few) > MOST_LEFT * len(target.chart):
            return self
        other = copy(self)
        other._target = DemandPoints(few, self.curvature)
        return other

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        return self.target.sample(count, rng)

    def project(self, points: Floats) -> Floats:
        if self._tree is None:
            return super().project(points)
        return self._tree.data[self._tree.query(points)[1]]

    def gaps(self, sites: Floats, share: float = 0.0) -> Gaps:
        return self.target.gaps(self.network(sites), share)

    def farthest(self, sites: Floats) -> Farthest:
        return self.target.farthest(self.network(sites))

    def lower_bound(self, n: int) -> float:
        points = self.target.landmarks(LANDMARKS + LANDMARKS_PER_SITE * n)
        by_area = np.sqrt(self.target.volume / (np.pi * (n + len(self.fixed))))
        return max(by_area, spread_bound(points, n, self.fixed))
