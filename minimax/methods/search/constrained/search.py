"""From a start or a hop to a local best, with free sites or among listed places."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.methods.search.constrained.descent import CALL_WORK, ConstrainedDescent
from minimax.methods.search.constrained.moves import ConstrainedMoves
from minimax.methods.search.constrained.problem import BROKEN, Problem
from minimax.methods.search.constrained.starts import Starts
from minimax.methods.search.constrained.swaps import CLOSABLE, FIXED, Swaps
from minimax.methods.search.descent import LAST_DIGITS, PASSES
from minimax.methods.search.tournament import Layout, best_of
from minimax.methods.workers import Workers

#: The temperature beside the polish's: for covering, and for distances with no rules. Tuned.
COVERING_TEMPERATURE, DISTANCE_TEMPERATURE = 0.1, 0.5
#: The candidates to try near each point, and at random: with penalties, which make each try dear,
#: and without. Tuned.
TRIES_IF_PENALISED, TRIES_OTHERWISE = (8, 20), (60, 100)
#: With more candidates than this for each site, a good choice lies near a good free layout. That
#: layout's limits are tighter by up to this many of the candidates' spacings. Tuned.
MANY_CANDIDATES, MOST_TIGHTENING = 5, 1.5
#: The points that measure the candidates' spacing. Chosen.
SPACING_POINTS = 500
#: A hop that moves fewer stations than this may settle just their neighbourhood: with this chance
#: under penalties, and otherwise always. Tuned.
FEW_MOVED, LOCAL_CHANCE = 12, 0.25
#: The sites in such a neighbourhood, beyond those that moved; for covering, fewer than this. Tuned.
NEIGHBOURS, COVERING_NEIGHBOURS = 8, 4
#: For covering, the chance that only rims are tried, since a ramp could lose a narrow fit; and the
#: most sites that try them after a descent, and in place of a hop. Tuned.
RIMS_ONLY_CHANCE, RIM_MOVERS, RIM_HOP_MOVERS = 0.3, 20, 3
#: A start costs a call for each station that it places, up to this many. Tuned.
MOST_START_CALLS = 30
#: The passes that are soft enough to be worth it before swaps.
SOFT_PASSES = 3


class ConstrainedSearch:
    """The tournaments' `Explorer` for any objective, any rules and closures."""

    def __init__(self, problem: Problem, workers: Workers) -> None:
        self.problem, self.n = problem, problem.n
        self.covering = problem.tiles.covering
        self.descent = ConstrainedDescent(problem, workers)
        self.swaps, self.starts = Swaps(self.descent), Starts(self.descent)
        self.moves = ConstrainedMoves(self.starts, self.swaps)
        self.temperature = self.starts.plain_moves.temperature
        if self.covering:
            self.temperature *= COVERING_TEMPERATURE
        elif not self.descent.penalised:
            self.temperature *= DISTANCE_TEMPERATURE
        #: How far a point of the region usually is from a candidate.
        self.spacing = 0.0
        if problem.candidates and len(problem.candidates.chart):
            points = problem.space.to_chart(problem.space.sample(SPACING_POINTS))
            self.spacing = float(np.median(problem.candidates.tree.query(points)[0]))
        self._choices_met: list[Layout] = []

    def _tries(self, near: Floats, rng: np.random.Generator) -> Ints:
        """Listed places to try: those near some points, a few others, and the closable stations."""
        assert self.problem.candidates is not None
        tree, count = self.problem.candidates.tree, len(self.problem.candidates.chart)
        each, others = TRIES_IF_PENALISED if self.descent.penalised else TRIES_OTHERWISE
        tries = np.arange(count)
        if count > each * len(near) + others:
            tries = np.append(tree.query(near, each)[1], rng.integers(count, size=others))
        return rng.permutation(np.union1d(tries, np.flatnonzero(self.swaps.groups == CLOSABLE)))

    def _settle_listed(
        self,
        rows: Floats,
        first: int,
        cutoff: float,
        rng: np.random.Generator,
        changed: Floats | None,
    ) -> tuple[Layout | None, float]:
        problem, work = self.problem, 0
        assert problem.candidates is not None
        many = self.n > 0 and len(problem.candidates.chart) > MANY_CANDIDATES * self.n
        if self.descent.penalised and many and changed is None:
            tighter = self.descent.tightened(self.spacing * rng.uniform(0, MOST_TIGHTENING))
            passes = PASSES[min(first, 1) : SOFT_PASSES]
            free, work = tighter.run(problem.network(rows), self.n, passes, cutoff)
            if free is None:
                return None, work
            rows = free[: len(rows)]
        tries = self._tries(rows[: self.n] if changed is None else changed, rng)
        layout, more = self.swaps.among_listed(rows, tries, PASSES[max(first, 1) : SOFT_PASSES])
        self._choices_met.append(layout)
        return layout, work + more

    def _settle_covering(
        self, rows: Floats, first: int, cutoff: float, rng: np.random.Generator, movers: Ints | None
    ) -> tuple[Layout | None, float]:
        found: Layout | None
        if movers is not None and rng.random() < RIMS_ONLY_CHANCE:
            found, work = self.swaps.snap(rows), 0.0
        else:
            passes = PASSES[first:] if self.descent.penalised else PASSES[first:SOFT_PASSES]
            found, work = self.descent.settle(rows, passes, cutoff, movers)
        if found is None or found.score > BROKEN:
            return found, work
        if movers is None:
            movers = rng.permutation(self.n)[:RIM_MOVERS]
        found, more = self.swaps.among_rims(found.sites, movers, rng)
        return found, work + more

    def settle(
        self,
        rows: Floats,
        first: int,
        cutoff: float,
        rng: np.random.Generator,
        changed: Floats | None = None,
    ) -> tuple[Layout | None, float]:
        """The local best, from the pass `first`. Only sites near the `changed` places move."""
        if self.problem.candidates:
            return self._settle_listed(rows, first, cutoff, rng, changed)
        movers = None
        if changed is not None:
            neighbours = rng.integers(COVERING_NEIGHBOURS) if self.covering else NEIGHBOURS
            apart = cdist(rows[: self.n], changed).min(axis=1)
            movers = np.argsort(apart)[: len(changed) + neighbours]
        if self.covering:
            return self._settle_covering(rows, first, cutoff, rng, movers)
        return self.descent.settle(rows, PASSES[first:], cutoff, movers)

    def favourites(self, best: Layout) -> Ints:
        """The candidates that any choice has used, by the best score of one that used each."""
        candidates = self.problem.candidates
        assert candidates is not None
        merits = np.full(len(candidates.chart), np.inf)
        for score, rows in (*self._choices_met, best._replace(score=-1.0)):
            np.minimum.at(merits, candidates.nearest(rows[: self.n]), score)
        return np.argsort(merits, kind="stable")[: np.isfinite(merits).sum()]

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        layout, work = self.settle(self.starts.fresh(rng), int(rng.integers(2)), cutoff, rng)
        return layout, work + CALL_WORK * min(self.n + self.problem.close + 1, MOST_START_CALLS)

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        if self.covering and not self.problem.candidates and rng.random() < RIMS_ONLY_CHANCE:
            movers = rng.permutation(self.n)[:RIM_HOP_MOVERS]
            fitted, work = self.swaps.among_rims(here.sites, movers, rng)
            return best_of(fitted, here), work
        rows, changed = self.moves.disturb(here, donor, rng), None
        moved = np.flatnonzero(np.abs(rows - here.sites).max(axis=1) > 0)
        chance = LOCAL_CHANCE if self.descent.penalised else 1
        if 0 < len(moved) < FEW_MOVED and rng.random() < chance:
            changed = np.vstack([rows[moved], here.sites[moved]])
        cutoff = here.score * (1 + temperature * rng.exponential())
        layout, work = self.settle(rows, int(rng.integers(SOFT_PASSES)), cutoff, rng, changed)
        if layout is None or layout.score >= cutoff:
            return None, work + CALL_WORK
        return layout, work + CALL_WORK

    def sharpen(self, layout: Layout) -> Layout:
        if self.problem.candidates:
            everywhere = np.flatnonzero(self.swaps.groups != FIXED)
            return best_of(layout, self.swaps.among_listed(layout.sites, everywhere, ())[0])
        return best_of(layout, self.descent.settle(layout.sites, LAST_DIGITS)[0])
