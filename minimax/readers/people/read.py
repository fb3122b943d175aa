"""People from points or areas with a count, or from a grid."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import ColumnNames, Source
from minimax.readers.formats.contents import contents_of
from minimax.readers.formats.layer import TypedNumber
from minimax.readers.limits import TOO_MANY_PEOPLE
from minimax.readers.people.grids import read_grid
from minimax.readers.people.spreading import as_few_points, spread
from minimax.readers.points.from_source import read_rows
from minimax.readers.roles import POPULATION_COLUMN
from minimax.readers.tables.coordinates import MISSING, plain_numbers, words
from minimax.readers.tables.table import Table
from minimax.text import listing, quote

_PEOPLE = {
    *("population", "people", "persons", "residents", "inhabitants", "pop", "totpop", "weight"),
    *("popn", "pob", "poblacion", "habitantes", "habitants", "einwohner", "bevolkerung", "ewz"),
    *("inwoners", "popolazione", "abitanti", "populacao", "ludnosc", "befolkning"),
}
_RATES = {"density", "dens", "dichte", "densite", "densidad", "per", "pct", "percent", "rate", "km"}
_CODES = {"id", "fid", "code", "fips", "geoid", "objectid", "zip", "year", "area", "no", "number"}
#: A column is judged by this many of its first cells. Chosen.
SAMPLE_CELLS = 200


def _count(cell: str, dots_are_thousands: bool = False) -> float:
    """A cell as a number; NaN for a blank or a placeholder. Raises ValueError for anything else."""
    text = re.sub(r"[\s']", "", cell)
    # These are a censored count, the ways of writing a negative one, and a spreadsheet's errors.
    if not re.search(r"\d", text) or re.fullmatch(r"[<≤−–-][\d.,]+|\(.*\)|.*[−-]|#.*[!?]", text):
        return math.nan
    if not isinstance(cell, TypedNumber):
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
            text = text.replace(",", "")
        elif dots_are_thousands or re.fullmatch(r"\d{1,3}((\.\d{3}){2,}|(\.\d{3})+,\d+)", text):
            text = text.replace(".", "")
    value = float(text.replace(",", ".").replace("_", "?"))
    return value if 0 <= value < TOO_MANY_PEOPLE else math.nan


def holds_numbers(cells: list[str]) -> bool:
    """Whether most of a column's filled cells are numbers."""
    sample = [cell for cell in cells[:SAMPLE_CELLS] if cell.lower() not in MISSING]
    numbers = sum(bool(re.fullmatch(r"[-+\d\s.,'eE]*\d", cell)) for cell in sample)
    return 2 * numbers > len(sample)


def names_people(columns: Iterable[str]) -> bool:
    """Whether any of these headings looks like a number of people."""
    parts = ({word for word in words(name) if not word.isdigit()} for name in columns)
    return any(_RATES.isdisjoint(each) and each & (_PEOPLE - {"weight"}) for each in parts)


def _find_column(columns: dict[str, list[str]], wanted: str | None, notes: list[Note]) -> str:
    """The name of the column that counts the people: the wanted one, or the one likely one."""
    numeric = [name for name, cells in columns.items() if holds_numbers(cells)]
    if wanted is not None:
        found = [name for name in columns if name.casefold() == wanted.strip().casefold()]
    else:
        parts = {name: [word for word in words(name) if not word.isdigit()] for name in numeric}
        counts = [name for name in numeric if _RATES.isdisjoint(parts[name])]
        plain = [name for name in counts if "".join(parts[name]) in _PEOPLE]
        found = plain or [name for name in counts if not _PEOPLE.isdisjoint(parts[name])]
        if not found and len(numeric) == 1:
            found = [name for name in counts if _CODES.isdisjoint(parts[name])]
        if not plain:
            notes += [Note(PeopleNote.PEOPLE_COLUMN, column=name) for name in found]
    if len(found) != 1:
        problem = "It is not clear which column counts the people."
        if wanted is not None:
            problem = f"There is no column {quote(wanted)}."
        choices = found or numeric
        remedy = f"Name one of {listing(choices)}." if choices else "Add a column of numbers."
        raise InputError(f"{problem} {remedy}", POPULATION_COLUMN.name, choices)
    return found[0]


