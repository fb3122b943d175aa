"""Where the search tries next: fresh patterns, and ways to disturb a good design."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.search.radius.descent import LAST_DIGITS, PASSES, RadiusDescent
from minimax.methods.search.tournament import Layout

#: At first a hop may lengthen the radius by about HEAT / n of itself.
TEMPERATURE = 0.2


def _direction(angle: float) -> Floats:
    return np.array([np.cos(angle), np.sin(angle)])


class Moves:
    def __init__(self, descent: RadiusDescent) -> None:
        space, self.n = descent.target, descent.n
        self.descent, self.area = descent, space.shape.area
        self.points = space.to_chart(space.sample(max(30 * self.n, 500)))
        self.temperature = TEMPERATURE / max(self.n, 10)
        hull = shapely.get_coordinates(space.hull.simplify(0.2 * descent.scale))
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
        while self.area and len(chosen) < self.n // 2 and apart.max() > 2 * descent.scale:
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
        if not self.area or rng.random() < 4 * len(self.descent.fixed) / self.n:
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
        fixed, sites = self.descent.fixed, np.empty((self.n, 2))
        squares = cdist(self.points, fixed, "sqeuclidean").min(axis=1, initial=4.0)
        for site in sites:
            site[:] = self.points[(squares * rng.random(len(squares))).argmax()]
            squares = np.minimum(squares, np.square(self.points - site).sum(axis=1))
        return sites

    def disturb(self, layout: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        radius, sites = layout.score, layout.sites.copy()
        apart = np.linalg.norm(sites - sites[rng.integers(self.n)], axis=1)
        way, kind = (
            _direction(rng.uniform(0, 2 * np.pi)),
            rng.choice(5, p=[0.15, 0.25, 0.25, 0.25, 0.1]),
        )
        if kind == 0:  # A crowded site goes to a wide gap.
            some = rng.integers(self.n, size=3)
            crowded = some[np.sort(cdist(sites[some], sites))[:, :4].sum(axis=1).argmin()]
            widths, places = self.descent.gaps(sites)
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
            sites[cut:] = donor.sites[np.argsort(donor.sites @ way)[cut:]]
        else:  # Everything is shaken.
            sites += rng.normal(0, radius * rng.uniform(0.1, 0.5), sites.shape)
        return sites

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        return self.descent.settle(self.fresh(rng), PASSES[rng.integers(2) :], cutoff)

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        sites = self.disturb(here, donor, rng)
        cutoff = here.score * (1 + temperature * rng.exponential())
        layout, work = self.descent.settle(sites, PASSES[rng.integers(3) :], cutoff)
        return layout if layout and layout.score < cutoff else None, work

    def sharpen(self, layout: Layout) -> Layout | None:
        return self.descent.settle(layout.sites, LAST_DIGITS, level=layout.score)[0]
