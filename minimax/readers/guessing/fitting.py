"""The coordinate systems that put some unlabelled coordinates in a region."""

from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Flags, Floats
from minimax.geo.frames import WGS84
from minimax.model.region import Region
from minimax.readers.guessing.systems import WORLD_MERCATOR, System, plausible_systems

#: The systems are tried on about this many of the points. Chosen.
SAMPLE_POINTS = 200
#: Two systems that put the data within this many metres differ only by a datum. Chosen.
SAME_GRID = 1000
#: A system is used up to this many degrees outside its area, as one zone for a whole state. Chosen.
AREA_MARGIN = 3
#: The share of the points that counts as all of them, since some may be wrong. Chosen.
NEARLY_ALL = 0.9
#: A point is left aside if it is this many times as far from the middle as is usual. Chosen.
STRAY = 10


class Fit(NamedTuple):
    """A system that puts the data in the region, perhaps only with x and y exchanged."""

    system: System
    swapped: bool
    #: Where it puts one of the points.
    place: Floats
    #: The share of the points in the region; 0 for data that mostly lie far round it.
    held: float


def mostly(flags: Flags) -> bool:
    """Whether more than half of the flags are set."""
    return 2 * int(flags.sum()) > len(flags)


def same_place(first: Floats | None, second: Floats | None) -> bool:
    return first is not None and second is not None and WGS84.inv(*first, *second)[2] < SAME_GRID


def _fit(system: System, xy: Floats, swapped: bool, region: Region) -> Fit | None:
    lonlat = system.to_degrees(xy[:, ::-1] if swapped else xy)
    if lonlat is None:
        return None
    served = system.serves(lonlat, AREA_MARGIN)
    if not mostly(served):
        return None
    near = region.is_near(lonlat)
    if mostly(near) and (held := region.holds(lonlat[near]).sum()):
        return Fit(system, swapped, lonlat[0], held / len(xy))
    if served.mean() < NEARLY_ALL:
        return None
    spread = shapely.multipoints(region.to_map(lonlat[served])).convex_hull
    return Fit(system, swapped, lonlat[0], 0.0) if spread.intersects(region.outline) else None


def _has_northing_first(system: System) -> bool:
    return pyproj.CRS(system.code).axis_info[0].direction in ("north", "south")


def fitting_systems(xy: Floats, region: Region) -> list[Fit]:
    """The materially different readings that fit the region: the best, then the commonest first."""
    xy = xy[:: 1 + len(xy) // SAMPLE_POINTS]
    # A stray point may be off every map.
    away = np.abs(xy - np.median(xy, axis=0)).max(axis=1)
    xy = xy[away <= STRAY * np.median(away)]
    tried = plausible_systems()
    bounds = np.array([(*x.bounds[:2], x.bounds[0] + x.width, x.bounds[3]) for x in tried])
    bounds += AREA_MARGIN * np.array([-1, -1, 1, 1])
    meets = region.window.meets(bounds) | region.window.meets(bounds - [360, 0, 360, 0])
    fits = [
        fit
        for swapped in (False, True)
        for row in np.flatnonzero(meets)
        if (fit := _fit(tried[row], xy, swapped, region))
    ]
    # Beside a good straight reading, a swapped one counts only where the northing is called x.
    if any(fit.held >= 1 / 2 and not fit.swapped for fit in fits):
        fits = [fit for fit in fits if not fit.swapped or _has_northing_first(fit.system)]
    if any(fit.held >= NEARLY_ALL for fit in fits):
        fits = [fit for fit in fits if fit.held >= 1 / 2]
    distinct: list[Fit] = []
    for fit in [fit for fit in fits if fit.held] or fits:
        if not any(same_place(fit.place, other.place) for other in distinct):
            distinct.append(fit)
    distinct.sort(key=lambda fit: -fit.held)
    # World Mercator is rare, and fits nearly wherever Web Mercator does.
    return distinct[:1] + [fit for fit in distinct[1:] if fit.system.code != WORLD_MERCATOR]
