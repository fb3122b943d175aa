"""Points that a planner gives: stations, candidates, points to cover, and people."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats
from minimax.model.note import Notes, of_kind
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.region import Region
from minimax.model.tally import Accounted, Tally


@dataclass(frozen=True, eq=False)
class Points(Accounted):
    """Points in user coordinates, with each one's name ("" if none) and other attributes."""

    coordinates: Floats
    names: tuple[str, ...]
    columns: dict[str, list[str]] = field(default_factory=dict)
    notes: Notes = ()
    #: What became of the rows that they were read from; None if each row is a point.
    tally: Tally | None = None

    @cached_property
    def tree(self) -> KDTree:
        """A k-d tree of the coordinates as they are, to find a point's row by."""
        return KDTree(self.coordinates, balanced_tree=False, compact_nodes=False)

    def subset(self, flags: Flags) -> "Points":
        """Some of the points, as a list in their own right."""
        rows = np.flatnonzero(flags)
        columns = {name: [cells[i] for i in rows] for name, cells in self.columns.items()}
        return Points(
            self.coordinates[rows], tuple(self.names[i] for i in rows), columns, self.notes
        )

    def in_region(self, region: Region) -> "Points":
        return self.keep(region.holds(self.coordinates), Reason.OUTSIDE)

    def keep(self, flags: Flags, reason: Reason) -> "Points":
        """Some of the points, with the rest counted as left out."""
        if flags.all():
            return self
        tally = self.tally or Tally(len(flags), "point")
        return replace(self.subset(flags), tally=tally.less(np.count_nonzero(~flags), reason))


def figures(
    distances: Floats | None, people: Floats, within: float | None
) -> tuple[float | None, float | None]:
    """Some people's mean distance, and the share of them within a distance, where these exist."""
    total = float(people.sum())
    if distances is None or not total:
        return None, None
    share = None if within is None else float(people[distances <= within].sum()) / total
    return float(distances @ people) / total, share


@dataclass(frozen=True, eq=False)
class Population(Accounted):
    """Points in user coordinates, and the number of people at each.

    If several columns were read, `groups` has each by its name, and `people` is the first.
    """

    coordinates: Floats
    people: Floats
    notes: Notes = ()
    tally: Tally | None = None
    groups: dict[str, Floats] = field(default_factory=dict)

    def subset(self, flags: Flags) -> "Population":
        groups = {name: people[flags] for name, people in self.groups.items()}
        return replace(
            self, coordinates=self.coordinates[flags], people=self.people[flags], groups=groups
        )

    @property
    def is_spread(self) -> bool:
        """Whether the points stand for areas, cells or towns that were cut at a region's border."""
        return bool(
            of_kind(
                self.notes,
                PeopleNote.SPREAD_AREAS,
                PeopleNote.SPREAD_CELLS,
                PeopleNote.TOWNS_SPREAD,
            )
        )
