"""Starts for a region of islands, by set covering.

A site cannot slide across the sea, so a descent keeps each on its island, and a hop of one site
seldom mends how they are shared out. Set covering among a few places on land is made for just that
choice. Its covers are only rough, and each is then taken down to its local minimum.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.kernels.cover import find_cover
from minimax.methods.covering.set_cover import incidence
from minimax.methods.search.descent import PASSES
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.methods.search.tournament import Layout, best_of
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import one_in_each_square

#: Tuned: a trial has a place for a site in each square whose side is the radius over the first of
#: these, and a point to cover in each of the second.
PLACE_DETAIL, POINT_DETAIL = 10, 6
#: Tuned: they are drawn from the coast, and from so many samples for each site.
SAMPLES_PER_SITE = 200
#: Tuned: an attempt at a cover makes so many visits to a point for each site. From the first that
#: fails, a trial descends from so many attempts.
VISITS_PER_SITE, MISSES = 4e5, 7
#: Tuned: after a cover, the limit falls to this share of its radius.
TIGHTENING = 0.99
#: Tuned: a descent goes on while it may come within this share of the trial's best.
PROMISING = 0.01
#: Tuned: trials come in rounds of so many, until so many agree on the best, or the rounds are over.
#: Beyond so many sites, or with less effort, there are fewer.
TRIALS, AGREEING, MOST_ROUNDS, USUAL_SITES = 4, 2, 3, 25
#: Tuned: radii agree if they differ by a smaller share.
AGREEMENT = 2e-4
#: Tuned: with fewer islands than this, or than there are sites, the tournament does as well alone.
FEWEST_ISLANDS = 20


def is_archipelago(space: Polygon, n: int) -> bool:
    shape = space.target.shape
    return bool(shape.area and shapely.get_num_geometries(shape) >= max(FEWEST_ISLANDS, n))


class CoverStarts:
    """A `Seeding` by independent trials of set covering, each among its own random places."""

    def __init__(self, descent: RadiusDescent, effort: float, rng: np.random.Generator) -> None:
        self.descent, self.rng = descent, rng
        share = min(effort, 1) * min(USUAL_SITES / descent.n, 1)
        self.most_trials = max(2, 2 * round(share * MOST_ROUNDS * TRIALS / 2))
        #: The share of the first tournament's trials that are done.
        self.fraction = 0.0
        space, target, spacing = descent.space, descent.target, descent.scale / PLACE_DETAIL / 2
        inland = target.sample(SAMPLES_PER_SITE * descent.n)
        #: Points on the coast and inland: of what is to be covered, and of where sites may go.
        self.to_cover = self.allowed = target.fence(spacing), inland
        if space is not target:
            self.allowed = space.fence(spacing), space.project(inland)

    def __call__(self, best: Layout, played: int) -> Iterator[list[Layout]]:
        found: list[Layout] = []
        for done in range(0, self.most_trials, TRIALS):
            generators = self.rng.spawn(min(TRIALS, self.most_trials - done))
            trials = self.descent.workers.map(partial(self._trial, best.score), generators)
            found += filter(None, trials)
            self.fraction = max(self.fraction, (done + len(trials)) / self.most_trials)
            yield found
            scores = np.array([layout.score for layout in found])
            if np.sum(scores <= scores.min(initial=np.inf) * (1 + AGREEMENT)) >= AGREEING:
                return

    def _thinned(
        self, kinds: tuple[Floats, Floats], side: float, rng: np.random.Generator
    ) -> Floats:
        """A random point in each square of a random grid: on the coast, if the square has any."""
        points = np.vstack([rng.permutation(some) for some in kinds])
        chart = self.descent.space.to_chart(points) + side * rng.random(2)
        return points[one_in_each_square(chart, side)]

    def _trial(self, limit: float, rng: np.random.Generator) -> Layout | None:
        """The best local minimum below some near misses of a limit that no cover is found for."""
        descent = self.descent
        places = self._thinned(self.allowed, limit / PLACE_DETAIL, rng)
        points = self._thinned(self.to_cover, limit / POINT_DETAIL, rng)
        if len(places) <= descent.n or descent.workers.late:
            return None
        problem = _Covering(points, places, descent.space.fixed, limit)
        chosen = rng.choice(len(places), descent.n, replace=False)
        best: Layout | None = None
        misses = 0
        while misses < MISSES and not descent.workers.late:
            descent.workers.check()
            covered = problem.improve(chosen, rng)
            if covered and problem.tighten(chosen) and not misses:
                continue
            cutoff = best.score * (1 + PROMISING) if best else np.inf
            found, _ = descent.settle(descent.space.to_chart(places[chosen]), PASSES[1:], cutoff)
            if found:
                best = best_of(best, found)
            misses += 1
            chosen = rng.choice(len(places), descent.n, replace=False)
        return best


class _Covering:
    """Whether some places can bring all points within a limit, which only ever falls."""

    def __init__(self, points: Floats, places: Floats, fixed: Floats, limit: float) -> None:
        self.points, self.places = points, places
        self.to_fixed = (
            KDTree(fixed).query(points)[0] if len(fixed) else np.full(len(points), np.inf)
        )
        self.pairs = KDTree(points).sparse_distance_matrix(
            KDTree(places), limit, output_type="coo_matrix"
        )
        self._set_limit(limit)

    def _set_limit(self, limit: float) -> None:
        pairs, self.limit = self.pairs, limit
        near = (pairs.data < limit) & (self.to_fixed[pairs.row] >= limit)
        entries = np.ones(near.sum(), bool), (pairs.row[near], pairs.col[near])
        covers = sparse.csr_array(entries, pairs.shape)
        # A point that no place would cover is left to the descent.
        covers = covers[np.flatnonzero(np.diff(covers.indptr))]
        self.by_place, self.by_point = incidence(covers.T.tocsr()), incidence(covers)

    def improve(self, chosen: Ints, rng: np.random.Generator) -> bool:
        """Swap some chosen places for others, for a while. Returns whether they now cover all."""
        weights = np.ones(len(self.by_point.starts) - 1, np.int64)
        seed, most = int(rng.integers(2**31)), int(VISITS_PER_SITE * len(chosen))
        return find_cover(self.by_place, self.by_point, chosen, weights, seed, most)[0]

    def tighten(self, chosen: Ints) -> bool:
        """Lower the limit to beat a cover. Returns False if it is as low as can be of use."""
        nearest = np.minimum(KDTree(self.places[chosen]).query(self.points)[0], self.to_fixed)
        if nearest.max() >= self.limit or not nearest.max():
            return False
        self._set_limit(TIGHTENING * nearest.max())
        return True
