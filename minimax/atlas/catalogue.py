"""The states, countries, counties and provinces that come with the product."""

import gzip
import json
import re
import unicodedata
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from minimax.atlas.bundle import FOLDER, Window, shape_file

# Letters that Unicode does not split into a plain letter and an accent; and marks within words.
_PLAIN = str.maketrans(
    dict(zip("øłđðħıəŋ", "olddhien", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | dict.fromkeys("'’‘ʻʼ`ʿʾ", "")
)


def key_of(name: str) -> str:
    """A name without capitals, accents or punctuation, such as "sao-paulo-brazil"."""
    letters = name.casefold()
    if not letters.isascii():
        split = unicodedata.normalize("NFKD", letters)
        letters = "".join(x for x in split if not unicodedata.category(x).startswith("M"))
    return "-".join(re.findall(r"[^\W_]+", letters.translate(_PLAIN)))


class Entry(NamedTuple):
    """A bundled region."""

    label: str
    #: "US state", "Country", "US county" or "Province".
    kind: str
    #: The file of its outlines, and their positions there.
    layer: str
    members: list[int]
    #: The row of the state or country that holds it, or −1.
    parent: int
    #: The people in its towns, which says how likely it is to be meant.
    people: int
    #: Other words by which an address may name it, such as "ga".
    codes: list[str]

    @property
    def key(self) -> str:
        return key_of(self.label)

    @property
    def short_name(self) -> str:
        """The label without the state or country that holds it."""
        return self.label.rpartition(", ")[0] or self.label

    @property
    def outlines(self) -> list[shapely.Geometry]:
        """Its features in longitude and latitude."""
        return list(shape_file(self.layer).take(self.members))


@cache
def entries() -> list[Entry]:
    rows = json.loads(gzip.decompress((FOLDER / "index.json.gz").read_bytes()))
    return [Entry(*row) for row in rows]


def with_parents(row: int) -> list[Entry]:
    """An entry, then the state that holds it, and so on."""
    return [] if row < 0 else [entries()[row], *with_parents(entries()[row].parent)]


@cache
def _rows(layer: str) -> dict[int, int]:
    """The row of the entry that each outline of a layer is on its own."""
    return {
        entry.members[0]: row
        for row, entry in enumerate(entries())
        if entry.layer == layer and len(entry.members) == 1
    }


def districts_near(window: Window) -> tuple[list[int], np.ndarray]:
    """The rows and the outlines of the US counties, and the provinces elsewhere, near a window."""
    rows, outlines = [], []
    for layer in "counties", "provinces":
        named = [at for at in shape_file(layer).near(window).tolist() if at in _rows(layer)]
        rows += [_rows(layer)[at] for at in named]
        outlines.append(shape_file(layer).take(named))
    return rows, np.concatenate(outlines)
