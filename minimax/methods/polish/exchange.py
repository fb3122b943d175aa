"""The polish above two dimensions, where the gaps are too many to list at every step.

A pool holds the widest gaps that are known. Each step climbs to them again, adds new ones, and
moves the sites down the gradient of their soft maximum, with Adam's momentum and step sizes. In a
box, short descents first choose between the given sites and the best lattices.
"""

from collections.abc import Generator, Iterator
from functools import partial
from itertools import count, pairwise

import numpy as np
from scipy import sparse

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks
from minimax.methods.interleaved import best_grid, best_lattices, with_spare_sites
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.climbed import Climbed
from minimax.spaces.constrained import Constrained
from minimax.spaces.convex import Cube

#: Fixed, and not the number of threads, so that a seed gives one design on every machine.
BATCHES = 4
#: The steps of a standard run, and the most gaps that its pool holds.
STEPS, POOL = 500, 2500
#: The heats between starts: their shares of a whole run's work and pool, and how many go on.
HEATS = (0.15, 0.25, 3), (0.15, 0.3, 2)
#: The same shares for the winner. With the search for lattices, that makes one run.
FINAL = 0.4, 0.45
FEWEST_STEPS = 8
#: A lattice is near its local minimum, and the boldest steps would only shake it apart.
GENTLE = 0.15


def _survey(space: Climbed, sites: Floats, task: tuple[Floats, int, np.random.Generator]) -> Peaks:
    known, fresh, rng = task
    return space.peaks(sites, np.vstack([known, space.starts(sites, fresh, rng)]))


def _descend(
    space: Climbed,
    sites: Floats,
    size: int,
    budget: Budget,
    rng: np.random.Generator,
    workers: Workers,
    begin: float = 0.0,
) -> Iterator[Floats]:
    """One run from bold, soft steps to fine, sharp ones. It may `begin` part of the way along."""
    pool, momentum, energy = sites[:0], np.zeros_like(sites), np.zeros((len(sites), 1))
    # A lattice has many gaps of one width. Their places tell them apart.
    slant, generators = 1e-5 * rng.random(space.width), rng.spawn(2 if size < 600 else BATCHES)
    for t in budget:
        fresh = max(size - len(pool), size // 4) // len(generators)
        tasks = [(pool[k :: len(generators)], fresh, own) for k, own in enumerate(generators)]
        found = workers.map(partial(_survey, space, sites), tasks)
        peaks = Peaks(*map(np.concatenate, zip(*found, strict=True)))
        marks = np.einsum("kp,p", peaks.point, slant) - peaks.distance
        widest = np.unique(marks.round(11), return_index=True)[1][:size]
        distance, pool, owners, weights = Peaks._make(column[widest] for column in peaks)
        radius, late = distance.max(), begin + (1 - begin) * budget.fraction
        shares = np.exp((distance - radius) / (radius * 0.03 * 0.1**late))
        weights *= (shares / (shares.sum() * distance + 1e-300))[:, None]
        starts = np.arange(0, owners.size + 1, owners.shape[1])
        pulls = sparse.csc_array((weights.ravel(), owners.ravel(), starts), (len(sites), len(pool)))
        gradient = np.bincount(owners.ravel(), weights.ravel(), len(sites))[:, None] * sites
        gradient -= pulls @ pool
        momentum += 0.2 * (gradient - momentum)
        energy += (np.square(gradient).sum(axis=1, keepdims=True) - energy) / min(t, 30)
        step = radius * 0.03 * 0.03**late
        sites = space.project(
            sites - step * momentum / np.sqrt(energy + 0.1 * energy.mean() + 1e-300)
        )
        yield sites


class Exchange:
    """The best sites so far, and the runs that try to beat them."""

    def __init__(
        self,
        space: Climbed,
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
        self.tries = int(np.clip(80 / cost, 12, 40) * min(effort, 2))
        self.best, self.least = sites, space.search(sites, 10).radius
        self._count = count(1)

    def _step(self, done: float, trial: Floats | None = None) -> Step:
        sites = self.best if trial is None else trial
        return Step("polish", next(self._count), done, sites, provisional=trial is not None)

    def _offer(self, sites: Floats) -> None:
        space, radius = self.space, self.space.search(sites, 4).radius
        if radius < self.least:
            # In many dimensions a climb may fall a little short, so a gain must be a clear one.
            radius = max(radius, space.search(sites, 30).radius)
            if radius + space.doubt(radius) * (space.width > 6) < self.least:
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
        for sites in _descend(self.space, sites, size, budget, self.rng, self.workers, begin):  # noqa: B020
            yield self._step(done + (until - done) * budget.fraction, sites)
        return sites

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
        self._offer(entrants[0][0])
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
