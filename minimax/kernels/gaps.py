"""The exact candidates for the farthest point of a planar region: its *gaps*.

A gap is a Voronoi vertex inside the region, a crossing of a Voronoi edge with the boundary, or a
convex corner of the boundary. Its distance f depends on at most three sites m, and
∂f/∂m = λ (m − v) / f, where v is the gap's position and the weights λ sum to 1.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import ZERO, inlined, kernel, strict
from minimax.kernels.mesh import Mesh, after, before, locate, mesh_of, square_to, triangulate
from minimax.kernels.outline import Outline, contains

#: Tuned: about how many of the boundary's vertices give a first lower bound on the radius.
PROBES = 64
#: Chosen: that bound is lowered by this share, so that rounding cannot lose the widest gap.
FLOOR_MARGIN = 1e-6

Point = tuple[float, float, float]


class Gaps(NamedTuple):
    """A row for each gap: its distance f, its position v, and its sites with their weights λ."""

    distance: Floats
    point: Floats  # (gaps, 3), lifted
    sites: Ints  # (gaps, 3); an unused entry repeats a site and has weight 0
    weights: Floats  # (gaps, 3)


@kernel
def new_gaps(room: int) -> Gaps:
    return Gaps(
        np.empty(room), np.empty((room, 3)), np.empty((room, 3), np.int64), np.empty((room, 3))
    )


@inlined
def _record(
    gaps: Gaps, count: int, square: float, v: Point, sites: tuple[int, int, int], weights: Point
) -> int:
    """Add a gap if there is room. It is counted either way, which shows how much room is needed."""
    if count < len(gaps.distance):
        gaps.distance[count] = np.sqrt(square)
        gaps.point[count, 0], gaps.point[count, 1], gaps.point[count, 2] = v
        gaps.sites[count, 0], gaps.sites[count, 1], gaps.sites[count, 2] = sites
        gaps.weights[count, 0], gaps.weights[count, 1], gaps.weights[count, 2] = weights
    return count + 1


@strict
def _vertices(outline: Outline, mesh: Mesh, floor: float, gaps: Gaps) -> int:
    """Voronoi vertices: the circumcentres of the triangles, raised to the sphere if any."""
    m, n = mesh.lifted, len(mesh.chart) - 3
    bend = outline.curvature
    count = ZERO
    for t in range(0, mesh.used[0], 3):
        i, j, k = mesh.corner[t], mesh.corner[t + 1], mesh.corner[t + 2]
        if max(i, j, k) >= n:
            continue
        ax, ay, az = m[j, 0] - m[i, 0], m[j, 1] - m[i, 1], m[j, 2] - m[i, 2]
        bx, by, bz = m[k, 0] - m[i, 0], m[k, 1] - m[i, 1], m[k, 2] - m[i, 2]
        cx, cy, cz = m[k, 0] - m[j, 0], m[k, 1] - m[j, 1], m[k, 2] - m[j, 2]
        nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        a2, b2 = ax * ax + ay * ay + az * az, bx * bx + by * by + bz * bz
        half = 0.5 / (nx * nx + ny * ny + nz * nz)
        # This form of the circumcentre keeps its digits when two of the sites nearly coincide.
        if cx * cx + cy * cy + cz * cz < min(a2, b2):
            change = cx * (ax + bx) + cy * (ay + by) + cz * (az + bz)
            ux, uy, uz = a2 * cx - change * ax, a2 * cy - change * ay, a2 * cz - change * az
            nx, ny, nz = ay * cz - az * cy, az * cx - ax * cz, ax * cy - ay * cx
            half = 0.5 / (nx * nx + ny * ny + nz * nz)
        else:
            ux, uy, uz = a2 * bx - b2 * ax, a2 * by - b2 * ay, a2 * bz - b2 * az
        x, y, z = (uy * nz - uz * ny) * half, (uz * nx - ux * nz) * half, (ux * ny - uy * nx) * half
        square = x * x + y * y + z * z
        if bend > 0:
            unit = np.sqrt(2 * half)
            cosine = (bend * (nx * m[i, 0] + ny * m[i, 1] + nz * m[i, 2]) + nz) * unit
            rise = bend * square / (1 + cosine)
            x, y, z = x + rise * unit * nx, y + rise * unit * ny, z + rise * unit * nz
            square += rise * rise
        if not square >= floor * floor:
            continue
        x, y, z = x + m[i, 0], y + m[i, 1], z + m[i, 2]
        stretch = 1 / (1 + bend * z / 2)
        if contains(outline, x * stretch, y * stretch):
            wj = -b2 * (ax * cx + ay * cy + az * cz) * half
            wk = a2 * (bx * cx + by * cy + bz * cz) * half
            count = _record(gaps, count, square, (x, y, z), (i, j, k), (1 - wj - wk, wj, wk))
    return count


@strict
def _crossing(
    gaps: Gaps, count: int, m: Floats, i: int, j: int, v: Point, along: Point, floor: float
) -> int:
    """Record where the edge between cells i and j meets a boundary that runs `along`."""
    x, y, z = v
    square = square_to(m, i, x, y, z)
    if square < floor * floor:
        return count
    si = (m[i, 0] - x) * along[0] + (m[i, 1] - y) * along[1] + (m[i, 2] - z) * along[2]
    sj = (m[j, 0] - x) * along[0] + (m[j, 1] - y) * along[1] + (m[j, 2] - z) * along[2]
    weight = sj / (sj - si) if sj != si else 0.5
    return _record(gaps, count, square, v, (i, j, j), (weight, 1 - weight, 0.0))


@inlined
def _leave(mesh: Mesh, site: int, start: Point, along: Point) -> tuple[float, int]:
    """Where start + t·along leaves the cell of `site`, and for which cell; t = 1 if it stays."""
    m, n = mesh.lifted, len(mesh.chart) - 3
    x, y, z = start
    soonest, entered = 1.0, site
    first = e = mesh.leaving[site]
    while True:
        back = before(e)
        j = mesh.corner[back]
        dx, dy, dz = m[j, 0] - m[site, 0], m[j, 1] - m[site, 1], m[j, 2] - m[site, 2]
        rate = dx * along[0] + dy * along[1] + dz * along[2]
        gap = dx * (m[site, 0] - x + dx / 2) + dy * (m[site, 1] - y + dy / 2)
        gap += dz * (m[site, 2] - z + dz / 2)
        if rate > 0 and gap < soonest * rate and j < n:
            soonest, entered = gap / rate, j
        e = mesh.twin[back]
        if e == first:
            return soonest, entered


@inlined
def _both_within(m: Floats, site: int, v: Floats, a: int, b: int, reach: float) -> bool:
    """Whether vertices a and b are both nearer to a site than `reach`."""
    first = square_to(m, site, v[a, 0], v[a, 1], v[a, 2])
    return max(first, square_to(m, site, v[b, 0], v[b, 1], v[b, 2])) < reach * reach


@strict
def _rings(outline: Outline, mesh: Mesh, floor: float, gaps: Gaps, count: int) -> int:
    """Crossings and corners: walk each ring from cell to cell, past chains that are too near."""
    m, v, chains = mesh.lifted, outline.lifted, outline.chains
    site, located = ZERO, -1  # `site` is the nearest to vertex `located`.
    row = 0
    while row < len(chains):
        a, b = chains[row, 0], chains[row, 1]
        x, y, z = v[a, 0], v[a, 1], v[a, 2]
        room = floor - outline.bulge[row]
        if room > 0:
            near = _both_within(m, site, v, a, b, room)
            if not near and a != located:
                site, located = locate(mesh, site, x, y, z), a
                near = _both_within(m, site, v, a, b, room)
            if near:
                row = chains[row, 2]
                continue
        row += 1
        if b - a != 1:
            continue
        if a != located:
            site = locate(mesh, site, x, y, z)
        ex, ey, ez = v[b, 0] - x, v[b, 1] - y, v[b, 2] - z
        for _ in range(len(m)):
            t, entered = _leave(mesh, site, (x, y, z), (ex, ey, ez))
            if entered == site:
                break
            t = max(t, 0.0)
            at = (x + t * ex, y + t * ey, z + t * ez)
            count = _crossing(gaps, count, m, site, entered, at, (ex, ey, ez), floor)
            site = entered
        located = b
        square = square_to(m, site, v[b, 0], v[b, 1], v[b, 2])
        if outline.convex[b] and square >= floor * floor:
            at = (v[b, 0], v[b, 1], v[b, 2])
            count = _record(gaps, count, square, at, (site, site, site), (1.0, 0.0, 0.0))
    return count


@strict
def _circle(mesh: Mesh, floor: float, gaps: Gaps, count: int) -> int:
    """Gaps on the unit circle: its crossings, and the point opposite each site."""
    m, n = mesh.lifted, len(mesh.chart) - 3
    for e in range(mesh.used[0]):
        i, j = mesh.corner[e], mesh.corner[after(e)]
        if max(i, j) >= n:
            continue
        # Each of the edge's two half-edges takes the crossing on its left.
        dx, dy = m[j, 0] - m[i, 0], m[j, 1] - m[i, 1]
        length = np.sqrt(dx * dx + dy * dy)
        dx, dy = dx / length, dy / length
        offset = (dx * (m[i, 0] + m[j, 0]) + dy * (m[i, 1] + m[j, 1])) / 2
        if abs(offset) > 1:
            continue
        side = np.sqrt(1 - offset * offset)
        x, y = offset * dx - side * dy, offset * dy + side * dx
        left = square_to(m, mesh.corner[before(e)], x, y, 0.0)
        right = square_to(m, mesh.corner[before(mesh.twin[e])], x, y, 0.0)
        if square_to(m, i, x, y, 0.0) <= min(left, right) + 1e-14:
            count = _crossing(gaps, count, m, i, j, (x, y, 0.0), (-y, x, 0.0), floor)
    for i in range(n):
        length = np.sqrt(m[i, 0] ** 2 + m[i, 1] ** 2)
        x, y = (-m[i, 0] / length, -m[i, 1] / length) if length > 0 else (1.0, 0.0)
        if mesh.leaving[i] >= 0 and 1 + length >= floor and locate(mesh, i, x, y, 0.0) == i:
            count = _record(gaps, count, (1 + length) ** 2, (x, y, 0.0), (i, i, i), (1.0, 0.0, 0.0))
    return count


@kernel
def collect(outline: Outline, mesh: Mesh, floor: float, gaps: Gaps) -> tuple[Gaps, int]:
    """All gaps at least `floor` from the sites in `mesh.chart`, in `gaps` or in a larger copy."""
    triangulate(mesh, outline.curvature)
    while True:
        count = _vertices(outline, mesh, floor, gaps)
        if outline.disc:
            count = _circle(mesh, floor, gaps, count)
        else:
            count = _rings(outline, mesh, floor, gaps, count)
        if count <= len(gaps.distance):
            return gaps, count
        gaps = new_gaps(2 * count)


@kernel
def find_gaps(outline: Outline, sites: Floats, share: float) -> tuple[Gaps, int]:
    """The gaps of sites in the chart: at least those that reach `share` of the radius."""
    mesh, gaps = mesh_of(sites), new_gaps(4 * len(sites) + 64)
    floor = 0.0
    if share > 0:
        # Any point of the region bounds the radius from below, and so prunes the boundary.
        triangulate(mesh, outline.curvature)
        site = ZERO
        for v in range(0, len(outline.lifted), 1 + len(outline.lifted) // PROBES):
            x, y, z = outline.lifted[v, 0], outline.lifted[v, 1], outline.lifted[v, 2]
            site = locate(mesh, site, x, y, z)
            floor = max(floor, np.sqrt(square_to(mesh.lifted, site, x, y, z)))
    return collect(outline, mesh, floor * share * (1 - FLOOR_MARGIN), gaps)
