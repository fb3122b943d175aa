"""A table with a place for each of its rows, in a region's coordinates."""

from typing import Any, NamedTuple

import numpy as np
import pyproj

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import Reason
from minimax.model.region import Region
from minimax.readers.points.placing import (
    checked_degrees,
    placeholders,
)
from minimax.readers.tables.columns import ADDRESSES_ONLY, has_addresses
from minimax.readers.tables.table import Table


class Rows(NamedTuple):
    """A table with a place for each of its rows."""

    table: Table
    #: A point for each row. For an outline, it is one inside, and for a line, one on it.
    xy: Floats
    #: Each row's polygons or lines in the user's coordinates, or None where it is a point.
    outlines: np.ndarray

    @property
    def unplaced(self) -> Flags:
        return np.isnan(self.xy.sum(axis=1))

    def less(self, flags: Flags, reason: Reason, **details: Any) -> "Rows":
        """The rows without those that are flagged, which are tallied under the reason."""
        return Rows(
            self.table.less(flags, reason, **details), self.xy[~flags], self.outlines[~flags]
        )

    def less_first(self, flags: Flags, reason: Reason) -> "Rows":
        """Like `less`, for a reason whose note names the first row that is left out."""
        if not flags.any():
            return self
        where = f"{self.table.tally.noun} {self.table.lines[int(flags.argmax())]}"
        return self.less(flags, reason, row=where)

    def noting(self, *notes: Note) -> "Rows":
        return self._replace(table=self.table.noting(*notes))


def with_place(rows: Rows, region: Region, crs: pyproj.CRS | None = None) -> Rows:
    """Leave out the rows that have no usable place, and check the rest."""
    table = rows.table
    rows = rows.less_first(rows.unplaced, Reason.NO_COORDINATES)
    rows = rows.less_first(placeholders(rows.xy, region.on_earth), Reason.PLACEHOLDER)
    if not len(rows.xy):
        raise InputError(
            ADDRESSES_ONLY
            if has_addresses(table.columns)
            else "No row has usable coordinates: all are blank, text or placeholders such as 0, 0. "
            "Fill them in, or choose other columns."
        )
    if not region.on_earth:
        return rows
    notes: list[Note] = []
    xy = checked_degrees(rows.xy, rows.table.lines, region, crs, notes)
    return rows._replace(xy=xy).noting(*notes)
