"""The way down to a local best for any goal under rules: by gliding, or by swapping listed places.

Both minimise the softened worst case or, if `rules.softness` is 0, the residents' mean cost; plus
the rules' penalties.
"""

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.descent import Descent
from minimax.kernels.gaps import new_gaps
from minimax.kernels.jit import kernel
from minimax.kernels.lbfgs import SCALE, advance, best_sites, new_state
from minimax.kernels.mesh import mesh_of
from minimax.kernels.residents import TILE, Residents, assign, price, serve, soft_cost
from minimax.kernels.rules import Rules, penalty_and_gradient


@kernel
def glide(
    rules: Rules,
    residents: Residents,
    sites: Floats,
    free: int,
    level: float,
    soft: float,
    stride: float,
    reach: float,
    tolerance: float,
    limit: int,
) -> Descent:
    """Like `descend`. The first move is `stride` long, and none is longer than `reach`."""
    mesh, gaps = mesh_of(sites), new_gaps(4 * len(sites) + 64)
    state, predicted_value, evaluations, over = new_state(sites, free, 1.0), np.inf, 0, False
    gradient, scratch, lanes = state.new_gradient, np.empty(len(sites)), np.zeros((3, TILE))
    while evaluations < limit and not over:
        for k in range(2 * free):
            mesh.chart[k >> 1, k & 1] = state.trial[k]
        gaps, new_level, penalty = penalty_and_gradient(rules, mesh, gaps, level, gradient, scratch)
        value = new_level + penalty
        if rules.softness == 0:
            bend = rules.areas.curvature
            value += soft_cost(residents, mesh.lifted, bend, soft, scratch, lanes, gradient)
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


@kernel
def interchange(
    rules: Rules,
    ruled: bool,
    residents: Residents,
    places: Floats,
    groups: Ints,
    chosen: Ints,
    tries: Ints,
    limit: float,
) -> float:
    """Swap places among `tries` into `chosen`, in place, while that gains. Returns the work done.

    A row of `places` has chart coordinates and then lifted ones. A place replaces only one of its
    own group. Unless `ruled`, the rules are known to be empty. It ends early at `limit` work.
    """
    count = len(chosen)
    sites, m, taken = np.empty((count, 2)), np.empty((count, 3)), np.zeros(len(places), np.bool_)
    for i in range(count):
        taken[chosen[i]] = True
        for axis in range(3):
            sites[i, axis % 2], m[i, axis] = (
                places[chosen[i], axis % 2],
                places[chosen[i], 2 + axis],
            )
    mesh, gaps, changes, scratch = (
        mesh_of(sites),
        new_gaps(4 * count + 64),
        np.empty(count),
        np.empty(count),
    )
    served, weight = serve(residents, m)[1], 1.0 * (rules.softness == 0)
    no_gradient, level, penalty, work, idle, turn = np.empty(0), 0.0, 0.0, 2.0, 0, 0
    if ruled:
        gaps, level, penalty = penalty_and_gradient(rules, mesh, gaps, level, no_gradient, scratch)
    while idle < len(tries) and work < limit:
        j, turn, idle = tries[turn % len(tries)], turn + 1, idle + 1
        if taken[j]:
            continue
        price(residents, served, places[j, 2:], changes)
        work += 0.05 if residents.within > 0 else 0.2
        cheapest, nearest, least = -1, -1, np.inf
        for i in range(count):
            if groups[chosen[i]] == groups[j]:
                if cheapest < 0 or changes[i] < changes[cheapest]:
                    cheapest = i
                square = (m[i, 0] - places[j, 2]) ** 2 + (m[i, 1] - places[j, 3]) ** 2
                if square < least:
                    nearest, least = i, square
        # Under rules, the station that people miss least may be one that cannot be spared.
        for attempt in range(1 + (ruled and nearest != cheapest)):
            i = nearest if attempt else cheapest
            if i < 0 or weight * changes[i] >= level + penalty - 1e-13:
                continue
            if ruled:
                mesh.chart[i, 0], mesh.chart[i, 1] = places[j, 0], places[j, 1]
                gaps, new_level, new_penalty = penalty_and_gradient(
                    rules, mesh, gaps, level, no_gradient, scratch
                )
                work += 1
                if weight * changes[i] + new_level + new_penalty >= level + penalty - 1e-13:
                    mesh.chart[i, 0], mesh.chart[i, 1] = places[chosen[i], 0], places[chosen[i], 1]
                    continue
                level, penalty = new_level, new_penalty
            taken[chosen[i]], taken[j], chosen[i], idle = False, True, j, 0
            m[i, 0], m[i, 1], m[i, 2] = places[j, 2], places[j, 3], places[j, 4]
            assign(residents, m, served)
            work += 2
            break
    return work
