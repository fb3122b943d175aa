"""Where the search for people, zones and closures tries next."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.kernels.residents import FAR, Served, prices, serve
from minimax.methods.polish.landscape import LAST_DIGITS, PASSES
from minimax.methods.polish.moves import Moves
from minimax.methods.siting.problem import BROKEN
from minimax.methods.siting.terrain import CALL, Terrain
from minimax.methods.tournament import Layout, best_of
from minimax.spaces.polygon import Polygon

#: The places that are priced for one move.
OFFERS = 24


class Hops:
    """An `Explorer`. The polish's own `patterns` supply the moves that know only geometry."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain, self.problem, self.n = terrain, (problem := terrain.problem), terrain.n
        self.patterns, self.within = Moves(terrain.plain), problem.residents.within
        self.heat = self.patterns.heat * (0.1 if self.within else 1 if terrain.ruled else 0.5)
        self._met: list[Layout] = []
        self.cumulative = np.cumsum(problem.weights) / problem.weights.sum()
        self.rooms = [self._sample(quota.room) for quota in problem.quotas]
        zones = [limit for limit in problem.limits if limit.area is not problem.space.target]
        self.zones = [self._sample(limit.area) for limit in zones]
        #: Points all over the region and its zones, and the distance that each should be within.
        self.points = np.vstack([self.patterns.points, *self.zones])
        aims = [1.2 * terrain.scale, *(limit.within for limit in zones)]
        self.aims = np.repeat(aims, [len(some) for some in (self.patterns.points, *self.zones)])

    @staticmethod
    def _sample(area: Polygon) -> Floats:
        return area.to_chart(area.sample(200))

    def _people(self, count: int, rng: np.random.Generator) -> Floats:
        """The places of some people, drawn by weight."""
        return self.problem.people[np.searchsorted(self.cumulative[:-1], rng.random(count))]

    def _served(self, rows: Floats) -> Served:
        # A station that serves nobody makes sure that there is one.
        lifted = self.problem.lift(self.problem.network(rows))
        return serve(self.problem.residents, np.vstack([lifted, [FAR / 2, 0, 0]]))[1]

    def _staying(self, rng: np.random.Generator) -> Floats:
        """The closable stations, less some that are missed little."""
        staying, wanted = self.problem.closable.chart, self.problem.staying
        while (spare := len(staying) - wanted) > 0:
            losses = self._served(staying).losses[: len(staying)] + 1e-9
            order = np.argsort(losses * rng.lognormal(0, 0.7, len(staying)))
            staying = np.delete(staying, order[: 1 + spare // 8], axis=0)
        return staying

    def _among_people(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn at the best of a few people's places."""
        while (wanted := self.n + self.problem.staying - len(rows)) > 0:
            offers = self._people((1 + wanted // 20) * OFFERS, rng).reshape(-1, OFFERS, 2)
            lifted = self.problem.lift(offers.reshape(-1, 2))
            gains = prices(self.problem.residents, self._served(rows), lifted)[0]
            best = gains.reshape(-1, OFFERS).argmax(axis=1)
            rows = np.vstack([offers[np.arange(len(offers)), best], rows])
        return rows

    def _into_gaps(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn where the distance is longest beside its aim."""
        squares = cdist(self.points, self.problem.network(rows), "sqeuclidean").min(
            axis=1, initial=4.0
        )
        stretch = rng.uniform(0.8, 1.5) if rng.random() < 0.8 else 10  # Then the zones come first.
        weights = (self.aims * np.where(self.aims == self.aims[0], stretch, 1)) ** -2
        sites = np.empty((self.n + self.problem.staying - len(rows), 2))
        for site in sites:
            site[:] = self.points[(squares * weights * rng.uniform(0.5, 1, len(squares))).argmax()]
            squares = np.minimum(squares, np.square(self.points - site).sum(axis=1))
        return np.vstack([sites, rows])

    def fresh(self, rng: np.random.Generator, sites: Floats | None = None) -> Floats:
        """A new layout; with `sites`, only its closures are new."""
        staying = self._staying(rng)
        if sites is not None:
            return np.vstack([sites, staying])
        needs = (quota.need for quota in self.problem.quotas)
        inside = (
            room[rng.integers(len(room), size=rng.integers(1, k + 1))]
            for room, k in zip(self.rooms, needs, strict=True)
        )
        rows = np.vstack([np.vstack([staying[:0], *inside])[: self.n], staying])
        limited = bool(self.problem.limits)
        if self.terrain.for_people and rng.random() < (0.3 if limited else 1):
            return self._among_people(rows, rng)
        if self.zones or self.rooms or not self.n or self.problem.settings.close:
            return self._into_gaps(rows, rng)
        return np.vstack([self.patterns.fresh(rng), staying])

    def _to_people(self, rows: Floats, rng: np.random.Generator) -> None:
        """A site that is missed little goes to where it is wanted."""
        offers = self._people(int(rng.integers(2, OFFERS)), rng)
        if self.within and not self.problem.candidates and rng.random() < 0.5:
            offers = np.vstack([offers[:1], self.terrain.rims(offers[0], 1.1, rng)[: 2 * OFFERS]])
        gains, changes = prices(
            self.problem.residents, self._served(rows), self.problem.lift(offers)
        )
        # Under a limit, those that people miss least are the ones that keep it.
        some = rng.integers(self.n, size=1 + rng.integers(2 if self.problem.limits else self.n))
        offer, site = np.unravel_index(changes[:, some].argmin(), (len(gains), len(some)))
        rows[some[site]] = offers[offer]

    def _reopen(self, rows: Floats, rng: np.random.Generator) -> None:
        """A closed station opens again, and another closes."""
        problem, n = self.problem, self.n
        closed = np.delete(problem.closable.chart, problem.closable.nearest(rows[n:]), axis=0)
        place, some = closed[rng.integers(len(closed))], rng.integers(n, len(rows), size=3)
        if self.terrain.for_people or rng.random() < 0.5:
            lifted = problem.lift(place[None])
            row = some[prices(problem.residents, self._served(rows), lifted)[1][0, some].argmin()]
        else:
            row = some[
                np.partition(cdist(rows[some], problem.network(rows)), min(1, len(rows) - 1))[:, :2]
                .sum(axis=1)
                .argmin()
            ]
        if n and rng.random() < 0.5:  # The site that stood in for the one stands in for the other.
            rows[np.linalg.norm(rows[:n] - place, axis=1).argmin()] = rows[row]
        rows[row] = place

    def _disturb(self, here: Layout, mate: Layout, rng: np.random.Generator) -> Floats:
        problem, n, rows = self.problem, self.n, here.sites.copy()
        closing = problem.settings.close and problem.staying
        if closing and (not n or rng.random() < 0.4):
            for _ in range(1 if n else 3):
                self._reopen(rows, rng)
        elif not n:
            pass
        elif (areas := self.zones + self.rooms) and rng.random() < (
            0.6 if here.score > BROKEN else 0.15
        ):
            area = areas[rng.integers(len(areas))]
            rows[rng.integers(n)] = area[rng.integers(len(area))]
        elif self.terrain.for_people and rng.random() < (0.3 if problem.limits else 0.5):
            for _ in range(rng.integers(1, 3)):
                self._to_people(rows, rng)
        else:
            length = self.terrain.scale
            if self.terrain.for_people and not problem.limits:
                length = min(length, self.within or 2 * here.score)
            elif self.zones and rng.random() < 0.3:
                length = self.terrain.fine / 2
            rows[:n] = self.patterns.disturb(
                Layout(length, rows[:n]), Layout(length, mate.sites[:n]), rng
            )
        return rows

    def _tries(self, near: Floats, rng: np.random.Generator) -> Ints:
        """Listed places to try: those near some points, a few others, and the closable stations."""
        assert self.problem.candidates is not None
        tree, count = self.problem.candidates.tree, len(self.problem.candidates.chart)
        each, others = (8, 20) if self.terrain.ruled else (60, 100)
        tries = np.arange(count)
        if count > each * len(near) + others:
            tries = np.append(tree.query(near, each)[1], rng.integers(count, size=others))
        return rng.permutation(np.union1d(tries, np.flatnonzero(self.terrain.groups == 1)))

    def settle(
        self,
        rows: Floats,
        first: int,
        bar: float,
        rng: np.random.Generator,
        changed: Floats | None = None,
    ) -> tuple[Layout | None, float]:
        """The local best, from the pass `first`. Only sites near the `changed` places move."""
        terrain, candidates, n = self.terrain, self.problem.candidates, self.n
        if candidates:
            work = 0.0
            if terrain.ruled and len(candidates.chart) > 5 * n > 0 and changed is None:
                # Among many candidates, a good choice lies near a good free layout.
                free, work = terrain.guide(rows, min(first, 1), bar, rng)
                if free is None:
                    return None, work
                rows = free
            tries = self._tries(rows[:n] if changed is None else changed, rng)
            layout, more = terrain.swap(rows, tries, PASSES[max(first, 1) : 3])
            self._met.append(layout)
            return layout, work + more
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
        layout, work = self.settle(self.fresh(rng), int(rng.integers(2)), bar, rng)
        return layout, work + CALL * min(self.n + self.problem.settings.close + 1, 30)

    def hop(
        self, here: Layout, mate: Layout, heat: float, rng: np.random.Generator
    ) -> tuple[Layout | None, float]:
        if self.within and not self.problem.candidates and rng.random() < 0.3:
            fitted, work = self.terrain.fit(here.sites, rng.permutation(self.n)[:3], rng)
            return best_of(fitted, here), work
        rows, changed = self._disturb(here, mate, rng), None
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
