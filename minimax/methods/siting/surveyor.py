"""From a start or a hop to a local best, with free sites or among listed places."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.methods.polish.landscape import LAST_DIGITS, PASSES
from minimax.methods.siting.hops import Hops
from minimax.methods.siting.problem import BROKEN
from minimax.methods.siting.starts import Starts
from minimax.methods.siting.terrain import CALL, Terrain
from minimax.methods.tournament import Layout, best_of


class Surveyor:
    """The tournaments' `Explorer` for people, zones and closures."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain, self.problem, self.n = terrain, terrain.problem, terrain.n
        self.starts, self.within = Starts(terrain), terrain.problem.residents.within
        self.hops = Hops(self.starts)
        self.heat = self.starts.patterns.heat * (
            0.1 if self.within else 1 if terrain.ruled else 0.5
        )
        self._met: list[Layout] = []

    def _tries(self, near: Floats, rng: np.random.Generator) -> Ints:
        """Listed places to try: those near some points, a few others, and the closable stations."""
        assert self.problem.candidates is not None
        tree, count = self.problem.candidates.tree, len(self.problem.candidates.chart)
        each, others = (8, 20) if self.terrain.ruled else (60, 100)
        tries = np.arange(count)
        if count > each * len(near) + others:
            tries = np.append(tree.query(near, each)[1], rng.integers(count, size=others))
        return rng.permutation(np.union1d(tries, np.flatnonzero(self.terrain.groups == 1)))

    def _choose(
        self, rows: Floats, first: int, bar: float, rng: np.random.Generator, changed: Floats | None
    ) -> tuple[Layout | None, float]:
        assert self.problem.candidates is not None
        terrain, work = self.terrain, 0.0
        if (
            terrain.ruled
            and len(self.problem.candidates.chart) > 5 * self.n > 0
            and changed is None
        ):
            # Among many candidates, a good choice lies near a good free layout.
            free, work = terrain.guide(rows, min(first, 1), bar, rng)
            if free is None:
                return None, work
            rows = free
        tries = self._tries(rows[: self.n] if changed is None else changed, rng)
        layout, more = terrain.swap(rows, tries, PASSES[max(first, 1) : 3])
        self._met.append(layout)
        return layout, work + more

    def settle(
        self,
        rows: Floats,
        first: int,
        bar: float,
        rng: np.random.Generator,
        changed: Floats | None = None,
    ) -> tuple[Layout | None, float]:
        """The local best, from the pass `first`. Only sites near the `changed` places move."""
        if self.problem.candidates:
            return self._choose(rows, first, bar, rng, changed)
        terrain, n = self.terrain, self.n
        movers = None
        if changed is not None:
            apart = cdist(rows[:n], changed).min(axis=1)
            movers = np.argsort(apart)[: len(changed) + (rng.integers(4) if self.within else 8)]
        if not self.within:
            return terrain.descend(rows, PASSES[first:], bar, movers)
        passes = PASSES[first:] if terrain.ruled else PASSES[first:3]
        found: Layout | None
        if movers is not None and rng.random() < 0.3:  # A ramp could lose a narrow fit.
            found, work = terrain.snap(rows), 0.0
        else:
            found, work = terrain.descend(rows, passes, bar, movers)
        if found is None or found.score > BROKEN:
            return found, work
        found, more = terrain.fit(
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

    def scout(self, bar: float, rng: np.random.Generator) -> tuple[Layout | None, float]:
        layout, work = self.settle(self.starts.fresh(rng), int(rng.integers(2)), bar, rng)
        return layout, work + CALL * min(self.n + self.problem.settings.close + 1, 30)

    def hop(
        self, here: Layout, mate: Layout, heat: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        if self.within and not self.problem.candidates and rng.random() < 0.3:
            fitted, work = self.terrain.fit(here.sites, rng.permutation(self.n)[:3], rng)
            return best_of(fitted, here), work
        rows, changed = self.hops.disturb(here, mate, rng), None
        moved = np.flatnonzero(np.abs(rows - here.sites).max(axis=1) > 0)
        if 0 < len(moved) < 12 and rng.random() < (0.25 if self.terrain.ruled else 1):
            changed = np.vstack([rows[moved], here.sites[moved]])
        bar = here.score * (1 + heat * rng.exponential())
        layout, work = self.settle(rows, int(rng.integers(3)), bar, rng, changed)
        return layout if layout and layout.score < bar else None, work + CALL

    def sharpen(self, layout: Layout) -> Layout | None:
        if self.problem.candidates:
            return self.terrain.swap(layout.sites, np.flatnonzero(self.terrain.groups < 2), ())[0]
        return self.terrain.descend(layout.sites, LAST_DIGITS)[0]
