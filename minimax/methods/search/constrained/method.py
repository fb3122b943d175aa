"""The constrained search: for any objective, under any rules, and with stations to close."""

from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.methods.covering.milp import MOST_ENTRIES, MilpSolver
from minimax.methods.covering.p_centre import PROOF_SECONDS
from minimax.methods.search.constrained.problem import BROKEN, Problem
from minimax.methods.search.constrained.search import ConstrainedSearch
from minimax.methods.search.descent import SOFT_AND_FIRM
from minimax.methods.search.radius.search import standard_work
from minimax.methods.search.tournament import Layout, best_of, tournaments
from minimax.methods.steps import Budget, Step, usual_run_first
from minimax.methods.workers import Workers
from minimax.model.brief import Brief
from minimax.model.objectives import Cost, DemandObjective
from minimax.model.rules import Rule
from minimax.model.settings import EFFORTS, Settings

#: The work beside the polish's. Tuned: covering has more basins than a mean distance has, and so
#: has a limit when sites cannot slide.
WORK_FACTORS = {Cost.RADIUS: 1.5, Cost.DISTANCE: 1.1, Cost.UNCOVERED: 2.4}
LISTED_LIMIT_FACTOR = 3.0
#: What makes an evaluation dear, in stations: so many rules double each station's cost, so many
#: cells cost as one, and so does the root of the limits' vertices over this. Tuned.
RULES_TO_DOUBLE, CELLS_A_STATION, VERTEX_DIVISOR = 4, 200, 10
#: Above this load, fewer evaluations are made. Tuned.
AFFORDABLE_LOAD = 40
#: With at most this many listed places, and entries, HiGHS goes before any search. Tuned.
FEW_PLACES, FEW_ENTRIES = 300, MOST_ENTRIES / 10
#: How many candidates beyond those of the best choice are put together with them, in turn. Tuned.
EXTRA_FAVOURITES = 60, 100
#: Among listed places, the shares of the time for HiGHS if it goes first, and for the tournaments.
#: A pool gets this share of a time limit, or else so many times a proof's seconds. Tuned.
FIRST_PROOF_SHARE, SEARCH_SHARE, POOL_SHARE, POOL_FACTOR = 0.7, 0.5, 0.5, 1.5
#: Where the progress bar stands during the pools, and during the last proof.
POOLS_AT, LAST_PROOF_AT = 0.6, 0.7


class Progress(NamedTuple):
    """The share of the search that is done, its best layout, and whether that is proven best."""

    fraction: float
    best: Layout
    proven: bool | None = None
    #: The new sites of the layouts that are being tried.
    particles: Floats | None = None


def _standard_work(problem: Problem) -> float:
    """Evaluations in a standard run. Many stations, rules or demand points make each one dear."""
    stations = problem.n + len(problem.can_close)
    rules = len(problem.limits) + len(problem.quotas)
    vertices = sum(len(limit.area.outline.chart) for limit in problem.limits)
    load = stations * (1 + rules / RULES_TO_DOUBLE) + len(problem.cells) / CELLS_A_STATION
    load += vertices**0.5 / VERTEX_DIVISOR
    factor = WORK_FACTORS[problem.cost]
    if problem.candidates and problem.limits:
        factor = LISTED_LIMIT_FACTOR
    affordable = min(1, (AFFORDABLE_LOAD / load) ** 0.5)
    return factor * standard_work(problem.n + problem.close) * affordable


