"""The planar descent for any objective, with the rules as penalties."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.outline import Outline, clamp
from minimax.kernels.penalties import PenaltyTerms, pack
from minimax.methods.search.constrained.problem import BROKEN, Problem, Quota
from minimax.methods.search.descent import LAST_DIGITS, PASSES, Pass, PassArguments, PlanarDescent
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.methods.search.tournament import Layout
from minimax.methods.workers import Workers
from minimax.model.objectives import Cost
from minimax.spaces.polygon import Polygon

#: The work that a call from Python is worth, in evaluations. Tuned.
CALL_WORK = 6
#: A penalty leaves a small excess, so a pass aims this share inside each limit, and the last pass
#: this share. Tuned.
MARGIN, LAST_MARGIN = 1e-3, 3e-5
#: The most that a zone is shrunk for that, beside its area over its perimeter. Chosen.
MOST_INSET = 0.2
#: A rule's ν, beside a pass's softness. Tuned.
RULE_SOFTNESS = 10
#: A distance is smoothed over this share of a pass's softness, and at least this of r₀. Tuned.
SMOOTHING, LEAST_SMOOTHING = 0.1, 1e-4
#: The longest move, in r₀; and a demand's tolerance beside the radius's. Tuned.
LONGEST_MOVE, DEMAND_TOLERANCE = 0.5, 0.3
#: For covering, half of the ramp is this share of the threshold times the softness to this power.
#: Below this softness it is narrow. Tuned.
RAMP_WIDTH, RAMP_POWER, NARROW_RAMP = 0.9, 0.55, 0.01
#: A layout that scores under 1 + this times the tightest rule's length, in `BROKEN`s, may be mended
#: by a firmer pass. Tuned.
NEAR_MISS = 100


class ConstrainedDescent(PlanarDescent):
    """Local minima of a problem's cost plus its rules' penalties, with free sites."""

    # Tuned.
    pass_evaluations, burst_size, call_work = 400, 100_000, CALL_WORK

    def __init__(self, problem: Problem, workers: Workers) -> None:
        super().__init__(workers)
        self.problem, self.n = problem, problem.n
        self.plain = RadiusDescent(problem.space, max(1, self.n), workers)
        self.minimises_radius = problem.cost is Cost.RADIUS
        #: Whether the terms hold anything. If not, only the demand need be measured.
        ruled = problem.limits or problem.quotas or problem.spacing
        self.penalised = bool(ruled or self.minimises_radius)
        #: The lengths that set the scale of the objective, and of the tightest rule.
        self.scale = self.plain.scale
        self.rule_scale = min([self.scale, *(2 * limit.surely_within for limit in problem.limits)])
        self.terms = self._terms()

    def _room(self, quota: Quota) -> Outline:
        """Where a quota pulls sites to: a little inside, so that they end up in the zone."""
        shape = quota.room.shape
        inset = min(MARGIN * self.rule_scale, MOST_INSET * shape.area / shape.length)
        inner = shape.buffer(-inset, quad_segs=1)
        return Polygon(shape if inner.is_empty else inner, quota.room.curvature).outline

    def _outlines(self, area: Polygon, length: float) -> dict[Pass, Outline]:
        """An area's outline for each pass, simplified on the scale of a length."""
        passes = PASSES + LAST_DIGITS
        if self.problem.candidates:  # No later pass would mend a choice made on a rough outline.
            return dict.fromkeys(passes, area.outline)
        simplified = area.simplified({each.detail * length for each in passes})
        return {each: simplified[each.detail * length] for each in passes}

    def _aims(self, each: Pass) -> list[float]:
        """The distance at which each limit's penalty begins."""
        limits = self.problem.limits
        if self.problem.candidates:
            return [limit.surely_beyond for limit in limits]
        margin = LAST_MARGIN if each is LAST_DIGITS[-1] else MARGIN
        return [
            limit.surely_within - margin * min(self.scale, limit.surely_within) for limit in limits
        ]

    def _spacing_aim(self, each: Pass) -> float:
        """The distance under which the spacing's penalty begins."""
        spacing = self.problem.spacing
        if spacing is None:
            return 0.0
        if self.problem.candidates:
            return spacing.surely_within
        margin = LAST_MARGIN if each is LAST_DIGITS[-1] else MARGIN
        return spacing.surely_beyond + margin * self.scale

    def _terms(self) -> dict[Pass, PenaltyTerms]:
        """The areas are the allowed one, the target, each limit's, and two for each quota."""
        problem = self.problem
        target = self._outlines(problem.space.target, self.scale)
        limited = [
            self._outlines(limit.area, min(self.scale, limit.surely_within))
            for limit in problem.limits
        ]
        counted: list[Outline] = []
        counts = []
        for quota in problem.quotas:
            index = 2 + len(limited) + len(counted)
            counts.append((index, index + 1, quota.need))
            counted += [quota.area.outline, self._room(quota)]
        terms = {}
        for each in PASSES + LAST_DIGITS:
            areas = [problem.space.outline, target[each], *(x[each] for x in limited), *counted]
            length = self.scale if each is PASSES[0] else self.rule_scale
            terms[each] = PenaltyTerms(
                pack(areas),
                np.array([np.inf, np.inf, *self._aims(each), *[np.inf] * len(counted)]),
                np.array(counts, np.int64).reshape(-1, 3),
                self.minimises_radius,
                mu=each.softness * max(1, self.n) * self.scale,
                nu=RULE_SOFTNESS * each.softness * length,
                spacing=self._spacing_aim(each),
                new=self.n,
            )
        return terms

    def tightened(self, by: float) -> "ConstrainedDescent":
        """The same descent with each limit shorter by a length, though by no more than half."""
        other = copy(self)
        other.terms = {
            each: terms._replace(limits=np.maximum(terms.limits - by, terms.limits / 2))
            for each, terms in self.terms.items()
        }
        return other

    def _ramp(self, each: Pass) -> tuple[float, float]:
        """For covering, the middle and the half-width of the ramp that stands in for the step."""
        threshold = self.problem.tiles.threshold
        half = RAMP_WIDTH * each.softness**RAMP_POWER * min(threshold, self.scale)
        if each.softness < NARROW_RAMP:  # It lies inside the threshold, so those it wins do count.
            return threshold - half, half
        return threshold, half

    def arguments(self, each: Pass) -> PassArguments:
        tiles = self.problem.tiles
        softness = max(SMOOTHING * each.softness, LEAST_SMOOTHING) * self.scale
        stride = each.softness * self.rule_scale
        reach = LONGEST_MOVE * self.scale
        tolerance = each.patience * each.softness * self.scale
        if not self.minimises_radius:
            tolerance *= DEMAND_TOLERANCE
        if tiles.covering:
            middle, softness = self._ramp(each)
            stride = min(stride, softness / 2)
            if not self.penalised:
                reach = min(reach, tiles.threshold)
            tiles = tiles._replace(threshold=middle)
        terms = self.terms[each]
        return PassArguments(None, None, terms, tiles, softness, stride, reach, tolerance)

    def is_hopeless(self, predicted_value: float, cutoff: float, each: Pass) -> bool:
        if cutoff >= BROKEN:
            return False
        overstated = 0.0
        if self.problem.tiles.covering:  # The wider the ramp, the more seems to be uncovered.
            middle, half = self._ramp(each)
            overstated = half / middle / 4
        return predicted_value > cutoff * (1 + each.margin) + overstated

    def settle(
        self,
        rows: Floats,
        passes: Sequence[Pass],
        cutoff: float = np.inf,
        movers: Ints | None = None,
    ) -> tuple[Layout | None, float]:
        """The local best, or None if it cannot beat `cutoff`; and the work done.

        If `movers` are given, only those of the new sites move.
        """
        problem = self.problem
        movers = np.arange(self.n) if movers is None else movers
        order = np.concatenate([movers, np.delete(np.arange(len(rows)), movers)])

        def measured(network: Floats) -> Layout:
            moved = rows.copy()
            moved[movers] = clamp(problem.space.outline, network[: len(movers)])
            return problem.measure(moved)

        network, work = self.run(problem.network(rows[order]), len(movers), passes, cutoff)
        if network is None:
            return None, work
        layout = measured(network)
        if BROKEN < layout.score < BROKEN * (1 + NEAR_MISS * self.rule_scale):
            network, more = self.run(network, len(movers), LAST_DIGITS[:1])
            work += more
            if network is not None:
                layout = measured(network)
        return layout, work + CALL_WORK
