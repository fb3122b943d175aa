"""Vertex substitution: a local search among listed places, which swaps one for another.

It minimises what the descent does: the softened radius or the demand's mean cost, plus penalties.
"""

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.demand import DemandTiles, assign, price, serve
from minimax.kernels.gaps import new_gaps
from minimax.kernels.jit import kernel
from minimax.kernels.mesh import mesh_of
from minimax.kernels.penalties import PenaltyTerms, penalty_and_gradient

#: The work of pricing a place, for covering and for distances, and of assigning all the demand
#: anew, beside one evaluation of the penalties. Tuned.
COVERING_PRICE_WORK, DISTANCE_PRICE_WORK, ASSIGN_WORK = 0.05, 0.2, 2.0
#: A swap must gain more than this, which is more than rounding can.
LEAST_GAIN = 1e-13


@kernel
def interchange(
    terms: PenaltyTerms,
    penalised: bool,
    demand: DemandTiles,
    places: Floats,
    groups: Ints,
    chosen: Ints,
    tries: Ints,
    most_work: float,
) -> float:
    """Swap places among `tries` into `chosen`, in place, while that gains. Returns the work done.

    A row of `places` has chart coordinates and then lifted ones. A place replaces only one of its
    own group. Unless `penalised`, the `terms` are known to be empty.
    """
    count = len(chosen)
    sites, lifted = np.empty((count, 2)), np.empty((count, 3))
    taken = np.zeros(len(places), np.bool_)
    for i in range(count):
        taken[chosen[i]] = True
        sites[i, 0], sites[i, 1] = places[chosen[i], 0], places[chosen[i], 1]
        for axis in range(3):
            lifted[i, axis] = places[chosen[i], 2 + axis]
    mesh, gaps = mesh_of(sites), new_gaps(4 * count + 64)
    changes, scratch, no_gradient = np.empty(count), np.empty(count), np.empty(0)
    served = serve(demand, lifted)[1]
    demand_weight = 0.0 if terms.minimises_radius else 1.0
    level = penalty = 0.0
    if penalised:
        gaps, level, penalty = penalty_and_gradient(terms, mesh, gaps, level, no_gradient, scratch)
    work, turn, tries_since_gain = ASSIGN_WORK, 0, 0
    while tries_since_gain < len(tries) and work < most_work:
        j = tries[turn % len(tries)]
        turn += 1
        tries_since_gain += 1
        if taken[j]:
            continue
        price(demand, served, places[j, 2:], changes)
        work += COVERING_PRICE_WORK if demand.covering else DISTANCE_PRICE_WORK
        cheapest, nearest, least = -1, -1, np.inf
        for i in range(count):
            if groups[chosen[i]] == groups[j]:
                if cheapest < 0 or changes[i] < changes[cheapest]:
                    cheapest = i
                square = (lifted[i, 0] - places[j, 2]) ** 2 + (lifted[i, 1] - places[j, 3]) ** 2
                if square < least:
                    nearest, least = i, square
        # Under rules, the station that people miss least may be one that cannot be spared.
        attempts = 2 if penalised and nearest != cheapest else 1
        for attempt in range(attempts):
            i = nearest if attempt else cheapest
            to_beat = level + penalty - LEAST_GAIN
            if i < 0 or demand_weight * changes[i] >= to_beat:
                continue
            if penalised:
                mesh.chart[i, 0], mesh.chart[i, 1] = places[j, 0], places[j, 1]
                gaps, new_level, new_penalty = penalty_and_gradient(
                    terms, mesh, gaps, level, no_gradient, scratch
                )
                work += 1
                if demand_weight * changes[i] + new_level + new_penalty >= to_beat:
                    mesh.chart[i, 0], mesh.chart[i, 1] = places[chosen[i], 0], places[chosen[i], 1]
                    continue
                level, penalty = new_level, new_penalty
            taken[chosen[i]], taken[j] = False, True
            chosen[i] = j
            tries_since_gain = 0
            lifted[i, 0], lifted[i, 1], lifted[i, 2] = places[j, 2], places[j, 3], places[j, 4]
            assign(demand, lifted, served)
            work += ASSIGN_WORK
            break
    return work
