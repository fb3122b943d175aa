"""Both coordinates in one cell, as people, maps and programs write them."""

import re
from contextlib import suppress
from typing import NamedTuple

from minimax.readers.tables.coordinates import angle, axis_of, is_number, words

#: No pair is longer, even in a link to a map. Chosen.
LONGEST_PAIR = 400
_NUMBER = r"[+-]?\d+(?:\.\d+)?"
_PLAIN = re.compile(rf"({_NUMBER}) ?[,; ] *({_NUMBER})")
_LABELLED = re.compile(rf"""(?i)\b(lat|lon|lng)[a-z]*["']?\s*[:= ]\s*["']?({_NUMBER})""")
#: Links to maps and ISO 6709 have the latitude first. A link's pin goes before its map's centre.
_LATITUDE_FIRST = [
    re.compile(pattern)
    for pattern in (
        rf"https?:.*!3d({_NUMBER})!4d({_NUMBER}).*",
        rf"(?:geo:|https?:.*?(?:@|[?&](?:q|query)=))({_NUMBER})(?:,|%2C) ?({_NUMBER}).*",
        r"([+-]\d\d(?:\d\d){0,2}(?:\.\d+)?)([+-]\d{3}(?:\d\d){0,2}(?:\.\d+)?)(?:[+-][\d.]+)?/?",
    )
]
_ANGLE = r"""\d[\d\s.,:°º˚'′’"″”-]*"""
_LETTERED = [
    re.compile(rf"({_ANGLE}[NSEWO])[\s,;/|]*({_ANGLE}[NSEWO])"),
    re.compile(rf"([NSEWO] ?{_ANGLE}?)[\s,;/|]*([NSEWO] ?{_ANGLE})"),
]
#: In order of trust: commas and spaces also occur inside a coordinate.
_SEPARATORS = [re.compile(pattern) for pattern in (r" ?[;/|] ?", r" ?, +", " +", ",")]


class Halves(NamedTuple):
    first: str
    second: str
    #: Whether the cell says which is which. The first is then the latitude.
    is_ordered: bool = False


def _lettered(text: str) -> Halves | None:
    for pattern in _LETTERED:
        if match := pattern.fullmatch(text):
            for latitude, longitude in match.groups(), match.groups()[::-1]:
                with suppress(ValueError):
                    angle(latitude, "latitude"), angle(longitude, "longitude")
                    return Halves(latitude, longitude, True)
    return None


def _separated(text: str) -> Halves | None:
    """Two numbers or angles, and perhaps a height."""
    for separator in _SEPARATORS:
        parts = separator.split(text)
        # Without a mark in each, "51,3" and "1,234.5" are one number, and "12/2020" is a date.
        if len(parts) in (2, 3) and all(re.search("[.,°º]", part) for part in parts[:2]):
            is_one_angle = "°" in parts[0] and "°" not in parts[1]
            is_date = re.fullmatch(r"\d+\.\d+\.\d+", parts[0])
            if not is_one_angle and not is_date and all(map(is_number, parts)):
                return Halves(parts[0], parts[1])
    return None


def halves(cell: str) -> Halves | None:
    """The two coordinates in a cell; None if it holds anything else."""
    if len(cell) > LONGEST_PAIR or len(re.findall(r"\d+", cell)) < 2:
        return None
    # Open-data portals put an address on the lines above, and R writes c(…).
    text = cell.rpartition("\n")[2].removeprefix("c(").strip("()[] ")
    if plain := _PLAIN.fullmatch(text):
        is_one_number = re.fullmatch(r"[+-]?(\d{1,3}[, ]\d{3}\.\d+|\d{1,3}\.\d{3},\d+)", text)
        if "." in text and not is_one_number:
            return Halves(plain[1], plain[2])
        is_projected = re.fullmatch(r"\d{5,}(, | |;)\d{5,}", text)
        return Halves(plain[1], plain[2]) if is_projected else None
    labelled = {label.lower() == "lat": value for label, value in _LABELLED.findall(text)}
    if len(labelled) == 2:
        return Halves(labelled[True], labelled[False], True)
    for pattern in _LATITUDE_FIRST:
        if match := pattern.fullmatch(text):
            return Halves(match[1], match[2], True)
    return _lettered(text) or _separated(text)


def pair_columns(name: str, cells: list[str]) -> dict[str, list[str]]:
    """A column of pairs as two, which are named for their axes if its cells or its name tell."""
    known = {cell: halves(cell) for cell in set(cells)}
    spaced = re.sub("(?i)(lat|lon|lng)", r" \1", name)
    titles = [axis for axis in map(axis_of, words(spaced)) if axis]
    if any(pair and pair.is_ordered for pair in known.values()):
        if titles == ["longitude", "latitude"]:
            for cell, pair in known.items():
                if pair and not pair.is_ordered:
                    known[cell] = Halves(pair.second, pair.first)
        titles = ["latitude", "longitude"]
    elif sorted(titles) not in (["latitude", "longitude"], ["x", "y"]):
        titles = [f"{name}, first", f"{name}, second"]
    pairs = [known[cell] or _whole_numbers(cell) for cell in cells]
    return {titles[0]: [pair.first for pair in pairs], titles[1]: [pair.second for pair in pairs]}


def _whole_numbers(cell: str) -> Halves:
    """A cell that is a pair only by the company that it keeps, such as "0, 0"; or else blanks."""
    plain = _PLAIN.fullmatch(cell.strip("()[] "))
    return Halves(plain[1], plain[2]) if plain else Halves("", "")
