"""The descent on the radius in a cube, a simplex or a ball of more than two dimensions."""

import zlib
from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.peak_pool import (
    CLIMB_WORK,
    Pool,
    PoolDescent,
    Search,
    descend_on_peaks,
    new_pool,
    with_more_peaks,
)
from minimax.methods.search.descent import LAST_DIGITS, PASSES, Pass
from minimax.methods.search.tournament import Layout, best_of
from minimax.methods.workers import Workers
from minimax.spaces.ascent import AscentSpace

#: Tuned: scattered sites have about so many wide gaps each in three dimensions, and this many times
#: as many with each one more. A pool has room for so many times that number, and so many more.
GAPS_PER_SITE, GAP_GROWTH = 3.5, 2.2
ROOM_FACTOR, LEAST_ROOM = 2.0, 64
#: Tuned: climbs start from so many points. Most are pressed against the walls, by stretching the
#: space up to this many times about its middle, since gaps on edges are the hardest to find.
STARTS, MOST_STRETCH = 8192, 4
#: Tuned: the climbs for each gap that is expected: before a descent, to check its end, and to be
#: sure of a radius.
FIRST_CLIMBS, CHECK_CLIMBS, SURE_CLIMBS = 2, 6, 30
#: Tuned: if a check finds a gap that is wider by this share, the last pass is made again, at most
#: so many times.
MISSED, MOST_REPEATS = 1e-4, 2
#: Tuned: the most evaluations in a pass.
PASS_EVALUATIONS = 150
#: Tuned: where an evaluation is dearer than this many on a plane, the last digits are not sought.
DEAR_EVALUATION = 30
#: Tuned: the work of a call from Python, in evaluations on a plane.
CALL_WORK = 3
#: Tuned: each site has more gaps than on a plane, so every pass is this many times softer.
SOFTER = 3.0


def expected_gaps(space: AscentSpace, n: int) -> float:
    return (n + len(space.fixed)) * GAPS_PER_SITE * GAP_GROWTH ** (space.width - 3)


def _gap_work(space: AscentSpace, n: int) -> float:
    """What following one gap costs, in evaluations on a plane."""
    p = space.width
    return (40 + p**3 / 3 + p * (n + len(space.fixed)) / 4) / 2500


def evaluation_work(space: AscentSpace, n: int) -> float:
    """About what one evaluation of the radius costs, in evaluations on a plane."""
    return expected_gaps(space, n) * _gap_work(space, n)


class ConvexDescent:
    """Local minima of the continuous p-centre problem in a convex space.

    A score is the widest gap that was found, and so may fall short of the radius until `sharpen`.
    """

    def __init__(self, space: AscentSpace, n: int, workers: Workers) -> None:
        assert space.walls is not None
        self.space, self.walls, self.n, self.workers = space, space.walls, n, workers
        self.expected, self.gap_work = expected_gaps(space, n), _gap_work(space, n)
        self.room = int(ROOM_FACTOR * self.expected) + LEAST_ROOM
        rng = np.random.default_rng(0)
        inner = space.sample(STARTS, rng)
        middle, stretch = inner.mean(axis=0), MOST_STRETCH ** rng.random((STARTS, 1))
        self.starts = np.ascontiguousarray(space.project(middle + stretch * (inner - middle)))

    def _begin(self, sites: Floats) -> tuple[Floats, Search, Pool]:
        """The network, and an empty pool. The random starts depend only on the sites."""
        network = np.array(self.space.network(sites), order="C")
        seed = zlib.crc32(network.tobytes()) << 32
        pool = new_pool(self.room, self.space.width)
        return network, Search(self.starts, np.array([seed], np.uint64)), pool

    def _climb(
        self, network: Floats, pool: Pool, search: Search, each: float
    ) -> tuple[Pool, float]:
        """The pool after some climbs for `each` gap that is expected, and the work."""
        self.workers.check()
        climbs = int(each * (self.expected + LEAST_ROOM / 4))
        pool = with_more_peaks(self.walls, network, pool, search, climbs)
        return pool, CALL_WORK + CLIMB_WORK * climbs * self.gap_work

    def measure(self, sites: Floats, climbs: float = CHECK_CLIMBS) -> Layout:
        sites = self.space.project(sites)
        network, search, pool = self._begin(sites)
        return Layout(_widest(self._climb(network, pool, search, climbs)[0]), sites)

    def gaps(self, sites: Floats) -> tuple[Floats, Floats]:
        network, search, pool = self._begin(sites)
        pool = self._climb(network, pool, search, FIRST_CLIMBS)[0]
        return pool.distance[: pool.size[0]], pool.point[: pool.size[0]]

    def _pass(
        self, network: Floats, pool: Pool, search: Search, each: Pass, evaluations: int
    ) -> tuple[PoolDescent, float]:
        """One call of L-BFGS, and its work. The usual width of a gap stands for r₀."""
        self.workers.check()
        softness = SOFTER * each.softness * float(np.median(pool.distance[: pool.size[0]]))
        limits = softness * self.n, each.patience * softness, evaluations
        found = descend_on_peaks(self.walls, network, self.n, pool, search, *limits)
        return found, CALL_WORK + found.work * self.gap_work

    def begin(self, evaluations: int, sites: Floats) -> tuple[Layout, float]:
        """The start of a descent, scored by the radius that it promises; and the work."""
        network, search, pool = self._begin(self.space.project(sites))
        pool, work = self._climb(network, pool, search, FIRST_CLIMBS)
        found, more = self._pass(
            network, pool, search, PASSES[1], min(evaluations, PASS_EVALUATIONS)
        )
        return Layout(found.predicted_value, found.sites[: self.n]), work + more

    def settle(
        self,
        sites: Floats,
        passes: Sequence[Pass],
        cutoff: float = np.inf,
        check: float = CHECK_CLIMBS,
    ) -> tuple[Layout | None, float]:
        network, search, pool = self._begin(self.space.project(sites))
        pool, work = self._climb(network, pool, search, FIRST_CLIMBS)
        for number, each in enumerate([*passes, *[passes[-1]] * MOST_REPEATS], 1):
            found, more = self._pass(network, pool, search, each, PASS_EVALUATIONS)
            network, pool, work = found.sites, found.pool, work + more
            if found.predicted_value > cutoff * (1 + each.margin):
                return None, work
            if number >= len(passes) or self.workers.late:
                known = _widest(pool)
                pool, more = self._climb(network, pool, search, check)
                work += more
                if _widest(pool) <= known * (1 + MISSED) or self.workers.late:
                    break
        return Layout(_widest(pool), self.space.project(network[: self.n])), work

    def sharpen(self, layout: Layout) -> Layout:
        sure = self.measure(layout.sites, SURE_CLIMBS)
        passes = [PASSES[-1]] if sure.score > layout.score * (1 + MISSED) else []
        if self.expected * self.gap_work < DEAR_EVALUATION:
            passes += LAST_DIGITS
        if not passes:
            return sure
        return best_of(sure, self.settle(layout.sites, passes, check=SURE_CLIMBS)[0])


def _widest(pool: Pool) -> float:
    return float(pool.distance[: pool.size[0]].max())
