"""The polish in a cube, a simplex or a ball: the plane's tournaments, with another descent.

Short descents first choose among the given sites and, in a cube, the best lattices.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.descent import PASSES
from minimax.methods.search.lattices import best_grid, best_lattices, with_spare_sites
from minimax.methods.search.radius.convex_descent import ConvexDescent, evaluation_work
from minimax.methods.search.radius.moves import Moves
from minimax.methods.search.radius.search import standard_work
from minimax.methods.search.radius.starts import ScatteredStarts
from minimax.methods.search.tournament import WALKERS, Layout, best_of, tournaments
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.convex import Cube

#: Tuned: in more dimensions than this, or where an evaluation is as dear as more than so many on a
#: plane, a run could afford too few descents.
MOST_DIMENSIONS, MOST_EVALUATION_WORK = 6, 400
#: Tuned: a standard run does this share of the plane's work. Where an evaluation is dearer than the
#: second, it does more, by the square root.
WORK_SHARE, CHEAP_EVALUATION = 0.9, 15
#: Tuned: the share of that which is enough in a cube with many sites, whose lattices are
#: good starts.
AFTER_LATTICES = 0.6
#: Tuned: a whole descent costs about this many evaluations, with the search for new gaps.
DESCENT_EVALUATIONS = 500
#: Tuned: a tournament has a walker for each so many descents that are affordable, and at least two.
DESCENTS_A_WALKER = 6
#: Tuned: the lattices that are built at standard effort, for each square of the dimension, and the
#: most that effort multiplies them by.
LATTICE_TRIES, MOST_LATTICE_EFFORT = 1.5, 2
#: Tuned: but at least so many, at any effort.
FEWEST_TRIES = 18
#: Tuned: the shares of the work for each round that screens the starts, and the fewest evaluations
#: that tell anything. Half of the starts go on from a round.
SCREENING_SHARES, FEWEST_EVALUATIONS = (0.2, 0.1, 0.08), 8
#: Tuned: a lattice's sites are shaken by this share of the spacing, which parts its tied gaps.
JITTER = 0.002


def can_hop(space: AscentSpace, n: int) -> bool:
    """Whether descents in a space are compiled, and cheap enough to make many."""
    if space.walls is None or space.width > MOST_DIMENSIONS:
        return False
    return evaluation_work(space, n) <= MOST_EVALUATION_WORK


class ConvexSearch:
    """Iterating over it gives the steps of the polish."""

    def __init__(
        self,
        space: AscentSpace,
        sites: Floats,
        settings: Settings,
        rng: np.random.Generator,
        workers: Workers,
    ) -> None:
        self.space, self.rng, self.workers = space, rng, workers
        self.n, self.effort = len(sites), EFFORTS[settings.effort]
        self.descent = ConvexDescent(space, self.n, workers)
        self.cost = evaluation_work(space, self.n)
        more = max(1, self.cost / CHEAP_EVALUATION) ** 0.5
        self.standard = WORK_SHARE * standard_work(self.n) * more
        fills_a_grid = self.n >= 2**space.width
        if isinstance(space, Cube) and (fills_a_grid or self.cost > CHEAP_EVALUATION):
            self.standard *= AFTER_LATTICES
        self.budget = Budget.of_run(workers, self.standard * self.effort)
        descents = self.standard / (DESCENT_EVALUATIONS * self.cost)
        self.walkers = int(np.clip(descents / DESCENTS_A_WALKER // 2 * 2, 2, WALKERS))
        self.sites = sites

    def __iter__(self) -> Iterator[Step]:
        space, n, given = self.space, self.n, self.descent.measure(self.sites)
        if isinstance(space, Cube):  # The best grid may win as it is.
            grid = with_spare_sites(space, best_grid(space.width, n).sites(n), n, self.workers)
            given = best_of(self.descent.measure(grid), given)
        moves = Moves(self.descent, ScatteredStarts(space, n))
        run = self.standard, self.budget, self.rng, self.workers
        for number, turn in enumerate(
            tournaments(moves, given, *run, self._screen, self.walkers), 1
        ):
            walkers = turn.particles(space, n)
            yield Step("polish", number, self.budget.fraction, turn.best.sites, particles=walkers)

    def _lattices(self) -> list[Floats]:
        space, n, workers = self.space, self.n, self.workers
        if not isinstance(space, Cube):
            return []
        more = min(self.effort**0.5, MOST_LATTICE_EFFORT)
        tries = max(FEWEST_TRIES, round(LATTICE_TRIES * space.width**2 * more))
        lattices = best_lattices(space, n, tries, self.rng, workers)
        noise = self.rng.normal(0, JITTER / n ** (1 / space.width), self.sites.shape)
        return [with_spare_sites(space, sites, n, workers) + noise for sites in lattices]

    def _screen(self, best: Layout, played: int) -> Iterator[list[Layout]]:
        """The local minima below those starts that do best in rounds of short descents."""
        if played:
            return
        starts = [self.sites, *self._lattices()]
        work = self.standard * min(self.effort, 1)
        for share in SCREENING_SHARES:
            if len(starts) <= self.walkers or self.workers.late:
                break
            evaluations = max(FEWEST_EVALUATIONS, int(share * work / (len(starts) * self.cost)))
            found = self.workers.map(partial(self.descent.begin, evaluations), starts)
            self.budget.spend(sum(work for _, work in found))
            ranked = sorted((layout for layout, _ in found), key=lambda layout: layout.score)
            starts = [layout.sites for layout in ranked[: max(self.walkers, len(ranked) // 2)]]
            yield []
        settle = partial(self.descent.settle, passes=PASSES[1:])
        settled = self.workers.map(settle, starts[: self.walkers])
        self.budget.spend(sum(work for _, work in settled))
        yield [layout for layout, _ in settled if layout]
