"""Points that a planner gives: stations, candidates, points to cover, and people."""

from dataclasses import dataclass, field

import numpy as np

from minimax.arrays import Flags, Floats
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind


@dataclass(frozen=True, eq=False)
class Points:
    """Points in user coordinates, with each one's name ("" if none) and other attributes."""

    coordinates: Floats
    names: tuple[str, ...]
    columns: dict[str, list[str]] = field(default_factory=dict)
    notes: Notes = ()

    def keep(self, flags: Flags, reason: Kind | None = None) -> "Points":
        """Some of the points, with a note that counts the rest if there is a reason to give."""
        rows, dropped = np.flatnonzero(flags), int(np.sum(~flags))
        columns = {name: [cells[i] for i in rows] for name, cells in self.columns.items()}
        notes = [Note(reason, count=dropped)] if dropped and reason else []
        names = tuple(self.names[i] for i in rows)
        return Points(self.coordinates[rows], names, columns, (*self.notes, *notes))


@dataclass(frozen=True, eq=False)
class Population:
    """Points in user coordinates, and the number of people at each."""

    coordinates: Floats
    people: Floats
    notes: Notes = ()
