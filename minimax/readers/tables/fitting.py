"""Of several ways to read some coordinates, the one that puts them in the region."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyproj

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import to_degrees
from minimax.model.note import Note
from minimax.model.note_kinds import TableNote
from minimax.model.region import Region
from minimax.readers.tables.coordinates import parse, words

#: A reading is judged by about this many rows, from all through the table. Chosen.
SAMPLE_ROWS = 500
#: Points that are near the region as written get a minus sign only if they are this many. Fewer
#: could well be stations across the border. Chosen.
LEAST_MIRRORED = 3
#: Receivers and databases keep degrees as whole numbers with so many decimals.
_DECIMALS = {5: "hundred-thousandths", 6: "millionths", 7: "ten-millionths"}
#: The signs of longitude and latitude, as written and then mirrored.
_SIGNS = (1, 1), (-1, 1), (1, -1), (-1, -1)
_COMPASS_WORDS = {"n", "s", "e", "w", "north", "south", "east", "west"}


class Fit(NamedTuple):
    """The shares of some rows that are near a region or in it, and that are in it."""

    near: float = 0
    inside: float = 0


def sampled(cells: list[str]) -> list[str]:
    return cells[:: 1 + len(cells) // SAMPLE_ROWS]


def _fit_of_degrees(lonlat: Floats, region: Region) -> Fit:
    lonlat = lonlat[:: 1 + len(lonlat) // SAMPLE_ROWS]
    possible = lonlat[(np.abs(lonlat) <= [360, 90]).all(axis=1)]
    if not len(possible):
        return Fit()
    near = possible[region.is_near(possible)]
    inside = region.holds(near).sum() if len(near) else 0
    return Fit(len(near) / len(lonlat), inside / len(lonlat))


def fit_of(values: Floats, region: Region, crs: pyproj.CRS | None) -> Fit:
    """How coordinates fit a region: in their system, or else as degrees or in the region's own."""
    values = values[:: 1 + len(values) // SAMPLE_ROWS]
    fits = [] if crs else [_fit_of_degrees(values, region)]
    if system := crs or region.grid:
        fits.append(_fit_of_degrees(to_degrees(system)(values), region))
    return max(fits)


def _placed(values: Floats) -> Floats:
    return values[np.isfinite(values).all(axis=1) & values.any(axis=1)]


def _unpacked(values: Floats, parts: int) -> Floats | None:
    """Degrees from digits such as 511800, with one or two `parts` of sixty; or else None."""
    rest = np.abs(values)
    fraction = np.zeros_like(rest)
    for _ in range(parts):
        rest, part = np.divmod(rest, 100)
        if np.any(part > 60):
            return None
        fraction = (fraction + part) / 60
    return np.sign(values) * (rest + fraction)


def _as_degrees(values: Floats) -> Iterator[tuple[str, Floats | None]]:
    """Each way in which numbers too large for degrees may stand for them."""
    yield "degrees, minutes and seconds run together", _unpacked(values, 2)
    yield "degrees and minutes run together", _unpacked(values, 1)
    for decimals, name in _DECIMALS.items():
        yield f"{name} of a degree", values / 10**decimals
    yield "degrees, minutes and tenths of seconds run together", _unpacked(values / 10, 2)
    yield "degrees, minutes and hundredths of seconds run together", _unpacked(values / 100, 2)


def unpacked_degrees(
    values: Floats, names: list[str], region: Region, are_angles: bool, notes: list[Note]
) -> Floats:
    """Numbers that fit the region only as packed degrees, as degrees; any others as they are.

    Unless their columns say that they `are_angles`, they may be metres, and most must be inside.
    """
    # Placeholders such as -999, -999 stay as they are, and so do rows that are degrees already.
    sizes = np.abs(values)
    kept = ((sizes[:, 0] == sizes[:, 1]) | (sizes <= [360, 90]).all(axis=1))[:, None]
    packed = np.where(kept, np.nan, values)
    placed = _placed(packed)
    if 2 * len(placed) <= len(_placed(values)) or fit_of(placed, region, None).near:
        return values
    fitting = {}
    for way, lonlat in _as_degrees(packed):
        if lonlat is None or np.any(np.abs(lonlat) > [360, 90]):
            continue
        sample = _placed(lonlat)
        signs = _SIGNS if are_angles else _SIGNS[:1]
        fit = max(_fit_of_degrees(sample * sign, region) for sign in signs)
        if fit.inside > (0 if are_angles else 0.5):
            fitting[way] = np.where(kept, values, lonlat)
    if not fitting:
        return values
    if len(fitting) > 1:
        raise InputError(
            f"Coordinates such as {placed[0, 0]:.10g}, {placed[0, 1]:.10g} could be "
            f"{' or '.join(fitting)}. Write them as degrees, such as 33.75."
        )
    ((way, lonlat),) = fitting.items()
    notes.append(Note(TableNote.READ_TO_FIT, columns=names, way=way))
    return lonlat


def with_signs(
    lonlat: Floats, cells: dict[str, list[str]], region: Region, notes: list[Note]
) -> Floats:
    """Degrees with the minus sign of west or south, if none has it and only so they are inside."""
    placed = _placed(lonlat)
    placed = placed[(np.abs(placed) <= [360, 90]).all(axis=1)]
    as_written = _fit_of_degrees(placed, region)
    if as_written.inside or (as_written.near and len(np.unique(placed, axis=0)) < LEAST_MIRRORED):
        return lonlat
    unsigned = [
        not np.any(placed[:, axis] < 0)
        and _COMPASS_WORDS.isdisjoint(words(name))
        and not any(_has_side(cell) for cell in sampled(column))
        for axis, (name, column) in enumerate(cells.items())
    ]
    fitting = []
    for signs in _SIGNS[1:]:
        if all(is_unsigned or sign > 0 for is_unsigned, sign in zip(unsigned, signs, strict=True)):
            fit = _fit_of_degrees(placed * signs, region)
            if fit.near > 0.5 and fit.inside > (0.5 if as_written.near else 0):
                fitting.append(signs)
    if len(fitting) != 1:
        return lonlat
    for name, sign, side in zip(cells, fitting[0], ("west", "south"), strict=True):
        if sign < 0:
            notes.append(Note(TableNote.SIGN_ADDED, column=name, side=side))
    return lonlat * fitting[0]


def _has_side(cell: str) -> bool:
    return bool(re.search(r"^\+|[NSEW]", cell.upper()))


def by_decimal_mark(
    cells: dict[str, list[str]],
    lines: list[int],
    region: Region,
    crs: pyproj.CRS | None,
    notes: list[Note],
) -> Floats | None:
    """Projected coordinates such as 487,242, if the mark can be read in just one way that fits."""
    readings = []
    for mark in ".,":
        with suppress(InputError):
            readings.append((mark, parse(cells, lines, False, mark)))
    if len(readings) < 2 or np.array_equal(readings[0][1], readings[1][1], equal_nan=True):
        return None
    fitting = [(mark, x) for mark, x in readings if fit_of(_placed(x), region, crs).near]
    if len(fitting) != 1:
        return None
    mark, values = fitting[0]
    is_decimal = any(mark in cell for column in cells.values() for cell in column)
    way = "numbers with decimals" if is_decimal else "numbers with a thousands mark"
    notes.append(Note(TableNote.READ_TO_FIT, columns=list(cells), way=way))
    return values
