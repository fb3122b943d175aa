"""The exact radius of a planar space as a landscape, and the way down to a local minimum."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.descent import descend
from minimax.kernels.gaps import find_gaps
from minimax.kernels.outline import clamp
from minimax.methods.search.tournament import Layout
from minimax.methods.workers import Workers
from minimax.spaces.polygon import Polygon


class Pass(NamedTuple):
    """One descent. Lengths are in r₀, the radius that a hexagonal pattern would have."""

    softness: float  # μ / n
    detail: float  # how far the outline may be simplified
    patience: float  # the gain, beside the softness, under which the descent ends
    margin: float  # the share by which a start may trail the radius to beat, and still go on


PASSES = (
    Pass(0.3, 0.03, 0.01, 0.06),
    Pass(0.03, 0.01, 0.003, 0.02),
    Pass(0.004, 0.002, 0.005, 0.003),
    Pass(3e-4, 2e-4, 0.01, 0.0),
)
LAST_DIGITS = (Pass(3e-5, 0.0, 0.002, np.inf), Pass(1e-6, 0.0, 0.002, np.inf))


class RadiusDescent:
    def __init__(self, space: Polygon, n: int, workers: Workers) -> None:
        self.space, self.n, self.workers = space, n, workers
        self.target, self.fixed = space.target, space.to_chart(space.fixed)
        # In a strip or on small islands, the area says little about the radius.
        self.scale = max(
            np.sqrt(self.target.shape.area / (2.6 * (n + len(self.fixed)))),
            space.lower_bound(n),
            1e-6,
        )
        self.outlines = self.target.simplified(s.detail * self.scale for s in PASSES + LAST_DIGITS)

    def _all(self, sites: Floats) -> Floats:
        return np.concatenate([sites, self.fixed])

    def measure(self, sites: Floats) -> Layout:
        """The nearest legal sites, scored by their exact radius."""
        sites = clamp(self.space.outline, sites)
        gaps, count = find_gaps(self.target.outline, self._all(sites), 1.0)
        return Layout(float(gaps.distance[:count].max()), sites)

    def gaps(self, sites: Floats) -> tuple[Floats, Floats]:
        """Roughly how wide each gap is, and where."""
        gaps, count = find_gaps(self.outlines[PASSES[0].detail * self.scale], self._all(sites), 0.0)
        return gaps.distance[:count], self.space.to_chart(gaps.point[:count])

    def settle(
        self, sites: Floats, passes: Sequence[Pass], cutoff: float = np.inf, level: float = 0.0
    ) -> tuple[Layout | None, int]:
        """The local minimum below some sites, unless it cannot beat `cutoff`; and the work done."""
        work, sites = 0, self._all(sites)
        # Short calls keep a large design quick to stop.
        burst = int(np.clip(150_000 / len(sites), 30, 1000))
        for each in passes:
            mu = each.softness * self.n * self.scale
            tolerance = each.patience * each.softness * self.scale
            outline = self.outlines[each.detail * self.scale]
            allowed = outline if self.space is self.target else self.space.outline
            for _ in range(1000 // burst):
                self.workers.check()
                sites, predicted_value, level, evaluations = descend(
                    outline, allowed, sites, self.n, mu, level, tolerance, burst
                )
                work += evaluations + 5
                if evaluations < burst:
                    break
            if predicted_value > cutoff * (1 + each.margin):
                return None, work
        return self.measure(sites[: self.n]), work
