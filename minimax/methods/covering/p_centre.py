"""Choose n places by set covering, and prove the choice best if that can be done.

Beating a radius is a set-covering problem over some *demand* points. A local search solves it
while it can, and HiGHS then either solves it or proves that nothing can. Whenever a cover of the
demand points leaves a wider gap somewhere else, that place becomes a demand point too. So a proof
holds for the whole space.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.kernels.cover import Incidence, find_cover
from minimax.methods.covering.set_cover import Demand, FromAnywhere, FromCandidates
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints
from minimax.spaces.space import distinct

#: The local search's visits to a point between two snapshots.
BURST = 10_000_000
#: The local search gives up after this many times n² moves with no gain.
PATIENCE = 50
#: Radii that differ by a smaller share count as equal.
TIE = 1e-9
#: How long HiGHS may take over candidates in a standard run.
PROOF_SECONDS = 5


class Allowance(NamedTuple):
    """What a standard run may spend."""

    #: Visits to a point, in all.
    work: float
    #: What it costs to work out a pair of a point and a place anew, in the same unit.
    pair_cost: float
    proof_seconds: float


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


def _first_points(demand: Demand, sites: Floats, limit: float) -> Floats:
    """Of a list to cover, as many as can be afforded, the farthest from the sites first."""
    space = demand.space
    if isinstance(space, Finite):
        points = space.points
    elif isinstance(space.target, DemandPoints):
        points = space.target.tree.data
    else:
        return sites[:0]
    if len(space.fixed):
        points = points[KDTree(space.fixed).query(points)[0] >= limit]
    most = demand.at_first(len(sites))
    if len(points) > 4 * most:
        return sites[:0]
    return points[np.argsort(-KDTree(sites).query(points)[0], kind="stable")[:most]]


def choose_among(
    candidates: Floats,
    space: Finite | Polygon,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better choices for covering a space, starting from the candidates nearest to `sites`."""
    demand, start = FromCandidates(space, candidates), candidates[distinct(candidates, sites)]
    return shrink_radius_by_set_cover(
        demand, start, Allowance(1.5e9, 15, PROOF_SECONDS), settings, rng, workers
    )


def cover_from_anywhere(
    space: Polygon, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """The same for a list of points, with sites anywhere that is allowed."""
    assert isinstance(space.target, DemandPoints)
    demand = FromAnywhere(space, space.target)
    for step in shrink_radius_by_set_cover(
        demand, sites, Allowance(1.5e9, 150, 3), settings, rng, workers
    ):
        yield step._replace(stage="polish")


def shrink_radius_by_set_cover(
    demand: Demand,
    best: Floats,
    allowance: Allowance,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    space, n, effort, steps = demand.space, len(best), EFFORTS[settings.effort], count(1)
    sites, radius = best, space.farthest(best).radius
    proof_seconds = allowance.proof_seconds * effort

    def step(fraction: float, optimal: bool = False) -> Step:
        return Step("covering", next(steps), fraction, best, optimal)

    demand.add(_first_points(demand, best, radius), urgent=False)
    budget = Budget(allowance.work * effort, workers.time_left and 0.8 * workers.time_left)
    stall, done, changed, solved = Budget(1), 0.0, True, False
    while radius > 1e-9:
        if changed:
            points, distances = space.far_points(sites)
            if distances.max() < radius:
                best, radius, stall.spent = sites, distances.max(), 0
            widest, limit = np.argsort(-distances)[: n + 10], radius * (1 - TIE)
            demand.add(points[widest[distances[widest] >= limit]], urgent=solved)
            chosen, covers = demand.tighten(limit, sites), demand.covers
            budget.spend(allowance.pair_cost * covers.nnz + 500_000)
            move = covers.nnz**2 / max(np.prod(covers.shape), 1) + n + 100
            stall.work = effort * min(allowance.work / 2, PATIENCE * n**2 * move)
            if not np.diff(covers.indptr).all():
                if np.diff(demand.conclusive.indptr).all():
                    yield step(1.0)
                    return
                break  # Some point has no place that is nearer.
            by_set, by_point = _incidence(covers.T.tocsr()), _incidence(covers)
        done = max(done, 0.8 * budget.fraction, 0.5 * stall.fraction)
        yield step(done)
        if max(stall.fraction, budget.fraction) < 1:
            seed, most = (
                int(rng.integers(2**31)),
                int(min(BURST, stall.work) + len(demand.weights)) + 1,
            )
            changed, work = find_cover(by_set, by_point, chosen, demand.weights, seed, most)
            solved = False
            budget.spend(work)
            stall.spend(work)
        else:
            proof_seconds = proof_seconds if workers.time_left is None else workers.time_left
            found, proven, clock = None, False, Budget(0, proof_seconds)
            if proof_seconds > 0:
                hardest = demand.conclusive[demand.hardest()]
                found, proven = workers.wait_for(partial(_solve, hardest, n, proof_seconds))
            if proven:
                break
            if found is None or found.max() >= len(demand.places):
                yield step(1.0)
                return
            proof_seconds *= 1 - clock.fraction
            changed = solved = True
            chosen = np.r_[found, chosen[~np.isin(chosen, found)], chosen][:n]
        if changed:
            sites = demand.sites_at(chosen)
    yield step(1.0, optimal=True)
