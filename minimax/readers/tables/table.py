"""Columns of text, with an account of the rows that have been left out of them."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from minimax.arrays import Flags
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Reason
from minimax.model.tally import Tally

#: Joins the values of a cell that has several. A filter matches any one of them.
AMONG = " | "

#: Not a list, because the garbage collector would go over a million of those again and again.
Cells = tuple[str, ...]
Row = tuple[int, Cells]


@dataclass(frozen=True)
class Table:
    """Named columns of text, with the tally of the rows that have been left out.

    `lines` holds each row's number in the file. The numbers never decrease.

    Without a header, the columns are called "column 1", "column 2" and so on.
    """

    columns: dict[str, list[str]]
    lines: list[int]
    tally: Tally
    notes: Notes = ()
    has_header: bool = True
    #: The column that each name in a second header, in another language, stands for.
    aliases: dict[str, str] = field(default_factory=dict)
    #: The two columns that each column of pairs has become.
    pairs: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, columns: dict[str, list[str]], notes: Notes = ()) -> Self:
        count = max(map(len, columns.values()), default=0)
        return cls(columns, list(range(1, count + 1)), Tally(count), notes)

    def less(self, flags: Flags, reason: Reason, **details: Any) -> "Table":
        """The table without the flagged rows, which are tallied under the reason."""
        if not flags.any():
            return self
        kept = np.flatnonzero(~flags).tolist()
        return replace(
            self,
            columns={name: [cells[i] for i in kept] for name, cells in self.columns.items()},
            lines=[self.lines[i] for i in kept],
            tally=self.tally.less(flags.sum(), reason, **details),
        )

    def noting(self, *notes: Note) -> "Table":
        return replace(self, notes=(*self.notes, *notes))
