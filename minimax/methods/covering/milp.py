"""Find the best choice among listed places under any rules, and prove it, with HiGHS."""

from collections.abc import Iterator
from functools import cached_property
from math import comb

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from minimax.arrays import Flags, Floats, Ints
from minimax.methods.covering.columns import AreaCover, FacilityColumns, Rows
from minimax.methods.covering.highs import Solution, minimise
from minimax.methods.covering.maximal_covering import MaximalCoveringProgram
from minimax.methods.covering.p_median import PMedianProgram
from minimax.methods.search.constrained.problem import BROKEN, Problem
from minimax.methods.search.tournament import Layout
from minimax.methods.steps import Budget
from minimax.methods.workers import Workers
from minimax.model.objectives import Cost
from minimax.spaces.polygon import Polygon

#: Values that differ by a smaller share count as equal, and those under this as 0. Chosen:
#: values are scaled to `VALUE_SCALE`, and HiGHS cannot tell a smaller one from 0.
TIE, NOTHING = 1e-7, 1e-6
#: The most entries in a program that is tried, and about how many points an area comes to need.
#: Tuned.
MOST_ENTRIES, POINTS_AN_AREA = 1_200_000, 200
#: With so few choices the proof takes a moment, and a busy machine must not lose it. So unless the
#: run has a time limit, it is given this many seconds. Chosen.
FEW_CHOICES, AMPLE_SECONDS = 1000, 60
#: Among a pool of candidates, the work is limited to so many nodes, which a seed repeats. Tuned.
POOL_NODES = 5
#: A variable this near to 0 or 1 is whole. Chosen, as a little more than HiGHS's own tolerance.
WHOLE = 1e-5
#: Relaxations end when their value is within this share of their bound, or when the bound rises by
#: less than this share. Tuned.
RELAXED_GAP, RELAXED_GAIN = 1e-4, 1e-5

DemandProgram = MaximalCoveringProgram | PMedianProgram


