"""The polish above two dimensions: a few descents, each from another start.

In a box, short descents first choose between the given sites and the best lattices.
"""

from collections.abc import Generator, Iterator
from itertools import count, pairwise

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.gap_pool import descend_on_pool
from minimax.methods.search.lattices import best_grid, best_lattices, with_spare_sites
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.constrained import Constrained
from minimax.spaces.convex import Cube

#: The steps of a standard run, and the most gaps that its pool holds.
STEPS, POOL = 500, 2500
#: The heats between starts: their shares of a whole run's work and pool, and how many go on.
HEATS = (0.15, 0.25, 3), (0.15, 0.3, 2)
#: The same shares for the winner. With the search for lattices, that makes one run.
FINAL = 0.4, 0.45
#: A shorter descent would tell nothing.
FEWEST_STEPS = 8
#: A lattice is near its local minimum, and the boldest steps would only shake it apart.
GENTLE = 0.15


class MultistartDescent:
    """The best sites so far, and the runs that try to beat them."""

    def __init__(
        self,
        space: AscentSpace,
        sites: Floats,
        settings: Settings,
        rng: np.random.Generator,
        workers: Workers,
    ) -> None:
        self.space, self.rng, self.workers = space, rng, workers
        (n, p), effort = sites.shape, EFFORTS[settings.effort] ** 0.5
        self.size = int(np.clip(n * 2.0 ** (p - 1), 64, max(POOL, 4 * n)))
        # A step costs about this much, beside one in the 8-cube with 60 sites.
        cost = self.size / POOL * (n + 4 * p) * (p + 4) ** 2 / 13_000
        self.steps = int(np.clip(STEPS / cost, 100, STEPS) * effort)
        self.runs = int(np.clip(0.3 / cost, 1, 1 if effort < 1 else 4) * max(1, effort))
        self.tries = int(np.clip(300 / cost, 12, 40) * min(effort, 2))
        self.best, self.least = sites, space.search(sites, 10).radius
        self._count = count(1)

    def _step(self, done: float, trial: Floats | None = None) -> Step:
        sites = self.best if trial is None else trial
        return Step("polish", next(self._count), done, sites, provisional=trial is not None)

    def _offer(self, sites: Floats, is_regular: bool = False) -> None:
        space, radius = self.space, self.space.search(sites, 4).radius
        if radius < self.least:
            # In many dimensions a climb may fall a little short, so a gain must be a clear one.
            # A lattice has so few kinds of gap that the climbs find them all.
            radius = max(radius, space.search(sites, 30).radius)
            error_margin = space.error_margin(radius) if space.width > 6 and not is_regular else 0.0
            if radius + error_margin < self.least:
                self.best, self.least = sites, radius

    def _share(self, work: float, pool: float) -> tuple[int, float]:
        """The gaps and the steps of a descent. Every site needs some gaps round it."""
        size = max(int(pool * self.size), min(self.size, 8 * len(self.best)))
        return size, work * self.steps * self.size / size

    def _run(
        self, sites: Floats, work: float, pool: float, begin: float, done: float, until: float
    ) -> Generator[Step, None, Floats]:
        """One descent, with shares of the usual work and pool, between two shares of progress."""
        seconds = self.workers.time_left and self.workers.time_left * (until - done) / (1 - done)
        size, steps = self._share(work, pool)
        budget = Budget(max(steps, FEWEST_STEPS), seconds)
        moved = sites
        for moved in descend_on_pool(
            self.space, sites, size, budget, self.rng, self.workers, begin
        ):
            yield self._step(done + (until - done) * budget.fraction, moved)
        return moved

    def _heats(self, until: float) -> Generator[Step, None, list[tuple[Floats, float]]]:
        """The starts that do best in short descents, and how boldly each should begin."""
        space, (n, p), workers = self.space, self.best.shape, self.workers
        room = max(2, int(self._share(*HEATS[0][:2])[1] / FEWEST_STEPS))
        lattices = best_lattices(space, n, self.tries, self.rng, workers)[:room]
        entrants = [(with_spare_sites(space, sites, n, workers), GENTLE) for sites in lattices]
        if self.runs == 1:  # Otherwise the given sites have a run of their own.
            entrants.append((self.best, 0.0))
        grid = with_spare_sites(space, space.project(best_grid(p, n).sites(n)), n, workers)
        if (radius := space.search(grid, 10).radius) < self.least:
            self.best, self.least = grid, radius
        for sites, _ in entrants[: min(3, len(lattices))]:
            self._offer(sites, is_regular=True)
        for heat, (work, pool, going_on) in enumerate(HEATS):
            marks = np.linspace(heat, heat + 1, len(entrants) + 1) * until / len(HEATS)
            results = []
            for (sites, begin), span in zip(entrants, pairwise(marks), strict=True):
                moved = yield from self._run(sites, work / len(entrants), pool, begin, *span)
                both = [(space.search(each, 2).radius, each, begin) for each in (sites, moved)]
                results.append(min(both, key=lambda x: x[0]))
            entrants = [x[1:] for x in sorted(results, key=lambda x: x[0])[:going_on]]
        return entrants

    def __iter__(self) -> Iterator[Step]:
        space, starts = self.space, [(self.best, 1.0, 1.0, 0.0)]
        marks = np.linspace(0, 1, self.runs + 1)
        if isinstance(space, Cube | Constrained):
            marks[0] = marks[1] / 2
            first, *others = [(x, *FINAL, begin) for x, begin in (yield from self._heats(marks[0]))]
            starts = [first, *starts, *others]
        for run, (done, until) in enumerate(pairwise(marks)):
            noise = self.rng.normal(0, 0.4 * self.least / np.sqrt(space.width), self.best.shape)
            start = (
                starts[run] if run < len(starts) else (space.project(self.best + noise), 1, 1, 0)
            )
            sites, work, pool, begin = start
            self._offer((yield from self._run(sites, work, pool, begin, done, until)))
            yield self._step(until)
