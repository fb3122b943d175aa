"""Which columns hold the people, and what numbers their cells mean."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote
from minimax.model.source import ColumnNames
from minimax.readers.formats.layer import TypedNumber
from minimax.readers.limits import TOO_MANY_PEOPLE
from minimax.readers.people.densities import names_density_of_people, says_density
from minimax.readers.roles import POPULATION_COLUMN
from minimax.readers.tables.coordinates import MISSING, plain_numbers, words
from minimax.readers.tables.table import Table
from minimax.text import listing, quote

_PEOPLE = {
    *("population", "people", "persons", "residents", "inhabitants", "pop", "totpop", "weight"),
    *("popn", "pob", "poblacion", "habitantes", "habitants", "einwohner", "bevolkerung", "ewz"),
    *("inwoners", "popolazione", "abitanti", "populacao", "ludnosc", "befolkning"),
}
_NOT_WEIGHT = _PEOPLE - {"weight"}
#: The whole population in the tables of the US Census Bureau, and of Eurostat.
_KNOWN_TOTALS = re.compile(
    r"P1_001N|P001001|P0010001|B0100[13]_001E|DP05_0001E|DP1_0001C|S0101_C01_001E|TOT_P(_20\d\d)?",
    re.IGNORECASE,
)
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
    return any(
        _KNOWN_TOTALS.fullmatch(name) or (_is_count(name) and _NOT_WEIGHT.intersection(words(name)))
        for name in columns
    )


def names_everyone(column: str) -> bool:
    """Whether a heading is that of all the people, and not of a group such as children."""
    plain = "".join(word for word in words(column) if not word.isdigit() and word != "total")
    is_age = re.search(r"(?<!\d)\d\d?(?!\d)", column) is not None
    return bool(_KNOWN_TOTALS.fullmatch(column)) or (plain in _PEOPLE and not is_age)


def _is_count(name: str) -> bool:
    return _RATES.isdisjoint(words(name)) and not says_density(name)


def _find_column(
    columns: dict[str, list[str]], wanted: str | None, density: bool | None, notes: list[Note]
) -> str:
    """The name of the column that counts the people: the wanted one, or the one likely one."""
    numeric = [name for name, cells in columns.items() if holds_numbers(cells)]
    if wanted is not None:
        found = [name for name in columns if name.casefold() == wanted.strip().casefold()]
    else:
        parts = {name: [word for word in words(name) if not word.isdigit()] for name in numeric}
        counts = [name for name in numeric if _is_count(name)]
        plain = [name for name in counts if "".join(parts[name]) in _PEOPLE]
        found = plain or [name for name in counts if not _PEOPLE.isdisjoint(parts[name])]
        found = found or [name for name in counts if _KNOWN_TOTALS.fullmatch(name)]
        densities = [name for name in numeric if names_density_of_people(name)]
        if densities and (density or not found):
            found = plain = densities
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


def counts_in(table: Table, column: str, notes: list[Note]) -> Floats:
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


def people_columns(
    table: Table, given: ColumnNames, density: bool | None, notes: list[Note]
) -> list[str]:
    """The columns that were asked for, or else the likely one. `density` is what the user said."""
    aliases = {label.casefold(): name for label, name in table.aliases.items()}
    wanted = _wanted(given, [*table.columns, *aliases])
    names = (x and aliases.get(x.strip().casefold(), x) for x in wanted)
    return list(dict.fromkeys(_find_column(table.columns, x, density, notes) for x in names))
