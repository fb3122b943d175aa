"""The MaxPro criterion, Σ over pairs of 1 / Π (difference)², and its minimisation."""

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.jit import kernel, strict

#: Chosen: added to each squared difference, so that the criterion is finite where two values tie.
TIE_SQUARE = 1e-18


@strict
def _terms(sites: Floats, i: int, point: Floats, out: Floats) -> float:
    """Site i's terms if it stood at `point`, and their sum. Coordinates must be of order 1."""
    total = 0.0
    for j in range(len(sites)):
        product = 1.0
        for axis in range(len(point)):
            product *= (point[axis] - sites[j, axis]) ** 2 + TIE_SQUARE
        out[j] = 0.0 if j == i else 1 / (product + 1e-300)
        total += out[j]
    return total


@kernel
def crowding(sites: Floats, i: int, trials: Floats) -> Floats:
    """Site i's part of the criterion at each trial position."""
    totals, terms = np.empty(len(trials)), np.empty(len(sites))
    for t in range(len(trials)):
        totals[t] = _terms(sites, i, trials[t], terms)
    return totals


@kernel
def anneal(sites: Floats, candidates: Floats, draws: Floats, temperature: float) -> None:
    """Metropolis moves in place, one for each row of four uniform draws.

    A site moves to one of the candidates. If there are none, two sites swap one coordinate, which
    keeps a Latin hypercube Latin. The `temperature` is relative to the mean of the sites' parts of
    the criterion.
    """
    n, p = sites.shape
    terms = np.empty(n)
    typical = 0.0
    for i in range(n):
        typical += _terms(sites, i, sites[i], terms) / n
    for t in range(len(draws)):
        i = int(draws[t, 0] * n)
        leeway = -temperature * typical * np.log(draws[t, 1] + 1e-300)
        old = _terms(sites, i, sites[i], terms)
        if len(candidates):
            point = candidates[int(draws[t, 2] * len(candidates))]
            if _terms(sites, i, point, terms) < old + leeway:
                for axis in range(p):
                    sites[i, axis] = point[axis]
            continue
        j, axis = int(draws[t, 2] * n), int(draws[t, 3] * p)
        old += _terms(sites, j, sites[j], terms)
        sites[i, axis], sites[j, axis] = sites[j, axis], sites[i, axis]
        if _terms(sites, i, sites[i], terms) + _terms(sites, j, sites[j], terms) > old + leeway:
            sites[i, axis], sites[j, axis] = sites[j, axis], sites[i, axis]
