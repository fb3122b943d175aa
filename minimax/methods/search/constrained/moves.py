"""Ways to disturb a layout: towards the demand, into a zone, by another closure, or blindly."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.kernels.demand import prices
from minimax.methods.search.constrained.problem import BROKEN
from minimax.methods.search.constrained.starts import OFFERS, Starts
from minimax.methods.search.constrained.swaps import Swaps
from minimax.methods.search.tournament import Layout

# The chance of each move, if none of those before it was made. Tuned.
REOPEN_CHANCE = 0.4
INTO_ZONE_CHANCE, INTO_ZONE_CHANCE_IF_BROKEN = 0.15, 0.6
TO_DEMAND_CHANCE, TO_DEMAND_CHANCE_UNDER_LIMIT = 0.5, 0.3
#: The chance that a blind move is on the zones' scale, and of each of two ways. Tuned.
ZONE_SCALE_CHANCE, EVEN_CHANCE = 0.3, 0.5
#: The closures that change in a move with no new sites, and the stations weighed for each. Tuned.
REOPENINGS, CLOSURE_OFFERS = 3, 3
#: Rims are sought this many thresholds from a demand point. Tuned.
RIM_SHIFT = 1.1


class ConstrainedMoves:
    """The hops from one basin towards another."""

    def __init__(self, starts: Starts, swaps: Swaps) -> None:
        self.starts, self.swaps = starts, swaps
        self.descent, self.problem, self.n = starts.descent, starts.problem, starts.n

    def _changes(self, rows: Floats, places: Floats) -> Floats:
        """How the demand's cost would change, for each place and each station moved there."""
        return prices(self.problem.tiles, self.starts.served(rows), self.problem.lift(places))[1]

    def _to_demand(self, rows: Floats, rng: np.random.Generator) -> None:
        """A site that is missed little goes to where it is wanted."""
        problem = self.problem
        offers = self.starts.demand_points(int(rng.integers(2, OFFERS)), rng)
        if problem.tiles.covering and not problem.candidates and rng.random() < EVEN_CHANCE:
            rims = self.swaps.rims(offers[0], RIM_SHIFT, rng)
            offers = np.vstack([offers[:1], rims[: 2 * OFFERS]])
        # Under a limit, those that people miss least are the ones that keep it, so few compete.
        most = 2 if problem.limits else self.n
        some = rng.integers(self.n, size=1 + rng.integers(most))
        changes = self._changes(rows, offers)[:, some]
        offer, site = np.unravel_index(changes.argmin(), changes.shape)
        rows[some[site]] = offers[offer]

    def _reopen(self, rows: Floats, rng: np.random.Generator) -> None:
        """A closed station opens again, and another closes: one missed little, or a crowded one."""
        problem, n = self.problem, self.n
        closed = np.delete(problem.closable.chart, problem.closable.nearest(rows[n:]), axis=0)
        place = closed[rng.integers(len(closed))]
        some = rng.integers(n, len(rows), size=CLOSURE_OFFERS)
        if not self.descent.minimises_radius or rng.random() < EVEN_CHANCE:
            worth = self._changes(rows, place[None])[0, some]
        else:
            worth = np.sort(cdist(rows[some], problem.network(rows)))[:, :2].sum(axis=1)
        row = some[worth.argmin()]
        if n and rng.random() < EVEN_CHANCE:
            # The site that stood in for the one now stands in for the other.
            rows[np.linalg.norm(rows[:n] - place, axis=1).argmin()] = rows[row]
        rows[row] = place

    def _blindly(self, here: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        """The new sites after one of the polish's moves, on a scale that suits the objective."""
        length, tiles = self.descent.scale, self.problem.tiles
        if not self.descent.minimises_radius and not self.problem.limits:
            length = min(length, tiles.threshold if tiles.covering else 2 * here.score)
        elif self.starts.zones and rng.random() < ZONE_SCALE_CHANCE:
            length = self.descent.rule_scale / 2
        own, other = Layout(length, here.sites[: self.n]), Layout(length, donor.sites[: self.n])
        return self.starts.plain_moves.disturb(own, other, rng)

    def disturb(self, here: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        """The rows of a layout near this one. It may borrow sites from the `donor`."""
        problem, n, rows = self.problem, self.n, here.sites.copy()
        closing = problem.close and problem.staying
        if not n:
            if closing:
                for _ in range(REOPENINGS):
                    self._reopen(rows, rng)
            return rows
        areas = self.starts.zones + self.starts.rooms
        into_zone = INTO_ZONE_CHANCE_IF_BROKEN if here.score > BROKEN else INTO_ZONE_CHANCE
        to_demand = TO_DEMAND_CHANCE_UNDER_LIMIT if problem.limits else TO_DEMAND_CHANCE
        if closing and rng.random() < REOPEN_CHANCE:
            self._reopen(rows, rng)
        elif areas and rng.random() < into_zone:
            area = areas[rng.integers(len(areas))]
            rows[rng.integers(n)] = area[rng.integers(len(area))]
        elif not self.descent.minimises_radius and rng.random() < to_demand:
            for _ in range(rng.integers(1, 3)):
                self._to_demand(rows, rng)
        else:
            rows[:n] = self._blindly(here, donor, rng)
        return rows
