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

#: Chosen: the Sobol' points that are tested at first, and the least share of them that must pass.
PROBES = 2**16
LEAST_SHARE = 0.002
#: Chosen: the most points that are drawn at once.
LARGEST_BATCH = 2**16
#: Chosen: a point outside is bisected so many times, towards the nearest of so many points inside.
BISECTIONS = 16
ANCHORS = 8192
#: Tuned: a climb starts from the farthest of this many random points.
DRAWS_PER_START = 4
#: Tuned: a climb's steps, as shares of the distance to the nearest site.
CLIMB_STEPS = np.geomspace(0.4, 0.003, 16)


class Constrained(AscentSpace):
    """{x in [0, 1]^p: allows(x)}. It is sampled by rejection, and climbed by random steps."""

    #: Sampling cannot prove a volume, and the lower bound must be proven.
    volume = 0.0

    def __init__(self, width: int, allows: Callable[[Floats], Flags]) -> None:
        self.width, self.allows = width, allows
        probes = sobol(PROBES, width, None)
        self._inner = probes[allows(probes)]
        self.share = len(self._inner) / PROBES
        if self.share < LEAST_SHARE:
            raise InputError(
                f"The constraint allows only {self.share:.3%} of the box, too little to sample. "
                "Narrow the ranges, and write an equality by leaving one factor out.",
                "constraint",
            )
        self._tree = KDTree(self._inner[:ANCHORS])

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        engine = Sobol(self.width, scramble=rng is not None, rng=rng)
        found: list[Floats] = []
        batch = min(LARGEST_BATCH, 2 ** (int(np.log2(count / self.share)) + 2))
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
            for _ in range(BISECTIONS):
                middle = (inside + outside) / 2
                good = self.allows(middle)[:, None]
                inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
            points[lost] = inside
        return points

    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        points = self._inner[rng.integers(len(self._inner), size=DRAWS_PER_START * count)]
        return points[np.argsort(-cdist(points, sites, "sqeuclidean").min(axis=1))[:count]]

    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        """Climb by ever shorter random steps. Each peak's gradient goes to its nearest site."""
        rng = np.random.default_rng(0)
        points = starts.copy()
        squares = cdist(points, sites, "sqeuclidean").min(axis=1)
        for step in CLIMB_STEPS:
            noise = rng.normal(size=points.shape) * step * np.sqrt(squares / self.width)[:, None]
            tries = np.clip(points + noise, 0, 1)
            found = cdist(tries, sites, "sqeuclidean").min(axis=1)
            better = (found > squares) & self.allows(tries)
            points[better], squares[better] = tries[better], found[better]
        owners = cdist(points, sites, "sqeuclidean").argmin(axis=1)[:, None]
        return Peaks(np.sqrt(squares), points, owners, np.ones(owners.shape))
