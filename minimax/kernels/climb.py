"""Climb to locally farthest points of a convex space in any dimension.

Within one site's cell the distance is convex, so it grows along any uphill line until a wall is
met: a bisector with another site, a face, or the unit sphere. The climb slides along the walls that
it has met, and lets go of one whose Lagrange multiplier is negative. It ends at a vertex, where the
multipliers are also the weights λ in ∂f/∂m = λ (m − v) / f.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import kernel, vectorised
from minimax.kernels.vectors import dot

#: A wall is the number of a site or of a face, or else the unit sphere.
SPHERE = -1
#: In place of a wall to let go of, when there is none.
NO_WALL = -2
#: Chosen: a climb meets or leaves at most this many walls for each of p + 1, so it cannot cycle.
MOST_TURNS = 12
#: Chosen, to be above rounding: a smaller slope or multiplier counts as 0, and so does a smaller
#: rate of closing on a wall.
FLAT = 1e-9
PARALLEL = 1e-10
#: Chosen: a step that is longer than any space.
ENDLESS = 1e9


class Walls(NamedTuple):
    """The space {x: normals·x ≤ limits}, within the unit ball if `ball`."""

    normals: Floats
    limits: Floats
    ball: bool


class Peaks(NamedTuple):
    """Locally farthest points, with the sites that each is nearest to and their weights λ."""

    distance: Floats
    point: Floats
    sites: Ints  # (peaks, p + 1); an unused entry has weight 0
    weights: Floats


@vectorised
def _times(columns: Floats, x: Floats, out: Floats) -> None:
    """out = x @ columns."""
    for j in range(len(out)):
        out[j] = 0
    for a in range(len(x)):
        row, factor = columns[a], x[a]
        for j in range(len(out)):
            out[j] += row[j] * factor


@vectorised
def _reject(basis: Floats, count: int, vector: Floats, parts: Floats) -> float:
    """Take the first `count` basis directions out of a vector. Returns the length that is left."""
    for k in range(count):
        part = 0.0
        for a in range(len(vector)):
            part += basis[k, a] * vector[a]
        for a in range(len(vector)):
            vector[a] -= part * basis[k, a]
        parts[k] = part
    return np.sqrt(dot(vector, vector))


@kernel
def climb(walls: Walls, sites: Floats, starts: Floats) -> Peaks:
    """The peak above each starting point, which must lie in the space."""
    (n, p), total = sites.shape, len(sites) + len(walls.limits)
    # Sites and faces are both columns with a level: a site's slack is relative to the owner's.
    columns, levels = np.empty((p, total)), np.empty(total)
    for j in range(total):
        row = sites[j] if j < n else walls.normals[j - n]
        levels[j] = dot(row, row) / 2 if j < n else walls.limits[j - n]
        for a in range(p):
            columns[a, j] = row[a]
    peaks = Peaks(
        np.empty(len(starts)),
        np.empty((len(starts), p)),
        np.zeros((len(starts), p + 1), np.int64),
        np.zeros((len(starts), p + 1)),
    )
    slack, rate, sway = np.empty(total), np.empty(total), np.empty(total)
    basis, triangle = np.empty((p + 1, p)), np.empty((p + 1, p + 1))
    uphill, multipliers, active = np.empty(p), np.empty(p + 1), np.empty(p + 1, np.int64)
    for s in range(len(starts)):
        x = peaks.point[s]
        for a in range(p):
            x[a] = starts[s, a]
        _times(columns, x, slack)
        owner = 0
        for j in range(total):
            slack[j] = levels[j] - slack[j]
            if j < n and slack[j] < slack[owner]:
                owner = j
        count, built, on_sphere, held = 0, 0, False, 0
        for _ in range(MOST_TURNS * (p + 1)):
            # An orthonormal basis of the walls in contact. The sphere turns, so it comes last.
            active[count] = SPHERE
            held = count + 1 if on_sphere else count
            for k in range(built, held):
                j = active[k]
                # A bisector's normal is relative to the owner, and a face's is not: (j < n) says
                # which without a branch.
                for a in range(p):
                    basis[k, a] = x[a] if j == SPHERE else columns[a, j] - (j < n) * sites[owner, a]
                triangle[k, k] = _reject(basis, k, basis[k], triangle[k]) + 1e-300
                for a in range(p):
                    basis[k, a] /= triangle[k, k]
            built = count
            for a in range(p):
                uphill[a] = x[a] - sites[owner, a]
            steepness = _reject(basis, held, uphill, multipliers)
            if held == 0 and steepness < FLAT:  # On top of a site, every way is up.
                uphill[0] = steepness = 1.0
            if held >= p or steepness < FLAT:
                # No way up along these walls. Find their multipliers, by back substitution.
                weakest, least = NO_WALL, -FLAT
                own = 1.0
                for k in range(held - 1, -1, -1):
                    for later in range(k + 1, held):
                        multipliers[k] -= triangle[later, k] * multipliers[later]
                    multipliers[k] /= triangle[k, k]
                    own -= multipliers[k] * (0 <= active[k] < n)  # Only sites count; no branch.
                    if multipliers[k] < least:
                        weakest, least = k, multipliers[k]
                if own < least:  # Leave the owner's cell: another site in contact takes over.
                    for k in range(count):
                        if active[k] < n:
                            weakest = k
                    owner, built = active[weakest], 0
                if weakest == NO_WALL:  # A peak.
                    for k in range(count):
                        if active[k] < n:
                            peaks.sites[s, k + 1] = active[k]
                            peaks.weights[s, k + 1] = multipliers[k]
                    break
                if weakest == count:
                    on_sphere = False
                else:
                    count, built = count - 1, min(built, weakest)
                    active[weakest] = active[count]
                continue
            for a in range(p):
                uphill[a] /= steepness
            _times(columns, uphill, rate)
            if on_sphere:
                met = _swing(
                    x,
                    basis[count],
                    triangle[count, count],
                    uphill,
                    owner,
                    sites,
                    columns,
                    slack,
                    rate,
                    sway,
                )
            else:
                met = _slide(x, uphill, owner, n, walls.ball, slack, rate)
            if met == SPHERE:
                on_sphere = True
            else:
                active[count] = met
                count += 1
        square, own = 0.0, 1.0
        for a in range(p):
            square += (x[a] - sites[owner, a]) ** 2
            own -= peaks.weights[s, a + 1]
        peaks.distance[s], peaks.sites[s, 0], peaks.weights[s, 0] = np.sqrt(square), owner, own
    return peaks


@vectorised
def _slide(
    x: Floats, way: Floats, owner: int, n: int, ball: bool, slack: Floats, rate: Floats
) -> int:
    """Move x along a unit direction to the first wall, and return that wall."""
    along = dot(x, way)
    step = np.sqrt(max(along * along + 1 - dot(x, x), 0.0)) - along if ball else ENDLESS
    met = SPHERE
    for j in range(len(slack)):
        closing = rate[j] - rate[owner] if j < n else rate[j]
        room = slack[j] - slack[owner] if j < n else slack[j]
        if closing > PARALLEL and room < step * closing:
            step, met = max(room, 0.0) / closing, j
    for j in range(len(slack)):
        slack[j] -= step * rate[j]
    for a in range(len(x)):
        x[a] += step * way[a]
    return met


@vectorised
def _swing(
    x: Floats,
    out: Floats,
    radius: float,
    way: Floats,
    owner: int,
    sites: Floats,
    columns: Floats,
    slack: Floats,
    rate: Floats,
    sway: Floats,
) -> int:
    """Move x round a circle of the sphere to its farthest point or to the first bisector.

    The path is x + radius·((cos θ − 1)·out + sin θ·way), worked in t = tan(θ / 2).
    """
    _times(columns, out, sway)
    t, met = np.tan(np.arctan2(-rate[owner], -sway[owner]) / 2), SPHERE
    for j in range(len(sites)):
        # Site j's slack is room − 2 b t + c t², divided by 1 + t².
        room, b = max(slack[j] - slack[owner], 0.0), radius * (rate[j] - rate[owner])
        c = room + 2 * radius * (sway[j] - sway[owner])
        if b * b >= room * c and (b > PARALLEL or c < -PARALLEL):
            root = np.sqrt(b * b - room * c)
            first = room / (b + root) if b > 0 else (b - root) / c
            if first < t:
                t, met = first, j
    drop, rise = -2 * radius * t * t / (1 + t * t), 2 * radius * t / (1 + t * t)
    for j in range(len(slack)):
        slack[j] -= drop * sway[j] + rise * rate[j]
    for a in range(len(x)):
        x[a] += drop * out[a] + rise * way[a]
    return met
