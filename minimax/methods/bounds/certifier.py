"""Find and check certificates of a lower bound, in the true distances of a region."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.methods.bounds.packing_bound import HeaviestDisc, PackingProgram, point_pool
from minimax.methods.workers import Workers
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.region import SAG, Region
from minimax.model.settings import MOST_SITES
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints

#: Tuned: the program's most rounds, and the most pairs of a disc and a point in all of them.
ROUNDS, WORK = 120, 2.5e7
#: Chosen: a total must pass a whole number by this much, which is far more than any rounding.
CLEARLY = 1e-4
#: Chosen, to be above rounding: a share of a total or of the region's size, and the share by which
#: a bound from one point is lowered.
ROUNDING = 1e-9
ONE_POINT_MARGIN = 1e-6
#: Chosen, to be generous: on Earth, a distance may be wrong by this many of the outline's sags.
SAGS = 8

#: Tuned: the first radius to try is this multiple of the simple bound, but between these shares of
#: the design's radius; and at least this multiple of the bound from one point.
ABOVE_SIMPLE_BOUND = 1.03
LEAST_FIRST_SHARE, MOST_FIRST_SHARE = 0.2, 0.99
ABOVE_ONE_POINT = 1.01
#: Tuned: once a radius is proven, the next is longer by a factor: the program's total over n, with
#: a discount and a floor, to a power. It is at most a weighted mean of the last and one that is too
#: long, in which the second has this weight.
GROWTH_DISCOUNT, LEAST_GROWTH, GROWTH_POWER = 0.985, 1.004, 0.4
TOO_LONG_WEIGHT = 3
#: Tuned: a radius is too long if, for over PATIENCE rounds, the total is under PROMISING times n,
#: and no point's reduced cost is as much as SETTLED. The next is at least MOST_RETREAT of it.
PATIENCE = 2
PROMISING = 1.003
SETTLED = 0.03
MOST_RETREAT = 0.9
#: Chosen: the work ends when the proven radius is this share of one that is too long.
CLOSE_ENOUGH = 0.9995

#: Chosen: the program stops growing at this share of the most points in a proof.
NEARLY_FULL = 0.8
#: Chosen: the most points in a proof.
MOST_POINTS = 30_000
#: More stations than any design has.
COUNTLESS = 10 * MOST_SITES


class Evidence(NamedTuple):
    """The best certificate so far, unchecked, when a share of the work is `done`.

    Its points are in the coordinates of the space.
    """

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
    """Finds and checks certificates that a radius r needs some number of new stations.

    A certificate is a set of weighted points of the region, none within r of an existing station,
    such that no disc of radius r round an allowed place holds a weight of more than 1. At least as
    many new stations are then needed as the points weigh in all. `PackingProgram` finds the
    weights in the space; this class allows for how its distances differ from the true ones.
    """

    def __init__(self, brief: Brief) -> None:
        refuse_unprovable(brief.region)
        space = brief.space
        assert isinstance(space, Polygon)
        self.brief, self.region, self.space = brief, brief.region, space
        self.discs = HeaviestDisc(space)
        #: More than the mapped outline can stray from the true one, at both ends of a distance.
        self._stray = self.region.scale * (SAGS * SAG if self.region.on_earth else ROUNDING)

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
        target = self.space.target
        placed = self.region.to_space(points)
        if isinstance(target, DemandPoints):
            placed = target.tree.data[target.tree.query(placed)[1]]
        else:
            placed = target.project(placed)
        keep = (weights > 0) & (self._clearance(placed) > radius)
        placed, weights = placed[keep], weights[keep]
        if len(weights):
            heaviest = self.discs.heaviest(placed, weights, self._reach(radius))[0].max()
            weights = weights / max(heaviest, weights.sum() / COUNTLESS)
        necessary = math.ceil(weights.sum() * (1 - ROUNDING))
        if for_target and necessary and self.brief.lower_bound(necessary) > radius:
            # With very many stations, the simple bound can be the better.
            counts = range(necessary, self.brief.most_sites)
            necessary += bisect_left(
                counts, True, key=lambda k: self.brief.lower_bound(k) <= radius
            )
        return Proof(radius, necessary, for_target, self.region.from_space(placed), weights)

    def most_stations(self, radius: float, enough: int, workers: Workers) -> Iterator[Evidence]:
        """Ever heavier weights for a radius, until they show that `enough` stations are needed."""
        pool = point_pool(self.space.target, self._reach(radius))
        usable = self._clearance(pool) > radius
        program = PackingProgram(self.discs, pool, workers)
        best = Evidence(0.0, radius, pool[:0], np.zeros(0))
        yield best
        for done in _rounds(program):
            used, weights = program.round(self._reach(radius), usable)
            if weights.sum() > best.weights.sum():
                best = Evidence(done, radius, pool[used], weights)
            yield best._replace(done=done)
            if best.weights.sum() > enough - 1 + CLEARLY or not usable.any():
                return

    def longest_radius(self, n: int, reached: float, workers: Workers) -> Iterator[Evidence]:
        """Ever longer radii that n stations cannot reach. One that they can is `reached`."""
        radius = max(ABOVE_SIMPLE_BOUND * self.brief.lower_bound(n), LEAST_FIRST_SHARE * reached)
        radius = min(radius, MOST_FIRST_SHARE * reached)
        pool = point_pool(self.space.target, self._reach(radius))
        clearance = self._clearance(pool)
        program = PackingProgram(self.discs, pool, workers)
        best = self._one_point(pool, clearance)
        yield best
        radius = max(radius, ABOVE_ONE_POINT * best.radius)
        too_long = reached
        poor_rounds = 0
        for done in _rounds(program):
            if best.radius > CLOSE_ENOUGH * too_long:
                return
            used, weights = program.round(self._reach(radius), clearance > radius)
            # The program's own total is the most to hope for, and goes about as 1 / radius².
            total_per_site = program.weights.sum() / n
            poor_rounds = poor_rounds + 1 if total_per_site < PROMISING else 0
            if weights.sum() > n + CLEARLY:
                best = Evidence(done, radius, pool[used], weights)
                radius = _longer(radius, total_per_site, too_long)
            elif poor_rounds > PATIENCE and program.reduced_cost < SETTLED:
                too_long = radius
                poor_rounds = 0
                radius = max((best.radius + radius) / 2, MOST_RETREAT * radius)
            yield best._replace(done=done)

    def _one_point(self, pool: Floats, clearance: Floats) -> Evidence:
        """The best certificate of a single point: one that no station is near, or may go near."""
        barred = self.discs.out_of_reach(pool) * self.region.scale * (1 - self.region.scale_error)
        bounds = np.minimum(barred - 2 * self._stray, clearance).clip(0) * (1 - ONE_POINT_MARGIN)
        return Evidence(0.0, bounds.max(), pool[[bounds.argmax()]], np.ones(1))


def _longer(radius: float, total_per_site: float, too_long: float) -> float:
    """The radius to try after one that has been proven."""
    growth = max(GROWTH_DISCOUNT * total_per_site, LEAST_GROWTH) ** GROWTH_POWER
    return min(radius * growth, (radius + TOO_LONG_WEIGHT * too_long) / (1 + TOO_LONG_WEIGHT))


def _rounds(program: PackingProgram) -> Iterator[float]:
    """The share of the work that is done, before each round that there is room for."""
    for k in range(ROUNDS):
        if program.work > WORK or len(program.active) > NEARLY_FULL * MOST_POINTS:
            return
        yield max(k / ROUNDS, program.work / WORK)
