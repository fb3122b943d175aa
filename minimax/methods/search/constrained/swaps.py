"""Local search by swapping: among listed places, and among places on the rims of circles."""

from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.interchange import interchange
from minimax.kernels.outline import clamp
from minimax.methods.search.constrained.descent import CALL_WORK, ConstrainedDescent
from minimax.methods.search.descent import LAST_DIGITS, Pass
from minimax.methods.search.tournament import Layout

#: The groups of places. One replaces only another of its own group.
CANDIDATE, CLOSABLE, FIXED = range(3)
#: The most work in one round of swaps among listed places, and in one among rims. Tuned.
LISTED_WORK, RIM_WORK = 5000.0, 500.0
#: The pairs of demand points that are tried on the rim of one site's circle. Tuned.
RIM_PAIRS = 600
#: A site is shifted by between these shares of the threshold. Tuned.
RIM_SHIFTS = 0.1, 0.6
#: A rim lies this share inside the threshold, so that rounding loses nobody on it. Chosen.
RIM_MARGIN = 1e-4


class Swaps:
    """Swaps that lower the value which a descent minimises."""

    def __init__(self, descent: ConstrainedDescent) -> None:
        problem = descent.problem
        self.descent, self.problem, self.n = descent, problem, problem.n
        new = problem.candidates.chart if problem.candidates else np.empty((0, 2))
        #: Every listed place, and its group.
        self.places = self._with_lifted(np.vstack([new, problem.closable.chart, problem.fixed]))
        sizes = len(new), len(problem.closable.chart), len(problem.fixed)
        self.groups = np.repeat(np.array([CANDIDATE, CLOSABLE, FIXED], np.int64), sizes)

    def _with_lifted(self, chart: Floats) -> Floats:
        return np.hstack([chart, self.problem.lift(chart)])

    def _interchange(
        self, each: Pass, places: Floats, groups: Ints, chosen: Ints, tries: Ints, most_work: float
    ) -> float:
        terms, penalised = self.descent.terms[each], self.descent.penalised
        tiles = self.problem.tiles
        return interchange(terms, penalised, tiles, places, groups, chosen, tries, most_work)

    def _nearest_places(self, rows: Floats) -> Ints:
        problem = self.problem
        assert problem.candidates is not None
        staying = len(problem.candidates.chart) + problem.closable.nearest(rows[self.n :])
        return np.concatenate([problem.candidates.nearest(rows[: self.n]), staying])

    def snap(self, rows: Floats) -> Layout:
        """The nearest legal layout."""
        if self.problem.candidates:
            return self.problem.measure(self.places[self._nearest_places(rows), :2])
        sites = clamp(self.problem.space.outline, rows[: self.n])
        return self.problem.measure(np.vstack([sites, rows[self.n :]]))

    def among_listed(
        self, rows: Floats, tries: Ints, passes: Sequence[Pass]
    ) -> tuple[Layout, float]:
        """The local best among listed places, bringing in those of `tries`; and the work done."""
        chosen = np.concatenate([self._nearest_places(rows), np.flatnonzero(self.groups == FIXED)])
        work = 3.0 * CALL_WORK
        if not self.descent.penalised:  # Then every pass would minimise the same thing.
            passes = ()
        for each in (*passes, LAST_DIGITS[-1]):
            self.descent.workers.check()
            work += self._interchange(each, self.places, self.groups, chosen, tries, LISTED_WORK)
        return self.problem.measure(self.places[chosen[: len(rows)], :2]), work

    def rims(self, site: Floats, shift: float, rng: np.random.Generator) -> Floats:
        """Places near a site that have two demand points just within the threshold.

        They are no farther from the site than `shift` times the threshold.
        """
        problem, curvature = self.problem, self.problem.space.curvature
        # The chart magnifies lengths away from its centre.
        reach = problem.tiles.threshold * (1 + curvature**2 / 4 * (site @ site))
        reach *= 1 - RIM_MARGIN - curvature**2 * reach
        band = shift * reach
        # As complex numbers, a quarter turn is a product with i.
        here, points = complex(*site), problem.cells[:, 0] + 1j * problem.cells[:, 1]
        rim = points[np.abs(np.abs(points - here) - reach) < band]
        if len(rim) < 2:
            return np.empty((0, 2))
        first, second = rim[rng.integers(len(rim), size=(2, min(RIM_PAIRS, len(rim) ** 2)))]
        half = np.abs(second - first) / 2
        pairs = (half > 0) & (half < reach)
        first, second, half = first[pairs], second[pairs], half[pairs]
        places = (first + second) / 2 + 0.5j * (second - first) * np.sqrt((reach / half) ** 2 - 1)
        places = places[np.abs(places - here) < band]
        return np.column_stack([places.real, places.imag])

    def among_rims(
        self, rows: Floats, movers: Ints, rng: np.random.Generator
    ) -> tuple[Layout, float]:
        """For covering, shift some free sites to take in the demand that a smooth ramp misses."""
        problem, network = self.problem, self.problem.network(rows)
        offers = np.vstack([self.rims(rows[i], rng.uniform(*RIM_SHIFTS), rng) for i in movers])
        chart = np.vstack([network, clamp(problem.space.outline, offers)])
        groups = np.full(len(chart), CANDIDATE, np.int64)
        groups[self.n : len(network)] = FIXED
        chosen, tries = np.arange(len(network)), np.arange(len(network), len(chart))
        places = self._with_lifted(chart)
        work = self._interchange(LAST_DIGITS[-1], places, groups, chosen, tries, RIM_WORK)
        return problem.measure(chart[chosen[: len(rows)]]), work + CALL_WORK * (2 + len(movers))
