"""A space of more dimensions in which some sites stand already, such as an experiment's runs."""

from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.space import Farthest


class Conditional(AscentSpace):
    """The conditional p-centre problem in a `whole` space. The `fixed` sites may lie outside it."""

    def __init__(self, whole: AscentSpace, fixed: Floats) -> None:
        self.whole, self.fixed = whole, fixed
        self.width, self.volume, self.walls = whole.width, whole.volume, whole.walls

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        return self.whole.sample(count, rng)

    def project(self, points: Floats) -> Floats:
        return self.whole.project(points)

    def landmarks(self, count: int) -> Floats:
        return self.whole.landmarks(count)

    def projection_points(self, axes: Sequence[int], count: int) -> tuple[Floats, Floats]:
        return self.whole.projection_points(axes, count)

    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        return self.whole.starts(self.network(sites), count, rng)

    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        """A fixed site cannot move, and so has no weight in a peak."""
        peaks = self.whole.peaks(self.network(sites), starts)
        free = peaks.sites < len(sites)
        return peaks._replace(sites=peaks.sites * free, weights=peaks.weights * free)

    def ascend(self, sites: Floats, rounds: int) -> Farthest:
        return self.whole.ascend(self.network(sites), rounds)

    def farthest(self, sites: Floats) -> Farthest:
        return self.whole.farthest(self.network(sites))
