"""The readings of every sheet as one long table, with an account of what is left out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from minimax.arrays import Flags, Floats, Ints
from minimax.model.identifiers import EPA_DIGITS
from minimax.model.note_kinds import Reason
from minimax.model.tally import Tally
from minimax.readers.air.headers import is_utc, key_of
from minimax.readers.air.layout import Layout, Series
from minimax.readers.air.pollutants import pollutant_named, unit_in
from minimax.readers.air.sheets import texts_of
from minimax.readers.air.texts import Texts, combined
from minimax.readers.air.times import in_local_time, says_utc
from minimax.readers.air.values import numbers_in
from minimax.readers.roles import ROLES
from minimax.readers.tables.coordinates import named


@dataclass(frozen=True)
class Records:
    """A row for each reading.

    `parts` has the cells that play the parts in `headers.PATTERNS`, and two more: "file", and
    "usual" for the pollutant's usual name. `columns` has the files' own, by their names. `numbers`
    has the "line" and the "value", and in time the "day", the "hour" and the "site".
    """

    parts: dict[str, Texts]
    columns: dict[str, Texts]
    numbers: dict[str, np.ndarray]
    tally: Tally
    #: Words that stand where there should be values.
    words: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def values(self) -> Floats:
        return self.numbers["value"]

    def part(self, name: str) -> Texts:
        """The cells that play a part, which are blank if none do."""
        return self.parts.get(name) or Texts.constant("", len(self))

    def having(self, **numbers: np.ndarray) -> "Records":
        return replace(self, numbers=self.numbers | numbers)

    def take(self, rows: Flags | Ints) -> "Records":
        return replace(
            self,
            parts={name: cells.take(rows) for name, cells in self.parts.items()},
            columns={name: cells.take(rows) for name, cells in self.columns.items()},
            numbers={name: each[rows] for name, each in self.numbers.items()},
        )

    def less(self, flags: Flags, reason: Reason, **details: Any) -> "Records":
        """The records without the flagged ones, which are tallied under the reason."""
        if not flags.any():
            return self
        return replace(self.take(~flags), tally=self.tally.less(flags.sum(), reason, **details))

    def where_is(self, row: int) -> str:
        """Such as "row 12 of 2019.csv"."""
        files = self.parts["file"]
        line = f"row {self.numbers['line'][row]}"
        return f"{line} of {files.distinct[files.codes[row]]}" if len(files.distinct) > 1 else line


def _stacked(tables: Sequence[dict[str, Texts]], lengths: Sequence[int]) -> dict[str, Texts]:
    names = dict.fromkeys(name for table in tables for name in table)
    return {
        name: Texts.joined(
            [x.get(name) or Texts.constant("", n) for x, n in zip(tables, lengths, strict=True)]
        )
        for name in names
    }


def joined(pieces: Sequence[Records]) -> Records:
    lengths = list(map(len, pieces))
    noun = "row" if all(piece.tally.noun == "row" for piece in pieces) else "value"
    return Records(
        _stacked([piece.parts for piece in pieces], lengths),
        _stacked([piece.columns for piece in pieces], lengths),
        {x: np.concatenate([piece.numbers[x] for piece in pieces]) for x in pieces[0].numbers},
        Tally(sum(lengths), noun, ROLES["readings"].title),
        [word for piece in pieces for word in piece.words],
    )


class Spellings(dict[str, str]):
    """The first spelling of each column's name, as one year's file may differ from the next."""

    def of(self, names: Collection[str]) -> dict[str, str]:
        keys = {name: key_of(name) for name in names}
        for axis in "longitude", "latitude":
            if len(alike := named(names, axis)) == 1:
                keys[alike[0]] = axis
        if len(set(keys.values())) < len(keys):
            return {name: name for name in names}
        return {name: self.setdefault(key, name) for name, key in keys.items()}


def _parts(layout: Layout, cells: dict[str, Texts]) -> dict[str, Texts]:
    """The cells of each part, put together where a file has one in several columns."""
    parts = {part: cells[name] for part, name in layout.parts.items()}
    if layout.epa_codes:
        for name, digits in zip(layout.epa_codes, EPA_DIGITS, strict=True):
            cells[name] = cells[name].mapped(lambda x, n=digits: x and x.zfill(n))  # type: ignore[misc]
        codes = [cells[name] for name in layout.epa_codes]
        parts["id"] = combined(codes, lambda *code: "-".join(code) if all(code) else "")
    if "day" in parts:
        split = [parts.pop(part) for part in ("year", "month", "day")]
        parts["date"] = combined(split, lambda *date: "-".join(date))
    zones = parts.pop("zone", None)
    if zones and "date" in parts and "time" not in parts and is_in_utc(layout):
        parts["date"] = combined([parts["date"], zones], in_local_time)
    if "unit" in parts:
        parts["unit"] = parts["unit"].mapped(lambda cell: unit_in(cell) or cell)
    if names := parts.get("pollutant") or parts.get("code"):
        parts["usual"] = names.mapped(pollutant_named)
    return parts


def is_in_utc(layout: Layout) -> bool:
    column = layout.parts.get("date")
    if column is None or "local" in key_of(column):
        return False
    return is_utc(column) or any(map(says_utc, layout.sheet.top[column][:3]))


def _stated(series: Sequence[dict[str, str]], which: Ints) -> dict[str, Texts]:
    """What each series says of all its values, for each row."""
    names = dict.fromkeys(name for each in series for name, cell in each.items() if cell)
    return {name: Texts.coded(which, (each.get(name, "") for each in series)) for name in names}


def read_records(
    layout: Layout, series: Sequence[Series], filtered: Collection[str], spellings: Spellings
) -> list[Records]:
    """The pieces of a sheet, with a row for each value of each series.

    Of the columns that change from day to day, only the `filtered` ones are kept.
    """
    sheet = layout.sheet
    at = {name: index for index, name in enumerate(sheet.header)}
    chosen = [each.column for each in series]
    others = {*layout.choices.values(), *(each.column for each in layout.spread)}
    timing = {layout.parts.get(part) for part in ("date", "time", "year", "month", "day")}
    unwanted = {*chosen, *timing, *layout.varying(), *(others if layout.is_dated else ())}
    wanted = set(map(key_of, filtered))
    own = [name for name in sheet.header if name not in unwanted or key_of(name) in wanted]
    needed = {*own, *layout.parts.values()}
    # pandas parses the unwanted numbers faster than it would keep them as text.
    numeric = {*chosen, *layout.numeric} - needed
    spelling = spellings.of(list(dict.fromkeys([*own, *(x for s in series for x in s.about)])))
    mark = sheet.decimal_mark(chosen)
    stated = [x.parts | {"usual": x.pollutant, "unit": x.unit, "file": sheet.name} for x in series]
    pieces = []
    for frame in sheet.pieces(sheet, numeric):
        cells = {name: texts_of(frame[at[name]]) for name in needed}
        values, words = zip(
            *(numbers_in(frame[at[name]], sheet.name, mark) for name in chosen), strict=True
        )
        filled = np.isfinite(values).any(axis=0)
        for column in cells.values():
            filled |= column.each(lambda cell: cell not in ("", "\x1a"))
        rows = np.tile(np.flatnonzero(filled), len(series))
        which = np.repeat(np.arange(len(series)), filled.sum())
        parts = {name: each.take(rows) for name, each in _parts(layout, cells).items()}
        columns = {name: cells[name].take(rows) for name in own}
        columns |= _stated([each.about for each in series], which)
        pieces.append(
            Records(
                parts | _stated(stated, which),
                {spelling[name]: column for name, column in columns.items()},
                {
                    "line": frame.index.to_numpy(np.int32)[rows],
                    "value": np.array(values)[which, rows],
                },
                Tally(len(rows), "row" if len(series) == 1 else "value"),
                [word for word in words if word and word not in sheet.header],
            )
        )
    return pieces
