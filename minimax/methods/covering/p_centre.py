"""The p-centre problem by set covering, with a proof that the answer is best if one can be had.

    minimise  max over the points x to cover of  minᵢ ‖x − mᵢ‖,  for sites m₁ … mₙ

The field's p is n here. In the *vertex* problem the sites are chosen among candidates, and in the
*continuous* one they may go anywhere.

Beating a radius is a set-covering problem over some *demand* points. A local search solves it
while it can, and HiGHS then either solves it or proves that nothing can. Whenever a cover of the
demand points leaves a wider gap somewhere else, that place becomes a demand point too. So a proof
holds for the whole space.
"""

from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.kernels.cover import MOVE_OVERHEAD, find_cover
from minimax.methods.covering.highs import minimise
from minimax.methods.covering.set_cover import FromAnywhere, FromCandidates, SetCover, incidence
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints
from minimax.spaces.space import Space, distinct

#: Chosen: radii that differ by a smaller share count as equal, and a smaller radius counts as 0.
TIE = 1e-9
ZERO_RADIUS = 1e-9
#: Tuned: each cover adds as demand points at most its n widest gaps, and this many more.
EXTRA_GAPS = 10
#: Tuned: if a list has over this many times the points that can be afforded, none are taken at
#: first.
MOST_SURPLUS = 4

#: Chosen: the local search's visits to a point between two snapshots.
BURST = 10_000_000
#: Tuned: the local search gives up after this many times n² moves with no gain, or after this share
#: of the work, whichever is less.
PATIENCE = 50
MOST_STALLED = 0.5
#: Tuned: the overhead of lowering the limit, in visits to a point.
TIGHTEN_OVERHEAD = 500_000
#: Chosen: the local search's share of a time limit and of the progress bar, and the share of the
#: bar that it fills by giving up.
LOCAL_SHARE = 0.8
STALLED_SHARE = 0.5

#: Chosen: how long HiGHS may take over candidates in a standard run.
PROOF_SECONDS = 5


class CoverBudget(NamedTuple):
    """What a run at standard effort may spend."""

    #: Visits to a point, in all.
    work: float
    #: What it costs to work out a pair of a point and a place anew, in the same unit.
    pair_cost: float
    proof_seconds: float


#: Tuned: for the vertex problem, and for the continuous one, whose places are found anew each time.
VERTEX_BUDGET = CoverBudget(work=1.5e9, pair_cost=15, proof_seconds=PROOF_SECONDS)
CONTINUOUS_BUDGET = CoverBudget(work=1.5e9, pair_cost=150, proof_seconds=3)


def _every_row_covered(matrix: sparse.csr_array) -> bool:
    return bool(np.diff(matrix.indptr).all())


def _solve(
    covers: sparse.csr_array, n: int, seconds: float, workers: Workers
) -> tuple[Ints | None, bool]:
    """At most n columns that cover every row; or None, and whether it is proven that none do."""
    ones = np.ones(covers.shape[1])
    rules = [LinearConstraint(covers.astype(float), lb=1), LinearConstraint(ones, ub=n)]
    # Any cover will do, so the gap that is allowed is as wide as can be.
    values, bound = minimise(
        ones, ones, Bounds(0, 1), rules, workers, time_limit=seconds, mip_rel_gap=1.0
    )
    return None if values is None else np.flatnonzero(values > 0.5), bound == np.inf


def _first_points(problem: SetCover, sites: Floats, limit: float) -> Floats:
    """Of a list to cover, as many as can be afforded, the farthest from the sites first."""
    space = problem.space
    if isinstance(space, Finite):
        points = space.points
    elif isinstance(space, Polygon) and isinstance(space.target, DemandPoints):
        points = space.target.tree.data
    else:
        return sites[:0]
    if len(space.fixed):
        points = points[KDTree(space.fixed).query(points)[0] >= limit]
    most = problem.affordable_points(len(sites))
    if len(points) > MOST_SURPLUS * most:
        return sites[:0]
    return points[np.argsort(-KDTree(sites).query(points)[0], kind="stable")[:most]]


