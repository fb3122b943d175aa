"""What a planner should know about where new stations stand: in a lake, or on a remote islet."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.atlas.basemap import in_lake
from minimax.model.brief import Brief
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind

SITE_KINDS = Kind.IN_A_LAKE, Kind.ON_ISLETS


def site_notes(brief: Brief, sites: Floats, names: Sequence[str], radius: float) -> Notes:
    if not brief.region.on_earth or not len(sites):
        return ()
    wet = [names[k] for k in np.flatnonzero(in_lake(sites)).tolist()]
    notes = [Note(Kind.IN_A_LAKE, stations=wet, option="exclude")] * bool(wet)
    return (*notes, *(() if brief.cover else _islet_notes(brief, sites, radius)))


def _islet_notes(brief: Brief, sites: Floats, radius: float) -> Notes:
    """A station that is farther than the radius from every large part can serve none of them."""
    region = brief.region
    small, large = region.islets
    if small.is_empty or large.is_empty:
        return ()
    spots = shapely.points(region.to_map(sites))
    spots = spots[~shapely.intersects(large, spots)]
    remote = spots[~shapely.dwithin(large, spots, radius)]
    served = (
        [x for x in small.geoms if shapely.dwithin(x, remote, radius).any()] if len(remote) else []
    )
    if not served:
        return ()
    largest = region.area_of(served[-1])
    step = 10.0 ** (math.floor(math.log10(largest)) - 1)
    area = round((math.floor(largest / step) + 1) * step, 9)
    return (
        Note(Kind.ON_ISLETS, count=len(remote), of=len(sites), area=area, option="min_part_area"),
    )
