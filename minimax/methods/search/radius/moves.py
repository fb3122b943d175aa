"""Where the search tries next: fresh patterns, and ways to disturb a good design."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.search.descent import LAST_DIGITS, PASSES
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.methods.search.tournament import Layout

#: Tuned: at first a hop may lengthen the radius by about TEMPERATURE / n of itself, where n counts
#: as at least FEW_SITES.
TEMPERATURE = 0.2
FEW_SITES = 10
#: Tuned: the descent from a fresh start, and that after a hop, begins at one of so many first
#: passes, at random.
SCOUT_PASSES, HOP_PASSES = 2, 3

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
#: Derived: the square of the diameter of the unit disc, in which every space lies.
FARTHEST_SQUARE = 4.0

#: Tuned: the kinds of hop, and the probability of each.
HOPS = {"relocate": 0.15, "shake some": 0.25, "slide": 0.25, "cross": 0.25, "shake all": 0.1}
#: Tuned: the site to relocate is, of so many, the one that is nearest to so many neighbours. Each
#: gap's width is multiplied by up to GAP_NOISE, so that the widest is not always chosen.
SITES_COMPARED, NEIGHBOURS = 3, 3
GAP_NOISE = 1.1
#: Tuned: the range of the number of sites in a neighbourhood, and their shake in radii.
NEIGHBOURHOOD = 2, 10
SHAKE_SOME = 0.5
#: Tuned, as ranges in radii: a patch's width, how far it slides, and the shake of a whole design.
PATCH_WIDTH = 2, 5
SLIDE = 0.5, 1.5
SHAKE_ALL = 0.1, 0.5
#: Tuned: in a cross, each parent gives at least this share of the sites, rounded down.
LEAST_PARENT_SHARE = 0.25


def _direction(angle: float) -> Floats:
    return np.array([np.cos(angle), np.sin(angle)])


class Moves:
    """The `Explorer` for the radius on a plane: fresh starts and hops, each with its descent.

    All points are in the chart.
    """

    def __init__(self, descent: RadiusDescent) -> None:
        space, self.n = descent.target, descent.n
        self.descent, self.area = descent, space.shape.area
        self.points = space.to_chart(space.sample(max(POINTS_PER_SITE * self.n, LEAST_POINTS)))
        self.temperature = TEMPERATURE / max(self.n, FEW_SITES)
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
            return self._into_gaps(rng)
        if rng.random() < RANDOM_START_WEIGHT / self.n:
            return self.points[rng.choice(len(self.points), self.n, replace=False)]
        return self._hexagonal(rng)

    def _hexagonal(self, rng: np.random.Generator) -> Floats:
        """The centroids of the n fullest cells of a random hexagonal pattern."""
        aligned = rng.random() < ALIGNED
        angle = rng.choice(self.angles, p=self.chances) if aligned else rng.uniform(0, np.pi)
        axes = np.array([_direction(angle), _direction(angle + np.pi / 2)])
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

    def _into_gaps(self, rng: np.random.Generator) -> Floats:
        """Each site in turn at a random point, most likely one that is far from all others."""
        sites = np.empty((self.n, 2))
        to_fixed = cdist(self.points, self.descent.fixed, "sqeuclidean")
        squares = to_fixed.min(axis=1, initial=FARTHEST_SQUARE)
        for site in sites:
            site[:] = self.points[(squares * rng.random(len(squares))).argmax()]
            squares = np.minimum(squares, np.square(self.points - site).sum(axis=1))
        return sites

    def disturb(self, layout: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        """A layout's sites after one hop of a random kind."""
        radius, sites = layout.score, layout.sites.copy()
        apart = np.linalg.norm(sites - sites[rng.integers(self.n)], axis=1)
        way = _direction(rng.uniform(0, 2 * np.pi))
        kind = list(HOPS)[rng.choice(len(HOPS), p=list(HOPS.values()))]
        if kind == "relocate":  # A crowded site goes to a wide gap.
            some = rng.integers(self.n, size=SITES_COMPARED)
            spacing = np.sort(cdist(sites[some], sites))[:, : 1 + NEIGHBOURS].sum(axis=1)
            widths, places = self.descent.gaps(sites)
            wide = (widths * rng.uniform(1, GAP_NOISE, len(widths))).argmax()
            sites[some[spacing.argmin()]] = places[wide]
        elif kind == "shake some":  # A neighbourhood is shaken.
            near = np.argsort(apart)[: rng.integers(*NEIGHBOURHOOD)]
            sites[near] += rng.normal(0, SHAKE_SOME * radius, (len(near), 2))
        elif kind == "slide":  # A patch slides.
            share = np.exp(-np.square(apart / (radius * rng.uniform(*PATCH_WIDTH))))
            sites += share[:, None] * way * radius * rng.uniform(*SLIDE)
        elif kind == "cross":  # One side comes from another design.
            fewest = int(LEAST_PARENT_SHARE * self.n)
            cut = rng.integers(fewest, self.n - fewest)
            sites = sites[np.argsort(sites @ way)]
            sites[cut:] = donor.sites[np.argsort(donor.sites @ way)[cut:]]
        else:  # Everything is shaken.
            sites += rng.normal(0, radius * rng.uniform(*SHAKE_ALL), sites.shape)
        return sites

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        return self.descent.settle(self.fresh(rng), PASSES[rng.integers(SCOUT_PASSES) :], cutoff)

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        sites = self.disturb(here, donor, rng)
        cutoff = here.score * (1 + temperature * rng.exponential())
        layout, work = self.descent.settle(sites, PASSES[rng.integers(HOP_PASSES) :], cutoff)
        if layout is not None and layout.score < cutoff:
            return layout, work
        return None, work

    def sharpen(self, layout: Layout) -> Layout | None:
        return self.descent.settle(layout.sites, LAST_DIGITS, level=layout.score)[0]
