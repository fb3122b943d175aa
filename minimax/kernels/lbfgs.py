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


class Trail(NamedTuple):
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
def new_trail(sites: Floats, free: int, scale: float) -> Trail:
    """A search over the coordinates of the first `free` sites."""
    rows, short = np.zeros((2 * MEMORY + 5, 2 * free)), np.zeros((4, max(MEMORY, WINDOW)))
    x, trial, numbers = rows[-1], rows[-2], short[3]
    for k in range(2 * free):
        x[k] = trial[k] = sites[k // 2, k % 2]
    numbers[VALUE], numbers[SCALE] = np.inf, scale
    moves, changes, counts = rows[:MEMORY], rows[MEMORY : 2 * MEMORY], np.zeros(3, np.int64)
    return Trail(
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
def best_sites(trail: Trail, sites: Floats) -> Floats:
    """The sites that the search began with, with the free ones at its best point."""
    moved = np.empty((len(sites), 2))
    for k in range(2 * len(sites)):
        moved[k // 2, k % 2] = trail.x[k] if k < len(trail.x) else sites[k // 2, k % 2]
    return moved


@strict
def _remember(trail: Trail) -> None:
    """Learn the curvature along the move from `x` to `trial`."""
    numbers, change, slot = trail.numbers, trail.direction, trail.counts[STORED] % MEMORY
    combine(change, 1.0, trail.new_gradient, -1.0, trail.gradient)
    curvature = dot(change, trail.trial) - dot(change, trail.x)
    if curvature > 1e-8 * numbers[STEP] * abs(numbers[SLOPE]):
        combine(trail.moves[slot], 1.0, trail.trial, -1.0, trail.x)
        combine(trail.changes[slot], 1.0, trail.new_gradient, -1.0, trail.gradient)
        trail.rhos[slot], numbers[SCALE] = 1 / curvature, curvature / dot(change, change)
        trail.counts[STORED] += 1
    else:
        numbers[SCALE] *= 2


@strict
def _turn_downhill(trail: Trail) -> bool:
    """Choose a direction by the two-loop recursion, and a first step. False if there is none."""
    direction, moves, changes = trail.direction, trail.moves, trail.changes
    numbers, alphas, rhos, stored = trail.numbers, trail.alphas, trail.rhos, trail.counts[STORED]
    combine(direction, -1.0, trail.gradient, 0.0, trail.gradient)
    for past in range(stored - 1, max(stored - MEMORY, 0) - 1, -1):
        slot = past % MEMORY
        alphas[slot] = rhos[slot] * dot(moves[slot], direction)
        add(direction, -alphas[slot], changes[slot])
    add(direction, numbers[SCALE] - 1, direction)
    for past in range(max(stored - MEMORY, 0), stored):
        slot = past % MEMORY
        add(direction, alphas[slot] - rhos[slot] * dot(changes[slot], direction), moves[slot])
    numbers[SLOPE], longest = dot(direction, trail.gradient), 1e-300
    for k in range(len(direction)):
        longest = max(longest, abs(direction[k]))
    numbers[STEP], trail.counts[FAILURES] = min(1.0, numbers[REACH] / longest), 0
    return numbers[SLOPE] < 0


@strict
def advance(trail: Trail, new_value: float, reach: float, tolerance: float) -> tuple[bool, bool]:
    """Whether the trial became the best point, and whether the search is over.

    It ends when a window of iterations gains under `tolerance`.
    """
    numbers, counts = trail.numbers, trail.counts
    value, slope, step = numbers[VALUE], numbers[SLOPE], numbers[STEP]
    accepted = new_value <= value + 1e-4 * step * slope
    if accepted:
        iteration = counts[ITERATION]
        if iteration:
            _remember(trail)
        for k in range(len(trail.x)):
            trail.x[k], trail.gradient[k] = trail.trial[k], trail.new_gradient[k]
        if iteration >= WINDOW and trail.recent[iteration % WINDOW] - new_value < tolerance:
            return True, True
        trail.recent[iteration % WINDOW] = numbers[VALUE] = new_value
        numbers[REACH], counts[ITERATION] = reach, iteration + 1
        going = _turn_downhill(trail)
    elif counts[FAILURES] < 5:
        counts[FAILURES] += 1
        numbers[STEP] *= max(
            0.1, min(0.5, -slope * step / (2 * (new_value - value - slope * step)))
        )
        going = True
    else:
        # The function jumps where gaps appear, so try once more without the old curvature.
        going, counts[STORED] = counts[STORED] > 0, 0
        going = going and _turn_downhill(trail)
    combine(trail.trial, 1.0, trail.x, numbers[STEP], trail.direction)
    return accepted, not going
