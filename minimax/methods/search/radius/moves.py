"""Where the search tries next: fresh starts, and ways to disturb a good design."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.search.descent import PASSES, Pass
from minimax.methods.search.radius.starts import PlanarStarts, ScatteredStarts, direction
from minimax.methods.search.tournament import Layout

#: Tuned: at first a hop may lengthen the radius by about TEMPERATURE / n of itself, where n counts
#: as at least FEW_SITES.
TEMPERATURE = 0.2
FEW_SITES = 10
#: Tuned: the descent from a fresh start, and that after a hop, begins at one of so many first
#: passes, at random.
SCOUT_PASSES, HOP_PASSES = 2, 3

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


class Descent(Protocol):
    """The way down to a local minimum of the radius, on a plane or in more dimensions."""

    n: int

    def measure(self, sites: Floats) -> Layout:
        """The nearest legal sites, scored by their radius."""

    def gaps(self, sites: Floats) -> tuple[Floats, Floats]:
        """Roughly how wide each gap is, and where."""

    def settle(
        self, sites: Floats, passes: Sequence[Pass], cutoff: float = np.inf
    ) -> tuple[Layout | None, float]:
        """The local minimum below some sites, or None if it cannot beat `cutoff`; and the work."""

    def sharpen(self, layout: Layout) -> Layout:
        """The same local minimum, to its last digits."""


def _any_way(p: int, rng: np.random.Generator) -> Floats:
    if p == 2:
        return direction(rng.uniform(0, 2 * np.pi))
    way = rng.normal(size=p)
    return way / np.linalg.norm(way)


class Moves:
    """The `Explorer` for the radius: fresh starts and hops, each with its descent.

    On a plane, all points are in the chart.
    """

    def __init__(self, descent: Descent, starts: PlanarStarts | ScatteredStarts) -> None:
        self.descent, self.starts, self.n = descent, starts, descent.n
        self.temperature = TEMPERATURE / max(self.n, FEW_SITES)

    def disturb(self, layout: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        """A layout's sites after one hop of a random kind."""
        radius, sites = layout.score, layout.sites.copy()
        apart = np.linalg.norm(sites - sites[rng.integers(self.n)], axis=1)
        p = sites.shape[1]
        way = _any_way(p, rng)
        shake = radius * np.sqrt(2 / p)  # Its length is then the same in any dimension.
        kind = list(HOPS)[rng.choice(len(HOPS), p=list(HOPS.values()))]
        if kind == "relocate":  # A crowded site goes to a wide gap.
            some = rng.integers(self.n, size=SITES_COMPARED)
            spacing = np.sort(cdist(sites[some], sites))[:, : 1 + NEIGHBOURS].sum(axis=1)
            widths, places = self.descent.gaps(sites)
            wide = (widths * rng.uniform(1, GAP_NOISE, len(widths))).argmax()
            sites[some[spacing.argmin()]] = places[wide]
        elif kind == "shake some":  # A neighbourhood is shaken.
            near = np.argsort(apart)[: rng.integers(*NEIGHBOURHOOD)]
            sites[near] += rng.normal(0, SHAKE_SOME * shake, (len(near), p))
        elif kind == "slide":  # A patch slides.
            share = np.exp(-np.square(apart / (radius * rng.uniform(*PATCH_WIDTH))))
            sites += share[:, None] * way * radius * rng.uniform(*SLIDE)
        elif kind == "cross":  # One side comes from another design.
            fewest = int(LEAST_PARENT_SHARE * self.n)
            cut = rng.integers(fewest, self.n - fewest)
            sites = sites[np.argsort(sites @ way)]
            sites[cut:] = donor.sites[np.argsort(donor.sites @ way)[cut:]]
        else:  # Everything is shaken.
            sites += rng.normal(0, shake * rng.uniform(*SHAKE_ALL), sites.shape)
        return sites

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        sites = self.starts.fresh(rng)
        return self.descent.settle(sites, PASSES[rng.integers(SCOUT_PASSES) :], cutoff)

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        sites = self.disturb(here, donor, rng)
        cutoff = here.score * (1 + temperature * rng.exponential())
        layout, work = self.descent.settle(sites, PASSES[rng.integers(HOP_PASSES) :], cutoff)
        if layout is not None and layout.score < cutoff:
            return layout, work
        return None, work

    def sharpen(self, layout: Layout) -> Layout:
        return self.descent.sharpen(layout)
