"""Rows that repeat the people of others: copies, other years, totals, and a feature's parts."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from minimax.arrays import Flags, Floats, Ints
from minimax.errors import InputError
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import PeopleNote, TableNote
from minimax.readers.people.counts import holds_numbers
from minimax.readers.points.rows import Rows
from minimax.readers.tables.coordinates import spaced_words, words
from minimax.text import listing, quote

_TOTAL = re.compile(
    r"(grand |sub ?)?tota(l|ls|le|al|lt)|t|all( ages| persons| people)?|both( sexes)?|persons"
    r"|(ins)?gesamt|zusammen|summe|ensemble|ambos sexos|ogołem|razem"
    r"|всего|итого|合计|总计|合計|総数"
)
_TOTAL_OF = re.compile(r"(.+ )?((sub)?total|insgesamt)( .+)?")
_TIME = {"year", "yr", "date", "time", "period", "jahr", "annee", "ano", "anno", "jaar", "periodo"}
_YEAR = re.compile(r"(19|20)\d\d([-/].*)?")
#: Columns that differ between the copies or the parts of one feature.
_BOOKKEEPING = re.compile(r"[fog]id|object ?id.*|ogc fid|index|part.*|(shape |st )?(area|len\w*).*")
#: Sums that differ by less than this share are the same but for rounding. Chosen.
ROUNDING = 0.001
#: With no label to say so, rows are a total only of at least this many others, and of this many
#: people. Chosen: fewer add up by chance.
FEWEST_SUMMED, LEAST_TOTAL = 4, 1000
#: Areas that have one name and one count are parts of a feature only if they differ in size by this
#: share, and the count is at least this. Chosen: a small one may be the weight of a kind of land.
UNEVEN, LEAST_SHARED = 0.05, 100
#: A column of levels has at most this many. Chosen.
MOST_LEVELS = 6
#: A column breaks the places down if each has this many of its values on average, and about half
#: of all that it has. Chosen.
LEAST_ROWS_EACH = 1.5
#: Labels are looked for in this many of the first columns. Chosen.
MOST_COLUMNS = 30


def _numbered(keys: Iterable[object]) -> Ints:
    """For each key, the position of the first that equals it."""
    first: dict[object, int] = {}
    return np.array([first.setdefault(key, row) for row, key in enumerate(keys)], int)


def places_of_rows(rows: Rows) -> Ints:
    """For each row, the first with the same point or outline."""
    sizes = np.nan_to_num(shapely.area(rows.outlines)).astype(np.float32)
    point = np.unique(rows.xy.round(7) @ [1, 1j], return_inverse=True)[1]
    _, first, place = np.unique(point + 1j * sizes, return_index=True, return_inverse=True)
    return first[place]


def _labels(rows: Rows, counts: Sequence[str]) -> dict[str, list[str]]:
    """The columns that say what a row is."""
    columns = list(rows.table.columns.items())[:MOST_COLUMNS]
    if shapely.is_geometry(rows.outlines).all():  # But points with other ids may be neighbours.
        columns = [(name, cells) for name, cells in columns if name.lower() != "id"]
    return {
        k: v for k, v in columns if k not in counts and not _BOOKKEEPING.fullmatch(spaced_words(k))
    }


def _alike(labels: dict[str, list[str]], people: Floats) -> Ints:
    """For each row, the first with the same labels and people."""
    return _numbered(zip(people.tolist(), *labels.values(), strict=True))


def _are_named(labels: dict[str, list[str]], alike: Ints) -> bool:
    """Whether some column gives each kind of row a name or a code of its own."""
    kinds = np.unique(alike).tolist()
    return any(len({cells[row] for row in kinds} - {""}) == len(kinds) for cells in labels.values())


def _one_breakdown(
    name: str, cells: np.ndarray, place: Ints, people: Floats, notes: list[Note]
) -> Flags | None:
    """The rows to leave out, if a column tells the rows of one place apart as years or totals."""
    values, value = np.unique(cells, return_inverse=True)
    places = len(np.unique(place))
    pairs = len(np.unique(place * len(values) + value))
    each = pairs / places
    if each < LEAST_ROWS_EACH or len(values) > 2 * (each + 1):
        return None
    choices = values.tolist()
    if _TIME.intersection(words(name)) or all(map(_YEAR.fullmatch, choices)):
        raise InputError(
            f"Each place has a row for several values of {quote(name)}, so together they would "
            f"count people twice. Keep one with a filter, such as {name}={choices[-1]}. "
            f"It has {listing(choices)}.",
            "where",
            choices,
        )
    sums = np.bincount(value, people)
    top = int(sums.argmax())
    adds_up = len(values) > 2 and places > 1 and not holds_numbers(choices)
    if adds_up:
        by_place = np.bincount(place, np.where(value == top, people, -people))
        adds_up = np.abs(by_place).sum() <= ROUNDING * sums[top]
    if not (adds_up or _TOTAL.fullmatch(spaced_words(choices[top]))):
        return None
    notes.append(Note(PeopleNote.TOTALS_KEPT, column=name, value=choices[top]))
    return (value != top) & np.isin(place, place[value == top])


def repeated_rows(rows: Rows, counts: Sequence[str], people: Floats, notes: list[Note]) -> Flags:
    """The rows whose people another row at the same place has too."""
    place = places_of_rows(rows)
    everyone = np.arange(len(place))
    if (place == everyone).all():
        return np.zeros(len(place), bool)
    labels = _labels(rows, counts)
    alike = _alike(labels, people)
    copy_of = _numbered(zip(place.tolist(), alike.tolist(), strict=True))
    repeated = copy_of != everyone
    # Two households may well have one address and one size. Named places, or all places, do not.
    copies = np.bincount(copy_of)[~repeated[: copy_of.max() + 1]]
    if people.max() <= 1 or not (copies.min() > 1 or _are_named(labels, alike)):
        repeated &= shapely.is_geometry(rows.outlines)
    for name, cells in labels.items():
        kept = np.flatnonzero(~repeated)
        less = _one_breakdown(name, np.array(cells, object)[kept], place[kept], people[kept], notes)
        if less is not None:
            repeated[kept[less]] = True
    areas = place[~repeated & shapely.is_geometry(rows.outlines)]
    if count := np.count_nonzero(np.bincount(areas) > 1):
        notes.append(Note(PeopleNote.ROWS_ADDED, count=int(count)))
    return repeated


def shares_of_parts(rows: Rows, counts: Sequence[str], people: Floats, notes: list[Note]) -> Floats:
    """Each row's share of its count: less than 1 for a part of a feature that has the whole's."""
    shares = np.ones(len(people))
    outlined = shapely.is_geometry(rows.outlines)
    if of_kind(rows.table.notes, TableNote.SEVERAL_POINTS):
        alike = _alike(rows.table.columns, people)
        feature = np.cumsum(np.r_[True, (np.diff(alike) != 0) | outlined[1:]])
        sizes = shares.copy()
    elif outlined.all():
        labels = _labels(rows, counts)
        feature, sizes = _alike(labels, people), shapely.area(rows.outlines)
        # Cells of one size that share a name and a count have had their people shared out already.
        uneven = np.abs(sizes - sizes[feature]) > UNEVEN * sizes[feature]
        uneven &= people >= LEAST_SHARED
        if not uneven.any() or not feature.any() or not _are_named(labels, feature):
            return shares
        sizes = np.where(np.isin(feature, feature[uneven]), sizes, 0)
    else:
        return shares
    parted = (np.bincount(feature)[feature] > 1) & (people > 0) & (sizes > 0)
    if parted.any():
        shares[parted] = sizes[parted] / np.bincount(feature, sizes)[feature[parted]]
        notes.append(Note(PeopleNote.PARTS_SHARE, count=len(np.unique(feature[parted]))))
    return shares


def _says_total(cell: str) -> bool:
    text = spaced_words(cell)
    return len(text) > 1 and bool(_TOTAL.fullmatch(text) or _TOTAL_OF.fullmatch(text))


def _sums_up(total: float, others: Floats) -> bool:
    if len(others) < FEWEST_SUMMED or total < LEAST_TOTAL or not np.ptp(others):
        return False
    return math.isclose(total, others.sum(), abs_tol=0.5)


def _labelled_totals(cells: list[str], people: Floats) -> Flags:
    """The rows that a column calls totals, if they have as many people as the rest."""
    said = set(filter(_says_total, set(cells)))
    flags = np.array([cell in said for cell in cells])
    are_few = 2 * flags.sum() < len(flags)
    return flags & (are_few and people[flags].sum() >= (1 - ROUNDING) * people[~flags].sum())


def _coarser_levels(cells: list[str], xy: Floats, people: Floats) -> Flags:
    """The rows of each level in a column that lies among the finest, and has the same people."""
    coarse = np.zeros(len(cells), bool)
    sizes = Counter(cells)
    if not 1 < len(sizes) <= MOST_LEVELS:
        return coarse
    levels = np.array(cells, object)
    (finest, most), *others = sizes.most_common()
    fine = levels == finest
    among = np.all((xy >= xy[fine].min(axis=0)) & (xy <= xy[fine].max(axis=0)), axis=1)
    for level, size in others:
        own = levels == level
        if 2 * size <= most and among[own].mean() > 0.5:
            coarse |= own & _sums_up(people[own].sum(), people[fine])
    return coarse


def total_rows(rows: Rows, counts: Sequence[str], people: Floats) -> Flags:
    """The points that sum up the others: a total, subtotals, or a coarser level."""
    totals = np.zeros(len(people), bool)
    if shapely.is_geometry(rows.outlines).any():
        return totals
    top = int(people.argmax())
    for cells in _labels(rows, counts).values():
        # Any totals include the largest count, which rules out most columns at once.
        if _says_total(cells[top]):
            found = _labelled_totals(cells, people)
        else:
            found = _coarser_levels(cells, rows.xy, people)
        if found.any():
            return found
    totals[top] = _sums_up(people[top], np.delete(people, top))
    return totals
