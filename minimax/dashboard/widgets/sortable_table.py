"""A table for the `table` macro: its columns, and the order of its rows."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from minimax.model.units import PLANE_DECIMALS

#: More rows than this would take a browser too long at each edit.
MOST_ROWS = 300
#: What stands for a number that is not known. Such rows come last in any order.
BLANK = "–"


def natural(text: str) -> str:
    """Sorts "Ward 2" before "Ward 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text.casefold())


def decimals_for(size: float) -> int:
    """The decimals for a column of figures of about this size: three digits, as in the headline."""
    if not 0 < size < 10:
        return 1
    return min(max(2 - math.floor(math.log10(float(f"{size:.3g}"))), 1), PLANE_DECIMALS)


class Column(NamedTuple):
    """One column of a table: its heading, its values, and how they are written."""

    title: str
    values: Sequence[Any]
    #: None for text.
    decimals: int | None = None
    unit: str = ""
    about: str = ""
    #: Whether it takes the room that the others leave, and cuts its text to fit.
    fills: bool = False

    @property
    def look(self) -> str | None:
        """The CSS classes of its cells. Numbers need none."""
        if self.decimals is not None:
            return None
        return "text fills" if self.fills else "text"

    def cell(self, row: int) -> str:
        value = self.values[row]
        if isinstance(value, str):
            return value
        return f"{value:z,.{self.decimals or 0}f}" if math.isfinite(value) else BLANK


class Order(NamedTuple):
    """The column that a table is sorted by. With none, its rows stay as they are."""

    title: str = ""
    falling: bool = False

    def after_click(self, title: str) -> "Order":
        return Order(title, title == self.title and not self.falling)


@dataclass(frozen=True)
class SortableTable:
    """Columns of one length, and the order in which to show their rows."""

    columns: Sequence[Column]
    order: Order = field(default_factory=Order)

    def order_of(self, column: Column) -> str | None:
        if column.title != self.order.title:
            return None
        return "descending" if self.order.falling else "ascending"

    @property
    def left_off(self) -> int:
        return max(0, len(self.columns[0].values) - MOST_ROWS)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        rows = list(range(len(self.columns[0].values)))
        for column in filter(self.order_of, self.columns):
            keys = [natural(x) if isinstance(x, str) else x for x in column.values]
            blank = {row for row in rows if column.cell(row) == BLANK}
            known = [row for row in rows if row not in blank]
            rows = sorted(known, key=keys.__getitem__, reverse=self.order.falling) + sorted(blank)
        return ((row, [column.cell(row) for column in self.columns]) for row in rows[:MOST_ROWS])
