"""The three questions that every space answers."""

import math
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
    #: Its area or volume, or a lower bound on it.
    volume: float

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

    def landmarks(self, count: int) -> Floats:
        """Points all over the space, with its extremities among them."""
        return self.sample(count)

    def lower_bound(self, n: int) -> float:
        """A radius that no n sites can beat, proven in two ways.

        The n balls must together have the space's volume. And of any n + 1 points, two share a
        site, which is at least half their spacing from one of them.
        """
        p = 2 if self.planar else self.width
        ball = math.pi ** (p / 2) / math.gamma(p / 2 + 1)
        by_volume = (self.volume / (n * ball)) ** (1 / p)
        return max(by_volume, _spacing(self.landmarks(1000 + 3 * n), n + 1) / 2)


def _spacing(points: Floats, count: int) -> float:
    """The least distance among `count` points, each chosen as far as can be from those before."""
    columns = np.ascontiguousarray(points.T)
    chosen = np.square(points - points.mean(axis=0)).sum(axis=1).argmax()
    squares = np.full(len(points), np.inf)
    for _ in range(count - 1):
        squares = np.minimum(squares, np.square(columns - columns[:, chosen, None]).sum(axis=0))
        chosen = squares.argmax()
    return float(np.sqrt(squares[chosen]))


def sobol(count: int, width: int, rng: np.random.Generator | None) -> Floats:
    """The first `count` Sobol' points of the unit cube."""
    engine = qmc.Sobol(width, scramble=rng is not None, rng=rng)
    # In two draws, because SciPy warns about a first draw that is not a power of two.
    return np.concatenate([engine.random(1), engine.random(count - 1)])
