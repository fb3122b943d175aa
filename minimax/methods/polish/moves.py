"""Where the search tries next: fresh patterns, and ways to disturb a good design."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.polish.landscape import LAST_DIGITS, PASSES, Landscape
from minimax.methods.tournament import Layout

#: At first a hop may lengthen the radius by about HEAT / n of itself.
HEAT = 0.2


def _direction(angle: float) -> Floats:
    return np.array([np.cos(angle), np.sin(angle)])


class Moves:
    def __init__(self, landscape: Landscape) -> None:
        space, self.n = landscape.target, landscape.n
        self.landscape, self.area = landscape, space.shape.area
        self.points = space.to_chart(space.sample(max(30 * self.n, 500)))
        self.heat = HEAT / max(self.n, 10)
        hull = shapely.get_coordinates(space.hull.simplify(0.2 * landscape.scale))
        sides = np.diff(hull, axis=0)
        self.angles = np.arctan2(sides[:, 1], sides[:, 0])
        weights = np.square(sides).sum(axis=1) + 1e-300
        self.chances = weights / weights.sum()
        self.outposts = self._outposts()

    def _outposts(self) -> Floats:
        """A place on each group of islets that no site of a pattern would serve."""
        landscape = self.landscape
        corners = landscape.outlines[PASSES[0].detail * landscape.scale].chart
        apart = KDTree(np.vstack([self.points, landscape.fixed])).query(corners)[0]
        chosen: list[int] = []
        while self.area and len(chosen) < self.n // 2 and apart.max() > 2 * landscape.scale:
            chosen.append(apart.argmax())
            apart = np.minimum(apart, np.linalg.norm(corners - corners[chosen[-1]], axis=1))
        return corners[chosen]

    def fresh(self, rng: np.random.Generator) -> Floats:
        sites = self._pattern(rng)
        if count := len(self.outposts):
            sites[rng.choice(self.n, count, replace=False)] = self.outposts
        return sites

    def _pattern(self, rng: np.random.Generator) -> Floats:
        """A hexagonal pattern, the best for a large area; for few sites, often a random one."""
        # A pattern would ignore the stations that exist, and says nothing about a list of points.
        if not self.area or rng.random() < 4 * len(self.landscape.fixed) / self.n:
            return self._into_gaps(rng)
        if rng.random() < 6 / self.n:
            return self.points[rng.choice(len(self.points), self.n, replace=False)]
        aligned = rng.random() < 0.5
        angle = rng.choice(self.angles, p=self.chances) if aligned else rng.uniform(0, np.pi)
        axes = np.array([_direction(angle), _direction(angle + np.pi / 2)])
        cell = self.area / self.n * rng.uniform(0.97, 1 + 1 / np.sqrt(self.n))
        aspect = np.sqrt(3) / 2 * np.exp(rng.normal(0, 0.08))
        period = np.sqrt(cell / aspect) * np.array([1, 2 * aspect])
        # The pattern is two rectangular grids, the second offset by half a period.
        at = np.einsum("ij,kj", self.points, axes) / period + rng.random(2)
        first, second = np.round(at), np.floor(at) + 0.5
        nearer = ((np.square(at - first) - np.square(at - second)) * period**2).sum(axis=1) < 0
        node = np.where(nearer[:, None], first, second)
        _, owner, sizes = np.unique(node[:, 0] * 1e6 + node[:, 1], False, True, True)
        middles = np.column_stack([np.bincount(owner, x) / sizes for x in self.points.T])
        fullest = middles[np.argsort(-sizes, kind="stable")[: self.n]]
        spare = rng.choice(len(self.points), self.n - len(fullest), replace=False)
        return np.vstack([fullest, self.points[spare]])

    def _into_gaps(self, rng: np.random.Generator) -> Floats:
        """Each site in turn at a random point, most likely one that is far from all others."""
        fixed, sites = self.landscape.fixed, np.empty((self.n, 2))
        squares = cdist(self.points, fixed, "sqeuclidean").min(axis=1, initial=4.0)
        for site in sites:
            site[:] = self.points[(squares * rng.random(len(squares))).argmax()]
            squares = np.minimum(squares, np.square(self.points - site).sum(axis=1))
        return sites

    def disturb(self, layout: Layout, mate: Layout, rng: np.random.Generator) -> Floats:
        radius, sites = layout.score, layout.sites.copy()
        apart = np.linalg.norm(sites - sites[rng.integers(self.n)], axis=1)
        way, kind = (
            _direction(rng.uniform(0, 2 * np.pi)),
            rng.choice(5, p=[0.15, 0.25, 0.25, 0.25, 0.1]),
        )
        if kind == 0:  # A crowded site goes to a wide gap.
            some = rng.integers(self.n, size=3)
            crowded = some[np.sort(cdist(sites[some], sites))[:, :4].sum(axis=1).argmin()]
            widths, places = self.landscape.gaps(sites)
            sites[crowded] = places[(widths * rng.uniform(1, 1.1, len(widths))).argmax()]
        elif kind == 1:  # A neighbourhood is shaken.
            near = np.argsort(apart)[: rng.integers(2, 10)]
            sites[near] += rng.normal(0, 0.5 * radius, (len(near), 2))
        elif kind == 2:  # A patch slides.
            share = np.exp(-np.square(apart / (radius * rng.uniform(2, 5))))
            sites += share[:, None] * way * radius * rng.uniform(0.5, 1.5)
        elif kind == 3:  # One side comes from another design.
            cut = rng.integers(self.n // 4, self.n - self.n // 4)
            sites = sites[np.argsort(sites @ way)]
            sites[cut:] = mate.sites[np.argsort(mate.sites @ way)[cut:]]
        else:  # Everything is shaken.
            sites += rng.normal(0, radius * rng.uniform(0.1, 0.5), sites.shape)
        return sites

    def scout(self, bar: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        return self.landscape.settle(self.fresh(rng), PASSES[rng.integers(2) :], bar)

    def hop(
        self, here: Layout, mate: Layout, heat: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        sites = self.disturb(here, mate, rng)
        bar = here.score * (1 + heat * rng.exponential())
        layout, work = self.landscape.settle(sites, PASSES[rng.integers(3) :], bar)
        return layout if layout and layout.score < bar else None, work

    def sharpen(self, layout: Layout) -> Layout | None:
        return self.landscape.settle(layout.sites, LAST_DIGITS, level=layout.score)[0]
