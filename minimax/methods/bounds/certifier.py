"""Weights on a region's points, as a proof in true distances."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.methods.bounds.packing_bound import HeaviestDisc, PackingProgram, points_to_weigh
from minimax.methods.workers import Workers
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.region import SAG, Region
from minimax.model.settings import LIMITS
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints

#: The most rounds of weighing, and the most pairs of a disc and a point in all of them.
ROUNDS, WORK = 120, 2.5e7
#: After this many rounds with a total that is too small, a shorter radius is tried.
PATIENCE = 2
#: A total must pass a whole number by this much, which is far more than any rounding.
CLEARLY = 1e-4
#: The most points in a proof.
MOST_POINTS = 30_000
#: More stations than any design has.
COUNTLESS = 10 * int(LIMITS["n"][1])


class Evidence(NamedTuple):
    """The best that has been found when a share of the work is `done`. Points are in the space."""

    done: float
    radius: float
    points: Floats
    weights: Floats


def refuse_unprovable(region: Region) -> None:
    if region.outline is None:
        raise InputError(
            f"A proof needs a two-dimensional region with an outline, which {region.name} is not. "
            "Do without it: the simpler lower bound is always given.",
            "prove",
        )


class Certifier:
    def __init__(self, brief: Brief) -> None:
        refuse_unprovable(brief.region)
        space = brief.space
        assert isinstance(space, Polygon)
        self.brief, self.region, self.space, self.scales = (
            brief,
            brief.region,
            space,
            HeaviestDisc(space),
        )
        #: More than the mapped outline can stray from the true one, at both ends of a distance.
        self._stray = self.region.scale * (8 * SAG if self.region.on_earth else 1e-9)

    def _reach(self, radius: float) -> float:
        """A distance in the space that is at least as long as a true one."""
        return self.region.chord((radius + self._stray) / (1 - self.region.scale_error))

    def _clearance(self, points: Floats) -> Floats:
        """For points of the space, a true distance within which no existing station is."""
        stations = self.brief.used_existing.coordinates
        if not len(stations) or not len(points):
            return np.full(len(points), np.inf)
        return self.region.nearest(self.region.from_space(points), stations)[0] - self._stray

    def checked(self, radius: float, points: Floats, weights: Floats, for_target: bool) -> Proof:
        """What some weighted points prove. Nothing about them is taken on trust."""
        target, placed = self.space.target, self.region.to_space(points)
        if isinstance(target, DemandPoints):
            placed = target.tree.data[target.tree.query(placed)[1]]
        else:
            placed = target.project(placed)
        keep = (weights > 0) & (self._clearance(placed) > radius)
        placed, weights = placed[keep], weights[keep]
        if len(weights):
            heaviest = self.scales.heaviest(placed, weights, self._reach(radius))[0].max()
            weights = weights / max(heaviest, weights.sum() / COUNTLESS)
        necessary = math.ceil(weights.sum() * (1 - 1e-9))
        if for_target:  # With very many stations, the simple bound can be the better.
            counts = range(max(necessary, 1), self.brief.most_sites)
            if necessary and self.brief.lower_bound(necessary) > radius:
                necessary += bisect_left(
                    counts, True, key=lambda k: self.brief.lower_bound(k) <= radius
                )
        return Proof(radius, necessary, for_target, self.region.from_space(placed), weights)

    def most_stations(self, radius: float, enough: int, workers: Workers) -> Iterator[Evidence]:
        """Ever heavier weights for a radius, until they show that `enough` stations are needed."""
        pool = points_to_weigh(self.space.target, self._reach(radius))
        usable, weighing = (
            self._clearance(pool) > radius,
            PackingProgram(self.scales, pool, workers),
        )
        yield (best := Evidence(0.0, radius, pool[:0], np.zeros(0)))
        for done in _rounds(weighing):
            rows, weights = weighing.round(self._reach(radius), usable)
            if weights.sum() > best.weights.sum():
                best = Evidence(done, radius, pool[rows], weights)
            yield best._replace(done=done)
            if best.weights.sum() > enough - 1 + CLEARLY or not usable.any():
                return

    def longest_radius(self, n: int, reached: float, workers: Workers) -> Iterator[Evidence]:
        """Ever longer radii that n stations cannot reach. One that they can is `reached`."""
        radius = min(max(1.03 * self.brief.lower_bound(n), 0.2 * reached), 0.99 * reached)
        pool = points_to_weigh(self.space.target, self._reach(radius))
        clearance, weighing = self._clearance(pool), PackingProgram(self.scales, pool, workers)
        # One point is proof enough, if no station may go near it.
        barred = self.scales.out_of_reach(pool) * self.region.scale * (1 - self.region.scale_error)
        floors = np.minimum(barred - 2 * self._stray, clearance).clip(0) * (1 - 1e-6)
        yield (best := Evidence(0.0, floors.max(), pool[[floors.argmax()]], np.ones(1)))
        radius, too_long, short_for = max(radius, 1.01 * best.radius), reached, 0
        for done in _rounds(weighing):
            if best.radius > 0.9995 * too_long:
                return
            rows, weights = weighing.round(self._reach(radius), clearance > radius)
            # The program's own total is the most to hope for, and goes about as 1 / radius².
            hope = weighing.weights.sum() / n
            short_for = (short_for + 1) * (hope < 1.003)
            if weights.sum() > n + CLEARLY:
                best = Evidence(done, radius, pool[rows], weights)
                radius = min(radius * max(0.985 * hope, 1.004) ** 0.4, (radius + 3 * too_long) / 4)
            elif short_for > PATIENCE and weighing.lack < 0.03:
                too_long, short_for = radius, 0
                radius = max((best.radius + radius) / 2, 0.9 * radius)
            yield best._replace(done=done)


def _rounds(weighing: PackingProgram) -> Iterator[float]:
    """The share of the work that is done, before each round that there is room for."""
    for k in range(ROUNDS):
        if weighing.work > WORK or len(weighing.rows) > 0.8 * MOST_POINTS:
            return
        yield max(k / ROUNDS, weighing.work / WORK)
