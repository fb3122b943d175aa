"""Prove a choice among listed places the best, or find the best, with HiGHS."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from minimax.arrays import Flags, Floats, Ints
from minimax.methods.covering.program import (
    Cover,
    FacilityColumns,
    MaximalCoveringProgram,
    PMedianProgram,
)
from minimax.methods.search.constrained.problem import BROKEN, Problem
from minimax.methods.search.tournament import Layout
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers

#: Values that differ by a smaller share count as equal.
TIE = 1e-7
#: The most pairs of a point and a listed place that a proof is tried with.
MOST_PAIRS = 1_200_000
#: Among a pool of candidates, the solver's work is limited by this, which a seed repeats.
POOL_NODES = 5


class MilpSolver:
    """`proven` is set once no choice can beat the last one that was offered or found.

    With `among`, only those candidates are considered. They must include the ones that are offered.
    """

    def __init__(self, problem: Problem, workers: Workers, among: Ints | None = None) -> None:
        self.problem, self.workers, self.columns = problem, workers, FacilityColumns(problem, among)
        self.pooled, self.proven, self.clock = among is not None, False, Budget(0)
        settings, people = problem.settings, problem.brief.used_population
        self.points, self.people = np.empty((0, 2)), np.empty(0)
        if settings.for_people and people:
            some = people.people > 0
            self.points, self.people = people.coordinates[some], people.people[some]
        self.within = settings.within if settings.goal == "within" else None
        self.covers = [Cover(self.columns, limit.area, limit.distance) for limit in problem.limits]
        places, areas = len(self.columns.places), len(self.covers) + (not settings.for_people)
        #: About the number of entries in the program.
        self.size = 200 * areas * places // (1 + problem.n)
        self.size += (
            self.columns.pairs(self.points, self.within)
            if self.within
            else len(self.points) * places
        )

    def _counts(self) -> tuple[sparse.csr_array, Floats, Floats]:
        """The numbers of new stations, of those that stay, and of those in each zone."""
        problem, columns = self.problem, self.columns
        new = np.arange(len(columns.places)) < columns.new
        zones = [quota.zone for quota in problem.quotas]
        needs = [zone.min_stations - zone.holds(columns.fixed).sum() for zone in zones]
        rows = np.array([new, ~new, *(zone.holds(columns.places) for zone in zones)], float)
        sizes = [problem.n, problem.staying]
        return (
            sparse.csr_array(rows),
            np.array(sizes + needs),
            np.array(sizes + [np.inf] * len(zones)),
        )

    def _solve(
        self,
        covers: list[Cover],
        goal: MaximalCoveringProgram | PMedianProgram | None,
        whole: bool,
        record: float,
    ) -> tuple[Floats | None, float]:
        """A solution if any, and a bound on all of them: −∞ if the solver did not finish."""
        count, costs = len(self.columns.places), goal.costs if goal else np.empty(0)
        rules = [self._counts(), *((*cover.rows(), np.inf) for cover in covers)]
        rules += [(*cut, np.inf) for cut in (goal.cuts if goal else [])]
        for matrix, *_ in rules:
            matrix.resize(matrix.shape[0], count + len(costs))
        options = {
            "time_limit": (self.clock.seconds or 0) * (1 - self.clock.fraction),
            "mip_rel_gap": TIE / 10,
        }
        # Presolve does not watch the clock, and on a large problem can take many times the limit.
        options["presolve"] = sum(matrix.nnz for matrix, *_ in rules) < 20_000
        result = self.workers.wait_for(
            partial(
                milp,
                np.r_[np.zeros(count), costs],
                integrality=np.r_[np.full(count, whole), np.zeros(len(costs))],
                bounds=Bounds(0, np.r_[np.ones(count), np.full(len(costs), np.inf)]),
                constraints=[LinearConstraint(*rule) for rule in rules if rule[0].shape[0]],
                options=options | ({"node_limit": POOL_NODES} if self.pooled else {}),
            )
        )
        # What is found when the time is up depends on the machine, so it is a last resort.
        late = self.clock.fraction >= 1 and record < np.inf and self.workers.time_left is None
        bound = {0: result.fun, 2: np.inf}.get(result.status, -np.inf)
        return None if late else result.x, bound

    def _keeps_limits(self, chosen: Flags) -> bool:
        """Every limit is measured, because each learns from a choice that breaks it."""
        return not sum(cover.radius(chosen) > cover.distance for cover in self.covers)

    def _lower_radius(self, chosen: Flags, sound: bool) -> Iterator[Flags]:
        """The worst case is beaten by any choice that keeps a limit just below the best so far."""
        worst = Cover(self.columns, self.problem.space.target, np.inf)
        record = worst.radius(chosen) if sound else np.inf
        while self.clock.fraction < 1 and not self.proven:
            worst.distance = record * (1 - TIE)
            worst.radius(chosen)
            found, bound = self._solve(
                self.covers + [worst] * (record < np.inf), None, True, record
            )
            self.proven = bound == np.inf or record == 0
            if found is None:
                return
            radius = worst.radius(flags := found > 0.5)
            if self._keeps_limits(flags) and radius < worst.distance:
                record = radius
                yield (chosen := flags)

    def _lower_cost(
        self, goal: MaximalCoveringProgram | PMedianProgram, chosen: Flags, sound: bool
    ) -> Iterator[Flags]:
        """Fractional choices give cheap cuts while those raise the bound; whole ones follow."""
        count, whole, last_bound = len(chosen), False, -np.inf
        record = goal.value(chosen.astype(float)) if sound else np.inf
        middle = np.full(count, chosen.mean())
        for share in 0.0, 0.5, 1.0:
            goal.cut(middle + share * (chosen - middle), -goal.costs)
        while self.clock.fraction < 1:
            found, bound = self._solve(self.covers, goal, whole, record)
            if found is not None:
                flags = found[:count] > 0.5
                integral = np.abs(found[:count] - flags).max() < 1e-5
                point = flags.astype(float) if integral else found[:count]
                value = goal.value(point)
                if integral and self._keeps_limits(flags) and value < record * (1 - TIE):
                    record = value
                    yield flags
            self.proven = max(bound, 1e-12) >= record * (1 - TIE)
            if self.proven or found is None or bound == -np.inf:
                return
            whole |= not integral and (
                value < bound * (1 + 1e-4) or bound < last_bound * (1 + 1e-5)
            )
            goal.cut(point, found[count:])
            if not whole:
                goal.cut(middle := (middle + point) / 2, found[count:])
            last_bound = bound

    def improve(self, best: Layout, seconds: float) -> Iterator[Layout]:
        """Ever better choices, until the last is proven best or the time is up."""
        if self.size > MOST_PAIRS:
            return
        self.clock, columns = Budget(0, seconds), self.columns
        chosen = columns.flags(best.sites)
        sound = best.score < BROKEN and self._keeps_limits(chosen)
        if self.within:
            found = self._lower_cost(
                MaximalCoveringProgram(columns, self.points, self.people, self.within),
                chosen,
                sound,
            )
        elif len(self.points):
            found = self._lower_cost(
                PMedianProgram(columns, self.points, self.people), chosen, sound
            )
        else:
            found = self._lower_radius(chosen, sound)
        for flags in found:
            yield self.problem.measure(columns.chart[flags])
