"""The one table of stations: new, existing and closed."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import count
from typing import Any

import numpy as np

from minimax.arrays import Floats
from minimax.model.identifiers import ids_of
from minimax.model.points import Points


class Status(StrEnum):
    """What a plan does with a station."""

    NEW = "new"
    EXISTING = "existing"
    CLOSED = "closed"


#: It follows the name of a user's column that would be taken for one of ours.
IN_FILE = "_in_file"
#: The table's own columns, each with the value of a cell that says nothing.
BLANKS: dict[str, Any] = {
    "names": "",
    "ids": "",
    "statuses": Status.NEW,
    "pinned": False,
    "phases": 0,
    "remarks": "",
}


def is_numbered(name: str) -> bool:
    """Whether it is a name that a new station gets for want of one of its own."""
    return re.fullmatch(r"Station \d+", name) is not None


@dataclass(frozen=True, eq=False)
class Stations:
    """A row for each station, with its place in the user's coordinates. It never changes.

    Rows are taken, joined and moved whole, so whatever is known of a station stays with it.
    """

    coordinates: Floats
    names: tuple[str, ...]
    ids: tuple[str, ...]
    statuses: tuple[Status, ...]
    #: Whether a search must leave it as it is: a new one in its place, and an existing one open.
    pinned: tuple[bool, ...]
    #: When it is built, from 1; 0 if that is not said.
    phases: tuple[int, ...]
    remarks: tuple[str, ...]
    #: The columns of the user's own file, as text.
    columns: Mapping[str, Sequence[str]]

    def __post_init__(self) -> None:
        self.coordinates.setflags(write=False)

    @classmethod
    def at(cls, coordinates: Floats, **cells: Any) -> "Stations":
        """New stations at these places, with blanks in every column that is not given."""
        blanks: dict[str, Any] = {
            name: (blank,) * len(coordinates) for name, blank in BLANKS.items()
        }
        return cls(np.array(coordinates, float), **{"columns": {}, **blanks, **cells})

    @classmethod
    def of(cls, points: Points, status: Status) -> "Stations":
        """The stations that were read from a user's input."""
        size = len(points.names)
        return cls.at(
            points.coordinates,
            names=points.names,
            ids=ids_of(points.columns, size),
            statuses=(status,) * size,
            columns=points.columns,
        )

    def __len__(self) -> int:
        return len(self.names)

    def __add__(self, other: "Stations") -> "Stations":
        cells = {name: getattr(self, name) + getattr(other, name) for name in BLANKS}
        columns = {
            name: (*self._column(name), *other._column(name))
            for name in {**self.columns, **other.columns}
        }
        return Stations(np.vstack([self.coordinates, other.coordinates]), columns=columns, **cells)

    @property
    def are_labelled(self) -> bool:
        """Whether anything but its place tells a station from the others."""
        return any(self.names) or any(self.remarks) or any(self.ids) or bool(self.columns)

    def _column(self, name: str) -> Sequence[str]:
        return self.columns.get(name) or ("",) * len(self)

    def take(self, rows: Iterable[int]) -> "Stations":
        """Some of the rows, in the order that is given."""
        rows = list(rows)

        def picked(cells: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(cells[row] for row in rows)

        own = {name: picked(getattr(self, name)) for name in BLANKS}
        columns = {name: picked(cells) for name, cells in self.columns.items()}
        return Stations(self.coordinates[rows], columns=columns, **own)

    def without(self, row: int) -> "Stations":
        return self.take(other for other in range(len(self)) if other != row)

    def rows_of(self, status: Status) -> list[int]:
        return [row for row, own in enumerate(self.statuses) if own is status]

    def with_cells(self, rows: Iterable[int], **values: Any) -> "Stations":
        """The table with a value in each of some rows, as in `with_cells([2], pinned=True)`."""
        chosen = set(rows)
        changes: dict[str, Any] = {
            name: tuple(
                value if row in chosen else old for row, old in enumerate(getattr(self, name))
            )
            for name, value in values.items()
        }
        return replace(self, **changes)

    def moved(self, places: Floats, rows: Sequence[int] | None = None) -> "Stations":
        """The same stations with some rows, or else all of them, at other places."""
        coordinates = self.coordinates.copy()
        coordinates[slice(None) if rows is None else list(rows)] = places
        return replace(self, coordinates=coordinates)

    def named(self, noun: str) -> "Stations":
        """The table with a name such as "Station 3" for each that has none.

        The number is that of its row, unless another station is called so.
        """
        names, taken = list(self.names), set(self.names)
        beyond = (f"{noun} {number}" for number in count(len(self) + 1))
        for row, name in enumerate(self.names):
            if not name:
                names[row] = f"{noun} {row + 1}"
                while names[row] in taken:
                    names[row] = next(beyond)
        return replace(self, names=tuple(names))

    def own_columns(self, taken: Collection[str]) -> dict[str, list[str]]:
        """The user's columns, with `IN_FILE` after a name that is `taken` in any letter case."""
        used = {name.casefold() for name in taken}
        columns = {}
        for name, cells in self.columns.items():
            free = name
            while free.casefold() in used:
                free += IN_FILE
            used.add(free.casefold())
            columns[free] = list(cells)
        return columns
