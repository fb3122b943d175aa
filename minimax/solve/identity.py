"""Which station of a later design is which of an earlier one, and what it keeps of it."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.model.design import Design
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import DesignNote
from minimax.model.region import SAME_PLACE
from minimax.model.stations import Stations, is_numbered

#: Matching more stations than this to an earlier design's would take seconds. Tuned.
MOST_MATCHED = 1000


def inheriting(start: Design, design: Design) -> Design:
    """A design that a search made from `start`, with what was said of the start's stations.

    A free station takes all of that along when it moves. A candidate is its place, and does not.
    """
    earlier, count = start.new_stations, len(design.sites)
    if not earlier.are_labelled:
        return design
    if not design.before and count <= MOST_MATCHED:  # A refinement keeps its rows.
        placed = design.region.to_space(earlier.coordinates), design.region.to_space(design.sites)
        # By plain distances, a station that has not moved is always matched with itself.
        design = design.reordered(linear_sum_assignment(cdist(*placed))[1])
    if design.brief.candidates is not None:
        return labelled_like(design, start)
    moved = earlier.moved(design.sites).with_cells(range(count), pinned=False, phases=0)
    return replace(design, new_stations=moved).rechecked()


def labelled_like(design: Design, earlier: Design) -> Design:
    """A design whose new stations have the names and remarks of earlier ones at the same places.

    A note names the earlier ones that a planner renamed or remarked on, and that are gone.
    """
    old, new, region = earlier.new_stations, design.new_stations, design.region
    if not old.are_labelled or not len(new):
        return design
    apart, rows = KDTree(region.to_space(new.coordinates)).query(region.to_space(old.coordinates))
    names, remarks = list(new.names), list(new.remarks)
    for row in np.flatnonzero(apart <= SAME_PLACE):
        if not (is_numbered(old.names[row]) and names[rows[row]]):
            names[rows[row]] = old.names[row] or names[rows[row]]
        remarks[rows[row]] = old.remarks[row]
    notes = without_kind(design.notes, DesignNote.REMARKS_DROPPED)
    gone = old.named("Station").take(np.flatnonzero(apart > SAME_PLACE))
    if dropped := _with_own_words(gone, earlier.brief.new_stations_at(gone.coordinates)):
        notes += (Note(DesignNote.REMARKS_DROPPED, stations=dropped),)
    stations = replace(new, names=tuple(names), remarks=tuple(remarks))
    return replace(design, new_stations=stations, notes=notes).rechecked()


def _with_own_words(stations: Stations, as_read: Stations) -> list[str]:
    """The names of those that have a remark, or a name that is neither a number nor a file's."""
    rows = zip(stations.names, stations.remarks, as_read.names, strict=True)
    return [
        name for name, remark, read in rows if remark or not (is_numbered(name) or name == read)
    ]
