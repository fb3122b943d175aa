"""The three questions that every space answers."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from minimax.arrays import Floats


class Farthest(NamedTuple):
    radius: float
    point: Floats
    exact: bool


class Space(ABC):
    #: How many coordinates a point has.
    width: int
    #: Whether the space is a surface, where `farthest` is exact and takes microseconds.
    planar = False

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        """Uniform Sobol' points of the space, scrambled if there is an `rng`."""

    @abstractmethod
    def project(self, points: Floats) -> Floats:
        """The nearest point of the space to each point."""

    @abstractmethod
    def farthest(self, sites: Floats) -> Farthest:
        """The point of the space that is farthest from its nearest site."""

    def estimate(self, sites: Floats) -> Farthest:
        """Like `farthest`, but quick enough for a progress display."""
        return self.farthest(sites)


def sobol(count: int, width: int, rng: np.random.Generator | None) -> Floats:
    """The first `count` Sobol' points of the unit cube."""
    engine = qmc.Sobol(width, scramble=rng is not None, rng=rng)
    # In two draws, because SciPy warns about a first draw that is not a power of two.
    return np.concatenate([engine.random(1), engine.random(count - 1)])
