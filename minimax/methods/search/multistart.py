"""The polish where descents are too dear for a tournament: a few, each from another start.

That is above six dimensions, with very many sites, or under a constraint.
In a box, short descents first choose between the given sites and the best lattices.
"""

from collections.abc import Generator, Iterator
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.gap_pool import descend_on_pool, pool_size
from minimax.methods.search.lattices import best_grid, best_lattices, with_spare_sites
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.constrained import Constrained
from minimax.spaces.convex import Cube


class Shares(NamedTuple):
    """A descent's shares of the work and of the pool of a full one."""

    work: float
    pool: float


class Start(NamedTuple):
    """Sites to descend from, and how far along the schedule of step sizes to begin."""

    sites: Floats
    begin: float = 0.0


#: Tuned: the steps of a full descent at standard effort, and the most gaps that its pool holds.
STEPS, POOL = 500, 2500
#: Derived: `_step_cost` before it is scaled, for the 8-cube with 60 sites: 92 × 12², rounded.
REFERENCE_COST = 13_000
#: Tuned: where a step costs more than there, a full descent has fewer, but at least this many.
FEWEST_FULL_STEPS = 100
#: Tuned: a standard run has RUN_COST / cost descents, but at most MOST_RUNS. It builds
#: LATTICE_COST / cost lattices, within limits; effort multiplies those by at most the last.
RUN_COST, MOST_RUNS = 0.3, 4
LATTICE_COST, FEWEST_LATTICES, MOST_LATTICES, MOST_LATTICE_EFFORT = 300, 12, 40, 2

FULL = Shares(work=1.0, pool=1.0)
#: Tuned: the rounds that screen the starts. Each has shares for all its descents together, and a
#: number of starts that go on.
SCREENING = (Shares(work=0.15, pool=0.25), 3), (Shares(work=0.15, pool=0.3), 2)
#: Tuned: the shares for a start that passes. With the search for lattices, that makes one descent.
FINAL = Shares(work=0.4, pool=0.45)
#: Tuned: a shorter descent would tell nothing, and nor would fewer gaps for each site.
FEWEST_STEPS = 8
FEWEST_GAPS_PER_SITE = 8
#: Tuned: a lattice is near its local minimum, and the boldest steps would only shake it apart. So
#: its descent begins this far along.
GENTLE = 0.15
#: Tuned: how many of the best lattices are also judged as they are.
LATTICES_OFFERED = 3
#: Tuned: the most lattices that are screened.
MOST_SCREENED = 9
#: Tuned: a restart moves each of the best sites by about this share of the radius.
SHAKE = 0.4

#: Tuned: the rounds of climbs that rank starts, that first judge a new design, that measure the
#: given one or a grid, and that confirm a gain.
RANK_ROUNDS, JUDGE_ROUNDS, MEASURE_ROUNDS, CONFIRM_ROUNDS = 2, 4, 10, 30
#: Tuned: in more dimensions than this, climbs may fall a little short of the radius.
RELIABLE_DIMENSIONS = 6


def _step_cost(n: int, p: int, size: int) -> float:
    """About what a step costs with a pool of some size, beside one in the 8-cube with 60 sites."""
    return size / POOL * (n + 4 * p) * (p + 4) ** 2 / REFERENCE_COST


