"""One look-up for states, countries, counties, provinces and towns, by any of their names."""

import bisect
import difflib
import re
from collections.abc import Iterable
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from minimax.arrays import Ints
from minimax.atlas.bundle import read_arrays, unpack_integers, unpack_texts
from minimax.atlas.catalogue import Entry, entries, key_of, with_parents
from minimax.atlas.towns import Town, town

LONGEST_NAME = 100
#: The distance round a town that is offered first.
USUAL_KM = 25
#: `fame` is this many times the decimal logarithm of a place's people.
FAME_PER_DECADE = 8
#: A mistyped name must be this like a true one, by difflib's ratio. Chosen.
LEAST_SIMILARITY = 0.75
#: Only towns of this fame, about 50,000 people, are offered for a mistyped name. Chosen.
_WELL_KNOWN = 4.7 * FAME_PER_DECADE


class Grade(IntEnum):
    """How well a name fits its place. As a region, a name means its best grade of area."""

    #: The place's whole label.
    KEY = 0
    #: A short name of a state, a country or a US county.
    ALIAS = 1
    #: The English or local name of a province or a town.
    NAME = 2
    #: A name in another language, or an old one.
    OTHER = 3
    #: The later words of a name, such as "carolina".
    PART = 4


#: What a look-up takes off a place's fame for each grade, and for a name that is only begun.
#: Chosen, in decades of people.
_COSTS = np.array([0, 0, 0, 1.3, 1.0]) * FAME_PER_DECADE
_UNFINISHED = 2.2 * FAME_PER_DECADE
#: What it adds for a place whose whole label is the text, which is certainly meant. Chosen to
#: exceed any fame: ten billion people would give 80.
_CERTAIN = 100


class Mention(NamedTuple):
    """One name of one place. `place` is a row of the catalogue, or ~ the number of a town."""

    place: int
    grade: int
    fame: int


class Place(NamedTuple):
    """A result of `minimax.search`.

    `kind` is "US state", "Country", "US county", "Province" or "Town". `region` is the name that
    loads it: for a town, all within 25 km. `inside` loads the county, state or country round it.
    """

    name: str
    kind: str
    region: str
    inside: str | None


@cache
def _first_names() -> list[str]:
    return unpack_texts(read_arrays("names", "first")[0])


@lru_cache(maxsize=64)
def _chunk(number: int) -> tuple[list[str], Ints]:
    """Sorted names, and the fields of the `Mention` that each is."""
    names, figures = read_arrays("names", f"{number}.names", f"{number}.figures")
    return unpack_texts(names), unpack_integers(figures).T.astype(np.int32)


def _between(low: str, high: str) -> tuple[list[str], Ints]:
    """The names from `low` up to but not including `high`."""
    first = max(bisect.bisect_left(_first_names(), low) - 1, 0)
    names: list[str] = []
    figures: list[np.ndarray] = [np.empty((0, 3), np.int32)]
    for number in range(first, bisect.bisect_left(_first_names(), high)):
        texts, rows = _chunk(number)
        span = slice(bisect.bisect_left(texts, low), bisect.bisect_left(texts, high))
        names += texts[span]
        figures.append(rows[span])
    return names, np.vstack(figures)


def mentions(key: str) -> list[Mention]:
    """The places of just this name."""
    return [Mention(*row) for row in _between(key, f"{key}\0")[1].tolist()]


def _around(place: int) -> list[Entry]:
    """The areas that hold a place, the smallest first."""
    return with_parents(town(~place).home if place < 0 else entries()[place].parent)


def _lies_in(place: int, words: list[str], unfinished: bool) -> bool:
    """Whether some words, such as "ga usa", all name areas that hold a place."""
    names = [name for entry in _around(place) for name in (entry.key, *entry.codes)]
    known = set("-".join(names).split("-"))
    *whole, last = words
    begun = unfinished and any(word.startswith(last) for word in known)
    return known.issuperset(whole) and (last in known or begun)


