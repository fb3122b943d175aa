"""Find, by their values, the columns by which a table's rows name some areas."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from minimax.atlas.catalogue import key_of
from minimax.errors import InputError
from minimax.readers.tables.coordinates import MISSING, spaced_words, words
from minimax.text import quote

Columns = Mapping[str, Sequence[str]]

#: The columns that are tried: the first and the last few, and any named like a code. Chosen.
FIRST_COLUMNS, LAST_COLUMNS = 20, 3
#: A column is judged by this many of its first cells. Chosen.
SAMPLE_CELLS = 50
#: Of the codes on the side with fewer, at least this share must be on the other; and the second if
#: they are small numbers, which agree by chance. Both are chosen.
LEAST_SHARED, LEAST_SHARED_NUMBERS = 0.2, 0.5
#: The most columns over which a code is split, and the most such codes that are tried. Chosen.
MOST_PARTS, MOST_SPLIT_CODES = 4, 12

_CODE = re.compile(
    r"(\b|geo)id\b|cod|\b(cd|no|nr|num|number|key|ags|ars)\b|fips|geoid|gisjoin|nuts|insee|cve|name"
)
_ROW_NUMBER = re.compile(r"[fog]id|object ?id.*|ogc fid|index|row.*|unnamed.*|column \d+")
#: The parts of the census codes of the United States, Spain and Mexico in order, with their digits.
_PARTS = (
    (("state(fp|a| fips| code)?", 2), ("county(fp|a| fips| code)?", 3), ("tract(ce|a| code)?", 6)),
    (("cpro", 2), ("cmun", 3)),
    (("(cve )?ent(idad)?", 2), ("(cve )?mun", 3), ("(cve )?loc", 4)),
)
_UNDER_TRACTS = ("block(ce|a)?", 4), ("(block group|blkgrp)(ce|a)?", 1)


class Codes(NamedTuple):
    """A code for each row, which is blank if it has none, and the columns that it comes from."""

    columns: tuple[str, ...]
    cells: Sequence[str]

    @property
    def title(self) -> str:
        return " + ".join(self.columns)


class Match(NamedTuple):
    """The codes of a table and of some areas, written so that partners are equal."""

    rows: Codes
    areas: Codes


def _plain(cell: str) -> str:
    """A code without what a spreadsheet adds to one."""
    text = cell.strip().lstrip("'").casefold()
    if text in MISSING:
        return ""
    return text.rstrip("0").rstrip(".") if re.fullmatch(r"\d+\.\d*", text) else text


def _loose(code: str) -> str:
    """A plain code without its punctuation, its leading zeros, and the Census Bureau's prefix."""
    if not code.isdecimal():
        code = re.sub(r"^\d{3}\w{2,4}us(?=\d)", "", code)
        code = re.sub(r"^g(\d\d)0(\d{3})0(\d*)$", r"\1\2\3", code)  # NHGIS pads with zeros.
        code = key_of(code).replace("-", "")
    return code.lstrip("0") or code[:1]


def _bare(code: str) -> str:
    """A loose code without the letters before its number."""
    return re.sub(r"^\D+0*(?=\d+$)", "", code)


def _mostly(cells: Sequence[str], pattern: str) -> bool:
    sample = [cell for cell in cells[:SAMPLE_CELLS] if cell]
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in sample) > len(sample)


def possible_codes(columns: Columns) -> list[str]:
    """The columns that could hold a code. Measurements have decimals, and shapes are long."""
    names = list(columns)
    tried = {*names[:FIRST_COLUMNS], *names[-LAST_COLUMNS:]}
    return [
        name
        for name in names
        if (name in tried or _CODE.search(name.lower()))
        and not _mostly(columns[name], r"-?\d*[.,]\d{3,}|.{120,}")
    ]


def _known_parts(names: Sequence[str]) -> Iterator[dict[str, int]]:
    """Columns that are named as the parts of a census code, each with its digits."""
    plain = {name: " ".join(x for x in words(name) if not x.isdigit()) for name in names}
    for parts in (*((*_PARTS[0], last) for last in _UNDER_TRACTS), *_PARTS[1:]):
        found: dict[str, int] = {}
        for pattern, digits in parts:
            name = next((x for x in names if re.fullmatch(pattern, plain[x])), None)
            if name is None:
                break
            found[name] = digits
            if len(found) > 1:
                yield dict(found)


