"""The search for every question beyond the paper's: people, zones, and stations to close."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from minimax.arrays import Floats
from minimax.methods.covering.milp import MOST_PAIRS, MilpSolver
from minimax.methods.covering.p_centre import PROOF_SECONDS
from minimax.methods.search.constrained.descent import ConstrainedDescent
from minimax.methods.search.constrained.problem import BROKEN, Problem
from minimax.methods.search.constrained.search import ConstrainedSearch
from minimax.methods.search.radius.search import standard_work
from minimax.methods.search.tournament import Layout, best_of, tournaments
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.brief import Brief
from minimax.model.settings import EFFORTS, Settings

#: Among this many listed places at most, a proof is tried before any search.
FEW_PLACES = 300
#: How many candidates beyond those of the best choice are put together with them, in turn.
EXTRA_FAVOURITES = 60, 100


def _standard_work(problem: Problem) -> float:
    """Evaluations of the goal in a standard run. Many stations, zones or people make each dear."""
    stations = problem.n + len(problem.can_close)
    load = stations * (1 + len(problem.limits + problem.quotas) / 4) + len(problem.people) / 200
    load += sum(len(limit.area.outline.chart) for limit in problem.limits) ** 0.5 / 10
    # A count of people is a rough landscape, with more basins than a mean has.
    factor = {"mean": 1.1, "within": 2.4}.get(problem.settings.goal, 1.5)
    if problem.candidates and problem.limits:  # So is a limit, when sites cannot slide.
        factor = 3.0
    return factor * standard_work(problem.n + problem.settings.close) * min(1, (40 / load) ** 0.5)


def _explore(
    search: ConstrainedSearch,
    best: Layout,
    share: float,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[tuple[float, Layout]]:
    """Tournaments, as a `share` of the progress and of the time that is left."""
    standard, seconds = _standard_work(search.problem), workers.time_left
    budget = Budget(standard * EFFORTS[search.problem.settings.effort], seconds and share * seconds)
    for found in tournaments(search, best, standard, budget, rng, workers):
        yield share * budget.fraction, found


def _choose(
    search: ConstrainedSearch, best: Layout, rng: np.random.Generator, workers: Workers
) -> Iterator[tuple[float, Layout, bool]]:
    """The share that is done, the best choice of listed places, and whether that is proven."""
    problem, whole = search.problem, MilpSolver(search.problem, workers)

    def solve(
        proof: MilpSolver, share: float, fraction: float
    ) -> Iterator[tuple[float, Layout, bool]]:
        nonlocal best
        left = workers.time_left
        seconds = PROOF_SECONDS * EFFORTS[problem.settings.effort] if left is None else left
        for found in proof.improve(best, share * seconds):
            yield fraction, (best := found), False

    small = len(whole.columns.places) <= FEW_PLACES and whole.size < MOST_PAIRS / 10
    if small:  # That is quicker to solve than to search.
        yield from solve(whole, 0.7, 0.0)
    if not whole.proven:
        for fraction, found in _explore(search, best, 0.5, rng, workers):
            yield fraction, (best := found), False
    if not small:
        # Good choices are each the best in some part of the region, and HiGHS can join those parts.
        # For the mean with no rules, swapping leaves nothing to gain that way.
        pools = problem.n and (search.descent.ruled or search.within)
        favourites = search.favourites(best)
        for extra in EXTRA_FAVOURITES if pools else ():
            pooled = MilpSolver(problem, workers, favourites[: problem.n + extra])
            yield from solve(pooled, 0.5 if workers.time_left else 1.5, 0.6)
            if not pooled.proven or problem.n + extra >= len(favourites):
                break
        yield from solve(whole, 1.0, 0.7)
    yield 1.0, best, whole.proven


def search_under_rules(
    brief: Brief,
    settings: Settings,
    start: tuple[Floats, frozenset[int]] | None,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better designs, none worse than the `start`: new sites, and the rows that are closed.

    Until one keeps every rule, the better is the one that is nearer to doing so.
    """
    problem, steps = Problem(brief, settings), count()
    search = ConstrainedSearch(descent := ConstrainedDescent(problem, workers))
    stage = "people" if settings.for_people else "rules"

    def step(layout: Layout, fraction: float, optimal: bool | None = None) -> Step:
        figure = (
            1 - layout.score if settings.goal == "within" else layout.score * brief.region.scale
        )
        return Step(
            stage,
            next(steps),
            fraction,
            problem.space.from_chart(layout.sites[: problem.n]),
            optimal,
            closed=problem.closed(layout.sites),
            for_people=figure if settings.for_people and layout.score < BROKEN else None,
        )

    if start is None:
        rows = search.starts.fresh(rng)
    else:
        staying = ~np.isin(brief.existing_rows[problem.can_close], list(start[1]))
        rows = np.vstack([problem.to_chart(start[0]), problem.closable.chart[staying]])
        if staying.sum() != problem.staying:
            rows = search.starts.fresh(rng, rows[: problem.n])
    yield step(best := descent.snap(rows), 0.0)
    for first in 0, 2:  # From a soft start, which may reshape the design, and from a firm one.
        best = best_of(best, search.settle(best.sites, first, np.inf, rng)[0])
        yield step(best, 0.0)
    if problem.candidates:
        for fraction, layout, proven in _choose(search, best, rng, workers):
            yield step(layout, fraction, proven)
    else:
        for fraction, layout in _explore(search, best, 1.0, rng, workers):
            yield step(layout, fraction)