def addressed(key: str, unfinished: bool = False) -> list[Mention]:
    """The places that a name and then an address fit, as in "springfield-illinois"."""
    words = key.split("-")
    return [
        mention
        for count in range(len(words) - 1, 0, -1)
        for mention in mentions("-".join(words[:count]))
        if _lies_in(mention.place, words[count:], unfinished)
    ]


def ranked(found: Iterable[Mention]) -> list[int]:
    """Each place once, the likeliest first."""
    order = sorted(found, key=lambda x: (_COSTS[x.grade] - x.fame, x.place < 0, abs(x.place)))
    return list(dict.fromkeys(mention.place for mention in order))


def matching(text: str, most: int) -> list[int]:
    """The places that some text names or begins to name, the likeliest first."""
    key = key_of(text[:LONGEST_NAME])
    if not key:
        return []
    begun = _between(f"{key}\0", f"{key}\U0010ffff")[1]
    best = np.argsort(_COSTS[begun[:, 1]] - begun[:, 2], kind="stable")[: 12 * most]
    found = [
        Mention(place, grade, fame - _UNFINISHED) for place, grade, fame in begun[best].tolist()
    ]
    for mention in mentions(key):
        if mention.grade == Grade.KEY:
            mention = mention._replace(fame=mention.fame + _CERTAIN)
        found.append(mention)
    return ranked(found + addressed(key, unfinished=True))[:most]


def resembling(text: str, most: int) -> list[int]:
    """The places that a mistyped name may mean: areas and large towns with its first letter."""
    key = key_of(text[:LONGEST_NAME])
    if not key:
        return []
    close = difflib.get_close_matches(key, _well_known(key[0], len(key)), 4, LEAST_SIMILARITY)
    return list(dict.fromkeys(x for name in close for x in ranked(mentions(name))[:3]))[:most]


def _well_known(letter: str, length: int) -> set[str]:
    names, figures = _between(letter, f"{letter}\U0010ffff")
    place, grade, fame = figures.T
    known = (grade <= Grade.NAME) & ((place >= 0) | (fame >= _WELL_KNOWN))
    large = (entry.key for entry in entries() if entry.kind in ("US state", "Country"))
    likely = (names[row] for row in np.flatnonzero(known).tolist())
    return {name for name in likely if abs(len(name) - length) <= 2}.union(large)


def towns_called(text: str) -> list[Town]:
    """The towns of a name, the likeliest first. An address may follow it, and then an ordinal."""

    def called(key: str) -> list[Town]:
        found = [x for x in mentions(key) if x.place < 0] or addressed(key)
        return [town(~place) for place in ranked(found) if place < 0]

    key = key_of(text[:LONGEST_NAME])
    found = called(key)
    ordinal = re.fullmatch(r"(.+)-([1-9][0-9]?)", key)
    if found or not ordinal:
        return found
    return called(ordinal[1])[int(ordinal[2]) - 1 :][:1]


def _address(found: Town) -> Entry:
    """The US state or the province by which a town is told from others of its name."""
    home = entries()[found.home]
    return entries()[home.parent] if home.kind == "US county" else home


def town_label(found: Town) -> str:
    return f"{found.name}, {_address(found).label}"


def town_key(found: Town) -> str:
    """A short name for which `towns_called` gives this town first."""
    for key in key_of(found.name), key_of(town_label(found)):
        others = towns_called(key)
        if others[0] == found:
            return key
    return f"{key}-{others.index(found) + 1}"


def describe_place(place: int) -> Place:
    inside = next((entry.key for entry in _around(place)), None)
    if place >= 0:
        entry = entries()[place]
        return Place(entry.label, entry.kind, entry.key, inside)
    found = town(~place)
    return Place(town_label(found), "Town", f"around:{town_key(found)}:{USUAL_KM}", inside)


def search(text: str, most: int = 10) -> list[Place]:
    """Find states, countries, US counties, provinces and towns by name, the likeliest first.

    If no name begins with the text, these are the places that it may be a slip for.

    >>> search("bayern")[0].region
    'bavaria-germany'
    """
    return [describe_place(place) for place in matching(text, most) or resembling(text, most)]
