"""What a table's columns are for: coordinates, shapes and names."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.readers.coordinates import MISSING, is_number, named, words
from minimax.readers.tables import Table
from minimax.text import quote

#: Names of the columns that name a point, best first, with spaces and punctuation removed.
NAME_COLUMNS = (
    "station|name",
    ".*(site|station|monitor|sensor|location|place|facility)name",
    "site|label|title|location|place|nom|nombre|nome|naam|couname",
    "aqsid|(site|station|monitor|sensor)(id|code|num|number|no)",
    "(?!parameter|method|agency|state|stname|country|cbsa|c?msa|tribe).*name",
    "id|code",
)
SHAPE = re.compile(r"(SRID=4326;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON)[\sZM]*\(", re.IGNORECASE)


def _ask(table: Table, problem: str, axes: Sequence[str]) -> InputError:
    names = list(table.columns)
    listed = ", ".join(map(quote, names[:30])) + ", …" * (len(names) > 30)
    return InputError(
        f"{problem} Choose the columns for {', '.join(axes)}, or give them those names. "
        f"The columns are {listed}.",
        "columns",
        names,
    )


def _holds_shapes(cells: list[str]) -> bool:
    return bool(SHAPE.match(next(filter(None, cells), "")))


def _chosen(table: Table, axes: Sequence[str], wanted: str | Sequence[str]) -> list[str]:
    if isinstance(wanted, str):
        wanted = [wanted] if wanted in table.columns else wanted.split(",")
    chosen = []
    for given in map(str, wanted):
        spellings = words(given), ["column", given.strip()]
        alike = [name for name in table.columns if words(name) in spellings]
        if given not in table.columns and len(alike) != 1:
            raise _ask(table, f"There is no column {quote(given)}.", axes)
        chosen.append(given if given in table.columns else alike[0])
    shapes = len(chosen) == 1 and len(axes) == 2 and _holds_shapes(table.columns[chosen[0]])
    if not shapes and not len(chosen) == len(set(chosen)) == len(axes):
        raise _ask(table, f"The coordinates need {len(axes)} different columns.", axes)
    return chosen


def find_columns(
    table: Table, axes: Sequence[str], wanted: str | Sequence[str] | None, prefer_xy: bool
) -> list[str]:
    """One column for each axis, or a single column of WKT."""
    if wanted:
        return _chosen(table, axes, wanted)
    if not table.has_header:
        numeric = [n for n, cells in table.columns.items() if any(map(is_number, cells[:20]))]
        if len(numeric) > len(axes):  # Whole numbers beside fractions are codes.
            numeric = [n for n in numeric if not all(map(str.isdigit, table.columns[n]))]
        if len(numeric) != len(axes):
            raise _ask(table, "No header names the coordinates.", axes)
        return numeric
    options = []
    if axes[0] not in ("longitude", "x"):
        options.append([[n for n in table.columns if words(n) == words(axis)] for axis in axes])
    if len(axes) == 2:
        pairs = [("longitude", "latitude"), ("x", "y")][:: -1 if prefer_xy else 1]
        options += [[named(table.columns, axis) for axis in pair] for pair in pairs]
    elif len(axes) <= 3:
        options.append([[n for n in table.columns if words(n) == [a]] for a in "xyz"[: len(axes)]])
    for option in filter(all, options):
        for names in option:
            if any(table.columns[name] != table.columns[names[0]] for name in names):
                both = " and ".join(map(quote, names[:5]))
                raise _ask(table, f"{both} could each be the same coordinate.", axes)
        return [names[0] for names in option]
    shapes = [name for name, cells in table.columns.items() if _holds_shapes(cells)]
    if len(shapes) == 1 and len(axes) == 2:
        return shapes
    raise _ask(table, "The coordinates were not found.", axes)


def wkt_shapes(cells: list[str], lines: Sequence[int]) -> np.ndarray:
    """A column of well-known text as geometries, None where blank."""
    shapes = np.full(len(cells), None, object)
    for row, cell in enumerate(cells):
        if cell.lower() in MISSING or cell.upper().endswith(" EMPTY"):
            continue
        # The pattern admits no collections, whose nesting could exhaust the parser's stack.
        if SHAPE.match(cell):
            with np.errstate(all="ignore"):
                shapes[row] = shapely.from_wkt(cell.rpartition(";")[2], on_invalid="fix")
        if shapes[row] is None:
            raise InputError(
                f"In row {lines[row]}, {quote(cell)} is not a point, line or polygon in WKT. "
                "Correct it; a spreadsheet may have cut it short."
            )
    return shapes


def names_of(columns: dict[str, list[str]], count: int) -> tuple[str, ...]:
    """Each row's name, from the best column that has one for it."""
    keys = {name: "".join(words(name)) for name in columns}
    ranked = [
        columns[name]
        for pattern in NAME_COLUMNS
        for name, key in keys.items()
        if re.fullmatch(pattern, key)
    ]
    # EPA's site numbers start again in each county.
    codes = [
        columns[name]
        for pattern in ("statecode", "countycode", "sitenum(ber)?")
        for name, key in keys.items()
        if re.fullmatch(pattern, key)
    ]
    if len(codes) == 3:
        ranked = [column for column in ranked if column is not codes[2]]
        ranked.insert(min(1, len(ranked)), ["-".join(row) for row in zip(*codes, strict=True)])
    names = (next((column[row] for column in ranked if column[row]), "") for row in range(count))
    # Undo the apostrophe that keeps a name from running as a formula in a CSV file.
    return tuple(re.sub(r"^'(?='*[=+\-@])", "", name) for name in names)
