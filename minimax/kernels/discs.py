"""The discs of one radius that hold the most of some points, on a plane or a sphere.

A disc holds a point if its centre is in the circle round that point. So each circle is walked
once, noting where it enters and leaves the others. Points are lifted, radii are chords, `bend`
is the curvature, and the points are in order of their first coordinate.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.gaps import Point
from minimax.kernels.jit import inlined, kernel, strict, vectorised
from minimax.kernels.outline import Outline, contains

#: Chosen, to be above rounding: the squared distance under which two points are one; the size,
#: relative to its sides, under which a triangle is a line; and the share by which a circle's
#: squared radius is widened, so that it holds the points that define it.
SAME_SQUARE = 1e-26
COLLINEAR = 1e-14
WIDENING = 1e-13


class Walk(NamedTuple):
    """Scratch space for an angular sweep round one circle: where it crosses the other circles."""

    turn: Floats  # rises with the angle, from 0 to 4
    other: Ints  # j where the circle of point j is entered, and ~j where it is left
    order: Ints  # the crossings, sorted by `turn`
    bins: Ints  # for that sort
    inside: Ints  # the circles in which the walk begins


@kernel
def new_walk(count: int) -> Walk:
    room = 2 * count + 2
    return Walk(
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
    )


@inlined
def _axes(points: Floats, i: int, bend: float) -> tuple[Point, Point, Point]:
    """Two directions along the surface at a point, and the normal."""
    x, y, z = bend * points[i, 0], bend * points[i, 1], bend * points[i, 2] + 1
    length = np.sqrt(x * x + z * z)
    return (z / length, 0.0, -x / length), (-x * y / length, length, -z * y / length), (x, y, z)


@inlined
def _turn(x: float, y: float) -> float:
    """A pseudo-angle of (x, y), from 0 to 4: in the order of the true one, and cheaper."""
    share = x / (abs(x) + abs(y))
    return 1 - share if y >= 0 else 3 + share


@strict
def _sort(walk: Walk, count: int) -> None:
    """Put the crossings in `order`: a bucket sort, and then an insertion sort of what is left."""
    turn, order, bins = walk.turn, walk.order, walk.bins
    scale = count / 4.000001  # So that a turn of 4 is in the last bin.
    for k in range(count + 1):
        bins[k] = 0
    for k in range(count):
        bins[int(turn[k] * scale) + 1] += 1
    for k in range(count):
        bins[k + 1] += bins[k]
    for k in range(count):
        order[bins[int(turn[k] * scale)]] = k
        bins[int(turn[k] * scale)] += 1
    for k in range(1, count):
        moved, at = order[k], k
        while at and turn[order[at - 1]] > turn[moved]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = moved


@strict
def _cross(points: Floats, i: int, radius: float, bend: float, walk: Walk) -> tuple[int, int]:
    """Fill in the walk round point i. Returns how many crossings, and how many `inside`."""
    (ax, ay, az), (bx, by, bz), _ = _axes(points, i, bend)
    square = (bend * radius) ** 2
    count, inside = 0, 0
    first = i
    factor = (1 - square / 2) / (2 * radius * np.sqrt(1 - square / 4))
    while first and points[first - 1, 0] > points[i, 0] - 2 * radius:
        first -= 1
    for j in range(first, len(points)):
        x, y, z = (
            points[j, 0] - points[i, 0],
            points[j, 1] - points[i, 1],
            points[j, 2] - points[i, 2],
        )
        if x > 2 * radius:
            break
        apart = x * x + y * y + z * z
        if apart > 4 * radius * radius:
            continue
        if apart < SAME_SQUARE:
            walk.inside[inside] = j
            inside += 1
            continue
        # Of the angle between the way to point j and the way to a crossing.
        cosine = factor * np.sqrt(apart / (1 - bend * bend * apart / 4))
        if not cosine < 1:
            continue
        sine = np.sqrt(1 - cosine * cosine)
        u, v = x * ax + y * ay + z * az, x * bx + y * by + z * bz
        enter = _turn(u * cosine + v * sine, v * cosine - u * sine)
        leave = _turn(u * cosine - v * sine, v * cosine + u * sine)
        walk.turn[count], walk.other[count] = enter, j
        walk.turn[count + 1], walk.other[count + 1] = leave, ~j
        count += 2
        if enter > leave:
            walk.inside[inside] = j
            inside += 1
    _sort(walk, count)
    return count, inside


@inlined
def _on_circle(points: Floats, i: int, radius: float, bend: float, turn: float) -> Point:
    """The point at a pseudo-angle on the circle round point i."""
    (ax, ay, az), (bx, by, bz), (nx, ny, nz) = _axes(points, i, bend)
    u = 1 - turn if turn <= 2 else turn - 3
    v = 1 - abs(u) if turn <= 2 else abs(u) - 1
    along = radius * np.sqrt((1 - (bend * radius) ** 2 / 4) / (u * u + v * v))
    drop = bend * radius * radius / 2
    return (
        points[i, 0] + along * (u * ax + v * bx) - drop * nx,
        points[i, 1] + along * (u * ay + v * by) - drop * ny,
        points[i, 2] + along * (u * az + v * bz) - drop * nz,
    )


@kernel
def heaviest_discs(
    points: Floats, weights: Floats, radius: float, allowed: Outline
) -> tuple[Floats, Floats]:
    """For each point, the weight and centre of the heaviest disc with it and another on its rim.

    The centre must be `allowed`. The disc round the point itself counts too, if no other is near.
    """
    walk, bend = new_walk(len(points)), allowed.curvature
    heaviest, centres = np.zeros(len(points)), np.empty((len(points), 3))
    for i in range(len(points)):
        count, inside = _cross(points, i, radius, bend, walk)
        centres[i, 0], centres[i, 1], centres[i, 2] = points[i, 0], points[i, 1], points[i, 2]
        total = 0.0
        for j in walk.inside[:inside]:
            total += weights[j]
        stretch = 1 / (1 + bend * points[i, 2] / 2)
        if contains(allowed, points[i, 0] * stretch, points[i, 1] * stretch):
            heaviest[i] = weights[i] if count else total
        for k in range(count):
            j = walk.other[walk.order[k]]
            total += weights[j] if j >= 0 else -weights[~j]
            # Only where the walk is about to leave a circle can the weight be at a peak.
            if total > heaviest[i] and walk.other[walk.order[(k + 1) % count]] < 0:
                x, y, z = _on_circle(points, i, radius, bend, walk.turn[walk.order[k]])
                if contains(allowed, x / (1 + bend * z / 2), y / (1 + bend * z / 2)):
                    heaviest[i], centres[i, 0], centres[i, 1], centres[i, 2] = total, x, y, z
    return heaviest, centres


@kernel
def peak_arcs(points: Floats, keys: Ints, radius: float, bend: float, arcs: Ints) -> int:
    """The arcs that lie inside both of the circles that end them. Returns how many there are.

    As far as there is room, a row of `arcs` gets the arc's own point, the sum of the `keys` of the
    points that a disc there holds, and its own key twice less those of its two ends. So the third
    column sums to 0 over the arcs round one face just if they enclose it.
    """
    walk, found = new_walk(len(points)), 0
    for i in range(len(points)):
        count, inside = _cross(points, i, radius, bend, walk)
        total = 0
        for j in walk.inside[:inside]:
            total += keys[j]
        for k in range(max(count, 1)):
            if count:
                j = walk.other[walk.order[k]]
                following = walk.other[walk.order[(k + 1) % count]]
                total += keys[j] if j >= 0 else -keys[~j]
            else:  # A circle that crosses no other is one arc.
                j, following = i, ~i
            if j >= 0 and following < 0:  # It enters one circle, and next leaves one.
                if found < len(arcs):
                    arcs[found, 0], arcs[found, 1] = i, total
                    arcs[found, 2] = 2 * keys[i] - keys[j] - keys[~following]
                found += 1
    return found


@inlined
def _square(points: Floats, i: int, centre: Point) -> float:
    x, y, z = centre
    return (points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 + (points[i, 2] - z) ** 2


@strict
def _through(points: Floats, i: int, j: int, k: int) -> tuple[Point, float]:
    """The centre and squared radius of the least circle through three points, which may repeat."""
    x, y, z = points[i, 0], points[i, 1], points[i, 2]
    ax, ay, az = points[j, 0] - x, points[j, 1] - y, points[j, 2] - z
    bx, by, bz = points[k, 0] - x, points[k, 1] - y, points[k, 2] - z
    aa, bb = ax * ax + ay * ay + az * az, bx * bx + by * by + bz * bz
    ab = ax * bx + ay * by + az * bz
    s, t = 0.5, 0.0
    twice = 2 * (aa * bb - ab * ab)
    if twice > COLLINEAR * aa * bb:
        s, t = bb * (aa - ab) / twice, aa * (bb - ab) / twice
    centre = x + s * ax + t * bx, y + s * ay + t * by, z + s * az + t * bz
    return centre, _square(points, i, centre) * (1 + WIDENING)


@kernel
def enclosing_centres(points: Floats, starts: Ints) -> Floats:
    """The centre of the least ball round each points[starts[g] : starts[g + 1]], by Welzl's method.

    On a sphere that centre is beneath the surface. It is quick if the points are in random order.
    """
    centres = np.empty((len(starts) - 1, 3))
    for g in range(len(centres)):
        centre, square = (0.0, 0.0, 0.0), -1.0
        for i in range(starts[g], starts[g + 1]):
            if _square(points, i, centre) > square:
                centre, square = _through(points, i, i, i)
                for j in range(starts[g], i):
                    if _square(points, j, centre) > square:
                        centre, square = _through(points, i, j, j)
                        for k in range(starts[g], j):
                            if _square(points, k, centre) > square:
                                centre, square = _through(points, i, j, k)
        centres[g, 0], centres[g, 1], centres[g, 2] = centre
    return centres


@vectorised
def _sum_within(columns: Floats, first: int, end: int, centre: Point, square: float) -> float:
    x, y, z, weights = (
        columns[0, first:end],
        columns[1, first:end],
        columns[2, first:end],
        columns[3, first:end],
    )
    total = 0.0
    for j in range(len(x)):
        apart = (x[j] - centre[0]) ** 2 + (y[j] - centre[1]) ** 2 + (z[j] - centre[2]) ** 2
        total += weights[j] if apart <= square else 0.0
    return total


@kernel
def weights_within(columns: Floats, centres: Floats, spans: Ints, radius: float) -> Floats:
    """The weight in each disc. The four `columns` hold the points' coordinates and weights.

    A row of `spans` has the first point that may be in a disc, and the one after the last.
    """
    totals = np.empty(len(centres))
    for k in range(len(centres)):
        centre = centres[k, 0], centres[k, 1], centres[k, 2]
        totals[k] = _sum_within(columns, spans[k, 0], spans[k, 1], centre, radius * radius)
    return totals
