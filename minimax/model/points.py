"""Points that a planner gives: stations, candidates, points to cover, and people."""

from dataclasses import dataclass, field

import numpy as np

from minimax.arrays import Flags, Floats
from minimax.text import counted


@dataclass(frozen=True, eq=False)
class Points:
    """Points in user coordinates, with each one's name ("" if none) and other attributes."""

    coordinates: Floats
    names: tuple[str, ...]
    columns: dict[str, list[str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def keep(self, flags: Flags, what: str = "", why: str = "") -> "Points":
        """Some of the points, with a note that counts the rest if there is a reason to give."""
        rows, dropped = np.flatnonzero(flags), int(np.sum(~flags))
        columns = {name: [cells[i] for i in rows] for name, cells in self.columns.items()}
        notes = [f"Left out {counted(dropped, what)} {why}."] * bool(dropped and why)
        names = tuple(self.names[i] for i in rows)
        return Points(self.coordinates[rows], names, columns, (*self.notes, *notes))


@dataclass(frozen=True, eq=False)
class Population:
    coordinates: Floats
    people: Floats
    notes: tuple[str, ...] = ()
