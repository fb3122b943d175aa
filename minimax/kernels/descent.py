"""Local minimisation of a softened exact radius, by L-BFGS.

The radius max f_k over the gaps has a kink wherever two gaps tie. Its smooth stand-in is

    φ = min over r of [ r + Σ max(0, f_k − r)² / (2μ) ],

which rises to the radius as μ falls to 0. Sites outside the allowed area pay a like penalty.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.gaps import Gaps, collect, new_gaps
from minimax.kernels.jit import kernel, strict
from minimax.kernels.mesh import Mesh, new_mesh
from minimax.kernels.outline import Outline, contains, nearest_edge
from minimax.kernels.vectors import add, combine, dot

MEMORY = 8
#: Progress is judged over this many iterations.
WINDOW = 8
#: How much dearer a site's distance outside the allowed area is than a gap's excess.
FENCE = 2.0


class Descent(NamedTuple):
    sites: Floats
    #: φ − μ·dφ/dμ: the tangent's estimate, from below, of the radius that a smaller μ will reach.
    promise: float
    level: float  # r
    evaluations: int


@strict
def water_level(distances: Floats, mu: float) -> float:
    """The r for which Σ max(0, f − r) = μ, by Newton's method from below."""
    level, above = -np.inf, -1
    while True:
        total, count = 0.0, 0
        for f in distances:
            if f > level:
                total += f
                count += 1
        if count == above or count == 0:
            return level
        level, above = max(level, (total - mu) / count), count


@strict
def soften(
    allowed: Outline, mesh: Mesh, gaps: Gaps, count: int, level: float, mu: float, gradient: Floats
) -> float:
    """φ − r. Its gradient for the first len(gradient) / 2 sites of the mesh goes to `gradient`."""
    m, xy, bend, penalty = mesh.lifted, mesh.chart, allowed.curvature, 0.0
    for k in range(len(gradient)):
        gradient[k] = 0
    for k in range(count):
        excess = gaps.distance[k] - level
        if excess <= 0:
            continue
        penalty += excess * excess
        pull = excess / (mu * gaps.distance[k] + 1e-300)
        for slot in range(3):
            i, weight = gaps.sites[k, slot], pull * gaps.weights[k, slot]
            if 2 * i < len(gradient):
                dx, dy = m[i, 0] - gaps.point[k, 0], m[i, 1] - gaps.point[k, 1]
                # The chain rule through the lift from the chart to the sphere.
                shrink = 1 + bend * m[i, 2] / 2
                inward = bend * (m[i, 2] - gaps.point[k, 2]) * shrink
                inward += bend * bend / 2 * (dx * m[i, 0] + dy * m[i, 1])
                gradient[2 * i] += weight * (shrink * dx - inward * m[i, 0])
                gradient[2 * i + 1] += weight * (shrink * dy - inward * m[i, 1])
    for i in range(len(gradient) // 2):
        if not contains(allowed, xy[i, 0], xy[i, 1]):
            x, y = nearest_edge(allowed, xy[i, 0], xy[i, 1])
            penalty += FENCE * ((xy[i, 0] - x) ** 2 + (xy[i, 1] - y) ** 2)
            gradient[2 * i] += FENCE * (xy[i, 0] - x) / mu
            gradient[2 * i + 1] += FENCE * (xy[i, 1] - y) / mu
    return penalty / (2 * mu)


@kernel
def descend(
    outline: Outline,
    allowed: Outline,
    sites: Floats,
    free: int,
    mu: float,
    level: float,
    tolerance: float,
    limit: int,
) -> Descent:
    """Move the first `free` sites until φ gains under `tolerance` in a window of iterations.

    `level` is a guess at r, and `limit` the most evaluations of φ.
    """
    n, size = len(sites), 2 * free
    mesh, gaps = new_mesh(n), new_gaps(4 * n + 64)
    work = np.zeros((2 * MEMORY + 5, size))
    moves, changes = work[:MEMORY], work[MEMORY : 2 * MEMORY]
    x, trial, gradient, new_gradient, direction = work[-1], work[-2], work[-3], work[-4], work[-5]
    alphas, rhos, recent = np.empty(MEMORY), np.empty(MEMORY), np.empty(WINDOW)
    for k in range(2 * n):
        mesh.chart[k // 2, k % 2] = sites[k // 2, k % 2]
    for k in range(size):
        x[k] = sites[k // 2, k % 2]
    value, promise, kept_level, slope, step, scale = np.inf, np.inf, level, 0.0, 0.0, mu
    stored, iteration, failures, evaluations = 0, 0, 0, 0
    while evaluations < limit:
        evaluations += 1
        combine(trial, 1.0, x, step, direction)
        for k in range(size):
            mesh.chart[k >> 1, k & 1] = trial[k]
        # Gaps below the level add nothing, so most of the boundary need not be visited.
        floor = 0.98 * kept_level
        while True:
            gaps, count = collect(outline, mesh, max(floor, 0.0), gaps)
            level = water_level(gaps.distance[:count], mu)
            if level >= floor or floor <= 0:
                break
            floor = max(level, 0.8 * floor - 1e-9)
        penalty = soften(allowed, mesh, gaps, count, level, mu, new_gradient)
        new_value = level + penalty
        if not new_value <= value + 1e-4 * step * slope:
            failures += 1
            if failures < 6:
                step *= max(0.1, min(0.5, -slope * step / (2 * (new_value - value - slope * step))))
                continue
            if stored == 0:
                break
            stored = 0  # φ jumps where gaps appear, so try once more without the old curvature.
        else:
            if iteration:
                slot = stored % MEMORY
                combine(direction, 1.0, new_gradient, -1.0, gradient)
                curvature = dot(direction, trial) - dot(direction, x)
                if curvature > 1e-8 * step * abs(slope):
                    combine(moves[slot], 1.0, trial, -1.0, x)
                    combine(changes[slot], 1.0, new_gradient, -1.0, gradient)
                    rhos[slot], scale = 1 / curvature, curvature / dot(direction, direction)
                    stored += 1
                else:
                    scale *= 2
            x, trial, gradient, new_gradient = trial, x, new_gradient, gradient
            value, promise, kept_level = new_value, new_value + penalty, level
            if iteration >= WINDOW and recent[iteration % WINDOW] - value < tolerance:
                break
            recent[iteration % WINDOW] = value
            iteration += 1

        # The two-loop recursion.
        combine(direction, -1.0, gradient, 0.0, gradient)
        for past in range(stored - 1, max(stored - MEMORY, 0) - 1, -1):
            slot = past % MEMORY
            alphas[slot] = rhos[slot] * dot(moves[slot], direction)
            add(direction, -alphas[slot], changes[slot])
        add(direction, scale - 1, direction)
        for past in range(max(stored - MEMORY, 0), stored):
            slot = past % MEMORY
            add(direction, alphas[slot] - rhos[slot] * dot(changes[slot], direction), moves[slot])
        slope, longest = dot(direction, gradient), 1e-300
        if not slope < 0:
            break
        for k in range(size):
            longest = max(longest, abs(direction[k]))
        step, failures = min(1.0, 0.5 * promise / longest), 0

    moved = np.empty((n, 2))
    for k in range(2 * n):
        moved[k // 2, k % 2] = x[k] if k < size else sites[k // 2, k % 2]
    return Descent(moved, promise, kept_level, evaluations)
