"""L-BFGS with a backtracking line search, turned inside out so that any kernel can drive it.

The caller evaluates its function at `trial`, puts the gradient in `new_gradient`, and calls
`advance`, which chooses the next `trial`. The best point so far is `x`.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import kernel, strict
from minimax.kernels.vectors import add, combine, dot

#: Tuned: how many past moves shape the direction.
MEMORY = 8
#: Tuned: progress is judged over this many iterations.
WINDOW = 8
#: Chosen, as is usual: a step must gain this share of what its slope promises (Armijo's rule).
SUFFICIENT_DECREASE = 1e-4
#: Chosen, as is usual: a step that fails shrinks by a factor between these.
LEAST_SHRINK, MOST_SHRINK = 0.1, 0.5
#: Tuned: how often one line search may shrink its step.
MOST_FAILURES = 5
#: Chosen: a move is remembered only if its curvature is this much, relative to its promised gain.
LEAST_CURVATURE = 1e-8
#: The entries of `numbers`. SCALE turns a gradient into a move; REACH is the longest move.
VALUE, SLOPE, STEP, SCALE, REACH = range(5)
#: The entries of `counts`.
STORED, ITERATION, FAILURES = range(3)


class LbfgsState(NamedTuple):
    """All that L-BFGS keeps between two evaluations.

    A tuple cannot be changed, so the scalars are entries of the arrays `numbers` and `counts`.
    """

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
    """The start of a minimisation over the coordinates of the first `free` sites."""
    p = sites.shape[1]
    # The fields are rows of two arrays, which saves allocations.
    rows = np.zeros((2 * MEMORY + 5, p * free))
    short = np.zeros((4, max(MEMORY, WINDOW)))
    x, trial, numbers = rows[-1], rows[-2], short[3]
    for k in range(p * free):
        x[k] = trial[k] = sites[k // p, k % p]
    numbers[VALUE], numbers[SCALE] = np.inf, scale
    moves, changes = rows[:MEMORY], rows[MEMORY : 2 * MEMORY]
    counts = np.zeros(3, np.int64)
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
    """The sites that L-BFGS began with, with the free ones at its best point."""
    moved, p = np.empty(sites.shape), sites.shape[1]
    for k in range(sites.size):
        moved[k // p, k % p] = state.x[k] if k < len(state.x) else sites[k // p, k % p]
    return moved


@strict
def _remember(state: LbfgsState) -> None:
    """Learn the curvature along the move from `x` to `trial`."""
    numbers = state.numbers
    change = state.direction  # As scratch space: a new direction is chosen next.
    slot = state.counts[STORED] % MEMORY
    combine(change, 1.0, state.new_gradient, -1.0, state.gradient)
    curvature = dot(change, state.trial) - dot(change, state.x)
    if curvature > LEAST_CURVATURE * numbers[STEP] * abs(numbers[SLOPE]):
        combine(state.moves[slot], 1.0, state.trial, -1.0, state.x)
        combine(state.changes[slot], 1.0, state.new_gradient, -1.0, state.gradient)
        state.rhos[slot] = 1 / curvature
        numbers[SCALE] = curvature / dot(change, change)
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
    numbers[SLOPE] = dot(direction, state.gradient)
    longest = 1e-300
    for k in range(len(direction)):
        longest = max(longest, abs(direction[k]))
    numbers[STEP] = min(1.0, numbers[REACH] / longest)
    state.counts[FAILURES] = 0
    return numbers[SLOPE] < 0


@strict
def would_accept(state: LbfgsState, new_value: float) -> bool:
    numbers = state.numbers
    return bool(new_value <= numbers[VALUE] + SUFFICIENT_DECREASE * numbers[STEP] * numbers[SLOPE])


@strict
def revise_upwards(state: LbfgsState, rise: float) -> None:
    """Say that the function has turned out to be this much higher than the past values had it."""
    state.numbers[VALUE] += rise
    for k in range(WINDOW):
        state.recent[k] += rise


@strict
def advance(
    state: LbfgsState, new_value: float, reach: float, tolerance: float
) -> tuple[bool, bool]:
    """Whether the trial became the best point, and whether the minimisation is over.

    It ends when a window of iterations gains under `tolerance`.
    """
    numbers, counts = state.numbers, state.counts
    value, slope, step = numbers[VALUE], numbers[SLOPE], numbers[STEP]
    accepted = would_accept(state, new_value)
    if accepted:
        iteration = counts[ITERATION]
        if iteration:
            _remember(state)
        for k in range(len(state.x)):
            state.x[k], state.gradient[k] = state.trial[k], state.new_gradient[k]
        if iteration >= WINDOW and state.recent[iteration % WINDOW] - new_value < tolerance:
            return True, True
        state.recent[iteration % WINDOW] = numbers[VALUE] = new_value
        numbers[REACH] = reach
        counts[ITERATION] = iteration + 1
        going = _turn_downhill(state)
    elif counts[FAILURES] < MOST_FAILURES:
        counts[FAILURES] += 1
        # To the minimum of the parabola through the two values and the slope.
        shrink = -slope * step / (2 * (new_value - value - slope * step))
        numbers[STEP] *= max(LEAST_SHRINK, min(MOST_SHRINK, shrink))
        going = True
    elif counts[STORED] > 0:
        # The function jumps where gaps appear, so try once more without the old curvature.
        counts[STORED] = 0
        going = _turn_downhill(state)
    else:
        going = False
    combine(state.trial, 1.0, state.x, numbers[STEP], state.direction)
    return accepted, not going
