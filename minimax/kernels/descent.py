"""The one descent on a plane: L-BFGS on a smooth stand-in for the objective, plus penalties."""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.demand import TILE, DemandTiles, soft_cost
from minimax.kernels.gaps import new_gaps
from minimax.kernels.jit import kernel
from minimax.kernels.lbfgs import SCALE, advance, best_sites, new_state
from minimax.kernels.mesh import mesh_of
from minimax.kernels.outline import Outline
from minimax.kernels.penalties import PenaltyTerms, penalty_and_gradient
from minimax.kernels.soft_radius import soften, widest_gaps


class Descent(NamedTuple):
    """Where a descent ended."""

    sites: Floats
    #: φ − μ·dφ/dμ: the tangent's estimate, from below, of the value that a smaller μ will reach.
    predicted_value: float
    #: The softened radius's r.
    level: float
    evaluations: int


@kernel
def descend(
    sites: Floats,
    free: int,
    level: float,
    most_evaluations: int,
    target: Outline | None,
    allowed: Outline | None,
    terms: PenaltyTerms | None,
    demand: DemandTiles | None,
    softness: float,
    stride: float,
    reach: float,
    tolerance: float,
) -> Descent:
    """Move the first `free` sites until the value gains under `tolerance` in some iterations.

    `level` is a guess at r. Give one of two pairs, and None for the other:

    - `terms` and `demand`, for any objective and any rules. The demand's cost is smoothed over
      `softness`. The first move is `stride` long, and none is longer than `reach`.
    - `target` and `allowed`, for the radius alone, with μ = `softness`. Its moves need no bounds
      from the caller. numba compiles each pair apart, so a plain run never waits for the rest.
    """
    mesh, gaps = mesh_of(sites), new_gaps(4 * len(sites) + 64)
    state = new_state(sites, free, softness)
    gradient, scratch, lanes = state.new_gradient, np.empty(len(sites)), np.zeros((3, TILE))
    predicted_value, evaluations, over = np.inf, 0, False
    new_level = penalty = value = 0.0
    while evaluations < most_evaluations and not over:
        for k in range(2 * free):
            mesh.chart[k >> 1, k & 1] = state.trial[k]
        if target is not None and allowed is not None:
            gaps, count, new_level = widest_gaps(target, mesh, gaps, softness, level)
            penalty = soften(allowed, mesh, gaps, count, new_level, softness, gradient)
            value = new_level + penalty
            reach = 0.5 * (value + penalty)
        if terms is not None and demand is not None:
            gaps, new_level, penalty = penalty_and_gradient(
                terms, mesh, gaps, level, gradient, scratch
            )
            value = new_level + penalty
            if not terms.minimises_radius:
                bend = terms.areas.curvature
                value += soft_cost(demand, mesh.lifted, bend, softness, scratch, lanes, gradient)
            if evaluations == 0:
                steepest = 1e-30
                for slope in gradient:
                    steepest = max(steepest, abs(slope))
                state.numbers[SCALE] = stride / steepest
        evaluations += 1
        accepted, over = advance(state, value, reach, tolerance)
        if accepted:
            predicted_value, level = value + penalty, new_level
    return Descent(best_sites(state, sites), predicted_value, level, evaluations)