class _Run:
    """The stages of one run. Each goes on from the best layout so far."""

    def __init__(
        self, problem: Problem, effort: float, rng: np.random.Generator, workers: Workers
    ) -> None:
        self.problem, self.effort, self.rng, self.workers = problem, effort, rng, workers
        self.search = ConstrainedSearch(problem, workers)

    def _first_rows(self, start: tuple[Floats, frozenset[int]] | None) -> Floats:
        problem, starts = self.problem, self.search.starts
        if start is None:
            return starts.fresh(self.rng)
        sites, closed = problem.to_chart(start[0]), start[1]
        staying = ~np.isin(problem.brief.existing_rows[problem.can_close], list(closed))
        if staying.sum() != problem.staying:
            return starts.fresh(self.rng, sites)
        return np.vstack([sites, problem.closable.chart[staying]])

    def stages(self, start: tuple[Floats, frozenset[int]] | None) -> Iterator[Progress]:
        best = self.search.swaps.snap(self._first_rows(start))
        yield Progress(0.0, best)
        for first in SOFT_AND_FIRM:
            best = best_of(best, self.search.settle(best.sites, first, np.inf, self.rng)[0])
            yield Progress(0.0, best)
        if self.problem.candidates:
            yield from self._choose(best)
        else:
            yield from self._explore(best, 1.0, proven=None)

    def _explore(
        self, best: Layout, share: float, proven: bool | None
    ) -> Generator[Progress, None, Layout]:
        """Tournaments, as a `share` of the progress and of the time that is left."""
        standard = _standard_work(self.problem)
        budget = Budget.of_run(self.workers, standard * self.effort, share)
        for turn in tournaments(self.search, best, standard, budget, self.rng, self.workers):
            best, walkers = turn.best, turn.particles(self.problem.space, self.problem.n)
            yield Progress(share * budget.fraction, best, proven, walkers)
        return best

    def _solve(
        self, solver: MilpSolver, best: Layout, share: float, fraction: float
    ) -> Generator[Progress, None, Layout]:
        """HiGHS, for a `share` of the time that is left, or else of a proof's usual seconds."""
        left = self.workers.time_left
        seconds = PROOF_SECONDS * self.effort if left is None else left
        for found in solver.improve(best, share * seconds):
            best = found
            yield Progress(fraction, best, False)
        return best

    def _pool(self, best: Layout) -> Generator[Progress, None, Layout]:
        """Good choices are each the best in some part of the region, and HiGHS can join those."""
        problem, favourites = self.problem, self.search.favourites(best)
        for extra in EXTRA_FAVOURITES:
            solver = MilpSolver(problem, self.workers, favourites[: problem.n + extra])
            share = POOL_SHARE if self.workers.time_left else POOL_FACTOR
            best = yield from self._solve(solver, best, share, POOLS_AT)
            if not solver.proven or problem.n + extra >= len(favourites):
                break
        return best

    def _choose(self, best: Layout) -> Iterator[Progress]:
        """The best choice of listed places, by tournaments and by HiGHS."""
        whole = MilpSolver(self.problem, self.workers)
        small = len(whole.columns.places) <= FEW_PLACES and whole.size < FEW_ENTRIES
        if small:
            best = yield from self._solve(whole, best, FIRST_PROOF_SHARE, 0.0)
        if not whole.proven:
            best = yield from self._explore(best, SEARCH_SHARE, proven=False)
        if not small:
            # For the mean distance with no rules, swapping leaves nothing for a pool to gain.
            if self.problem.n and (self.search.descent.penalised or self.search.covering):
                best = yield from self._pool(best)
            best = yield from self._solve(whole, best, 1.0, LAST_PROOF_AT)
        yield Progress(1.0, best, whole.proven)


def constrained_search(
    brief: Brief,
    settings: Settings,
    rules: Sequence[Rule],
    start: tuple[Floats, frozenset[int]] | None,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better designs, none worse than the `start`: new sites, and the rows that are closed.

    Until one keeps every rule, the better is the one that is nearer to doing so.
    """
    problem, objective, steps = Problem(brief, settings, rules), settings.objective, count()

    def steps_from(earlier: Step | None, settings: Settings) -> Iterator[Step]:
        given = start
        if earlier is not None:
            given = brief.region.from_space(earlier.sites), earlier.closed or frozenset()
        return map(step_of, _Run(problem, EFFORTS[settings.effort], rng, workers).stages(given))

    def step_of(progress: Progress) -> Step:
        fraction, best, proven, particles = progress
        value = None
        if isinstance(objective, DemandObjective) and best.score < BROKEN:
            value = problem.value_of(best.score)
        return Step(
            objective.stage,
            next(steps),
            fraction,
            problem.space.from_chart(best.sites[: problem.n]),
            proven,
            closed=problem.closed(best.sites),
            value=value,
            particles=particles,
        )

    yield from usual_run_first(steps_from, settings, workers)
