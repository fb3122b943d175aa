"""Find a station among the existing ones by its id or name, or by the name of its file."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from minimax.model.identifiers import EPA_DIGITS, ids_of
from minimax.model.points import Points
from minimax.readers.air.headers import key_of, playing
from minimax.readers.tables.filters import folded
from minimax.readers.tables.table import AMONG

#: A file's name is searched for an id or a name of up to this many words. Chosen.
MOST_WORDS = 12
_TOKEN = re.compile(r"[^\W_]+")
_PERIOD = re.compile(r"(?<![^\W_])(19|20)\d\d([-_]?[01]\d([-_]?[0-3]\d)?)?(?![^\W_])")


def loosely(label: str) -> str:
    """An id or a name as it may come back from a spreadsheet: with no dashes or leading zeros."""
    label = folded(label)
    if code := re.fullmatch(r"(\d\d?)\W(\d{1,3})\W(\d{1,4})", label):
        label = "".join(map(str.zfill, code.groups(), EPA_DIGITS))
    # R puts an X before a column's number, and AirNow the country's 840 before EPA's code.
    key = re.sub(r"^x(?=\d+$)|^840(?=\d{9}$)", "", key_of(label))
    return re.sub(r"(?<!\d)0+(?=\d)", "", key)


class Directory:
    """Some stations by their ids and names."""

    def __init__(self, stations: Points | None) -> None:
        self.indexes: list[dict[str, set[int]]] = []
        if stations is None:
            return
        own = stations.columns
        others = [x for part in ("id", "any id", "name") for x in playing(part, own)]
        columns = [ids_of(own, len(stations.names)), stations.names, *map(own.__getitem__, others)]
        for spell in folded, loosely:
            for cells in columns:
                index = defaultdict(set)
                for row, cell in enumerate(cells):
                    for label in {cell, *cell.split(AMONG)}:
                        index[f"{spell.__name__} {spell(label)}"].add(row)
                self.indexes.append(index)

    def find(self, label: str) -> int | None:
        """The row of the one station that is called so."""
        if not self.indexes or not key_of(label):
            return None
        keys = [f"{spell.__name__} {spell(label)}" for spell in (folded, loosely)]
        found = (index[key] for index in self.indexes for key in keys if key in index)
        rows = next(found, set())
        return min(rows) if len(rows) == 1 else None

    def knows(self, label: str) -> bool:
        return self.find(label) is not None

    def find_within(self, title: str) -> int | None:
        """The row of the one station whose id or name is the longest in a file's name."""
        for text in _PERIOD.sub(" ", title), title:
            found = [(len(run), row) for run in _runs(text) if (row := self.find(run)) is not None]
            rows = {row for length, row in found if length == max(found)[0]}
            if rows:
                return rows.pop() if len(rows) == 1 else None
        return None


def _runs(title: str) -> Iterator[str]:
    tokens = _TOKEN.findall(title)
    for start in range(len(tokens)):
        for end in range(start + 1, min(start + MOST_WORDS, len(tokens)) + 1):
            yield " ".join(tokens[start:end])
    yield from re.findall(r"(?i)\b(?:site|station|sensor|id)(\d+)\b", " ".join(tokens))


def telling_parts(titles: Sequence[str]) -> list[str]:
    """What tells the names of some files apart, without their periods and what all of them say."""
    bare = [_PERIOD.sub("", title).strip("-_ .") for title in titles]
    if len(set(bare)) <= 1:
        return bare
    pieces = [re.split(r"([_ ]+)", title) for title in bare]
    for end in 0, -1:
        while all(len(each) > 1 and each[end] == pieces[0][end] for each in pieces):
            for each in pieces:
                each.pop(end)
    return ["".join(each) for each in pieces]