class MilpSolver:
    """A problem as a mixed-integer program. Each rule adds rows through the methods of `Program`.

    `proven` is set once no choice can beat the last one that was offered or found. With `among`,
    only those candidates are considered, and they must include the ones that are offered.
    """

    def __init__(self, problem: Problem, workers: Workers, among: Ints | None = None) -> None:
        self.problem, self.workers = problem, workers
        self.columns = FacilityColumns(problem, among)
        self.places, self.fixed = self.columns.places, self.columns.fixed
        self.pooled = among is not None
        self.proven = False
        self.clock = Budget(0)

        self.covers: list[AreaCover] = []
        self._spacing: float | None = None
        self._sums: list[tuple[Floats | Flags, float, float]] = []
        is_new = np.arange(len(self.places)) < self.columns.new
        self.add_row(is_new, problem.n, problem.n)
        self.add_row(~is_new, problem.staying, problem.staying)
        for rule in problem.rules:
            rule.add_rows(self)

        self.points, self.weights = np.empty((0, 2)), np.empty(0)
        if problem.cost is not Cost.RADIUS:
            assert problem.demand is not None
            some = problem.demand.people > 0
            self.points = problem.demand.coordinates[some]
            self.weights = problem.demand.people[some]
        self.size = self._estimated_entries()

    def cover(self, area: Polygon, distance: float) -> None:
        self.covers.append(AreaCover(self.columns, area, distance))

    def add_row(self, coefficients: Floats | Flags, low: float, high: float) -> None:
        self._sums.append((coefficients, low, high))

    def keep_apart(self, distance: float) -> None:
        if self.problem.n:
            self._spacing = distance

    @cached_property
    def _spacing_rows(self) -> list[Rows]:
        """They are made only once the program is known to be small enough to try."""
        return [self.columns.apart(self._spacing)] if self._spacing else []

    @property
    def _choices(self) -> int:
        """The number of ways to choose the new sites and the stations that stay."""
        new, closable = self.columns.new, len(self.places) - self.columns.new
        return comb(new, self.problem.n) * comb(closable, self.problem.staying)

    def _estimated_entries(self) -> int:
        problem, areas, for_demand = self.problem, len(self.covers), 0
        if problem.cost is Cost.RADIUS:
            areas += 1
        elif problem.cost is Cost.UNCOVERED:
            for_demand = self.columns.pairs(self.points, problem.threshold)
        else:
            for_demand = len(self.points) * len(self.places)
        for_spacing = self.columns.pairs(self.places, self._spacing) if self._spacing else 0
        for_areas = POINTS_AN_AREA * areas * len(self.places) // (1 + problem.n)
        return for_areas + for_demand + for_spacing

    def _solve(
        self, covers: list[AreaCover], program: DemandProgram | None, whole: bool, record: float
    ) -> Solution:
        count = len(self.places)
        costs = program.costs if program else np.empty(0)
        coefficients, low, high = (np.array(x, float) for x in zip(*self._sums, strict=True))
        blocks = [Rows(sparse.csr_array(coefficients), low, high), *self._spacing_rows]
        blocks += [cover.rows() for cover in covers]
        if program:
            blocks += program.rows
        for block in blocks:
            block.matrix.resize(block.matrix.shape[0], count + len(costs))
        options = {
            "time_limit": (self.clock.seconds or 0) * (1 - self.clock.fraction),
            "mip_rel_gap": TIE / 10,
        }
        if self.pooled:
            options["node_limit"] = POOL_NODES
        solution = minimise(
            np.r_[np.zeros(count), costs],
            np.r_[np.full(count, whole), np.zeros(len(costs))],
            Bounds(0, np.r_[np.ones(count), np.full(len(costs), np.inf)]),
            [LinearConstraint(*block) for block in blocks if len(block.low)],
            self.workers,
            **options,
        )
        # What is found when the time is up depends on the machine, so it is a last resort.
        if self.clock.fraction >= 1 and record < np.inf and self.workers.time_left is None:
            return solution._replace(values=None)
        return solution

    def _keeps_limits(self, chosen: Flags) -> bool:
        """Every limit is measured, because each learns from a choice that breaks it."""
        kept = [cover.radius(chosen) <= cover.distance for cover in self.covers]
        return all(kept)

    def _lower_radius(self, chosen: Flags, sound: bool) -> Iterator[Flags]:
        """The p-centre: a choice is better if it covers all within just under the best radius."""
        worst = AreaCover(self.columns, self.problem.space.target, np.inf)
        record = worst.radius(chosen) if sound else np.inf
        while self.clock.fraction < 1 and not self.proven:
            worst.distance = record * (1 - TIE)
            worst.radius(chosen)
            covers = [*self.covers, worst] if record < np.inf else self.covers
            found, bound = self._solve(covers, None, True, record)
            self.proven = bound == np.inf or record == 0
            if found is None:
                return
            flags = found > 0.5
            radius = worst.radius(flags)
            if self._keeps_limits(flags) and radius < worst.distance:
                chosen, record = flags, radius
                yield chosen

    def _lower_cost(self, program: DemandProgram, chosen: Flags, sound: bool) -> Iterator[Flags]:
        """Relaxations give cheap cuts while those raise the bound, and whole choices follow."""
        count, whole, last_bound = len(chosen), False, -np.inf
        record = program.value(chosen.astype(float)) if sound else np.inf
        middle, last_found = np.full(count, chosen.mean()), np.empty(0)
        for share in 0.0, 0.5, 1.0:
            program.cut(middle + share * (chosen - middle), -program.costs)
        while self.clock.fraction < 1:
            found, bound = self._solve(self.covers, program, whole, record)
            if found is not None:
                flags = found[:count] > 0.5
                integral = np.abs(found[:count] - flags).max() < WHOLE
                point = flags.astype(float) if integral else found[:count]
                value = program.value(point)
                if integral and self._keeps_limits(flags) and value < record * (1 - TIE):
                    record = value
                    yield flags
            self.proven = max(bound, NOTHING) >= record * (1 - TIE)
            if self.proven or found is None or bound == -np.inf:
                return
            stalled = value < bound * (1 + RELAXED_GAP) or bound < last_bound * (1 + RELAXED_GAIN)
            if stalled and not integral:
                whole = True
            if np.array_equal(found, last_found):  # The cuts no longer bite, for rounding.
                return
            program.cut(point, found[count:])
            if not whole:  # A cut between the solutions so far steadies them.
                middle = (middle + point) / 2
                program.cut(middle, found[count:])
            last_bound, last_found = bound, found if integral else found[:0]

    def _better_choices(self, chosen: Flags, sound: bool) -> Iterator[Flags]:
        cost, demand = self.problem.cost, (self.columns, self.points, self.weights)
        if cost is Cost.RADIUS:
            return self._lower_radius(chosen, sound)
        if cost is Cost.UNCOVERED:
            covering = MaximalCoveringProgram(*demand, self.problem.threshold)
            return self._lower_cost(covering, chosen, sound)
        return self._lower_cost(PMedianProgram(*demand), chosen, sound)

    def improve(self, best: Layout, seconds: float) -> Iterator[Layout]:
        """Ever better choices, until the last is proven best or the time is up."""
        if self.size > MOST_ENTRIES:
            return
        if self._choices <= FEW_CHOICES and self.workers.time_left is None:
            seconds = max(seconds, AMPLE_SECONDS)
        self.clock = Budget(0, min(seconds, self.workers.until_limit))
        chosen = self.columns.flags(best.sites)
        sound = best.score < BROKEN and self._keeps_limits(chosen)
        for flags in self._better_choices(chosen, sound):
            yield self.problem.measure(self.columns.chart[flags])
