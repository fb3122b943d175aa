"""Count each person once, though a file may hold them in several layers, levels or rows."""

from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.region import Region
from minimax.readers.people.layers import repeated_layers
from minimax.readers.people.nesting import overlapping_share, without_parts
from minimax.readers.people.repeats import (
    places_of_rows,
    repeated_rows,
    shares_of_parts,
    total_rows,
)
from minimax.readers.points.rows import Rows

#: Overlaps that hold less than this share of the people are slivers. Chosen.
LEAST_OVERLAP = 0.1


class Counted(NamedTuple):
    """Rows, with their outlines on the map and a column of people for each group."""

    rows: Rows
    shapes: np.ndarray
    people: Floats

    def less(self, flags: Flags, reason: Reason) -> "Counted":
        return Counted(self.rows.less(flags, reason), self.shapes[~flags], self.people[~flags])


def counted_once(
    found: Counted, names: list[str], are_counts: bool, region: Region, notes: list[Note]
) -> Counted:
    """Leave out the layers, rows and areas whose people are in others too."""
    if len(found.people) < 2 or region.outline is None:
        return found
    xy = region.to_map(found.rows.xy)
    rows, repeated = repeated_layers(found.rows, xy, found.shapes, found.people[:, 0])
    found = found._replace(rows=rows).less(repeated, Reason.COUNTED_TWICE)
    repeated = repeated_rows(found.rows, names, found.people[:, 0], notes)
    found = found.less(repeated, Reason.COUNTED_TWICE)
    if are_counts:
        found = found.less(total_rows(found.rows, names, found.people[:, 0]), Reason.TOTALS)
        shares = shares_of_parts(found.rows, names, found.people[:, 0], notes)
        found = found._replace(people=found.people * shares[:, None])
    if not shapely.is_geometry(found.shapes).any():
        return found
    # The rows of one area are added up first, so that none is taken for a part of another.
    first, place = np.unique(places_of_rows(found.rows), return_inverse=True)
    sums = np.zeros((len(first), len(names)))
    np.add.at(sums, place, found.people)
    nesting = without_parts(region.to_map(found.rows.xy[first]), found.shapes[first], sums)
    people = np.zeros_like(found.people)
    people[first] = nesting.people
    found = Counted(found.rows, nesting.shapes[place], people)
    if nesting.emptied.any():
        notes.append(Note(PeopleNote.PARENTS_LEFT_OUT, count=int(nesting.emptied.sum())))
    if nesting.reduced.any():
        notes.append(Note(PeopleNote.PARENTS_REDUCED, count=int(nesting.reduced.sum())))
    found = found.less(nesting.emptied[place], Reason.COUNTED_TWICE)
    share = overlapping_share(found.shapes, found.people[:, 0])
    if share > LEAST_OVERLAP:
        notes.append(Note(PeopleNote.AREAS_CROSS, share=share))
    return found
