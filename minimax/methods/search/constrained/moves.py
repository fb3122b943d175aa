"""Ways to disturb a layout: towards people, into a zone, by closing another station, or blindly."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.kernels.residents import prices
from minimax.methods.search.constrained.problem import BROKEN
from minimax.methods.search.constrained.starts import OFFERS, Starts
from minimax.methods.search.tournament import Layout


class Hops:
    def __init__(self, starts: Starts) -> None:
        self.starts, self.descent, self.problem = starts, starts.descent, starts.problem
        self.n, self.within = starts.n, starts.problem.residents.within

    def _changes(self, rows: Floats, places: Floats) -> Floats:
        """How the people's cost would change, for each place and each station moved there."""
        lifted = self.problem.lift(places)
        return prices(self.problem.residents, self.starts.served(rows), lifted)[1]

    def _to_people(self, rows: Floats, rng: np.random.Generator) -> None:
        """A site that is missed little goes to where it is wanted."""
        offers = self.starts.people(int(rng.integers(2, OFFERS)), rng)
        if self.within and not self.problem.candidates and rng.random() < 0.5:
            offers = np.vstack([offers[:1], self.descent.rims(offers[0], 1.1, rng)[: 2 * OFFERS]])
        # Under a limit, those that people miss least are the ones that keep it.
        some = rng.integers(self.n, size=1 + rng.integers(2 if self.problem.limits else self.n))
        changes = self._changes(rows, offers)[:, some]
        offer, site = np.unravel_index(changes.argmin(), changes.shape)
        rows[some[site]] = offers[offer]

    def _reopen(self, rows: Floats, rng: np.random.Generator) -> None:
        """A closed station opens again, and another closes: one missed little, or a crowded one."""
        problem, n = self.problem, self.n
        closed = np.delete(problem.closable.chart, problem.closable.nearest(rows[n:]), axis=0)
        place, some = closed[rng.integers(len(closed))], rng.integers(n, len(rows), size=3)
        if self.descent.for_people or rng.random() < 0.5:
            worth = self._changes(rows, place[None])[0, some]
        else:
            worth = np.sort(cdist(rows[some], problem.network(rows)))[:, :2].sum(axis=1)
        row = some[worth.argmin()]
        if n and rng.random() < 0.5:  # The site that stood in for the one stands in for the other.
            rows[np.linalg.norm(rows[:n] - place, axis=1).argmin()] = rows[row]
        rows[row] = place

    def _blindly(self, here: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        """The new sites after one of the polish's moves, on a scale that suits the goal."""
        length = self.descent.scale
        if self.descent.for_people and not self.problem.limits:
            length = min(length, self.within or 2 * here.score)
        elif self.starts.zones and rng.random() < 0.3:
            length = self.descent.fine / 2
        own, other = (Layout(length, each.sites[: self.n]) for each in (here, donor))
        return self.starts.patterns.disturb(own, other, rng)

    def disturb(self, here: Layout, donor: Layout, rng: np.random.Generator) -> Floats:
        problem, n, rows = self.problem, self.n, here.sites.copy()
        areas, closing = (
            self.starts.zones + self.starts.rooms,
            problem.settings.close and problem.staying,
        )
        if not n:
            for _ in range(3 * bool(closing)):
                self._reopen(rows, rng)
        elif closing and rng.random() < 0.4:
            self._reopen(rows, rng)
        elif areas and rng.random() < (0.6 if here.score > BROKEN else 0.15):
            area = areas[rng.integers(len(areas))]
            rows[rng.integers(n)] = area[rng.integers(len(area))]
        elif self.descent.for_people and rng.random() < (0.3 if problem.limits else 0.5):
            for _ in range(rng.integers(1, 3)):
                self._to_people(rows, rng)
        else:
            rows[:n] = self._blindly(here, donor, rng)
        return rows
