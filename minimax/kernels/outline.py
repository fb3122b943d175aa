"""The boundary of a planar region, indexed so that a query visits few of its edges.

Each ring is halved again and again into chains. A chain stays within its `bulge` of the chord
between its ends, so from farther away the chord can stand in for it. Rings that are near each
other are grouped likewise, by a chord that begins and ends at one vertex in their midst. All are
stored in depth-first order: the next row is the first half, and `skip` is the row after all parts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Flags, Floats, Ints
from minimax.kernels.jit import inlined, kernel, strict

OUTSIDE, INSIDE, MIXED = 0, 1, 2
#: Tuned: the cells along each side of an outline's raster.
RASTER = 64
#: Chosen: added to each bulge, so that rounding cannot make it too small.
ROUNDING = 1e-14


class Outline(NamedTuple):
    """A region's rings, with a tree of their chains and a raster for quick tests of inside."""

    chart: Floats  # (vertices, 2); each ring repeats its first vertex
    lifted: Floats  # (vertices, 3)
    convex: Flags  # only a convex corner can be a farthest point
    chains: Ints  # (chains, 3): first vertex, last vertex, skip
    bulge: Floats
    raster: NDArray[np.int8]  # OUTSIDE, INSIDE or MIXED over [-1, 1]² of the chart
    curvature: float
    disc: bool  # the boundary is the unit circle, whatever the vertices


@inlined
def _foot(xy: Floats, a: int, b: int, x: float, y: float) -> tuple[float, float]:
    """The point of segment ab that is nearest to (x, y)."""
    ex, ey = xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1]
    t = ((x - xy[a, 0]) * ex + (y - xy[a, 1]) * ey) / (ex * ex + ey * ey + 1e-300)
    t = min(max(t, 0.0), 1.0)
    return xy[a, 0] + t * ex, xy[a, 1] + t * ey


@strict
def _bulge(points: Floats, a: int, b: int) -> float:
    """How far the vertices between a and b stray from the chord ab."""
    length, worst = 1e-300, 0.0
    for axis in range(points.shape[1]):
        length += (points[b, axis] - points[a, axis]) ** 2
    for v in range(a + 1, b):
        t, square = 0.0, 0.0
        for axis in range(points.shape[1]):
            t += (points[v, axis] - points[a, axis]) * (points[b, axis] - points[a, axis])
        t = min(max(t / length, 0.0), 1.0)
        for axis in range(points.shape[1]):
            square += (points[v, axis] - (1 - t) * points[a, axis] - t * points[b, axis]) ** 2
        worst = max(worst, square)
    return np.sqrt(worst) + ROUNDING


@strict
def _central_vertex(chart: Floats, first: int, end: int) -> tuple[int, float]:
    """The vertex of chart[first:end] that is most central, and how far the farthest is from it."""
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    for v in range(first, end):
        west, east = min(west, chart[v, 0]), max(east, chart[v, 0])
        south, north = min(south, chart[v, 1]), max(north, chart[v, 1])
    middle, least, most = first, np.inf, 0.0
    for v in range(first, end):
        square = (2 * chart[v, 0] - west - east) ** 2 + (2 * chart[v, 1] - south - north) ** 2
        if square < least:
            middle, least = v, square
    for v in range(first, end):  # Lifting a chart makes no distance longer.
        most = max(
            most, (chart[v, 0] - chart[middle, 0]) ** 2 + (chart[v, 1] - chart[middle, 1]) ** 2
        )
    return middle, np.sqrt(most) + ROUNDING


@kernel
def split_rings(chart: Floats, lifted: Floats, starts: Ints, keys: Ints) -> tuple[Ints, Floats]:
    """The chains and bulges of the rings chart[starts[r] : starts[r + 1]].

    The rings are in order of their `keys`, which are codes of `z_order`.
    """
    total = 2 * (len(chart) - len(keys)) - 1
    chains, bulge = np.empty((total, 3), np.int64), np.empty(total)
    # Until its turn, a row with no `skip` holds the first of its rings, and the one after the last.
    chains[0, 0], chains[0, 1], chains[0, 2] = 0, len(keys), 0
    for row in range(total):
        a, b = chains[row, 0], chains[row, 1]
        if chains[row, 2] == 0 and b - a > 1:
            # Several rings: split them at the first bit in which their keys differ.
            middle = a + 1
            while keys[middle] ^ keys[b - 1] > keys[middle] ^ keys[a]:
                middle += 1
            if keys[a] == keys[b - 1]:
                middle = (a + b) // 2
            second = row + 2 * (starts[middle] - starts[a] - middle + a)
            chains[row + 1, 0], chains[row + 1, 1], chains[row + 1, 2] = a, middle, 0
            chains[second, 0], chains[second, 1], chains[second, 2] = middle, b, 0
            chains[row, 2] = row + 2 * (starts[b] - starts[a] - b + a) - 1
            chains[row, 0], bulge[row] = _central_vertex(chart, starts[a], starts[b])
            chains[row, 1] = chains[row, 0]
            continue
        if chains[row, 2] == 0:  # One ring: from here on, a and b are vertices.
            a, b = starts[a], starts[b] - 1
        chains[row, 0], chains[row, 1], chains[row, 2] = a, b, row + 2 * (b - a) - 1
        bulge[row] = max(_bulge(chart, a, b), _bulge(lifted, a, b))
        if b - a > 1:
            middle = (a + b) // 2
            second = row + 2 * (middle - a)
            chains[row + 1, 0], chains[row + 1, 1], chains[row + 1, 2] = a, middle, 1
            chains[second, 0], chains[second, 1], chains[second, 2] = middle, b, 1
    return chains, bulge


