"""From a start or a hop to a local best, with free sites or among listed places."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.methods.search.constrained.descent import CALL, ConstrainedDescent
from minimax.methods.search.constrained.moves import Hops
from minimax.methods.search.constrained.problem import BROKEN
from minimax.methods.search.constrained.starts import Starts
from minimax.methods.search.radius.descent import LAST_DIGITS, PASSES
from minimax.methods.search.tournament import Layout, best_of


class ConstrainedSearch:
    """The tournaments' `Explorer` for people, zones and closures."""

    def __init__(self, descent: ConstrainedDescent) -> None:
        self.descent, self.problem, self.n = descent, descent.problem, descent.n
        self.starts, self.within = Starts(descent), descent.problem.residents.within
        self.hops = Hops(self.starts)
        self.temperature = self.starts.patterns.temperature * (
            0.1 if self.within else 1 if descent.ruled else 0.5
        )
        self._met: list[Layout] = []

    def _tries(self, near: Floats, rng: np.random.Generator) -> Ints:
        """Listed places to try: those near some points, a few others, and the closable stations."""
        assert self.problem.candidates is not None
        tree, count = self.problem.candidates.tree, len(self.problem.candidates.chart)
        each, others = (8, 20) if self.descent.ruled else (60, 100)
        tries = np.arange(count)
        if count > each * len(near) + others:
            tries = np.append(tree.query(near, each)[1], rng.integers(count, size=others))
        return rng.permutation(np.union1d(tries, np.flatnonzero(self.descent.groups == 1)))

    def _choose(
        self,
        rows: Floats,
        first: int,
        cutoff: float,
        rng: np.random.Generator,
        changed: Floats | None,
    ) -> tuple[Layout | None, float]:
        assert self.problem.candidates is not None
        descent, work = self.descent, 0.0
        if (
            descent.ruled
            and len(self.problem.candidates.chart) > 5 * self.n > 0
            and changed is None
        ):
            # Among many candidates, a good choice lies near a good free layout.
            free, work = descent.guide(rows, min(first, 1), cutoff, rng)
            if free is None:
                return None, work
            rows = free
        tries = self._tries(rows[: self.n] if changed is None else changed, rng)
        layout, more = descent.swap(rows, tries, PASSES[max(first, 1) : 3])
        self._met.append(layout)
        return layout, work + more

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
            return self._choose(rows, first, cutoff, rng, changed)
        descent, n = self.descent, self.n
        movers = None
        if changed is not None:
            apart = cdist(rows[:n], changed).min(axis=1)
            movers = np.argsort(apart)[: len(changed) + (rng.integers(4) if self.within else 8)]
        if not self.within:
            return descent.descend(rows, PASSES[first:], cutoff, movers)
        passes = PASSES[first:] if descent.ruled else PASSES[first:3]
        found: Layout | None
        if movers is not None and rng.random() < 0.3:  # A ramp could lose a narrow fit.
            found, work = descent.snap(rows), 0.0
        else:
            found, work = descent.descend(rows, passes, cutoff, movers)
        if found is None or found.score > BROKEN:
            return found, work
        found, more = descent.fit(
            found.sites, rng.permutation(n)[:20] if movers is None else movers, rng
        )
        return found, work + more

    def favourites(self, best: Layout) -> Ints:
        """The candidates that any choice has used, by the best score of one that used each."""
        candidates = self.problem.candidates
        assert candidates is not None
        merits = np.full(len(candidates.chart), np.inf)
        for score, rows in (*self._met, best._replace(score=-1.0)):
            np.minimum.at(merits, candidates.nearest(rows[: self.n]), score)
        return np.argsort(merits, kind="stable")[: np.isfinite(merits).sum()]

    def scout(self, cutoff: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        layout, work = self.settle(self.starts.fresh(rng), int(rng.integers(2)), cutoff, rng)
        return layout, work + CALL * min(self.n + self.problem.settings.close + 1, 30)

    def hop(
        self, here: Layout, donor: Layout, temperature: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        if self.within and not self.problem.candidates and rng.random() < 0.3:
            fitted, work = self.descent.fit(here.sites, rng.permutation(self.n)[:3], rng)
            return best_of(fitted, here), work
        rows, changed = self.hops.disturb(here, donor, rng), None
        moved = np.flatnonzero(np.abs(rows - here.sites).max(axis=1) > 0)
        if 0 < len(moved) < 12 and rng.random() < (0.25 if self.descent.ruled else 1):
            changed = np.vstack([rows[moved], here.sites[moved]])
        cutoff = here.score * (1 + temperature * rng.exponential())
        layout, work = self.settle(rows, int(rng.integers(3)), cutoff, rng, changed)
        return layout if layout and layout.score < cutoff else None, work + CALL

    def sharpen(self, layout: Layout) -> Layout | None:
        if self.problem.candidates:
            return self.descent.swap(layout.sites, np.flatnonzero(self.descent.groups < 2), ())[0]
        return self.descent.descend(layout.sites, LAST_DIGITS)[0]
