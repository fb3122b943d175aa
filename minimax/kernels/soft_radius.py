"""The exact radius, softened so that it has a gradient.

The radius max f_k over the gaps has a kink wherever two gaps tie. Its smooth stand-in is

    φ = min over r of [ r + Σ max(0, f_k − r)² / (2μ) ],

which rises to the radius as μ falls to 0. Sites outside the allowed area pay a like penalty.
"""

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.gaps import Gaps, Point, collect
from minimax.kernels.jit import inlined, kernel, strict
from minimax.kernels.mesh import Mesh
from minimax.kernels.outline import Outline, contains, nearest_edge

#: How much dearer a site's distance outside the allowed area is than a gap's excess. Tuned.
FENCE = 2.0
#: Gaps are first listed down to this share of the last level, and then lower by this step. Tuned.
FIRST_FLOOR, FLOOR_STEP = 0.98, 0.8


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


@inlined
def pull_site(gradient: Floats, m: Floats, i: int, bend: float, weight: float, by: Point) -> None:
    """Add a gradient `by` the lifted site i to that by its chart coordinates: the chain rule."""
    dx, dy, dz = by
    shrink = 1 + bend * m[i, 2] / 2
    inward = bend * dz * shrink
    inward += bend * bend / 2 * (dx * m[i, 0] + dy * m[i, 1])
    gradient[2 * i] += weight * (shrink * dx - inward * m[i, 0])
    gradient[2 * i + 1] += weight * (shrink * dy - inward * m[i, 1])


@strict
def excesses(
    mesh: Mesh, bend: float, gaps: Gaps, count: int, level: float, mu: float, gradient: Floats
) -> float:
    """Σ max(0, f − level)². The gradient of that over 2μ is added for the free sites.

    Those are the first len(gradient) / 2 of the mesh.
    """
    m, v, total = mesh.lifted, gaps.point, 0.0
    for k in range(count):
        excess = gaps.distance[k] - level
        if excess <= 0:
            continue
        total += excess * excess
        pull = excess / (mu * gaps.distance[k] + 1e-300)
        for slot in range(3):
            i, weight = gaps.sites[k, slot], pull * gaps.weights[k, slot]
            if 2 * i < len(gradient):
                away = m[i, 0] - v[k, 0], m[i, 1] - v[k, 1], m[i, 2] - v[k, 2]
                pull_site(gradient, m, i, bend, weight, away)
    return total


@inlined
def fence(area: Outline, xy: Floats, i: int, mu: float, gradient: Floats) -> float:
    """Like `excesses`, for the distance by which site i is outside an area."""
    if contains(area, xy[i, 0], xy[i, 1]):
        return 0.0
    x, y = nearest_edge(area, xy[i, 0], xy[i, 1])
    gradient[2 * i] += FENCE * (xy[i, 0] - x) / mu
    gradient[2 * i + 1] += FENCE * (xy[i, 1] - y) / mu
    return FENCE * ((xy[i, 0] - x) ** 2 + (xy[i, 1] - y) ** 2)


@strict
def soften(
    allowed: Outline, mesh: Mesh, gaps: Gaps, count: int, level: float, mu: float, gradient: Floats
) -> float:
    """φ − r. Its gradient for the free sites goes to `gradient`."""
    for k in range(len(gradient)):
        gradient[k] = 0
    total = excesses(mesh, allowed.curvature, gaps, count, level, mu, gradient)
    for i in range(len(gradient) // 2):
        total += fence(allowed, mesh.chart, i, mu, gradient)
    return total / (2 * mu)


@kernel
def widest_gaps(
    outline: Outline, mesh: Mesh, gaps: Gaps, mu: float, guess: float
) -> tuple[Gaps, int, float]:
    """The gaps above the level r, their number, and r, at which `guess` is a guess."""
    # Gaps below the level add nothing, so most of the boundary need not be visited.
    floor = FIRST_FLOOR * guess
    while True:
        gaps, count = collect(outline, mesh, max(floor, 0.0), gaps)
        level = water_level(gaps.distance[:count], mu)
        if level >= floor or floor <= 0:
            return gaps, count, level
        floor = max(level, FLOOR_STEP * floor - 1e-9)
