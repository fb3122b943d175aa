"""The terms that rules are made of, as penalties on the exact gaps.

A limit R on an area costs Σ max(0, f − R)² / (2ν) over that area's gaps f. An area that lacks k
stations pulls in the k nearest free sites, by a like penalty on their distances from it. A
spacing D costs Σ max(0, D − d)² / (2ν) over the distances d from each new site to every other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Flags, Floats, Ints
from minimax.kernels.gaps import Gaps, collect
from minimax.kernels.jit import ZERO, kernel, strict
from minimax.kernels.mesh import Mesh, triangulate
from minimax.kernels.outline import RASTER, Outline, contains, nearest_edge
from minimax.kernels.soft_radius import excesses, fence, pull_site, widest_gaps

#: The first two areas: where sites may go, and what is to be covered.
ALLOWED, TARGET = ZERO, ZERO + 1


class Outlines(NamedTuple):
    """Any number of outlines, end to end. A tuple of them would be compiled for each length."""

    chart: Floats
    lifted: Floats
    convex: Flags
    chains: Ints
    bulge: Floats
    rasters: NDArray[np.int8]
    curvature: float
    discs: Flags
    starts: Ints  # (outlines + 1, 2): the first vertex and the first chain of each


class PenaltyTerms(NamedTuple):
    """All that one pass of a descent minimises, but for the cost of the demand."""

    areas: Outlines
    #: For each area, the longest distance from a station; infinite if there is none.
    limits: Floats
    #: Rows of an area, the part of it where sites may go, and its least number of stations.
    counts: Ints
    #: Whether the objective is the target's radius, and the μ that it is then softened by.
    minimises_radius: bool
    mu: float
    nu: float
    #: The least distance, or 0, from each of the first `new` stations to every other.
    spacing: float = 0.0
    new: int = 0


def pack(outlines: list[Outline]) -> Outlines:
    chart, lifted, convex, chains, bulge, rasters, curvatures, discs = zip(*outlines, strict=True)
    sizes = [(0, 0), *((len(each.chart), len(each.chains)) for each in outlines)]
    return Outlines(
        np.concatenate(chart),
        np.concatenate(lifted),
        np.concatenate(convex),
        np.concatenate(chains),
        np.concatenate(bulge),
        np.array([np.broadcast_to(raster, (RASTER, RASTER)) for raster in rasters]),
        curvatures[0],
        np.array(discs),
        np.cumsum(sizes, axis=0, dtype=np.int64),
    )


@kernel
def _unpack(areas: Outlines, k: int) -> Outline:
    a, b = areas.starts[k, 0], areas.starts[k + 1, 0]  # Its vertices
    c, d = areas.starts[k, 1], areas.starts[k + 1, 1]  # Its chains
    return Outline(
        areas.chart[a:b],
        areas.lifted[a:b],
        areas.convex[a:b],
        areas.chains[c:d],
        areas.bulge[c:d],
        areas.rasters[k],
        areas.curvature,
        areas.discs[k],
    )


@strict
def _shortfall(
    area: Outline, room: Outline, need: int, xy: Floats, nu: float, gradient: Floats, apart: Floats
) -> float:
    """The squared distances of the sites that an area still needs; 1 for each that is not free."""
    free, total = len(gradient) // 2, 0.0
    for i in range(len(xy) - 3):
        if contains(room if i < free else area, xy[i, 0], xy[i, 1]):
            need, apart[i] = need - 1, np.inf
        else:
            apart[i] = 0
    if need <= 0:
        return total
    for i in range(free):
        if apart[i] == 0:
            x, y = nearest_edge(room, xy[i, 0], xy[i, 1])
            apart[i] = (xy[i, 0] - x) ** 2 + (xy[i, 1] - y) ** 2
    for _ in range(need):
        nearest, least = -1, np.inf
        for i in range(free):
            if apart[i] < least:
                nearest, least = i, apart[i]
        if nearest < 0:
            total += 1
        else:
            total += fence(room, xy, nearest, nu, gradient)
            apart[nearest] = np.inf
    return total


@strict
def _too_close(
    m: Floats, count: int, new: int, spacing: float, bend: float, nu: float, gradient: Floats
) -> float:
    """Σ max(0, spacing − d)² over the pairs of the first `count` lifted stations with a new one.

    The gradient of that over 2ν is added for the free sites.
    """
    free, total = len(gradient) // 2, 0.0
    for i in range(new):
        for j in range(i + 1, count):
            dx = m[i, 0] - m[j, 0]
            if abs(dx) >= spacing:
                continue
            dy, dz = m[i, 1] - m[j, 1], m[i, 2] - m[j, 2]
            apart = np.sqrt(dx * dx + dy * dy + dz * dz)
            if apart >= spacing:
                continue
            total += (spacing - apart) ** 2
            push = (spacing - apart) / nu
            if apart > 0:
                away = dx / apart, dy / apart, dz / apart
            else:  # Any way will part them, and each pair takes another.
                away = np.cos(i + 2.0 * j), np.sin(i + 2.0 * j), 0.0
            if i < free:
                pull_site(gradient, m, i, bend, -push, away)
            if j < free:
                pull_site(gradient, m, j, bend, push, away)
    return total


@kernel
def least_spacing(m: Floats, new: int) -> float:
    """The least distance from one of the first `new` lifted stations to any other."""
    least = np.inf
    for i in range(new):
        for j in range(i + 1, len(m)):
            square = (m[i, 0] - m[j, 0]) ** 2 + (m[i, 1] - m[j, 1]) ** 2 + (m[i, 2] - m[j, 2]) ** 2
            least = min(least, square)
    return np.sqrt(least)


@kernel
def penalty_and_gradient(
    terms: PenaltyTerms, mesh: Mesh, gaps: Gaps, level: float, gradient: Floats, scratch: Floats
) -> tuple[Gaps, float, float]:
    """The level r of the target's worst case, or 0; and all the penalties.

    Their gradient for the free sites goes to `gradient`. `level` is a guess at r, and `scratch`
    has room for each site.
    """
    areas, nu, worst, total = terms.areas, terms.nu, 0.0, 0.0
    for k in range(len(gradient)):
        gradient[k] = 0
    measured = terms.minimises_radius
    if measured:
        gaps, count, level = widest_gaps(_unpack(areas, TARGET), mesh, gaps, terms.mu, level)
        worst = excesses(mesh, areas.curvature, gaps, count, level, terms.mu, gradient)
        worst /= 2 * terms.mu
    else:
        level = 0.0
    for k in range(len(terms.limits)):
        if terms.limits[k] < np.inf:
            gaps, count = collect(_unpack(areas, k), mesh, terms.limits[k], gaps)
            total += excesses(mesh, areas.curvature, gaps, count, terms.limits[k], nu, gradient)
            measured = True
    if not measured:  # The caller still needs the lifted sites.
        triangulate(mesh, areas.curvature)
    for k in range(len(terms.counts)):
        area, room = _unpack(areas, terms.counts[k, 0]), _unpack(areas, terms.counts[k, 1])
        total += _shortfall(area, room, terms.counts[k, 2], mesh.chart, nu, gradient, scratch)
    if terms.spacing > 0:
        stations, bend = len(mesh.chart) - 3, areas.curvature
        total += _too_close(mesh.lifted, stations, terms.new, terms.spacing, bend, nu, gradient)
    allowed = _unpack(areas, ALLOWED)
    for i in range(len(gradient) // 2):
        total += fence(allowed, mesh.chart, i, nu, gradient)
    return gaps, level, worst + total / (2 * nu)