def choose_among(
    candidates: Floats,
    space: Space,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """The vertex p-centre problem: ever better choices, from the candidates nearest to `sites`."""
    problem = FromCandidates(space, candidates)
    start = candidates[distinct(candidates, sites)]
    return shrink_radius_by_set_cover(problem, start, VERTEX_BUDGET, settings, rng, workers)


def cover_from_anywhere(
    space: Polygon, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """The continuous p-centre problem for a list of points: ever better sites, from `sites`."""
    assert isinstance(space.target, DemandPoints)
    problem = FromAnywhere(space, space.target)
    for step in shrink_radius_by_set_cover(
        problem, sites, CONTINUOUS_BUDGET, settings, rng, workers
    ):
        yield step._replace(stage="polish")


def shrink_radius_by_set_cover(
    problem: SetCover,
    sites: Floats,
    standard: CoverBudget,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better sites. The last step says whether they are proven to be optimal."""
    search = PCentreSearch(problem, sites, standard, EFFORTS[settings.effort], rng, workers)
    optimal = yield from search.run()
    yield search.step(1.0, optimal)


class PCentreSearch:
    """A search for the p-centre by a series of set-covering problems, with ever lower limits."""

    #: The columns of the problem that are chosen just now, which may or may not be a cover.
    chosen: Ints

    def __init__(
        self,
        problem: SetCover,
        sites: Floats,
        standard: CoverBudget,
        effort: float,
        rng: np.random.Generator,
        workers: Workers,
    ) -> None:
        self.problem, self.rng, self.workers = problem, rng, workers
        self.standard, self.effort = standard, effort
        self.n = len(sites)
        self.best, self.radius = sites, problem.space.farthest(sites).radius
        problem.add(_first_points(problem, sites, self.radius), urgent=False)
        #: The local search's work in all, and since it last lowered the radius.
        self.budget = Budget.of_run(workers, standard.work * effort, LOCAL_SHARE)
        self.stall = Budget(1)
        self.proof_seconds = standard.proof_seconds * effort
        self._count = count(1)

    def step(self, fraction: float, optimal: bool = False) -> Step:
        return Step("covering", next(self._count), fraction, self.best, optimal)

    def run(self) -> Generator[Step, None, bool]:
        """Yields the best sites so far, and returns whether they are proven to be optimal."""
        problem = self.problem
        cover: Floats | None = self.best  # Sites that have yet to be judged in the whole space.
        from_highs = False
        done = 0.0
        while self.radius > ZERO_RADIUS:
            if cover is not None:
                self._learn_from(cover, urgent=from_highs)
                self._tighten(cover)
                if not _every_row_covered(problem.covers):
                    # Some point has no nearer place. That is a proof, unless a barred one is.
                    return not _every_row_covered(problem.conclusive)
            done = max(
                done, LOCAL_SHARE * self.budget.fraction, STALLED_SHARE * self.stall.fraction
            )
            yield self.step(done)
            from_highs = max(self.stall.fraction, self.budget.fraction) >= 1
            if from_highs:
                covered, impossible = self._solve_exactly()
                if not covered:
                    return impossible
            else:
                covered = self._search_locally()
            cover = problem.sites_at(self.chosen) if covered else None
        return True

    @property
    def limit(self) -> float:
        """The radius to beat."""
        return self.radius * (1 - TIE)

    def _learn_from(self, sites: Floats, urgent: bool) -> None:
        """Keep some sites if they are the best yet, and make their widest gaps demand points."""
        points, distances = self.problem.space.far_points(sites)
        if distances.max() < self.radius:
            self.best, self.radius = sites, distances.max()
            self.stall.spent = 0
        widest = np.argsort(-distances)[: self.n + EXTRA_GAPS]
        self.problem.add(points[widest[distances[widest] >= self.limit]], urgent)

    def _tighten(self, sites: Floats) -> None:
        """Set up the problem of beating the best radius, with the places like `sites` chosen."""
        self.chosen = self.problem.tighten(self.limit, sites)
        covers = self.problem.covers
        self._by_set, self._by_point = incidence(covers.T.tocsr()), incidence(covers)
        self.budget.spend(self.standard.pair_cost * covers.nnz + TIGHTEN_OVERHEAD)
        # A move visits each point of each place that would cover one point.
        move_cost = covers.nnz**2 / max(np.prod(covers.shape), 1) + self.n + MOVE_OVERHEAD
        patience = min(MOST_STALLED * self.standard.work, PATIENCE * self.n**2 * move_cost)
        self.stall.work = self.effort * patience

    def _search_locally(self) -> bool:
        """One burst of swaps in `chosen`. Returns whether it is now a cover."""
        weights = self.problem.weights
        seed = int(self.rng.integers(2**31))
        most = int(min(BURST, self.stall.work) + len(weights)) + 1
        covered, work = find_cover(self._by_set, self._by_point, self.chosen, weights, seed, most)
        self.budget.spend(work)
        self.stall.spend(work)
        return covered

    def _solve_exactly(self) -> tuple[bool, bool]:
        """Give the hardest points to HiGHS.

        Returns whether `chosen` now covers them, and whether it is proven that no choice can.
        """
        problem = self.problem
        time_left = self.workers.time_left
        if time_left is not None and self.standard.proof_seconds:
            self.proof_seconds = time_left
        self.proof_seconds = min(self.proof_seconds, self.workers.until_limit)
        if self.proof_seconds <= 0:
            return False, False
        clock = Budget(0, self.proof_seconds)
        hardest = problem.conclusive[problem.hardest()]
        found, impossible = _solve(hardest, self.n, self.proof_seconds, self.workers)
        if found is None:
            return False, impossible
        if found.max() >= len(problem.places):  # It needs a place that is barred.
            return False, False
        self.proof_seconds *= 1 - clock.fraction
        # The cover may have fewer than n places. The last choice makes up the number.
        others = self.chosen[~np.isin(self.chosen, found)]
        self.chosen = np.r_[found, others, self.chosen][: self.n]
        return True, False
