"""The way from any layout down to a local best that keeps the rules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.improve import glide, interchange
from minimax.kernels.outline import Outline, clamp
from minimax.kernels.residents import Residents
from minimax.kernels.rules import Rules, pack
from minimax.methods.search.constrained.problem import BROKEN, Problem, Quota
from minimax.methods.search.radius.descent import LAST_DIGITS, PASSES, Pass, RadiusDescent
from minimax.methods.search.tournament import Layout
from minimax.methods.workers import Workers
from minimax.spaces.polygon import Polygon

#: The work that a call from Python is worth, in evaluations.
CALL = 6
#: A penalty leaves a small excess, so a descent aims this share inside each limit.
MARGIN, LAST_MARGIN = 1e-3, 3e-5
#: The pairs of people that are tried on the rim of one site's circle.
RIMS = 600
#: The most that a limit is tightened before choosing candidates, beside their spacing.
TIGHTER = 1.5


class Pace(NamedTuple):
    """How `glide` goes about one pass."""

    soft: float
    stride: float
    reach: float
    tolerance: float


class ConstrainedDescent:
    def __init__(self, problem: Problem, workers: Workers) -> None:
        self.problem, self.workers, self.n = problem, workers, problem.n
        self.plain = RadiusDescent(problem.space, max(1, self.n), workers)
        self.for_people = problem.settings.for_people
        self.ruled = bool(problem.limits or problem.quotas or not self.for_people)
        #: The lengths that set the scale of the goal, and of the tightest rule.
        self.scale = self.plain.scale
        self.fine = min([self.scale, *(2 * limit.within for limit in problem.limits)])
        self.rules = self._rules()
        new = problem.candidates.chart if problem.candidates else np.empty((0, 2))
        chart = np.vstack([new, problem.closable.chart, problem.fixed])
        #: Every listed place, and whether it is a candidate, a closable station or a fixed one.
        self.places = np.hstack([chart, problem.lift(chart)])
        sizes = len(new), len(problem.closable.chart), len(problem.fixed)
        self.groups = np.repeat(np.arange(3, dtype=np.int64), sizes)
        #: How far a point of the region usually is from a candidate.
        self.spacing = 0.0
        if len(new) and problem.candidates:
            points = problem.space.to_chart(problem.space.sample(500))
            self.spacing = float(np.median(problem.candidates.tree.query(points)[0]))

    def _room(self, quota: Quota) -> Outline:
        """Where a quota pulls sites to: a little inside, so that they end up in the zone."""
        shape = quota.room.shape
        inner = shape.buffer(-min(MARGIN * self.fine, 0.2 * shape.area / shape.length), quad_segs=1)
        return Polygon(shape if inner.is_empty else inner, quota.room.curvature).outline

    def _rules(self) -> dict[Pass, Rules]:
        problem, passes = self.problem, PASSES + LAST_DIGITS

        def outlines(area: Polygon, length: float) -> list[Outline]:
            if problem.candidates:  # No later pass would mend a choice made on a rough outline.
                return [area.outline] * len(passes)
            simplified = area.simplified({each.detail * length for each in passes})
            return [simplified[each.detail * length] for each in passes]

        target = outlines(problem.space.target, self.scale)
        limited = [outlines(limit.area, min(self.scale, limit.within)) for limit in problem.limits]
        counted = [x for quota in problem.quotas for x in (quota.area.outline, self._room(quota))]
        first = 2 + len(limited)
        counts = [(first + 2 * k, first + 2 * k + 1, q.need) for k, q in enumerate(problem.quotas)]
        rules = {}
        for k, each in enumerate(passes):
            margin = LAST_MARGIN if each is passes[-1] else MARGIN
            aims = [
                limit.beyond
                if problem.candidates
                else limit.within - margin * min(self.scale, limit.within)
                for limit in problem.limits
            ]
            rules[each] = Rules(
                pack([problem.space.outline, target[k], *(x[k] for x in limited), *counted]),
                np.array([np.inf, np.inf, *aims, *[np.inf] * len(counted)]),
                np.array(counts, np.int64).reshape(-1, 3),
                0.0 if self.for_people else each.softness * max(1, self.n) * self.scale,
                10 * each.softness * (self.scale if each is passes[0] else self.fine),
            )
        return rules

    def _descent(self, each: Pass, tighter: float) -> tuple[Rules, Residents, Pace]:
        """One pass's rules, with limits that are so much `tighter`; its residents, and its pace."""
        rules, residents = self.rules[each], self.problem.residents
        if tighter:
            rules = rules._replace(limits=np.maximum(rules.limits - tighter, rules.limits / 2))
        pace = Pace(
            soft=max(0.1 * each.softness, 1e-4) * self.scale,
            stride=each.softness * self.fine,
            reach=0.5 * self.scale,
            tolerance=each.patience * each.softness * self.scale * (0.3 if self.for_people else 1),
        )
        if not (within := residents.within):
            return rules, residents, pace
        soft = 0.9 * each.softness**0.55 * min(within, self.scale)
        reach = pace.reach if self.ruled else min(pace.reach, within)
        # A narrow ramp lies inside the distance, so that those whom it wins do count.
        residents = residents._replace(within=within - soft * (each.softness < 0.01))
        return rules, residents, Pace(soft, min(pace.stride, soft / 2), reach, pace.tolerance)

    def _glide(
        self,
        network: Floats,
        free: int,
        passes: Sequence[Pass],
        cutoff: float,
        tighter: float = 0.0,
    ) -> tuple[Floats | None, float]:
        """Move the first `free` stations through some passes; None if they cannot beat `cutoff`."""
        work, level = 0.0, 0.0
        # Short calls keep a large design quick to stop.
        burst = int(np.clip(100_000 / len(network), 30, 400))
        for each in passes:
            rules, residents, pace = self._descent(each, tighter)
            for _ in range(400 // burst):
                self.workers.check()
                network, predicted_value, level, evaluations = glide(
                    rules, residents, network, free, level, *pace, burst
                )
                work += evaluations + CALL
                if evaluations < burst:
                    break
            # A ramp overstates the share that is too far, the more the wider it is.
            allowance = pace.soft / residents.within / 4 if residents.within else 0.0
            if cutoff < BROKEN and predicted_value > cutoff * (1 + each.margin) + allowance:
                return None, work
        return network, work

    def guide(
        self, rows: Floats, first: int, cutoff: float, rng: np.random.Generator
    ) -> tuple[Floats | None, float]:
        """A good free layout to choose candidates near, with some room in its limits for that."""
        tighter = self.spacing * rng.uniform(0, TIGHTER)
        network, work = self._glide(
            self.problem.network(rows), self.n, PASSES[first:3], cutoff, tighter
        )
        return None if network is None else network[: len(rows)], work

    def descend(
        self,
        rows: Floats,
        passes: Sequence[Pass],
        cutoff: float = np.inf,
        movers: Ints | None = None,
    ) -> tuple[Layout | None, float]:
        """The local best with free sites, of which only the `movers` move, if they are given."""
        problem = self.problem
        movers = np.arange(self.n) if movers is None else movers
        order = np.concatenate([movers, np.delete(np.arange(len(rows)), movers)])

        def measured(network: Floats) -> Layout:
            moved = rows.copy()
            moved[movers] = clamp(problem.space.outline, network[: len(movers)])
            return problem.measure(moved)

        network, work = self._glide(problem.network(rows[order]), len(movers), passes, cutoff)
        if network is None:
            return None, work
        layout = measured(network)
        if BROKEN < layout.score < BROKEN * (1 + 100 * self.fine):  # A firmer pass may mend this.
            network, more = self._glide(network, len(movers), LAST_DIGITS[:1], np.inf)
            layout, work = layout if network is None else measured(network), work + more
        return layout, work + CALL

    def listed(self, rows: Floats) -> Ints:
        """The `places` nearest to a layout's rows."""
        problem = self.problem
        assert problem.candidates is not None
        staying = len(problem.candidates.chart) + problem.closable.nearest(rows[self.n :])
        return np.concatenate([problem.candidates.nearest(rows[: self.n]), staying])

    def snap(self, rows: Floats) -> Layout:
        """The nearest legal layout."""
        if self.problem.candidates:
            return self.problem.measure(self.places[self.listed(rows), :2])
        sites = clamp(self.problem.space.outline, rows[: self.n])
        return self.problem.measure(np.vstack([sites, rows[self.n :]]))

    def swap(self, rows: Floats, tries: Ints, passes: Sequence[Pass]) -> tuple[Layout, float]:
        """The local best among listed places, trying to bring in those of `tries`."""
        chosen, work = (
            np.concatenate([self.listed(rows), np.flatnonzero(self.groups == 2)]),
            3.0 * CALL,
        )
        for each in (*passes, LAST_DIGITS[-1]) if self.ruled else LAST_DIGITS[-1:]:
            self.workers.check()
            work += interchange(
                self.rules[each],
                self.ruled,
                self.problem.residents,
                self.places,
                self.groups,
                chosen,
                tries,
                5000.0,
            )
        return self.problem.measure(self.places[chosen[: len(rows)], :2]), work

    def rims(self, site: Floats, shift: float, rng: np.random.Generator) -> Floats:
        """Places from which two people are just within the distance, at most a share of it away."""
        problem = self.problem
        # The chart magnifies lengths away from its centre.
        reach = problem.residents.within * (1 + problem.space.curvature**2 / 4 * (site @ site))
        reach *= 1 - 1e-4 - problem.space.curvature**2 * reach
        people, band = (
            problem.people[:, 0] + 1j * problem.people[:, 1],
            shift * reach,
        )
        here = complex(*site)
        rim = people[np.abs(np.abs(people - here) - reach) < band]
        if len(rim) < 2:
            return np.empty((0, 2))
        first, second = rim[rng.integers(len(rim), size=(2, min(RIMS, len(rim) ** 2)))]
        half = np.abs(second - first) / 2
        pairs = (half > 0) & (half < reach)
        first, second, half = first[pairs], second[pairs], half[pairs]
        places = (first + second) / 2 + 0.5j * (second - first) * np.sqrt((reach / half) ** 2 - 1)
        places = places[np.abs(places - here) < band]
        return np.column_stack([places.real, places.imag])

    def fit(self, rows: Floats, movers: Ints, rng: np.random.Generator) -> tuple[Layout, float]:
        """For `within`, shift some free sites to take in the people that a smooth ramp misses."""
        problem, network = self.problem, self.problem.network(rows)
        offers = clamp(
            problem.space.outline,
            np.vstack([self.rims(rows[i], rng.uniform(0.1, 0.6), rng) for i in movers]),
        )
        chart = np.vstack([network, offers])
        chosen, everywhere = np.arange(len(network)), np.arange(len(chart))
        groups = ((everywhere >= self.n) & (everywhere < len(network))).astype(np.int64)
        places, tries = np.hstack([chart, problem.lift(chart)]), everywhere[len(network) :]
        rules = self.rules[LAST_DIGITS[-1]]
        work = interchange(
            rules, self.ruled, problem.residents, places, groups, chosen, tries, 500.0
        )
        return problem.measure(chart[chosen[: len(rows)]]), work + CALL * (2 + len(movers))
