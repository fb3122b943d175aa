"""The planar descent on the exact radius, with no rule but where sites may go."""

from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.gaps import find_gaps
from minimax.kernels.outline import clamp
from minimax.methods.search.descent import LAST_DIGITS, PASSES, Pass, PassArguments, PlanarDescent
from minimax.methods.search.tournament import Layout, best_of
from minimax.methods.workers import Workers
from minimax.spaces.polygon import Polygon

#: The area of a regular hexagon of radius 1. Derived: 3√3 / 2, rounded.
HEXAGON_AREA = 2.6
#: The least r₀, for a list of points that needs no radius at all. Chosen.
LEAST_SCALE = 1e-6


class RadiusDescent(PlanarDescent):
    """Local minima of the continuous p-centre problem, for n sites in the chart of a space."""

    # Tuned.
    pass_evaluations, burst_size, call_work = 1000, 150_000, 5

    def __init__(self, space: Polygon, n: int, workers: Workers) -> None:
        super().__init__(workers)
        self.space, self.n = space, n
        self.target, self.fixed = space.target, space.to_chart(space.fixed)
        by_area = np.sqrt(self.target.shape.area / (HEXAGON_AREA * (n + len(self.fixed))))
        #: r₀. In a strip or on small islands, the area says little about the radius.
        self.scale = max(by_area, space.lower_bound(n), LEAST_SCALE)
        details = (each.detail * self.scale for each in PASSES + LAST_DIGITS)
        self.outlines = self.target.simplified(details)

    def _network(self, sites: Floats) -> Floats:
        return np.concatenate([sites, self.fixed])

    def arguments(self, each: Pass) -> PassArguments:
        target = self.outlines[each.detail * self.scale]
        allowed = target if self.space is self.target else self.space.outline
        mu = each.softness * self.n * self.scale
        tolerance = each.patience * each.softness * self.scale
        return PassArguments(target, allowed, None, None, mu, 0.0, 0.0, tolerance)

    def measure(self, sites: Floats) -> Layout:
        """The nearest legal sites, scored by their exact radius."""
        sites = clamp(self.space.outline, sites)
        gaps, count = find_gaps(self.target.outline, self._network(sites), 1.0)
        return Layout(float(gaps.distance[:count].max()), sites)

    def gaps(self, sites: Floats) -> tuple[Floats, Floats]:
        """Roughly how wide each gap is, and where."""
        roughest = self.outlines[PASSES[0].detail * self.scale]
        gaps, count = find_gaps(roughest, self._network(sites), 0.0)
        return gaps.distance[:count], self.space.to_chart(gaps.point[:count])

    def settle(
        self, sites: Floats, passes: Sequence[Pass], cutoff: float = np.inf, level: float = 0.0
    ) -> tuple[Layout | None, int]:
        """The local minimum below some sites, or None if it cannot beat `cutoff`; and the work."""
        network, work = self.run(self._network(sites), self.n, passes, cutoff, level)
        if network is None:
            return None, work
        return self.measure(network[: self.n]), work

    def sharpen(self, layout: Layout) -> Layout:
        return best_of(layout, self.settle(layout.sites, LAST_DIGITS, level=layout.score)[0])
