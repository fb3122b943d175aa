"""Coordinates that are not one to a column: an angle in several, or a pair in one."""

import itertools
import re
from dataclasses import replace
from string import ascii_letters

from minimax.model.note import Note
from minimax.model.note_kinds import TableNote
from minimax.readers.tables.coordinates import MISSING, axis_of, named, words
from minimax.readers.tables.pairs import halves, pair_columns
from minimax.readers.tables.table import Table

_DEGREES = "longitude", "latitude"
#: What the column for each part of an angle is called.
_PARTS = {
    "minutes": "m min mins minute minutes minuten minutos minuti mm ' ′ ’ 分 분 мин минуты",
    "seconds": "s sec secs second seconds sek sekunden seg segundos secondes secondi ss "
    "\" '' ″ ” 秒 초 сек секунды",
    "degrees": "d dd deg degs degree degrees g grad grados graus gradi degres ° º 度 도 "
    "град градусы",
    "side": "ns ew hem hemisphere dir direction side",
}
_PART_OF = {label: part for part, labels in _PARTS.items() for label in labels.split()}
_WHOLE_DEGREES = r"[+-]?\d{1,3}([.,]0*)?[°º]?"
_BELOW_60 = r"-?0*([1-5]?\d([.,]\d*)?|60([.,]0*)?)['\"′″]?"
_SIDE = r"(?i)[NSEWO]|north|south|east|west"
#: A column is judged by this many of its first filled cells. Chosen.
SAMPLE_CELLS = 200
#: Where its values alone decide, this share must fit. Chosen, to allow a few slips.
NEARLY_ALL = 0.9
#: A column with no pair among this many of its first filled cells has none. Chosen.
FIRST_CELLS = 10


def _filled(cells: list[str]) -> list[str]:
    """A sample of the cells that are not blank."""
    filled = (cell for cell in cells if cell.lower() not in MISSING)
    return list(itertools.islice(filled, SAMPLE_CELLS))


def _mostly_match(cells: list[str], pattern: str) -> bool:
    """Whether most of a column's filled cells match. A slip among them is reported when read."""
    sample = _filled(cells)
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in sample) > len(sample)


def _numbers_match(cells: list[str], pattern: str) -> bool:
    """Whether nearly all of a column's cells with a digit match. Others are units or footnotes."""
    sample = [cell for cell in _filled(cells) if re.search(r"\d", cell)]
    return sum(bool(re.fullmatch(pattern, cell)) for cell in sample) > NEARLY_ALL * len(sample)


def part_labelled(heading: str) -> str | None:
    """The part of an angle that a heading names, if it says nothing else."""
    return _PART_OF.get("".join(words(heading)) or heading.strip("()[] "))


def _part_of_angle(name: str, cells: list[str]) -> str | None:
    """Whether a column holds "minutes", "seconds" or the "side" of the equator or the meridian."""
    if _mostly_match(cells, _SIDE):
        return "side"
    labels = [word for word in words(name) if not word.isdigit()]
    if len(labels) > 1 and not axis_of(name):  # Such as "Height (m)".
        return None
    symbol = name.rstrip(")] ")[-1:].strip(ascii_letters)
    parts = {_PART_OF.get(label) for label in (*labels, symbol)}
    part = next((part for part in ("minutes", "seconds") if part in parts), None)
    return part if part and _mostly_match(cells, _BELOW_60) else None


def _companions(columns: dict[str, list[str]], name: str) -> dict[str, str]:
    """The columns that complete the angle whose degrees are in this one, by their part."""
    names = list(columns)
    axis = axis_of(name)
    found: dict[str, str] = {}
    whole = _numbers_match(columns[name], _WHOLE_DEGREES)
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
    minutes, seconds = ("" if part.lower() in MISSING else part for part in (minutes, seconds))
    if re.fullmatch(r"0*[.,]?0*", seconds):
        seconds = ""  # The minutes may then have decimals.
    minutes = re.sub(r"[.,]0*$", "", minutes)
    parts = [re.sub(r"[.,]0*[°º]?$|[°º]$", "", degrees), minutes or "0", seconds]
    sign = "-" if any(part.startswith("-") for part in parts) else ""
    return " ".join([sign, *(part.strip("+-'\"′″") for part in parts), side]).strip()


