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
    """Notes on the new sites that stand in a lake, or that serve only islets."""
    if not brief.region.on_earth or not len(sites):
        return ()
    wet = [names[k] for k in np.flatnonzero(in_lake(sites)).tolist()]
    notes = []
    if wet:
        notes.append(Note(Kind.IN_A_LAKE, stations=wet, option="exclude"))
    if not brief.cover:
        notes += _islet_notes(brief, sites, radius)
    return tuple(notes)


def _islet_notes(brief: Brief, sites: Floats, radius: float) -> Notes:
    """A note on the sites that are farther than the radius from every large part of the region.

    It suggests a `min_part_area` that would leave out the islets that they serve.
    """
    region = brief.region
    small, large = region.islets
    if small.is_empty or large.is_empty:
        return ()
    spots = shapely.points(region.to_map(sites))
    spots = spots[~shapely.intersects(large, spots)]
    remote = spots[~shapely.dwithin(large, spots, radius)]
    if not len(remote):
        return ()
    served = [islet for islet in small.geoms if shapely.dwithin(islet, remote, radius).any()]
    if not served:
        return ()
    largest = region.area_of(served[-1])
    step = 10.0 ** (math.floor(math.log10(largest)) - 1)
    area = round((math.floor(largest / step) + 1) * step, 9)
    return (
        Note(Kind.ON_ISLETS, count=len(remote), of=len(sites), area=area, option="min_part_area"),
    )
