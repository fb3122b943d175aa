"""Choose a fixed number of sets that cover every point, by local search with weights.

Each move drops the set that is missed least and takes the best set for one uncovered point. Points
that stay uncovered grow heavier, which pushes the search out of any corner that it gets into.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Ints
from minimax.kernels.jit import kernel, strict

Indices = NDArray[np.int32]


class Incidence(NamedTuple):
    """Row r lists members[starts[r] : starts[r + 1]]."""

    starts: Indices
    members: Indices


@strict
def _toggle(
    chosen: int, change: int, sets: Incidence, points: Incidence, state: Ints, score: Ints
) -> int:
    """Take (+1) or drop (−1) a set. Returns the change in the number of uncovered points.

    A set's score is the weight that it alone covers, if it is taken, or would add, if not.
    """
    uncovered, own = 0, score[chosen]
    for point in sets.members[sets.starts[chosen] : sets.starts[chosen + 1]]:
        weight, times, owners = state[point, 0], state[point, 1], state[point, 2]
        state[point, 1], state[point, 2] = times + change, owners + change * chosen
        fewer = min(times, times + change)
        if fewer == 0:
            uncovered -= change
            for other in points.members[points.starts[point] : points.starts[point + 1]]:
                score[np.uint32(other)] -= change * weight
        elif fewer == 1:  # The sum of a point's owners names the one other owner.
            score[owners if change > 0 else owners - chosen] -= change * weight
    score[chosen] = own
    return uncovered


@kernel
def find_cover(
    sets: Incidence, points: Incidence, chosen: Ints, weights: Ints, draws: Ints
) -> bool:
    """Change `chosen` and `weights` in place, for a move per random draw. True if all is covered.

    Every point must be in some set.
    """
    count = len(weights)
    state = np.zeros((count, 3), np.int64)  # weight, times covered, sum of the owners
    score, age = np.zeros(len(sets.starts) - 1, np.int64), np.zeros(len(sets.starts) - 1, np.int64)
    for point in range(count):
        state[point, 0] = weights[point]
        for other in points.members[points.starts[point] : points.starts[point + 1]]:
            score[other] += weights[point]
    uncovered, take, newest = count, np.int64(1), -1
    for member in chosen:
        uncovered += _toggle(member, take, sets, points, state, score)  # type: ignore[arg-type]
    for move in range(1, len(draws) + 1):
        if uncovered == 0:
            break
        slot = -1
        for k in range(len(chosen)):
            key = score[chosen[k]], age[chosen[k]]
            fresh = k == newest and len(chosen) > 1
            if not fresh and (slot < 0 or key < (score[chosen[slot]], age[chosen[slot]])):
                slot = k
        uncovered += _toggle(chosen[slot], -take, sets, points, state, score)  # type: ignore[arg-type]
        age[chosen[slot]] = move
        skip, target = draws[move - 1] % uncovered, 0
        for point in range(count):
            if state[point, 1] == 0:
                target, skip = point if skip == 0 else target, skip - 1
        best = chosen[slot]
        for other in points.members[points.starts[target] : points.starts[target + 1]]:
            if best == chosen[slot] or (
                other != chosen[slot] and (score[other], -age[other]) > (score[best], -age[best])
            ):
                best = other
        uncovered += _toggle(best, take, sets, points, state, score)  # type: ignore[arg-type]
        chosen[slot], age[best], newest = best, move, slot
        for point in range(count):
            if state[point, 1] == 0:
                state[point, 0] += 1
                for other in points.members[points.starts[point] : points.starts[point + 1]]:
                    score[np.uint32(other)] += 1
    for point in range(count):
        weights[point] = state[point, 0]
    return uncovered == 0