def _degree_columns(columns: dict[str, list[str]]) -> list[str]:
    """The columns of each axis that are not a lesser part of an angle."""
    found = []
    for axis in _DEGREES:
        own = [name for name in columns if axis_of(name) == axis]
        parts = {name: _part_of_angle(name, columns[name]) for name in own}
        # In "Latitude (S)" the letter is no seconds, as there are no degrees beside it.
        first = [name for name in own if parts[name] != "side"][:1]
        found += [name for name in own if not parts[name]] or first
    return found


def _following(columns: dict[str, list[str]], name: str) -> dict[str, str]:
    """The columns after one of whole degrees that have the values of its other parts."""
    found: dict[str, str] = {}
    if not _numbers_match(columns[name], _WHOLE_DEGREES):
        return found
    after = itertools.dropwhile(name.__ne__, columns)
    for other in itertools.islice(after, 1, 4):
        if axis_of(other) not in (None, axis_of(name)):
            break
        if _mostly_match(columns[other], _SIDE):
            return found | {"side": other}
        if "seconds" in found or not _numbers_match(columns[other], _BELOW_60):
            break
        found["seconds" if found else "minutes"] = other
    return found


def _join_angles(table: Table) -> Table:
    """Each angle in the column of its degrees. Its parts go by their names, or else their order."""
    columns = table.columns
    angles = {name: _companions(columns, name) for name in _degree_columns(columns)}
    if len({axis_of(name) for name in angles}) == len(angles) == 2:
        following = [_following(columns, name) for name in angles]
        # A number after only one of the two is something else, such as a height.
        shared = following[0].keys() & following[1].keys()
        assumed = []
        for parts, more in zip(angles.values(), following, strict=True):
            for part, other in more.items():
                if part in shared and part not in parts and other not in parts.values():
                    parts[part] = other
                    assumed.append(other)
        if assumed:
            table = table.noting(Note(TableNote.PARTS_OF_ANGLES, columns=assumed))
    for name, parts in angles.items():
        if parts and name in columns:
            blank = [""] * len(columns[name])
            pieces = [columns.get(parts.get(p, ""), blank) for p in ("minutes", "seconds", "side")]
            columns = {key: cells for key, cells in columns.items() if key not in parts.values()}
            columns[name] = list(map(_angle, columns[name], *pieces))
    return replace(table, columns=columns)


def holds_pairs(cells: list[str]) -> bool:
    """Whether most of a column's cells have two coordinates."""
    sample = _filled(cells)
    if not any(map(halves, sample[:FIRST_CELLS])):
        return False
    return 2 * sum(halves(cell) is not None for cell in sample) > len(sample)


def _split_pairs(table: Table) -> Table:
    """Each half of a column such as "(51.3, -0.75)" as a column of its own, after it."""
    columns: dict[str, list[str]] = {}
    pairs: dict[str, list[str]] = {}
    for name, cells in table.columns.items():
        columns[name] = cells
        if not holds_pairs(cells):
            continue
        split = pair_columns(name, cells)
        if not split.keys().isdisjoint([*columns, *table.columns]):
            split = {f"{title} ({len(pairs) + 2})": half for title, half in split.items()}
        columns |= split
        pairs[name] = list(split)
    return replace(table, columns=columns, pairs=table.pairs | pairs)


def with_whole_coordinates(table: Table) -> Table:
    """The table with each coordinate in one column of its own."""
    table = _join_angles(table)
    filled = [name for name, cells in table.columns.items() if axis_of(name) and _filled(cells)]
    if all(named(filled, axis) for axis in _DEGREES):
        return table
    return _split_pairs(table)
