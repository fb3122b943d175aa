"""The part of the unit cube that passes a test, about which nothing else is known."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.stats.qmc import Sobol

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.kernels.climb import Peaks
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.space import sobol

PROBES = 2**16


class Constrained(AscentSpace):
    #: Sampling cannot prove a volume, and the lower bound must be proven.
    volume = 0.0

    def __init__(self, width: int, allows: Callable[[Floats], Flags]) -> None:
        self.width, self.allows = width, allows
        probes = sobol(PROBES, width, None)
        self._inner = probes[allows(probes)]
        self.share = len(self._inner) / PROBES
        if self.share < 0.002:
            raise InputError(
                f"The constraint allows only {self.share:.3%} of the box, too little to sample. "
                "Narrow the ranges, and write an equality by leaving one factor out.",
                "constraint",
            )
        self._tree = KDTree(self._inner[:8192])

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        engine = Sobol(self.width, scramble=rng is not None, rng=rng)
        found: list[Floats] = []
        batch = 2 ** min(16, int(np.log2(count / self.share)) + 2)
        while sum(map(len, found)) < count:
            points = engine.random(batch)
            found.append(points[self.allows(points)])
        return np.vstack(found)[:count]

    def project(self, points: Floats) -> Floats:
        """A near point of the space, by bisection towards a sample."""
        points = np.clip(points, 0, 1)
        lost = np.flatnonzero(~self.allows(points))
        if len(lost):
            outside, inside = points[lost], self._inner[self._tree.query(points[lost])[1]]
            for _ in range(16):
                middle = (inside + outside) / 2
                good = self.allows(middle)[:, None]
                inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
            points[lost] = inside
        return points

    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        points = self._inner[rng.integers(len(self._inner), size=4 * count)]
        return points[np.argsort(-cdist(points, sites, "sqeuclidean").min(axis=1))[:count]]

    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        """A random search with shrinking steps. Each peak's gradient goes to its nearest site."""
        rng, points = np.random.default_rng(0), starts.copy()
        squares = cdist(points, sites, "sqeuclidean").min(axis=1)
        for step in np.geomspace(0.4, 0.003, 16):
            noise = rng.normal(size=points.shape) * step * np.sqrt(squares / self.width)[:, None]
            tries = np.clip(points + noise, 0, 1)
            found = cdist(tries, sites, "sqeuclidean").min(axis=1)
            better = (found > squares) & self.allows(tries)
            points[better], squares[better] = tries[better], found[better]
        owners = cdist(points, sites, "sqeuclidean").argmin(axis=1)[:, None]
        return Peaks(np.sqrt(squares), points, owners, np.ones(owners.shape))
