"""Climb to locally farthest points of a convex space in any dimension.

Within one site's cell the distance is convex, so it grows along any uphill line until a wall is
met: a bisector with another site, a face, or the unit sphere. The climb slides along the walls that
it has met, and lets go of one whose Lagrange multiplier is negative. It ends at a vertex, where the
multipliers are also the weights λ in ∂f/∂m = λ (m − v) / f.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import ZERO, inlined, kernel, strict, vectorised
from minimax.kernels.vectors import add, dot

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
#: Chosen: a direction from a smaller slope has lost digits, as round a site at a ball's centre.
SHALLOW = 1e-3
#: Chosen: a step that is longer than any space.
ENDLESS = 1e9
#: Chosen: walls whose normals differ by less meet nowhere that can be trusted.
NEARLY_PARALLEL = 1e-7
#: The entries of a *contact*: the site that owns a point, the number of flat walls that it touches,
#: whether it is on the sphere, and from here on those walls.
OWNER, COUNT, ON_SPHERE, WALLS = range(4)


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


class Workspace(NamedTuple):
    """What climbs among one set of sites share. Sites and faces are both columns with a level.

    A wall's slack is its level less the point's product with its column. That of a site is relative
    to the slack of the *owner*, the site in whose cell the point is.
    """

    columns: Floats
    levels: Floats
    slack: Floats
    rate: Floats
    sway: Floats
    basis: Floats
    triangle: Floats
    uphill: Floats
    multipliers: Floats


@kernel
def new_workspace(walls: Walls, n: int) -> Workspace:
    """A workspace for n sites, which `load_sites` then puts in it."""
    faces, p = walls.normals.shape
    columns, rows = np.zeros((p, n + faces)), np.zeros((4, n + faces))
    for j in range(faces):
        rows[0, n + j] = walls.limits[j]
        for a in range(p):
            columns[a, n + j] = walls.normals[j, a]
    basis, triangle = np.empty((p + 1, p)), np.empty((p + 1, p + 1))
    return Workspace(
        columns, rows[0], rows[1], rows[2], rows[3], basis, triangle, np.empty(p), np.empty(p + 1)
    )


@strict
def load_sites(work: Workspace, sites: Floats) -> None:
    for j in range(len(sites)):
        work.levels[j] = dot(sites[j], sites[j]) / 2
        for a in range(sites.shape[1]):
            work.columns[a, j] = sites[j, a]


@inlined
def _extend_basis(
    work: Workspace, sites: Floats, x: Floats, owner: int, active: Ints, built: int, held: int
) -> None:
    """Add the normals of the walls from `built` to `held` to the orthonormal basis."""
    (n, p), basis, triangle = sites.shape, work.basis, work.triangle
    for k in range(built, held):
        j = active[k]
        # A bisector's normal is relative to the owner, and a face's is not: (j < n) says which
        # without a branch.
        for a in range(p):
            basis[k, a] = x[a] if j == SPHERE else work.columns[a, j] - (j < n) * sites[owner, a]
        triangle[k, k] = _reject(basis, k, basis[k], triangle[k]) + 1e-300
        for a in range(p):
            basis[k, a] /= triangle[k, k]


@vectorised
def _find_slacks(work: Workspace, x: Floats) -> None:
    _times(work.columns, x, work.slack)
    for j in range(len(work.slack)):
        work.slack[j] = work.levels[j] - work.slack[j]


@strict
def start_at(work: Workspace, n: int, x: Floats, contact: Ints) -> None:
    """Prepare to climb from a point of the space, with no wall in contact."""
    _find_slacks(work, x)
    owner = 0
    for j in range(n):
        if work.slack[j] < work.slack[owner]:
            owner = j
    contact[OWNER], contact[COUNT], contact[ON_SPHERE] = owner, 0, 0


@strict
def resume_at(work: Workspace, ball: bool, sites: Floats, x: Floats, contact: Ints) -> bool:
    """Prepare to climb from an earlier peak, which moves to where its walls now meet.

    That spares most of the climb after the sites have moved a little. Returns False, and leaves x
    anywhere, if the walls now meet outside the owner's cell or the space.
    """
    (n, p), basis, triangle, shift = sites.shape, work.basis, work.triangle, work.multipliers
    owner, count, active = contact[OWNER], contact[COUNT], contact[WALLS:]
    _extend_basis(work, sites, x, owner, active, ZERO, count)
    # Each wall in turn fixes x along one more direction of the basis.
    for k in range(count):
        if triangle[k, k] < NEARLY_PARALLEL:
            return False
        j = active[k]
        level = work.levels[j] - (j < n) * work.levels[owner]
        for earlier in range(k):
            level -= triangle[k, earlier] * shift[earlier]
        shift[k] = level / triangle[k, k]
    across = _reject(basis, count, x, work.uphill)
    if contact[ON_SPHERE]:
        room = 1 - dot(shift[:count], shift[:count])
        if room <= 0 or across < NEARLY_PARALLEL:
            return False
        for a in range(p):
            x[a] *= np.sqrt(room) / across
    for k in range(count):
        add(x, shift[k], basis[k])
    if ball and not contact[ON_SPHERE] and dot(x, x) > 1:
        return False
    _find_slacks(work, x)
    return _least(work.slack[:n]) > work.slack[owner] - FLAT and _least(work.slack[n:]) > -FLAT


@vectorised
def _least(values: Floats) -> float:
    least = ENDLESS
    for k in range(len(values)):
        least = min(least, values[k])
    return least


@strict
def climb_on(
    work: Workspace, ball: bool, sites: Floats, x: Floats, contact: Ints, weights: Floats
) -> float:
    """Climb from a prepared point to its peak, and return its distance.

    `contact` gets the peak's walls. `weights` gets the owner's λ, and then each wall's, or 0.
    """
    n, p = sites.shape
    columns, _, slack, rate, sway, basis, triangle, uphill, multipliers = work
    owner, count, active = contact[OWNER], contact[COUNT], contact[WALLS:]
    built, on_sphere = count, contact[ON_SPHERE] != 0
    for k in range(p + 1):
        weights[k] = 0
    for _turn in range(MOST_TURNS * (p + 1)):
        # An orthonormal basis of the walls in contact. The sphere turns, so it comes last.
        active[count] = SPHERE
        held = count + 1 if on_sphere else count
        _extend_basis(work, sites, x, owner, active, built, held)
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
                        weights[k + 1] = multipliers[k]
                break
            if weakest == count:
                on_sphere = False
            else:
                count, built = count - 1, min(built, weakest)
                active[weakest] = active[count]
            continue
        for a in range(p):
            uphill[a] /= steepness
        if steepness < SHALLOW:
            # What is left of so small a difference is not quite along the walls, and x would drift.
            steepness = _reject(basis, held, uphill, multipliers)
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
            met = _slide(x, uphill, owner, n, ball, slack, rate)
        if met == SPHERE:
            on_sphere = True
        else:
            active[count] = met
            count += 1
    contact[OWNER], contact[COUNT], contact[ON_SPHERE] = owner, count, on_sphere
    square, weights[0] = 0.0, 1.0
    for a in range(p):
        square += (x[a] - sites[owner, a]) ** 2
        weights[0] -= weights[a + 1]
    return np.sqrt(square)


@kernel
def climb(walls: Walls, sites: Floats, starts: Floats) -> Peaks:
    """The peak above each starting point, which must lie in the space."""
    (n, p), total = sites.shape, len(starts)
    work, contact = new_workspace(walls, n), np.zeros(WALLS + p + 1, np.int64)
    load_sites(work, sites)
    owners, weights = np.zeros((total, p + 1), np.int64), np.empty((total, p + 1))
    peaks = Peaks(np.empty(total), starts.copy(), owners, weights)
    for s in range(total):
        x = peaks.point[s]
        start_at(work, n, x, contact)
        peaks.distance[s] = climb_on(work, walls.ball, sites, x, contact, weights[s])
        owners[s, 0] = contact[OWNER]
        for k in range(contact[COUNT]):
            if contact[WALLS + k] < n:
                owners[s, k + 1] = contact[WALLS + k]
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