def _counts(table: Table, column: str, notes: list[Note]) -> Floats:
    """A column as numbers of people, NaN where a cell gives none."""
    cells = table.columns[column]
    # One dot before three digits is a thousand to half of the world, and a fraction to the rest.
    dotted = [cell for cell in cells if "." in cell and cell[0].isdigit()]
    thousands = bool(dotted) and all(
        not isinstance(cell, TypedNumber) and re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", cell)
        for cell in dotted
    )
    if thousands:
        notes.append(Note(PeopleNote.THOUSANDS_DOTS, column=column, example=dotted[0]))
    elif (plain := plain_numbers(cells)) is not None:
        return np.where((plain >= 0) & (plain < TOO_MANY_PEOPLE), plain, np.nan)
    counts = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            counts[row] = _count(cell, thousands)
        except ValueError:
            raise InputError(
                f"In {table.tally.noun} {table.lines[row]}, {quote(cell)} under {quote(column)} is "
                "not a number of people. Correct it, or name another column.",
                POPULATION_COLUMN.name,
            ) from None
    return counts


def _wanted(given: ColumnNames, columns: Iterable[str]) -> Sequence[str | None]:
    """The names that were asked for. Commas part them, unless a column is called just that."""
    known = {name.casefold() for name in columns}
    texts = [given] if isinstance(given, str) else given
    names: list[str] = []
    for text in map(str, texts or ()):
        if text.strip().casefold() in known:
            names.append(text)
        else:
            names += text.split(",")
    return names or [None]


def read_population(source: Source, region: Region, column: ColumnNames = None) -> Population:
    """People as weighted points, from one column or several. Areas are cut at the border."""
    if isinstance(source.data, Population):
        return source.data
    contents = contents_of(source)
    if contents is None:
        raise InputError("A population needs a count for each place. Give a table or a file.")
    if contents.grids:
        return read_grid(contents, source, region, column)
    rows, _ = read_rows(contents, source, region)
    notes: list[Note] = []
    found = (
        _find_column(rows.table.columns, x, notes) for x in _wanted(column, rows.table.columns)
    )
    names = list(dict.fromkeys(found))
    people = np.column_stack([_counts(rows.table, name, notes) for name in names])
    unknown = np.all(np.isnan(people), axis=1)
    if unknown.any():
        example = rows.table.columns[names[0]][int(unknown.argmax())]
        rows = rows.less(unknown, Reason.NO_COUNT, example=example)
        people = people[~unknown]
    for name, blanks in zip(names, np.isnan(people).sum(axis=0).tolist(), strict=True):
        if blanks:
            notes.append(Note(PeopleNote.BLANKS_AS_NOBODY, column=name, count=blanks))
    notes = [*rows.table.notes, *notes]
    tally = replace(rows.table.tally, label="Population")
    xy = rows.xy
    people = np.nan_to_num(people)
    if shapely.is_geometry(rows.outlines).any():
        first = people[:, 0]
        xy, people, inside = spread(xy, rows.outlines, people, region)
        tally = tally.less_outside(np.count_nonzero(inside == 0), first[inside == 0].sum())
        notes.append(Note(PeopleNote.SPREAD_AREAS))
        cut_off = float(np.sum(first * (1 - inside), where=inside > 0))
        if cut_off >= 1:
            notes.append(Note(PeopleNote.PEOPLE_CUT_OFF, people=cut_off))
        xy, people = as_few_points(xy, people, region)
    groups = dict(zip(names, np.ascontiguousarray(people.T), strict=True))
    return Population(xy, groups[names[0]], tuple(notes), tally, groups if len(groups) > 1 else {})