@strict
def _encloses(outline: Outline, x: float, y: float) -> bool:
    """The even-odd rule, along a ray to the right."""
    xy, chains = outline.chart, outline.chains
    inside = False
    row = 0
    while row < len(chains):
        a, b = chains[row, 0], chains[row, 1]
        if b - a != 1:
            fx, fy = _foot(xy, a, b, x, y)
            if (fx - x) ** 2 + (fy - y) ** 2 <= outline.bulge[row] ** 2:
                row += 1
                continue
        if (xy[a, 1] > y) != (xy[b, 1] > y):
            t = (y - xy[a, 1]) / (xy[b, 1] - xy[a, 1])
            if xy[a, 0] + t * (xy[b, 0] - xy[a, 0]) > x:
                inside = not inside
        row = chains[row, 2]
    return inside


@inlined
def contains(outline: Outline, x: float, y: float) -> bool:
    if outline.disc:
        return x * x + y * y <= 1
    if not (abs(x) < 1 and abs(y) < 1):
        return False
    half = (len(outline.raster) - 1e-9) / 2
    state = outline.raster[int((x + 1) * half), int((y + 1) * half)]
    return _encloses(outline, x, y) if state == MIXED else state == INSIDE


@strict
def _roughly_nearest(outline: Outline, x: float, y: float) -> float:
    """The distance to a near edge, found by always taking the half that may be nearer."""
    xy, chains = outline.chart, outline.chains
    row, distance = 0, np.inf
    while chains[row, 1] - chains[row, 0] != 1:
        least = np.inf
        for half in row + 1, chains[row + 1, 2]:
            fx, fy = _foot(xy, chains[half, 0], chains[half, 1], x, y)
            to_chord = np.sqrt((fx - x) ** 2 + (fy - y) ** 2)
            if not to_chord - outline.bulge[half] / 2 >= least:
                least, distance, row = to_chord - outline.bulge[half] / 2, to_chord, half
    return distance


@strict
def nearest_edge(outline: Outline, x: float, y: float) -> tuple[float, float]:
    """The point of the boundary that is nearest to (x, y)."""
    if outline.disc:
        length = np.sqrt(x * x + y * y)
        return (x / length, y / length) if length > 0 else (1.0, 0.0)
    xy, chains = outline.chart, outline.chains
    best, best_x, best_y = np.inf, x, y
    bound = _roughly_nearest(outline, x, y)
    row = 0
    while row < len(chains):
        a, b = chains[row, 0], chains[row, 1]
        fx, fy = _foot(xy, a, b, x, y)
        distance = np.sqrt((fx - x) ** 2 + (fy - y) ** 2)
        # A chain also passes within its bulge of every point of its chord.
        bound = min(bound, distance + outline.bulge[row])
        if b - a == 1 and distance < best:
            best, best_x, best_y = distance, fx, fy
        row = chains[row, 2] if distance - outline.bulge[row] > bound else row + 1
    return best_x, best_y


@kernel
def classify(outline: Outline, points: Floats, margin: float) -> NDArray[np.int8]:
    """INSIDE or OUTSIDE for each point, or MIXED if it is closer than `margin` to the boundary."""
    states = np.empty(len(points), np.int8)
    for k in range(len(points)):
        x, y = points[k, 0], points[k, 1]
        states[k] = contains(outline, x, y)
        if margin > 0:
            fx, fy = nearest_edge(outline, x, y)
            if (fx - x) ** 2 + (fy - y) ** 2 < margin**2:
                states[k] = MIXED
    return states


@kernel
def clamp(outline: Outline, points: Floats) -> Floats:
    """The nearest point of the region to each point."""
    moved = np.empty((len(points), 2))
    for k in range(len(points)):
        x, y = points[k, 0], points[k, 1]
        if not contains(outline, x, y):
            x, y = nearest_edge(outline, x, y)
        moved[k, 0], moved[k, 1] = x, y
    return moved
