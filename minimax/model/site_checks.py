"""Stations to look at again: in a lake, on a remote islet, bunched, or closed unwisely."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.atlas.basemap import in_lake
from minimax.model.brief import Brief
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import AirNote, DesignNote, RegionNote
from minimax.text import level_text

SITE_KINDS = (
    RegionNote.IN_A_LAKE,
    RegionNote.ON_ISLETS,
    DesignNote.BESIDE_A_CLOSURE,
    DesignNote.BUNCHED_ON_LINES,
    AirNote.HIGH_STATION_CLOSED,
)
#: A new station within this share of the radius of a closed one only replaces it, and so near to
#: another new one it adds nothing. Chosen.
BESIDE = 0.02


def site_notes(brief: Brief, sites: Floats, names: Sequence[str], radius: float) -> Notes:
    """Notes on the new sites and the closures that a planner should look at again."""
    notes = list(_closure_notes(brief, sites, radius))
    if "candidates" in brief.along_lines:
        pair = brief.region.closest_pair(sites, len(sites))
        if pair.distance < BESIDE * radius:
            both = [f"{names[row]} (number {row + 1})" for row in sorted(pair.rows)]
            notes.append(Note(DesignNote.BUNCHED_ON_LINES, stations=both))
    if not brief.region.on_earth or not len(sites):
        return tuple(notes)
    wet = [names[k] for k in np.flatnonzero(in_lake(sites)).tolist()]
    if wet:
        notes.append(Note(RegionNote.IN_A_LAKE, stations=wet, option="exclude"))
    if not brief.cover:
        notes += _islet_notes(brief, sites, radius)
    return tuple(notes)


def _closure_notes(brief: Brief, sites: Floats, radius: float) -> Notes:
    if not brief.closed:
        return ()
    rows, monitors, notes = sorted(brief.closed), brief.monitors, []
    closed = brief.stations.named("Existing").take(rows)
    high = [
        f"{name} ({level_text(monitors.levels[row], monitors.unit)})"
        for name, row in zip(closed.names, rows, strict=True)
        if monitors.among_highest[row]
    ]
    if high:
        notes.append(Note(AirNote.HIGH_STATION_CLOSED, stations=high))
    if len(sites):
        beside = np.flatnonzero(
            brief.region.nearest(closed.coordinates, sites)[0] < BESIDE * radius
        )
        if len(beside):
            notes.append(
                Note(DesignNote.BESIDE_A_CLOSURE, stations=list(closed.take(beside).names))
            )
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
        Note(
            RegionNote.ON_ISLETS,
            count=len(remote),
            of=len(sites),
            area=area,
            option="min_part_area",
        ),
    )
