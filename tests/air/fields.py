"""Simulated readings on a plane, and kriging done the long way."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.model.air.readings import Readings
from minimax.model.air.variogram import Variogram
from minimax.model.points import Points

TRUE = Variogram(nugget=1.0, sill=9.0, range=0.4)


def as_readings(places, values):
    names = tuple(f"S{number}" for number in range(len(places)))
    days = np.datetime64("2023-01-01") + np.arange(len(values))
    return Readings(Points(np.array(places, float), names), days, values, "PM2.5", "µg/m³")


def simulated(rng, count=12, days=365, missing=0.1, variogram=TRUE, places=None):
    """A Gaussian field in the unit square with this variogram, on top of each day's weather."""
    places = rng.uniform(0, 1, (count, 2)) if places is None else np.array(places, float)
    count = len(places)
    covariance = variogram.sill * np.exp(-cdist(places, places) / variogram.range)
    covariance += variogram.nugget * np.eye(count)
    values = (
        20 + rng.normal(0, 6, (days, 1)) + rng.multivariate_normal([0] * count, covariance, days)
    )
    return as_readings(places, np.where(rng.random(values.shape) < missing, np.nan, values))


def errors_without(readings, variogram, closed):
    """Each closed station's error, from one kriging system for each day."""
    places, squares = readings.stations.coordinates, []
    gamma = variogram.nugget + variogram.sill * (
        1 - np.exp(-cdist(places, places) / variogram.range)
    )
    np.fill_diagonal(gamma, 0)
    for day in readings.values:
        rest = [k for k in np.flatnonzero(np.isfinite(day)) if k not in closed]
        system = np.block(
            [[gamma[np.ix_(rest, rest)], np.ones((len(rest), 1))], [np.ones(len(rest)), 0]]
        )
        sides = np.vstack([gamma[np.ix_(rest, closed)], np.ones(len(closed))])
        squares.append((day[rest] @ np.linalg.solve(system, sides)[:-1] - day[list(closed)]) ** 2)
    return np.sqrt(np.nanmean(squares, axis=0))