class MultistartDescent:
    """A multistart descent on the radius. Iterating over it gives the steps of the polish.

    The descents start from the given sites, in a box from the best lattices too, and then from
    shaken copies of the `best` sites so far, whose radius is `least`.
    """

    def __init__(
        self,
        space: AscentSpace,
        sites: Floats,
        settings: Settings,
        rng: np.random.Generator,
        workers: Workers,
    ) -> None:
        self.space, self.rng, self.workers = space, rng, workers
        n, p = sites.shape
        # Effort makes the descents both longer and more, so each takes its square root.
        effort = EFFORTS[settings.effort] ** 0.5
        self.size = pool_size(n, p, POOL)
        cost = _step_cost(n, p, self.size)
        self.steps = int(np.clip(STEPS / cost, FEWEST_FULL_STEPS, STEPS) * effort)
        self.runs = 1 if effort < 1 else int(np.clip(RUN_COST / cost, 1, MOST_RUNS) * effort)
        lattices = np.clip(LATTICE_COST / cost, FEWEST_LATTICES, MOST_LATTICES)
        self.tries = int(lattices * min(effort, MOST_LATTICE_EFFORT))
        self.best, self.least = sites, space.ascend(sites, MEASURE_ROUNDS).radius
        self._count = count(1)

    def __iter__(self) -> Iterator[Step]:
        planned = [(Start(self.best), FULL)]
        marks = np.linspace(0, 1, self.runs + 1)  # The progress before and after each descent.
        if isinstance(self.space, Cube | Constrained):
            marks[0] = marks[1] / 2
            winner, *others = yield from self._screen(self._lattice_starts(), marks[0])
            planned = [(winner, FINAL), *planned, *((start, FINAL) for start in others)]
        for run, (done, until) in enumerate(pairwise(marks)):
            deviation = SHAKE * self.least / np.sqrt(self.space.width)
            noise = self.rng.normal(0, deviation, self.best.shape)
            if run < len(planned):
                start, shares = planned[run]
            else:
                start, shares = Start(self.space.project(self.best + noise)), FULL
            moved = yield from self._descend(start, shares, done, until)
            self._offer(moved)
            yield self._step(until)

    def _lattice_starts(self) -> list[Start]:
        """The starts to screen in a box. A grid or a lattice may become `best` as it is."""
        space, workers = self.space, self.workers
        n, p = self.best.shape
        first_shares, _ = SCREENING[0]
        _, steps = self._size_and_steps(first_shares)
        room = int(np.clip(steps / FEWEST_STEPS, 2, MOST_SCREENED))
        lattices = best_lattices(space, n, self.tries, self.rng, workers)[:room]
        lattices = [with_spare_sites(space, sites, n, workers) for sites in lattices]
        starts = [Start(sites, GENTLE) for sites in lattices]
        if self.runs == 1:  # Otherwise the given sites have a descent of their own.
            starts.append(Start(self.best))
        grid = with_spare_sites(space, space.project(best_grid(p, n).sites(n)), n, workers)
        radius = space.ascend(grid, MEASURE_ROUNDS).radius
        if radius < self.least:
            self.best, self.least = grid, radius
        for sites in lattices[:LATTICES_OFFERED]:
            self._offer(sites, is_lattice=True)
        return starts

    def _screen(self, starts: list[Start], until: float) -> Generator[Step, None, list[Start]]:
        """The starts that do best in rounds of short descents, from the best down."""
        for k, (shares, going_on) in enumerate(SCREENING):
            marks = np.linspace(k, k + 1, len(starts) + 1) * until / len(SCREENING)
            each = shares._replace(work=shares.work / len(starts))
            results = []
            for start, span in zip(starts, pairwise(marks), strict=True):
                moved = yield from self._descend(start, each, *span)
                before = self.space.ascend(start.sites, RANK_ROUNDS).radius
                after = self.space.ascend(moved, RANK_ROUNDS).radius
                if after < before:
                    results.append((after, start._replace(sites=moved)))
                else:
                    results.append((before, start))
            results.sort(key=lambda result: result[0])
            starts = [start for _, start in results[:going_on]]
        return starts

    def _descend(
        self, start: Start, shares: Shares, done: float, until: float
    ) -> Generator[Step, None, Floats]:
        """One descent, which takes the progress from `done` to `until`. Returns its last sites."""
        size, steps = self._size_and_steps(shares)
        budget = Budget.of_run(self.workers, max(steps, FEWEST_STEPS), (until - done) / (1 - done))
        moved = start.sites
        for moved in descend_on_pool(
            self.space, start.sites, size, budget, self.rng, self.workers, start.begin
        ):
            yield self._step(done + (until - done) * budget.fraction, moved)
        return moved

    def _size_and_steps(self, shares: Shares) -> tuple[int, float]:
        """The gaps in a descent's pool, and its steps. A smaller pool allows more steps."""
        fewest = min(self.size, FEWEST_GAPS_PER_SITE * len(self.best))
        size = max(int(shares.pool * self.size), fewest)
        return size, shares.work * self.steps * self.size / size

    def _offer(self, sites: Floats, is_lattice: bool = False) -> None:
        """Make these the best sites, if they clearly are."""
        space = self.space
        radius = space.ascend(sites, JUDGE_ROUNDS).radius
        if radius >= self.least:
            return
        radius = max(radius, space.ascend(sites, CONFIRM_ROUNDS).radius)
        # A lattice has so few kinds of gap that the climbs find them all.
        reliable = is_lattice or space.width <= RELIABLE_DIMENSIONS
        error_margin = 0.0 if reliable else space.error_margin(radius)
        if radius + error_margin < self.least:
            self.best, self.least = sites, radius

    def _step(self, done: float, trial: Floats | None = None) -> Step:
        """A step that shows the best sites, or else a descent's sites, which may be worse."""
        sites = self.best if trial is None else trial
        return Step("polish", next(self._count), done, sites, provisional=trial is not None)
