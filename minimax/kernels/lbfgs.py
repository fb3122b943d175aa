"""L-BFGS with a backtracking line search, turned inside out so that any kernel can drive it.

The caller evaluates its function at `trial`, puts the gradient in `new_gradient`, and calls
`advance`, which chooses the next `trial`. The best point so far is `x`.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import kernel, strict
from minimax.kernels.vectors import add, combine, dot

MEMORY = 8
#: Progress is judged over this many iterations.
WINDOW = 8
#: The entries of `Trail.numbers`. SCALE turns a gradient into a move; REACH is the longest move.
VALUE, SLOPE, STEP, SCALE, REACH = range(5)
#: The entries of `Trail.counts`.
STORED, ITERATION, FAILURES = range(3)


class LbfgsState(NamedTuple):
    x: Floats
    trial: Floats
    gradient: Floats
    new_gradient: Floats
    direction: Floats
    moves: Floats  # (MEMORY, size)
    changes: Floats  # of the gradient, over each move
    alphas: Floats
    rhos: Floats
    recent: Floats  # the last values
    numbers: Floats
    counts: Ints


@kernel
def new_state(sites: Floats, free: int, scale: float) -> LbfgsState:
    """A search over the coordinates of the first `free` sites."""
    rows, short = np.zeros((2 * MEMORY + 5, 2 * free)), np.zeros((4, max(MEMORY, WINDOW)))
    x, trial, numbers = rows[-1], rows[-2], short[3]
    for k in range(2 * free):
        x[k] = trial[k] = sites[k // 2, k % 2]
    numbers[VALUE], numbers[SCALE] = np.inf, scale
    moves, changes, counts = rows[:MEMORY], rows[MEMORY : 2 * MEMORY], np.zeros(3, np.int64)
    return LbfgsState(
        x,
        trial,
        rows[-3],
        rows[-4],
        rows[-5],
        moves,
        changes,
        short[0],
        short[1],
        short[2],
        numbers,
        counts,
    )


@kernel
def best_sites(state: LbfgsState, sites: Floats) -> Floats:
    """The sites that the search began with, with the free ones at its best point."""
    moved = np.empty((len(sites), 2))
    for k in range(2 * len(sites)):
        moved[k // 2, k % 2] = state.x[k] if k < len(state.x) else sites[k // 2, k % 2]
    return moved


@strict
def _remember(state: LbfgsState) -> None:
    """Learn the curvature along the move from `x` to `trial`."""
    numbers, change, slot = state.numbers, state.direction, state.counts[STORED] % MEMORY
    combine(change, 1.0, state.new_gradient, -1.0, state.gradient)
    curvature = dot(change, state.trial) - dot(change, state.x)
    if curvature > 1e-8 * numbers[STEP] * abs(numbers[SLOPE]):
        combine(state.moves[slot], 1.0, state.trial, -1.0, state.x)
        combine(state.changes[slot], 1.0, state.new_gradient, -1.0, state.gradient)
        state.rhos[slot], numbers[SCALE] = 1 / curvature, curvature / dot(change, change)
        state.counts[STORED] += 1
    else:
        numbers[SCALE] *= 2


@strict
def _turn_downhill(state: LbfgsState) -> bool:
    """Choose a direction by the two-loop recursion, and a first step. False if there is none."""
    direction, moves, changes = state.direction, state.moves, state.changes
    numbers, alphas, rhos, stored = state.numbers, state.alphas, state.rhos, state.counts[STORED]
    combine(direction, -1.0, state.gradient, 0.0, state.gradient)
    for past in range(stored - 1, max(stored - MEMORY, 0) - 1, -1):
        slot = past % MEMORY
        alphas[slot] = rhos[slot] * dot(moves[slot], direction)
        add(direction, -alphas[slot], changes[slot])
    add(direction, numbers[SCALE] - 1, direction)
    for past in range(max(stored - MEMORY, 0), stored):
        slot = past % MEMORY
        add(direction, alphas[slot] - rhos[slot] * dot(changes[slot], direction), moves[slot])
    numbers[SLOPE], longest = dot(direction, state.gradient), 1e-300
    for k in range(len(direction)):
        longest = max(longest, abs(direction[k]))
    numbers[STEP], state.counts[FAILURES] = min(1.0, numbers[REACH] / longest), 0
    return numbers[SLOPE] < 0


@strict
def advance(
    state: LbfgsState, new_value: float, reach: float, tolerance: float
) -> tuple[bool, bool]:
    """Whether the trial became the best point, and whether the search is over.

    It ends when a window of iterations gains under `tolerance`.
    """
    numbers, counts = state.numbers, state.counts
    value, slope, step = numbers[VALUE], numbers[SLOPE], numbers[STEP]
    accepted = new_value <= value + 1e-4 * step * slope
    if accepted:
        iteration = counts[ITERATION]
        if iteration:
            _remember(state)
        for k in range(len(state.x)):
            state.x[k], state.gradient[k] = state.trial[k], state.new_gradient[k]
        if iteration >= WINDOW and state.recent[iteration % WINDOW] - new_value < tolerance:
            return True, True
        state.recent[iteration % WINDOW] = numbers[VALUE] = new_value
        numbers[REACH], counts[ITERATION] = reach, iteration + 1
        going = _turn_downhill(state)
    elif counts[FAILURES] < 5:
        counts[FAILURES] += 1
        numbers[STEP] *= max(
            0.1, min(0.5, -slope * step / (2 * (new_value - value - slope * step)))
        )
        going = True
    else:
        # The function jumps where gaps appear, so try once more without the old curvature.
        going, counts[STORED] = counts[STORED] > 0, 0
        going = going and _turn_downhill(state)
    combine(state.trial, 1.0, state.x, numbers[STEP], state.direction)
    return accepted, not going
