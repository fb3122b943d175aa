"""Ordinary kriging, day by day, with one variogram for all days.

Let Q be the stations' block of the inverse of a day's kriging matrix, and z their readings. If the
stations S are left out, their readings less their estimates are Q_SS⁻¹ (Q z)_S. So one inverse
gives the errors of any set, and a single station's has the variance 1 / Q_ii (Dubrule, 1983).
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from minimax.arrays import Flags, Floats, Ints
from minimax.model.air.pairs import LEAST_DAYS, Pairs
from minimax.model.air.readings import Readings
from minimax.model.air.variogram import Variogram, fitted
from minimax.model.region import Region

#: A day's own mean may differ from the whole period's with this many times the largest
#: semivariance. Chosen: estimates are those of ordinary kriging to eight digits, and on a day with
#: no station left the estimate is the period's mean.
VAGUE = 1e8
#: The most distances that are held at once. Chosen, to bound the memory.
CHUNK = 2_000_000


class LeftOut(NamedTuple):
    """For each day and station, its estimate from the others; NaN if it or they have no reading."""

    estimates: Floats
    deviations: Floats


def _bordered(semivariances: Floats, vague: float) -> Floats:
    count = len(semivariances)
    matrix = np.ones((count + 1, count + 1))
    matrix[:count, :count], matrix[count, count] = -semivariances, -1 / vague
    return matrix


def precision_of(semivariances: Floats) -> Floats:
    """Q for some stations that all have a reading."""
    unit = max(semivariances.max(), np.finfo(float).tiny)
    return np.linalg.inv(_bordered(semivariances / unit, VAGUE))[:-1, :-1] / unit


class Day(NamedTuple):
    """The days on which just some stations have a reading, and Q for those.

    Q is `whole` − `factor` `factor`ᵀ, among the rows that are `present`.
    """

    rows: Ints
    present: Ints
    whole: Floats
    factor: Floats

    def times(self, values: Floats) -> Floats:
        """Q z, for a row z of the present stations' values on each day."""
        return values @ self.whole - (values @ self.factor) @ self.factor.T

    @property
    def diagonal(self) -> Floats:
        return self.whole.diagonal() - np.square(self.factor).sum(axis=1)

    def block(self, among: Ints) -> Floats:
        return self.whole[np.ix_(among, among)] - self.factor[among] @ self.factor[among].T


def days_of(semivariances: Floats, values: Floats) -> Iterator[Day]:
    """Each set of stations that report together.

    With few missing, its Q follows from that of all the stations, at a small part of the cost.
    """
    known, everyone = np.isfinite(values), precision_of(semivariances)
    patterns: dict[bytes, list[int]] = {}
    for row, flags in enumerate(known):
        patterns.setdefault(flags.tobytes(), []).append(row)
    unit = max(semivariances.max(), np.finfo(float).tiny)
    for rows in patterns.values():
        present, missing = np.flatnonzero(known[rows[0]]), np.flatnonzero(~known[rows[0]])
        if len(missing) < len(present) > 2:
            root = np.linalg.cholesky(everyone[np.ix_(missing, missing)])
            factor = everyone[np.ix_(present, missing)] @ np.linalg.inv(root).T
            yield Day(np.array(rows), present, everyone[present][:, present], factor)
        elif len(present):
            matrix = _bordered(semivariances[np.ix_(present, present)] / unit, VAGUE)
            own = np.linalg.inv(matrix)[:-1, :-1] / unit
            yield Day(np.array(rows), present, own, np.empty((len(present), 0)))


class Kriging:
    """Estimates from the stations that have enough days. `columns` are theirs in the readings.

    `variogram` is None if they are too few, and then there are no estimates.
    """

    def __init__(self, readings: Readings, region: Region) -> None:
        self.readings, self.region = readings, region
        self.columns = np.flatnonzero(readings.day_counts >= LEAST_DAYS)
        self.places = readings.stations.coordinates[self.columns]
        self.values = readings.values[: len(readings.days), self.columns]

    @cached_property
    def apart(self) -> Floats:
        """The true distances between the stations."""
        apart = np.zeros((len(self.places),) * 2)
        first, second = np.triu_indices(len(self.places), 1)
        apart[first, second] = self.region.distance(self.places[first], self.places[second])
        return apart + apart.T

    @cached_property
    def pairs(self) -> Pairs:
        return Pairs(self.values)

    @cached_property
    def variogram(self) -> Variogram | None:
        return fitted(self.apart, self.pairs.semivariance) if len(self.columns) > 1 else None

    @cached_property
    def semivariances(self) -> Floats:
        assert self.variogram is not None
        return self.variogram.between(self.apart)

    @cached_property
    def anomalies(self) -> Floats:
        """The values less the mean of them all."""
        return self.values - np.nanmean(self.values)

    @cached_property
    def left_out(self) -> LeftOut:
        estimates, deviations = np.full((2, *self.values.shape), np.nan)
        for day in days_of(self.semivariances, self.values):
            if len(day.present) > 1:
                cells, diagonal = np.ix_(day.rows, day.present), day.diagonal
                estimates[cells] = self.values[cells] - day.times(self.anomalies[cells]) / diagonal
                deviations[cells] = diagonal**-0.5
        return LeftOut(estimates, deviations)

    def weights(self, among: Flags, targets: Ints) -> Floats:
        """For each target station a row of the weights of some others, if they all report."""
        gamma = self.semivariances / self.semivariances.max()
        sides = np.vstack([-gamma[np.ix_(among, targets)], np.ones(len(targets))])
        weights = np.linalg.solve(_bordered(gamma[np.ix_(among, among)], VAGUE), sides)
        return np.asarray(weights[:-1].T, float)

    def deviations_at(self, points: Floats, stations: Floats) -> Floats:
        """The kriging deviation of a reading at each point, if some stations all report."""
        variogram, region = self.variogram, self.region
        assert variogram is not None
        placed = region.to_space(stations)
        unit = float(variogram.at(np.array(2 * region.scale)))
        gamma = variogram.between(region.arcs(placed, placed)) / unit
        inverse = np.linalg.inv(_bordered(gamma, VAGUE))
        variances = []
        for some in np.array_split(points, 1 + len(points) * len(stations) // CHUNK):
            sides = np.ones((len(some), len(stations) + 1))
            sides[:, :-1] = -variogram.at(region.arcs(region.to_space(some), placed)) / unit
            variances.append(-np.sum((sides @ inverse) * sides, axis=1))
        return np.sqrt(unit * np.maximum(np.concatenate(variances), 0))


@lru_cache(maxsize=4)
def kriging_of(readings: Readings, region: Region) -> Kriging:
    """It is made once, for every design and scenario that has these readings."""
    return Kriging(readings, region)
