"""Stations coloured by phase, by level or by one of their columns, with a key for the legend."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.plots import style
from minimax.plots.arrays.air_arrays import air_title, station_levels
from minimax.plots.arrays.map_arrays import shortened
from minimax.text import without_exponent

#: With more different numbers than this, they are put in at most so many classes. Chosen.
MOST_CLASSES = 6
#: The significant digits of a number in a key, and the characters of a category. Chosen.
DIGITS, LONGEST_CATEGORY = 6, 24
#: The significant digits of a station's level, as it is written everywhere.
LEVEL_DIGITS = 3
#: A cell beyond this is a placeholder, and no value. Chosen.
LARGEST_NUMBER = 1e30
PHASE_TITLE = "Phase"


class Colouring(NamedTuple):
    """A fill for each station of a design's `network`, and the colours with their meanings.

    A station whose fill is blank keeps the colour of its kind.
    """

    title: str
    fills: list[str]
    key: list[tuple[str, str]]


def by_phase(design: Design) -> Colouring | None:
    """The new stations, from dark for the first phase to light. None if there are no phases."""
    if not any(design.new_stations.phases):
        return None
    colouring = by_numbers(PHASE_TITLE, design.phase, style.PHASES)
    return colouring._replace(fills=colouring.fills + [""] * len(design.existing))


def by_level(design: Design, brief: Brief) -> Colouring | None:
    """By the brief's readings, or else its surface. None if no station has a level.

    New stations have no readings, and keep their own colour; as they do if they are in phases.
    """
    air = brief.readings or brief.pollution
    if air is None:
        return None
    first = len(design.sites) if brief.readings or any(design.new_stations.phases) else 0
    levels = station_levels(design, brief)[first : len(design.network)]
    if np.isnan(levels).all():
        return None
    title = air_title(air, "Level")
    colouring = by_numbers(title, [float(f"{level:.{LEVEL_DIGITS}g}") for level in levels])
    return colouring._replace(fills=[""] * first + colouring.fills)


def by_column(design: Design, name: str) -> Colouring:
    cells = _cells(design, name)
    numbers = _numbers(cells)
    return by_categories(name, cells) if numbers is None else by_numbers(name, numbers)


def is_colourable(design: Design, name: str) -> bool:
    """Whether the stations have a column that sorts them into groups or along a scale.

    Names, ids and coordinates do neither, nor does a column that is the same for all.
    """
    table = design.all_stations
    if name not in table.columns:
        return False
    cells = _cells(design, name)
    rows = [row for row, cell in enumerate(cells) if cell]
    different = len({cells[row] for row in rows})
    if different < 2 or all(cells[row] == table.ids[row] for row in rows):
        return False
    numbers = _numbers(cells)
    if numbers is None:
        return different < len(rows)
    values = np.array(numbers)[rows, None]
    return not np.isclose(values, table.coordinates[rows]).all(axis=0).any()


def by_categories(title: str, cells: Sequence[str]) -> Colouring:
    """A colour for each of the commonest texts, and one for all the others."""
    counts = Counter(sorted(cell for cell in cells if cell))
    named = sorted(cell for cell, _ in counts.most_common(len(style.CATEGORIES)))
    colours = dict(zip(named, style.CATEGORIES, strict=False))
    key = [(colour, shortened(cell, LONGEST_CATEGORY)) for cell, colour in colours.items()]
    if len(counts) > len(named):
        key.append((style.OTHER_CATEGORY, "Other"))
    fills = [colours.get(cell, style.OTHER_CATEGORY) if cell else style.NO_VALUE for cell in cells]
    return _with_no_value(Colouring(title, fills, key))


def by_numbers(
    title: str, values: Sequence[float], ramp: Sequence[str] = style.LEVELS
) -> Colouring:
    """A shade for each number, or for each class between round numbers. NaN is no value."""
    different = sorted({value for value in values if not math.isnan(value)})
    if len(different) <= MOST_CLASSES:
        starts, words = different, [without_exponent(value, DIGITS) for value in different]
    else:
        edges = _round_edges(different[0], different[-1])
        starts = edges[:-1]
        ends = [without_exponent(edge, DIGITS) for edge in edges]
        words = [f"{low} to {high}" for low, high in pairwise(ends)]
    shades = style.shades(ramp, len(starts))
    classes = np.maximum(np.searchsorted(starts, values, side="right") - 1, 0)
    fills = [
        style.NO_VALUE if math.isnan(value) else shades[at]
        for value, at in zip(values, classes, strict=True)
    ]
    return _with_no_value(Colouring(title, fills, list(zip(shades, words, strict=True))))


def _round_edges(low: float, high: float) -> list[float]:
    """Multiples of the smallest round step that reach from one number to the other."""
    power = 10.0 ** math.floor(math.log10((high - low) / MOST_CLASSES))
    for step in (factor * power for factor in (1, 2, 5, 10, 20)):
        first, last = math.floor(low / step), math.ceil(high / step)
        if last - first <= MOST_CLASSES:
            break
    return [float(f"{multiple * step:.12g}") for multiple in range(first, last + 1)]


def _with_no_value(colouring: Colouring) -> Colouring:
    if style.NO_VALUE not in colouring.fills:
        return colouring
    return colouring._replace(key=[*colouring.key, (style.NO_VALUE, "No value")])


def _cells(design: Design, name: str) -> list[str]:
    return [cell.strip() for cell in design.all_stations.columns[name][: len(design.network)]]


def _numbers(cells: Sequence[str]) -> list[float] | None:
    """The cells as numbers, with NaN for a blank; None if any is other text."""
    try:
        numbers = [float(cell) if cell else math.nan for cell in cells]
    except ValueError:
        return None
    return [number if abs(number) < LARGEST_NUMBER else math.nan for number in numbers]