def _split_codes(columns: Columns, names: Sequence[str]) -> Iterator[Codes]:
    """Codes put together from known parts, or from neighbouring columns of digits."""
    numeric = [name for name in names if _mostly(columns[name], r"'?\d+(\.0*)?")]
    splits = {tuple(parts): list(parts.values()) for parts in _known_parts(numeric)}
    for start, size in itertools.product(range(len(names)), range(2, MOST_PARTS + 1)):
        run = tuple(names[start : start + size])
        if len(run) == size and set(run) <= set(numeric):
            splits.setdefault(run, [])
    plain: dict[str, list[str]] = {}
    for run, digits in itertools.islice(splits.items(), MOST_SPLIT_CODES):
        plain |= {name: list(map(_plain, columns[name])) for name in run if name not in plain}
        digits = digits or [max(len(x) * x.isdecimal() for x in plain[name]) for name in run]
        rows = zip(*(plain[name] for name in run), strict=True)
        yield Codes(run, ["".join(map(str.zfill, x, digits)) if all(x) else "" for x in rows])


class _Candidate:
    """Codes, with each one's plain, loose and bare spelling."""

    def __init__(self, codes: Codes) -> None:
        self.codes = codes
        plain = {cell: _plain(cell) for cell in set(codes.cells)}
        loose = {cell: _loose(code) for cell, code in plain.items()}
        bare = {cell: code if code.isdecimal() else _bare(code) for cell, code in loose.items()}
        self.spellings = plain, loose, bare
        self.sets = [set(spelling.values()) - {""} for spelling in self.spellings]
        if len(self.sets[2]) < len(self.sets[1]):  # The letters tell some of them apart.
            self.sets[2] = set()
        self.name = spaced_words(codes.title)
        self.tells_rows_apart = 2 * len(self.sets[0]) > sum(map(bool, codes.cells))

    def spelt(self, way: int) -> Codes:
        return self.codes._replace(cells=[self.spellings[way][x] for x in self.codes.cells])


def _candidates(columns: Columns) -> list[_Candidate]:
    names = possible_codes(columns)
    single = [Codes((name,), columns[name]) for name in names]
    return list(map(_Candidate, [*single, *_split_codes(columns, names)]))


def _names_agree(ours: _Candidate, theirs: _Candidate) -> bool:
    """Whether two columns of small numbers are likely to number the same things."""
    if ours.name == theirs.name:
        return True
    if any(_ROW_NUMBER.fullmatch(each.name) for each in (ours, theirs)):
        return False
    first, second = (each.name.replace(" ", "")[:4] for each in (ours, theirs))
    return first == second or all(_CODE.search(each.name) for each in (ours, theirs))


def _merit(ours: _Candidate, theirs: _Candidate, ways: tuple[int, int]) -> float:
    """How many codes two columns share, and less if that may be chance. 0 rules them out."""
    first, second = ours.sets[ways[0]], theirs.sets[ways[1]]
    shared, fewer = first & second, min(len(first), len(second))
    if not shared or len(shared) < LEAST_SHARED * fewer:
        return 0
    if not (ours.tells_rows_apart or theirs.tells_rows_apart):
        return 0
    # Among numbers that run from 1 with few gaps, any small number finds a partner.
    largest = 2 * max(len(first), len(second))
    if not all(len(x) < 8 and x.isdecimal() and int(x) <= largest for x in shared):
        return len(shared)
    if len(shared) < LEAST_SHARED_NUMBERS * fewer or not _names_agree(ours, theirs):
        return 0
    return len(shared) * (0.1 if _ROW_NUMBER.fullmatch(ours.name) else 0.5)


def _pairs(match: Match) -> list[int | None]:
    """For each row, the first area with its code."""
    first = {code: area for area, code in reversed(list(enumerate(match.areas.cells))) if code}
    return [first.get(code) for code in match.rows.cells]


def best_match(table: Columns, areas: Columns) -> Match | None:
    """The columns that pair the most areas with rows, if any pair enough."""
    most = 0.0
    best: list[tuple[_Candidate, _Candidate, tuple[int, int]]] = []
    for ours, theirs in itertools.product(_candidates(table), _candidates(areas)):
        merits = {ways: _merit(ours, theirs, ways) for ways in ((0, 0), (1, 1), (2, 1), (1, 2))}
        ways = max(merits, key=merits.__getitem__)
        if merits[ways] > most:
            most, best = merits[ways], []
        if most and merits[ways] == most:
            best.append((ours, theirs, ways))
    best = [each for each in best if each[0].name == each[1].name] or best
    best.sort(key=lambda each: len(each[0].codes.columns) + len(each[1].codes.columns))
    matches = [Match(ours.spelt(ways[0]), theirs.spelt(ways[1])) for ours, theirs, ways in best]
    for other in matches[1:]:
        pairs = zip(_pairs(matches[0]), _pairs(other), strict=True)
        if any(a != b for a, b in pairs if a is not None and b is not None):
            first, second = (
                f"{quote(x.rows.title)} with {quote(x.areas.title)}" for x in (matches[0], other)
            )
            raise InputError(
                f"The table fits the areas in two ways that disagree: {first}, and {second}. "
                "Remove the table's column that is wrong."
            )
    return matches[0] if matches else None
