"""Planar spaces with a planner's rules: what to cover, where to build, and what stands already."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.kernels.gaps import Gaps
from minimax.kernels.outline import OUTSIDE, Outline, split_rings
from minimax.spaces.polygon import Polygon, lift
from minimax.spaces.space import Farthest, spread_bound


class Dots(Polygon):
    """Points to cover, as rings of one vertex with nothing inside, so the same kernels serve."""

    def __init__(self, chart: Floats, curvature: float) -> None:
        # Up one column and down the next, so that the walk from cell to cell is short.
        column = np.floor(chart[:, 0] * np.sqrt(len(chart)) / 4)
        self.chart = chart[np.lexsort((chart[:, 1] * (-1) ** (column % 2), column))]
        super().__init__(shapely.multipoints(self.chart), curvature)

    @cached_property
    def outline(self) -> Outline:
        chart = np.repeat(self.chart, 2, axis=0)
        lifted, convex = lift(chart, self.curvature), np.ones(len(chart), bool)
        chains, bulge = split_rings(chart, lifted, np.arange(0, len(chart) + 1, 2))
        nowhere = np.full((1, 1), OUTSIDE, np.int8)
        return Outline(chart, lifted, convex, chains, bulge, nowhere, float(self.curvature), False)

    def simplified(self, tolerances: Iterable[float]) -> dict[float, Outline]:
        return dict.fromkeys(tolerances, self.outline)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        """Each point as often as any other, give or take one."""
        order = (rng or np.random.default_rng(0)).permutation(len(self.chart))
        return self.from_chart(self.chart[np.resize(order, count)])


class Sited(Polygon):
    """Its own shape is where sites may go; distances are those of `target` from all stations."""

    def __init__(
        self, allowed: Polygon, target: Polygon, fixed: Floats, candidates: Floats | None
    ) -> None:
        super().__init__(allowed.shape, allowed.curvature)
        self.outline, self._target, self.candidates = allowed.outline, target, candidates
        # A station that serves nothing today never will, and would only slow the search.
        self.fixed = fixed[np.unique(target.gaps(fixed).sites)] if len(fixed) else fixed
        self._tree = None if candidates is None else KDTree(candidates)

    @property
    def target(self) -> Polygon:
        return self._target

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        return self.target.sample(count, rng)

    def project(self, points: Floats) -> Floats:
        if self._tree is None:
            return super().project(points)
        return self._tree.data[self._tree.query(points)[1]]

    def gaps(self, sites: Floats, share: float = 0.0) -> Gaps:
        return self.target.gaps(np.vstack([sites, self.fixed]), share)

    def farthest(self, sites: Floats) -> Farthest:
        return self.target.farthest(np.vstack([sites, self.fixed]))

    def lower_bound(self, n: int) -> float:
        points = self.target.landmarks(1000 + 3 * n)
        by_area = np.sqrt(self.target.volume / (np.pi * (n + len(self.fixed))))
        return max(by_area, spread_bound(points, n, self.fixed))
