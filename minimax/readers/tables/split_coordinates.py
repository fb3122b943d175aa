"""Coordinates that are not one to a column: an angle in several, or a pair in one."""

import itertools
import re
from dataclasses import replace

from minimax.readers.tables.coordinates import MISSING, axis_of, has_coordinates, words
from minimax.readers.tables.table import Table

_PARTS = {
    "minutes": {"m", "min", "mins", "minute", "minutes", "minuten", "minutos", "minuti", "mm"},
    "seconds": {"s", "sec", "secs", "second", "seconds", "sek", "sekunden", "seg", "segundos"}
    | {"secondes", "secondi", "ss"},
}
_NUMBER = r"([+-]?\d+(?:\.\d+)?)"
#: Open-data portals put an address on the lines above the pair.
_PAIR = re.compile(rf"(?:.*\n)*[(\[]? ?{_NUMBER} ?[,; ] *{_NUMBER} ?[)\]]?")
#: A column is judged by this many of its first filled cells. Chosen.
SAMPLE_CELLS = 200


def _filled(cells: list[str]) -> list[str]:
    """A sample of the cells that are not blank."""
    filled = (cell for cell in cells if cell.lower() not in MISSING)
    return list(itertools.islice(filled, SAMPLE_CELLS))


def _nearly_all_match(cells: list[str], pattern: str) -> bool:
    """Whether over nine in ten of a column's filled cells match, which allows a few slips."""
    sample = _filled(cells)
    matches = sum(bool(re.fullmatch(pattern, cell)) for cell in sample)
    return 10 * matches > 9 * len(sample)


def _part_of_angle(name: str, cells: list[str]) -> str | None:
    """Whether a column holds "minutes", "seconds" or the "side" of the equator or the meridian."""
    if _nearly_all_match(cells, r"(?i)[NSEWO]|north|south|east|west"):
        return "side"
    below_60 = _nearly_all_match(cells, r"-?0*[1-5]?\d([.,]\d*)?['\"′″]?")
    return next(
        (part for part, marks in _PARTS.items() if below_60 and marks & {*words(name)}), None
    )


def _companions(columns: dict[str, list[str]], name: str) -> dict[str, str]:
    """The columns that complete the angle whose degrees are in this one, by their part."""
    names = list(columns)
    axis = axis_of(name)
    found: dict[str, str] = {}
    whole = _nearly_all_match(columns[name], r"[+-]?\d{1,3}([.,]0*)?°?")
    after = names[names.index(name) + 1 :]
    # They name the same axis, or name none and come straight after it.
    beside = itertools.takewhile(
        lambda other: axis_of(other) in (None, axis) and _part_of_angle(other, columns[other]),
        after,
    )
    for other in (*beside, *(x for x in names if x != name and axis_of(x) == axis)):
        part = _part_of_angle(other, columns[other])
        if part and (whole or part == "side"):
            found.setdefault(part, other)
    return found


def _angle(degrees: str, minutes: str = "", seconds: str = "", side: str = "") -> str:
    if degrees.lower() in MISSING:
        return ""
    if not minutes and not seconds:
        return f"{degrees} {side}".strip()
    parts = [re.sub(r"[.,]0*°?$|°$", "", degrees), minutes or "0", seconds]
    sign = "-" if any(part.startswith("-") for part in parts) else ""
    return " ".join([sign, *(part.strip("+-'\"′″") for part in parts), side]).strip()


def _join_angles(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    for name in list(columns):
        is_degrees = name in columns and axis_of(name) in ("longitude", "latitude")
        if not is_degrees or _part_of_angle(name, columns[name]):
            continue
        if parts := _companions(columns, name):
            blank = [""] * len(columns[name])
            pieces = [columns.get(parts.get(p, ""), blank) for p in ("minutes", "seconds", "side")]
            columns = {key: cells for key, cells in columns.items() if key not in parts.values()}
            columns[name] = list(map(_angle, columns[name], *pieces))
    return columns


def pair_columns(name: str) -> list[str]:
    """The names of the two halves of a column of pairs, in the order of its cells."""
    spaced = re.sub("(?i)(lat|lon|lng)", r" \1", name)
    axes = [axis for axis in map(axis_of, words(spaced)) if axis]
    if sorted(axes) == ["latitude", "longitude"]:
        return axes
    return [f"{name}, first", f"{name}, second"]


def _split_pairs(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """Each half of a column such as "(51.3, -0.75)" as a column of its own, in its place."""
    split: dict[str, list[str]] = {}
    for name, cells in columns.items():
        sample = _filled(cells)
        # Without a dot, "51,3" is one number.
        pairs = sum("." in cell and bool(_PAIR.fullmatch(cell)) for cell in sample)
        if 2 * pairs > len(sample):
            matches = [_PAIR.fullmatch(cell) for cell in cells]
            for half, title in enumerate(pair_columns(name), 1):
                split[title] = [match[half] if match else "" for match in matches]
        else:
            split[name] = cells
    return split


def with_whole_coordinates(table: Table) -> Table:
    """The table with each coordinate in one column of its own."""
    columns = _join_angles(table.columns)
    if not has_coordinates(list(columns)):
        columns = _split_pairs(columns)
    return replace(table, columns=columns)
