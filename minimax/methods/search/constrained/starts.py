"""Fresh layouts, and the samples of people and zones that they are drawn from."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.kernels.residents import FAR, Served, prices, serve
from minimax.methods.search.constrained.descent import ConstrainedDescent
from minimax.methods.search.radius.moves import Moves
from minimax.spaces.polygon import Polygon

#: The places that are priced for one move.
OFFERS = 24


class Starts:
    """The polish's own `patterns` supply those that know only geometry."""

    def __init__(self, descent: ConstrainedDescent) -> None:
        self.descent, self.problem, self.n = descent, (problem := descent.problem), descent.n
        self.patterns = Moves(descent.plain)
        self.cumulative = np.cumsum(problem.weights) / problem.weights.sum()
        self.rooms = [self._sample(quota.room) for quota in problem.quotas]
        zones = [limit for limit in problem.limits if limit.area is not problem.space.target]
        self.zones = [self._sample(limit.area) for limit in zones]
        #: Points all over the region and its zones, and the distance that each should be within.
        self.points = np.vstack([self.patterns.points, *self.zones])
        aims = [1.2 * descent.scale, *(limit.within for limit in zones)]
        self.aims = np.repeat(aims, [len(some) for some in (self.patterns.points, *self.zones)])

    @staticmethod
    def _sample(area: Polygon) -> Floats:
        return area.to_chart(area.sample(200))

    def people(self, count: int, rng: np.random.Generator) -> Floats:
        """The places of some people, drawn by weight."""
        return self.problem.people[np.searchsorted(self.cumulative[:-1], rng.random(count))]

    def served(self, rows: Floats) -> Served:
        # A station that serves nobody makes sure that there is one.
        lifted = self.problem.lift(self.problem.network(rows))
        return serve(self.problem.residents, np.vstack([lifted, [FAR / 2, 0, 0]]))[1]

    def _staying(self, rng: np.random.Generator) -> Floats:
        """The closable stations, less some that are missed little."""
        staying, wanted = self.problem.closable.chart, self.problem.staying
        while (spare := len(staying) - wanted) > 0:
            losses = self.served(staying).losses[: len(staying)] + 1e-9
            order = np.argsort(losses * rng.lognormal(0, 0.7, len(staying)))
            staying = np.delete(staying, order[: 1 + spare // 8], axis=0)
        return staying

    def _among_people(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn at the best of a few people's places."""
        while (wanted := self.n + self.problem.staying - len(rows)) > 0:
            offers = self.people((1 + wanted // 20) * OFFERS, rng).reshape(-1, OFFERS, 2)
            lifted = self.problem.lift(offers.reshape(-1, 2))
            gains = prices(self.problem.residents, self.served(rows), lifted)[0]
            best = gains.reshape(-1, OFFERS).argmax(axis=1)
            rows = np.vstack([offers[np.arange(len(offers)), best], rows])
        return rows

    def _into_gaps(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn where the distance is longest beside its aim."""
        network = self.problem.network(rows)
        squares = cdist(self.points, network, "sqeuclidean").min(axis=1, initial=4.0)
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
        if self.descent.for_people and rng.random() < (0.3 if limited else 1):
            return self._among_people(rows, rng)
        if self.zones or self.rooms or not self.n or self.problem.settings.close:
            return self._into_gaps(rows, rng)
        return np.vstack([self.patterns.fresh(rng), staying])
