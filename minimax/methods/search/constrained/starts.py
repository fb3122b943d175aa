"""Fresh layouts, and the samples of the demand and the zones that they are drawn from."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.kernels.demand import FAR, Served, prices, serve
from minimax.methods.search.constrained.descent import ConstrainedDescent
from minimax.methods.search.radius.moves import Moves
from minimax.methods.search.radius.starts import PlanarStarts
from minimax.spaces.polygon import Polygon

#: The places that are priced for one move, and the points that stand for a zone. Tuned.
OFFERS, ZONE_POINTS = 24, 200
#: The distance that a start aims for outside the zones, in r₀. Tuned.
REGION_AIM = 1.2
#: That aim is usually, with this chance, stretched by a factor between these. Otherwise it is
#: stretched so far that the zones come first. Tuned.
USUAL_CHANCE, USUAL_STRETCH, ZONES_FIRST = 0.8, (0.8, 1.5), 10
#: The noise in the choice of a gap, as the least of a random factor; and in that of a station to
#: close, as the σ of a log-normal factor. Tuned.
GAP_NOISE, CLOSING_NOISE = 0.5, 0.7
#: For speed, a round closes one in so many of the stations still to close, and adds one in so many
#: of the sites still to add. Tuned.
CLOSING_BATCH, ADDING_BATCH = 8, 20
#: Under a limit, the share of starts that are made for the demand and not for the limit. Tuned.
DEMAND_STARTS_UNDER_LIMIT = 0.3


class Starts:
    """Layouts to begin from. The polish's own `patterns` supply those that know only geometry."""

    def __init__(self, descent: ConstrainedDescent) -> None:
        problem = descent.problem
        self.descent, self.problem, self.n = descent, problem, problem.n
        self.patterns = PlanarStarts(descent.plain)
        self.plain_moves = Moves(descent.plain, self.patterns)
        self.cumulative = np.cumsum(problem.weights) / problem.weights.sum()
        self.rooms = [self._sample(quota.room) for quota in problem.quotas]
        zones = [limit for limit in problem.limits if limit.area is not problem.space.target]
        self.zones = [self._sample(limit.area) for limit in zones]
        #: Points all over the region and its zones, and the distance that each should be within.
        self.points = np.vstack([self.patterns.points, *self.zones])
        aims = [REGION_AIM * descent.scale, *(limit.surely_within for limit in zones)]
        self.aims = np.repeat(aims, [len(some) for some in (self.patterns.points, *self.zones)])

    @staticmethod
    def _sample(area: Polygon) -> Floats:
        return area.to_chart(area.sample(ZONE_POINTS))

    def demand_points(self, count: int, rng: np.random.Generator) -> Floats:
        """Some of the demand's cells, drawn by weight."""
        return self.problem.cells[np.searchsorted(self.cumulative[:-1], rng.random(count))]

    def served(self, rows: Floats) -> Served:
        lifted = self.problem.lift(self.problem.network(rows))
        # A station that serves nobody makes sure that there is one.
        return serve(self.problem.tiles, np.vstack([lifted, [FAR / 2, 0, 0]]))[1]

    def _staying(self, rng: np.random.Generator) -> Floats:
        """The closable stations, less some that are missed little."""
        staying = self.problem.closable.chart
        while len(staying) > self.problem.staying:
            spare = len(staying) - self.problem.staying
            losses = self.served(staying).losses[: len(staying)] + 1e-9
            order = np.argsort(losses * rng.lognormal(0, CLOSING_NOISE, len(staying)))
            staying = np.delete(staying, order[: 1 + spare // CLOSING_BATCH], axis=0)
        return staying

    def _missing(self, rows: Floats) -> int:
        return self.n + self.problem.staying - len(rows)

    def _among_demand(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn at the best of a few demand points."""
        while self._missing(rows) > 0:
            batch = 1 + self._missing(rows) // ADDING_BATCH
            offers = self.demand_points(batch * OFFERS, rng)
            gains = prices(self.problem.tiles, self.served(rows), self.problem.lift(offers))[0]
            best = gains.reshape(batch, OFFERS).argmax(axis=1)
            rows = np.vstack([offers.reshape(batch, OFFERS, 2)[np.arange(batch), best], rows])
        return rows

    def _into_gaps(self, rows: Floats, rng: np.random.Generator) -> Floats:
        """The rows, with sites added in turn where the distance is longest beside its aim."""
        network = self.problem.network(rows)
        squares = cdist(self.points, network, "sqeuclidean").min(axis=1, initial=4.0)
        stretch = rng.uniform(*USUAL_STRETCH) if rng.random() < USUAL_CHANCE else ZONES_FIRST
        weights = (self.aims * np.where(self.aims == self.aims[0], stretch, 1)) ** -2
        sites = np.empty((self._missing(rows), 2))
        for site in sites:
            noise = rng.uniform(GAP_NOISE, 1, len(squares))
            site[:] = self.points[(squares * weights * noise).argmax()]
            squares = np.minimum(squares, np.square(self.points - site).sum(axis=1))
        return np.vstack([sites, rows])

    def _in_quotas(self, rng: np.random.Generator) -> Floats:
        """For each quota some sites in its area, though at most n in all."""
        sites = [np.empty((0, 2))]
        for room, quota in zip(self.rooms, self.problem.quotas, strict=True):
            sites.append(room[rng.integers(len(room), size=rng.integers(1, quota.need + 1))])
        return np.vstack(sites)[: self.n]

    def fresh(self, rng: np.random.Generator, sites: Floats | None = None) -> Floats:
        """A new layout; with `sites`, only its closures are new."""
        staying = self._staying(rng)
        if sites is not None:
            return np.vstack([sites, staying])
        rows = np.vstack([self._in_quotas(rng), staying])
        chance = DEMAND_STARTS_UNDER_LIMIT if self.problem.limits else 1
        if not self.descent.minimises_radius and rng.random() < chance:
            return self._among_demand(rows, rng)
        if self.zones or self.rooms or not self.n or self.problem.close:
            return self._into_gaps(rows, rng)
        return np.vstack([self.patterns.fresh(rng), staying])
