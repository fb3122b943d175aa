"""A Delaunay triangulation of the sites that is cheap to update when they move a little.

Sites are given in a chart: the plane itself, or the stereographic projection of a sphere. That
projection keeps circles as circles, so the chart's triangulation is also the sphere's. Distances
are measured between the points lifted into 3-D.

Half-edge e runs from `corner[e]` to `corner[after(e)]`, anticlockwise round triangle e // 3.
Three distant ghost sites enclose the rest, so that every real site has a closed ring of neighbours.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import ZERO, inlined, kernel, strict

#: Chosen: sites closer than this, in a region of radius about 1, count as one.
SAME = 1e-10
#: Chosen, to be above rounding: the least relative square of the in-circle test's determinant.
IN_CIRCLE_MARGIN = 1e-29
#: Chosen: if so many sweeps of flips do not repair a mesh, it is built afresh.
MOST_SWEEPS = 20


class Mesh(NamedTuple):
    """A triangulation of n sites and three ghosts, as arrays of half-edges."""

    chart: Floats  # (n + 3, 2), ghosts last
    lifted: Floats  # (n + 3, 3)
    corner: Ints  # the site at which each half-edge starts
    twin: Ints  # the opposite half-edge, or -1
    leaving: Ints  # a half-edge that starts at each site, or -1 for a duplicate
    stack: Ints  # scratch space, for the edges that may need a flip
    used: Ints  # one entry: how many half-edges are in use


@kernel
def new_mesh(n: int) -> Mesh:
    """An empty mesh with room for n sites."""
    edges = 6 * n + 3
    return Mesh(
        np.empty((n + 3, 2)),
        np.empty((n + 3, 3)),
        np.empty(edges, np.int64),
        np.empty(edges, np.int64),
        np.empty(n + 3, np.int64),
        np.empty(edges, np.int64),
        np.zeros(1, np.int64),
    )


@kernel
def mesh_of(sites: Floats) -> Mesh:
    """A mesh that holds these sites of the chart, and is yet to be triangulated."""
    mesh = new_mesh(len(sites))
    for i in range(len(sites)):
        mesh.chart[i, 0], mesh.chart[i, 1] = sites[i, 0], sites[i, 1]
    return mesh


@inlined
def after(e: int) -> int:
    """The next half-edge of the same triangle. An unsigned remainder is the quicker."""
    return e - 2 if np.uint32(e) % np.uint32(3) == 2 else e + 1


@inlined
def before(e: int) -> int:
    return e + 2 if np.uint32(e) % np.uint32(3) == 0 else e - 1


@inlined
def _turn(xy: Floats, a: int, b: int, c: int) -> float:
    """Positive when a, b, c run anticlockwise; exactly antisymmetric in a and b."""
    x, y = xy[c, 0], xy[c, 1]
    return (xy[a, 0] - x) * (xy[b, 1] - y) - (xy[a, 1] - y) * (xy[b, 0] - x)


@inlined
def _in_circle(xy: Floats, a: int, b: int, c: int, d: int) -> bool:
    """Whether d is inside the circle through a, b, c by more than rounding, so ties never flip."""
    ax, ay = xy[a, 0] - xy[d, 0], xy[a, 1] - xy[d, 1]
    bx, by = xy[b, 0] - xy[d, 0], xy[b, 1] - xy[d, 1]
    cx, cy = xy[c, 0] - xy[d, 0], xy[c, 1] - xy[d, 1]
    a2, b2, c2 = ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy
    det = a2 * (bx * cy - by * cx) + b2 * (cx * ay - cy * ax) + c2 * (ax * by - ay * bx)
    return det > 0 and det * det > IN_CIRCLE_MARGIN * a2 * b2 * c2 * (a2 + b2 + c2)


@strict
def _link(twin: Ints, a: int, b: int) -> None:
    twin[a] = b
    if b >= 0:
        twin[b] = a


@strict
def _flip(mesh: Mesh, a: int) -> bool:
    """Flip half-edge a if it is not Delaunay. Afterwards a and after(old twin) are outer edges."""
    corner, twin, xy = mesh.corner, mesh.twin, mesh.chart
    b = twin[a]
    if b < 0:
        return False
    a_back, b_back = before(a), before(b)
    start, end, near, far = corner[a], corner[b], corner[a_back], corner[b_back]
    if not _in_circle(xy, start, end, near, far):
        return False
    if _turn(xy, far, end, near) <= 0 or _turn(xy, near, start, far) <= 0:
        return False
    corner[a], corner[b] = far, near
    a_outer, b_outer = twin[a_back], twin[b_back]
    _link(twin, a, b_outer)
    _link(twin, b, a_outer)
    _link(twin, a_back, b_back)
    return True


@strict
def _insert(mesh: Mesh, site: int, t: int) -> int:
    """Add a site, searching from the triangle whose first half-edge is t. Returns its triangle."""
    corner, twin, xy, stack = mesh.corner, mesh.twin, mesh.chart, mesh.stack
    for _ in range(mesh.used[0]):
        outside = -1
        for e in range(t, t + 3):
            if _turn(xy, corner[e], corner[after(e)], site) < 0:
                outside = twin[e]
                break
        if outside < 0:
            break
        t = outside - outside % 3
    for e in range(t, t + 3):
        if abs(xy[corner[e], 0] - xy[site, 0]) + abs(xy[corner[e], 1] - xy[site, 1]) < SAME:
            return t
    u, v = mesh.used[0], mesh.used[0] + 3
    mesh.used[0] += 6
    a, b, c = corner[t], corner[t + 1], corner[t + 2]
    corner[t + 2] = site
    corner[u], corner[u + 1], corner[u + 2] = b, c, site
    corner[v], corner[v + 1], corner[v + 2] = c, a, site
    _link(twin, u, twin[t + 1])
    _link(twin, v, twin[t + 2])
    _link(twin, t + 1, u + 2)
    _link(twin, u + 1, v + 2)
    _link(twin, v + 1, t + 2)
    stack[0], stack[1], stack[2] = t, u, v
    height = 3
    while height:
        e = stack[height - 1]
        opposite = twin[e]
        if _flip(mesh, e):
            stack[height] = after(opposite)
            height += 1
        else:
            height -= 1
    return t


@strict
def _repair(mesh: Mesh) -> bool:
    """Make the old triangles Delaunay again by flips. Fails if one has turned inside out."""
    corner, twin, xy, used = mesh.corner, mesh.twin, mesh.chart, mesh.used[0]
    if used < len(corner):
        return False
    for t in range(0, used, 3):
        if _turn(xy, corner[t], corner[t + 1], corner[t + 2]) <= 0:
            return False
    for _ in range(MOST_SWEEPS):
        flipped = False
        for e in range(used):
            b = twin[e]
            if b > e and _in_circle(xy, corner[e], corner[b], corner[before(e)], corner[before(b)]):
                flipped |= _flip(mesh, e)
        if not flipped:
            return True
    return False


@strict
def triangulate(mesh: Mesh, curvature: float) -> None:
    """Bring the mesh up to date with the sites in `mesh.chart`."""
    xy, n = mesh.chart, len(mesh.chart) - 3
    reach = 1.0
    for i in range(n):
        reach = max(reach, xy[i, 0] ** 2 + xy[i, 1] ** 2)
    # Far enough that no ghost is ever the nearest site of a point of the region.
    reach = 4 * np.sqrt(reach) * (1 + 8 * curvature**2)
    # The corners of a nearly equilateral triangle, askew to the axes.
    xy[n, 0], xy[n, 1] = 0.96 * reach, 0.28 * reach
    xy[n + 1, 0], xy[n + 1, 1] = -0.72 * reach, 0.69 * reach
    xy[n + 2, 0], xy[n + 2, 1] = -0.24 * reach, -0.97 * reach
    for i in range(n + 3):
        square = xy[i, 0] ** 2 + xy[i, 1] ** 2
        shrink = 1 / (1 + curvature**2 * square / 4)
        mesh.lifted[i, 0], mesh.lifted[i, 1] = xy[i, 0] * shrink, xy[i, 1] * shrink
        mesh.lifted[i, 2] = -curvature * square * shrink / 2
        mesh.leaving[i] = -1
    if not _repair(mesh):
        for e in range(3):
            mesh.corner[e], mesh.twin[e] = n + e, -1
        mesh.used[0] = 3
        t = ZERO
        for i in range(n):
            t = _insert(mesh, i, t)
    for e in range(mesh.used[0]):
        mesh.leaving[mesh.corner[e]] = e


@inlined
def square_to(lifted: Floats, site: int, x: float, y: float, z: float) -> float:
    return (lifted[site, 0] - x) ** 2 + (lifted[site, 1] - y) ** 2 + (lifted[site, 2] - z) ** 2


@inlined
def locate(mesh: Mesh, site: int, x: float, y: float, z: float) -> int:
    """The site nearest to a lifted point, by a greedy walk from `site`."""
    n = len(mesh.chart) - 3
    least = square_to(mesh.lifted, site, x, y, z)
    while True:
        nearest = site
        first = e = mesh.leaving[site]
        while True:
            back = before(e)
            other = mesh.corner[back]
            square = square_to(mesh.lifted, other, x, y, z)
            if square < least and other < n:
                least, nearest = square, other
            e = mesh.twin[back]
            if e == first:
                break
        if nearest == site:
            return site
        site = nearest
