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
from minimax.methods.base import Budget, Step, Workers
from minimax.settings import EFFORTS, Settings
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon

#: Moves of the local search between two snapshots.
MOVES = 500
#: Radii that differ by a smaller share count as equal.
TIE = 1e-9
#: How long HiGHS may take in a standard run.
PROOF_SECONDS = 5


def _incidence(matrix: sparse.csr_array) -> Incidence:
    return Incidence(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32))


def _solve(covers: sparse.csr_array, n: int, seconds: float) -> tuple[Ints | None, bool]:
    """At most n columns that cover every row; or None, and whether it is proven that none do."""
    ones = np.ones(covers.shape[1])
    rules = [LinearConstraint(covers.astype(float), lb=1), LinearConstraint(ones, ub=n)]
    # Any cover will do, so the gap that is allowed is as wide as can be.
    options = {"time_limit": seconds, "mip_rel_gap": 1.0}
    result = milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=rules, options=options)
    return None if result.x is None else np.flatnonzero(result.x > 0.5), result.status == 2


def distinct(candidates: Floats, sites: Floats) -> Ints:
    """For each site in turn, the nearest candidate that is still free."""
    chosen: list[int] = []
    for site in sites:
        squares = np.square(candidates - site).sum(axis=1)
        squares[chosen] = np.inf
        chosen.append(int(squares.argmin()))
    return np.array(chosen)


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

    apart, weights = np.empty((0, len(candidates)), np.float32), np.empty(0, np.int64)
    demand = np.empty((0, candidates.shape[1]))
    stall, changed, given_up, done = Budget(patience), True, False, 0.0
    while radius > 0:
        if changed:
            points, distances = space.far_points(candidates[chosen])
            if distances.max() < radius:
                best, radius = chosen.copy(), distances.max()
                stall.spent = 0
            limit = radius * (1 - TIE)
            widest = np.argsort(-distances)[: 2 * n + 20]
            new = points[widest[distances[widest] >= limit]]
            demand, weights = np.vstack([demand, new]), np.r_[weights, np.ones(len(new), np.int64)]
            apart = np.vstack([apart, cdist(new, candidates).astype(np.float32)])
            # Single precision screens the pairs, and double precision decides them.
            rows, columns = np.nonzero(apart < limit * 1.001)
            near = np.linalg.norm(demand[rows] - candidates[columns], axis=1) < limit
            covers = sparse.csr_array((near[near], (rows[near], columns[near])), apart.shape)
            if not np.diff(covers.indptr).all():
                break  # Some point has no candidate that is nearer.
            by_set, by_point = _incidence(covers.T.tocsr()), _incidence(covers)
        done = max(done, 0.5 * stall.fraction)
        yield step(done)
        if stall.fraction < 1 and not workers.late:
            changed = find_cover(by_set, by_point, chosen, weights, rng.integers(2**30, size=MOVES))
            stall.spend(MOVES / 10 if changed else MOVES)
            continue
        proof_seconds = proof_seconds if workers.time_left is None else workers.time_left
        if proof_seconds <= 0 or given_up:
            yield step(1.0)
            return
        clock = Budget(0, proof_seconds)
        found, proven = workers.wait_for(partial(_solve, covers, n, proof_seconds))
        if proven:
            break
        proof_seconds *= 1 - clock.fraction
        changed, given_up = found is not None, found is None
        if found is not None:
            chosen = np.r_[found, np.setdiff1d(best, found)][:n]
    yield step(1.0, optimal=True)
