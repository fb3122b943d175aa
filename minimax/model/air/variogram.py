"""How much two stations' readings differ, by the distance between them."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from minimax.arrays import Floats

#: With fewer pairs, there is nothing to fit three numbers to. Derived.
FEWEST_PAIRS = 3
#: More pairs than this are pooled into so many classes of distance. Chosen.
MOST_CLASSES = 2000
#: The nugget and the sill stay between these multiples of the mean semivariance, which keeps the
#: kriging matrix well conditioned; and the range between these of the longest distance. Chosen.
VARIANCE_BOUNDS, RANGE_BOUNDS = (1e-5, 1e3), (1e-4, 1e2)
#: The fit starts from each of these shares for the nugget, and of these for the range. Chosen.
START_NUGGETS, START_RANGES = (0.1, 0.7), (0.03, 0.3, 3)


class Variogram(NamedTuple):
    """γ(d) = nugget + sill × (1 − e^(−d/range)) for two different stations, however near."""

    nugget: float
    sill: float
    range: float

    def at(self, distances: Floats) -> Floats:
        return self.nugget - self.sill * np.expm1(-distances / self.range)

    def between(self, apart: Floats) -> Floats:
        """The matrix for some stations, from that of their distances."""
        return self.at(apart) * (1 - np.eye(len(apart)))


def _pooled(distances: Floats, semivariances: Floats, weights: Floats) -> tuple[Floats, ...]:
    """Classes of pairs at about one distance. The deviance depends only on their weighted mean."""
    order = np.argsort(distances)
    starts = np.unique(np.geomspace(1, len(order), MOST_CLASSES).astype(int) - 1)
    totals = np.add.reduceat(weights[order], starts)
    sums = (np.add.reduceat((x * weights)[order], starts) for x in (distances, semivariances))
    return *(each / totals for each in sums), totals


def fitted(apart: Floats, semivariance: Floats) -> Variogram | None:
    """The variogram of least gamma deviance from the pairs' semivariances; None with too few.

    A pair's weight is 1 / (d + the median distance to a nearest station), since near pairs decide
    the estimates.
    """
    known = np.triu(np.isfinite(semivariance), 1)
    distances, observed = apart[known], semivariance[known]
    if len(distances) < FEWEST_PAIRS or not observed.any() or not distances.any():
        return None
    usual_spacing = np.median(np.sort(apart, axis=1)[:, 1])
    longest, usual = distances.max(), observed.mean()
    weights = 1 / (distances + max(usual_spacing, RANGE_BOUNDS[0] * longest))
    if len(distances) > MOST_CLASSES:
        distances, observed, weights = _pooled(distances, observed, weights)
    distances, observed, weights = distances / longest, observed / usual, weights / weights.sum()

    def deviance(logs: Floats) -> tuple[float, Floats]:
        trial = Variogram(*np.exp(logs))
        expected, ranges = trial.at(distances), distances / trial.range
        slopes = weights * (1 - observed / expected) / expected
        by_nugget = trial.nugget * slopes.sum()
        by_sill = slopes @ (expected - trial.nugget)
        by_range = -trial.sill * slopes @ (ranges * np.exp(-ranges))
        value = weights @ (observed / expected + np.log(expected))
        return float(value), np.array([by_nugget, by_sill, by_range])

    bounds = np.log([VARIANCE_BOUNDS, VARIANCE_BOUNDS, RANGE_BOUNDS])
    starts = (np.log([a, 1 - a, b]) for a, b in product(START_NUGGETS, START_RANGES))
    fits = (minimize(deviance, x, jac=True, bounds=bounds, tol=1e-12) for x in starts)
    nugget, sill, reach = np.exp(min(fits, key=lambda fit: fit.fun).x).tolist()
    return Variogram(float(nugget * usual), float(sill * usual), float(reach * longest))
