"""The account of an input's rows: those read equal those used plus those left out."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Reason, TableNote


@dataclass(frozen=True)
class Tally:
    """How many rows of an input were read, and how many were left out for each reason."""

    read: int
    noun: str = "row"
    #: What the input is called at the head of the note.
    label: str = "Points"
    #: For each reason in turn: its name, a count, and what else its words need. Plain JSON.
    left_out: tuple[dict[str, Any], ...] = ()

    @property
    def used(self) -> int:
        return self.read - sum(entry["count"] for entry in self.left_out)

    def less(self, count: int | np.integer, reason: Reason, **details: Any) -> "Tally":
        """The tally with some more rows left out."""
        if not count:
            return self
        entry = {"reason": reason.name, "count": int(count), **details}
        return replace(self, left_out=(*self.left_out, entry))

    def less_outside(self, count: int | np.integer, people: float) -> "Tally":
        """The tally with some rows of a population left out, for lying outside the region."""
        if people < 1:
            return self.less(count, Reason.OUTSIDE)
        return self.less(count, Reason.PEOPLE_OUTSIDE, people=float(people))

    @property
    def notes(self) -> Notes:
        """The one note that gives the account, unless every row is used."""
        if not self.left_out:
            return ()
        facts = {"label": self.label, "noun": self.noun, "read": self.read, "used": self.used}
        return (Note(TableNote.TALLY, left_out=list(self.left_out), **facts),)


class Accounted:
    """An input that knows what became of its file's rows."""

    notes: Notes
    tally: Tally | None

    @property
    def account(self) -> Notes:
        """The tally's note, and then the others."""
        return (*(self.tally.notes if self.tally else ()), *self.notes)
