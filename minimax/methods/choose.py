"""Choose n sites from a list of candidates, and prove the choice best if that can be done.

Beating a radius is a set-covering problem over some *demand* points. A local search solves it
while it can, and HiGHS then either solves it or proves that nothing can. Whenever a cover of the
demand points leaves a wider gap somewhere else, that place becomes a demand point too. So a proof
holds for the whole space.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.kernels.cover import Incidence, find_cover
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.space import distinct

#: Moves of the local search between two snapshots.
MOVES = 500
#: Radii that differ by a smaller share count as equal.
TIE = 1e-9
#: How often the local search may run in a standard run.
ROUNDS = 1200
#: The most pairs of a point and a candidate near it that HiGHS is given.
MAX_PAIRS = 100_000
#: How long HiGHS may take in a standard run.
PROOF_SECONDS = 5


class Demand:
    """Points to cover, each with the candidates that are nearer to it than a falling limit."""

    def __init__(self, candidates: Floats) -> None:
        self.candidates = candidates
        self.columns, self.distances = np.empty(0, np.int32), np.empty(0)
        self.starts, self.weights = np.zeros(1, np.int32), np.empty(0, np.int64)
        self.limit = np.inf

    def tighten(self, limit: float) -> None:
        if limit < self.limit:
            keep, self.limit = self.distances < limit, limit
            self.starts = np.r_[0, keep.cumsum()][self.starts].astype(np.int32)
            self.columns, self.distances = self.columns[keep], self.distances[keep]

    def add(self, points: Floats, urgent: bool) -> None:
        apart = cdist(points, self.candidates)
        near = apart < self.limit
        self.starts = np.r_[self.starts, self.starts[-1] + near.sum(axis=1).cumsum()].astype(
            np.int32
        )
        self.columns = np.r_[self.columns, np.nonzero(near)[1].astype(np.int32)]
        self.distances = np.r_[self.distances, apart[near]]
        self.weights = np.r_[
            self.weights, np.full(len(points), self.weights.max(initial=1) if urgent else 1)
        ]

    def hardest(self) -> Ints:
        """The points most often left uncovered. What cannot cover these cannot cover all."""
        order = np.argsort(-self.weights, kind="stable")
        return order[: max(1, np.searchsorted(np.diff(self.starts)[order].cumsum(), MAX_PAIRS))]

    def matrix(self) -> sparse.csr_array:
        shape = len(self.weights), len(self.candidates)
        return sparse.csr_array(
            (np.ones(len(self.columns), bool), self.columns, self.starts), shape
        )


def _incidence(matrix: sparse.csr_array) -> Incidence:
    return Incidence(np.asarray(matrix.indptr, np.int32), np.asarray(matrix.indices, np.int32))


def _solve(covers: sparse.csr_array, n: int, seconds: float) -> tuple[Ints | None, bool]:
    """At most n columns that cover every row; or None, and whether it is proven that none do."""
    ones = np.ones(covers.shape[1])
    rules = [LinearConstraint(covers.astype(float), lb=1), LinearConstraint(ones, ub=n)]
    # Any cover will do, so the gap that is allowed is as wide as can be.
    options = {"time_limit": seconds, "mip_rel_gap": 1.0}
    # Presolve does not watch the clock, and on a large problem can take many times the limit.
    options["presolve"] = covers.nnz < 20_000
    result = milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=rules, options=options)
    return None if result.x is None else np.flatnonzero(result.x > 0.5), result.status == 2


def choose_among(
    candidates: Floats,
    space: Finite | Polygon,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better choices for covering a space, starting from the candidates nearest to `sites`."""
    n, effort, steps = len(sites), EFFORTS[settings.effort], count(1)
    best = distinct(candidates, sites)
    chosen, radius = best.copy(), space.farthest(candidates[best]).radius
    # The local search gives up after this many moves with no gain; HiGHS, after its time.
    patience = effort * min(40 * len(candidates), 30_000)
    proof_seconds = PROOF_SECONDS * effort

    def step(fraction: float, optimal: bool = False) -> Step:
        return Step("covering", next(steps), fraction, candidates[best], optimal)

    demand, rounds = Demand(candidates), Budget(ROUNDS * effort, workers.time_left)
    stall, done = Budget(patience), 0.0
    changed, solved, given_up = True, False, False
    while radius > 0:
        if changed:
            points, distances = space.far_points(candidates[chosen])
            if distances.max() < radius:
                best, radius = chosen.copy(), distances.max()
                stall.spent = 0
            demand.tighten(radius * (1 - TIE))
            widest = np.argsort(-distances)[: n + 10]
            demand.add(points[widest[distances[widest] >= demand.limit]], urgent=solved)
            covers = demand.matrix()
            if not np.diff(covers.indptr).all():
                break  # Some point has no candidate that is nearer.
            by_set, by_point = _incidence(covers.T.tocsr()), _incidence(covers)
        done = max(done, 0.8 * rounds.fraction, 0.5 * stall.fraction)
        yield step(done)
        if max(stall.fraction, rounds.fraction / 0.8) < 1:
            changed = find_cover(
                by_set, by_point, chosen, demand.weights, rng.integers(2**30, size=MOVES)
            )
            solved = False
            rounds.spend(1)
            stall.spend(MOVES / 10 if changed else MOVES)
            continue
        proof_seconds = proof_seconds if workers.time_left is None else workers.time_left
        if proof_seconds <= 0 or given_up:
            yield step(1.0)
            return
        clock = Budget(0, proof_seconds)
        found, proven = workers.wait_for(
            partial(_solve, covers[demand.hardest()], n, proof_seconds)
        )
        if proven:
            break
        proof_seconds *= 1 - clock.fraction
        changed = solved = found is not None
        given_up = not solved
        if found is not None:
            chosen = np.r_[found, np.setdiff1d(best, found)][:n]
    yield step(1.0, optimal=True)
