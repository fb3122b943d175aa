"""Choose a fixed number of sets that cover every point, by local search with weights.

Each move draws an uncovered point, and makes the best swap that covers it. Points that stay
uncovered grow heavier, which pushes the search out of any corner that it gets into.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Ints
from minimax.kernels.jit import inlined, kernel, strict

#: Tuned: the overheads of judging one set and of making one move, in visits to a point.
SET_OVERHEAD = 10
MOVE_OVERHEAD = 100

Indices = NDArray[np.int32]


class Incidence(NamedTuple):
    """A sparse 0-1 matrix by rows: row r has its ones at members[starts[r] : starts[r + 1]]."""

    starts: Indices
    members: Indices


class Coverage(NamedTuple):
    """How n chosen sets, each in a numbered slot, cover the points.

    A point that just one set covers belongs to that set's slot. Two further slots hold the rest:
    slot n has the uncovered points, and slot n + 1 those that several sets cover.
    """

    weights: Ints
    times: Ints  # how often each point is covered
    slot_sum: Ints  # of the slots that cover it
    slot: Ints  # to which each point belongs
    loss: Ints  # the weight of the points in each slot
    uncovered: Ints  # a list, whose length is its last entry
    place: Ints  # where a point is in that list


@strict
def _toggle(state: Coverage, sets: Incidence, r: int, slot: int, change: int) -> None:
    """Put set r in a slot (+1), or take it out (−1)."""
    n, uncovered = len(state.loss) - 2, state.uncovered
    for point in sets.members[sets.starts[r] : sets.starts[r + 1]]:
        state.times[point] += change
        state.slot_sum[point] += change * slot
        times, old = state.times[point], state.slot[point]
        if times == 0:
            new = n
        elif times == 1:
            new = state.slot_sum[point]
        else:
            new = n + 1
        state.slot[point] = new
        state.loss[old] -= state.weights[point]
        state.loss[new] += state.weights[point]
        if new == n:
            uncovered[uncovered[-1]], state.place[point] = point, uncovered[-1]
            uncovered[-1] += 1
        elif old == n:
            uncovered[-1] -= 1
            last = uncovered[uncovered[-1]]
            uncovered[state.place[point]], state.place[last] = last, state.place[point]


@inlined
def _best_swap(
    state: Coverage, sets: Incidence, r: int, spare: int, held: int, shared: Ints, met: Ints
) -> tuple[int, int]:
    """The weight that set r would gain, and in which slot: `spare`, or one that it overlaps.

    Slot `held` may not be taken. `shared` and `met` are scratch space, and `shared` is left at 0.
    """
    n, count = len(state.loss) - 2, 0
    for point in sets.members[sets.starts[r] : sets.starts[r + 1]]:
        slot = np.uint32(state.slot[np.uint32(point)])
        # Without a branch: the slot is always written, but stays in the list only if it is new.
        met[count] = slot
        count += shared[slot] == 0
        shared[slot] += state.weights[np.uint32(point)]
    gain, best, least = shared[n], spare, state.loss[spare]
    for other in met[:count]:
        if other < n and other != held and state.loss[other] - shared[other] < least:
            best, least = other, state.loss[other] - shared[other]
        shared[other] = 0
    return gain - least, best


@kernel
def find_cover(
    sets: Incidence, points: Incidence, chosen: Ints, weights: Ints, seed: int, most: int
) -> tuple[bool, int]:
    """Change `chosen` and `weights` in place. Returns whether all is covered, and the work done.

    The work, of which `most` is allowed, counts visits to a point. Each must be in some set.
    """
    count, n = len(weights), len(chosen)
    state = Coverage(
        weights,
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(n + 2, np.int64),
        np.zeros(count + 1, np.int64),
        np.zeros(count, np.int64),
    )
    for point in range(count):
        state.slot[point], state.uncovered[point], state.place[point] = n, point, point
        state.loss[n] += weights[point]
    state.uncovered[count] = count
    take = np.int64(1)  # For a literal, numba would compile `_toggle` twice.
    for slot in range(n):
        _toggle(state, sets, chosen[slot], slot, take)  # type: ignore[arg-type]
    shared, met = np.zeros(n + 2, np.int64), np.zeros(n + 3, np.int64)
    # The last swap is not undone at once: its slot is held, and the set that it dropped is barred.
    held, barred = -1, -1
    work = count
    while state.uncovered[count] and work < most:
        seed = (seed * 1103515245 + 12345) % 2**31  # A linear congruential generator.
        spare = -1  # The slot whose set would be missed least.
        for slot in range(n):
            if slot != held and (spare < 0 or state.loss[slot] < state.loss[spare]):
                spare = slot
        target = state.uncovered[(seed >> 8) % state.uncovered[count]]
        offers = points.members[points.starts[target] : points.starts[target + 1]]
        gain, best, into = -(2**62), np.int64(offers[0]), spare
        for k in range(len(offers)):
            offer = np.int64(offers[(k + (seed >> 12)) % len(offers)])
            if offer != barred:
                worth, slot = _best_swap(state, sets, offer, spare, held, shared, met)  # type: ignore[arg-type]
                if worth > gain:
                    gain, best, into = worth, offer, slot
            work += sets.starts[offer + 1] - sets.starts[offer] + SET_OVERHEAD
        _toggle(state, sets, best, into, take)  # type: ignore[arg-type]
        _toggle(state, sets, chosen[into], into, -take)  # type: ignore[arg-type]
        held = into if n > 1 else -1
        barred = chosen[into]
        chosen[into] = best
        work += n + MOVE_OVERHEAD
        if gain <= 0:
            for point in state.uncovered[: state.uncovered[count]]:
                weights[point] += 1
            state.loss[n] += state.uncovered[count]
    return state.uncovered[count] == 0, work
