"""Points with a number of people at each."""

import re

import numpy as np

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.coordinates import words
from minimax.readers.point_layers import read_points
from minimax.text import listing, quote

WORDS = "population", "people", "persons", "residents", "inhabitants", "pop", "totpop", "weight"


def _find_column(names: list[str], wanted: str | None) -> str:
    if wanted is not None:
        found = [name for name in names if name.casefold() == wanted.strip().casefold()]
    else:
        bare = {name: [word.rstrip("0123456789") for word in words(name)] for name in names}
        found = [name for name in names if "".join(bare[name]) in WORDS]
        found = found or [name for name in names if set(bare[name]) & set(WORDS)]
    if len(found) != 1:
        raise InputError(
            "It is not clear which column counts the people. "
            f"Name one of {listing(found or names) or 'the columns, after adding one'}.",
            "population_column",
            found or names,
        )
    return found[0]


def _count(cell: str, column: str) -> float:
    text = re.sub(r"[\s']", "", cell)
    if re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"\d{1,3}(\.\d{3}){2,}", text):
        text = text.replace(".", "")
    if (
        not re.fullmatch(r"\+?\d*([.,]\d+)?([eE]\+?\d)?", text)
        or text.startswith(("e", "E"))
        or text == "+"
    ):
        raise InputError(
            f"{quote(cell)} in the column {quote(column)} is not a number of people. Correct it."
        )
    return float(text.replace(",", ".") or 0)


def read_population(source: Source, region: Region, column: str | None = None) -> Population:
    """Read a table of points as `read_points` does, but keep rows that share a place."""
    if isinstance(source.data, Population):
        return source.data
    points = read_points(source, region, include_closed=True, merge=False)
    column = _find_column(list(points.columns), column)
    cells, notes = points.columns[column], points.notes
    # One dot before three digits is a thousand to half of the world, and a fraction to the rest.
    dotted = [cell for cell in cells if "." in cell]
    if dotted and all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", cell) for cell in dotted):
        cells = [cell.replace(".", "") for cell in cells]
        notes += (Note(Kind.THOUSANDS_DOTS, column=column, example=dotted[0]),)
    if blank := sum(not cell.strip() for cell in cells):
        notes += (Note(Kind.BLANK_PEOPLE, column=column, count=blank),)
    return Population(points.coordinates, np.array([_count(cell, column) for cell in cells]), notes)
