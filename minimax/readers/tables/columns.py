"""Which of a table's columns hold the coordinates, judged by their names and their values."""

import itertools
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import TableNote
from minimax.model.region import Region
from minimax.model.source import ColumnNames
from minimax.readers.formats.layer import Layer
from minimax.readers.tables.coordinates import (
    MISSING,
    angle,
    axis_of,
    is_number,
    is_plain,
    named,
    projected_value,
    words,
)
from minimax.readers.tables.fitting import Fit, fit_of, sampled, unpacked_degrees
from minimax.readers.tables.shapes import is_shape, layer_of_shapes, shape_columns
from minimax.readers.tables.table import Table
from minimax.text import quote, shortened

ADDRESSES_ONLY = (
    "The file has addresses but no coordinates. Add a latitude and a longitude for each, with a "
    "geocoder or by opening it in Google Earth and saving it again."
)
_ADDRESS = {"address", "adresse", "direccion", "endereco", "indirizzo", "adres", "street"}
_LARGEST = {"longitude": 360, "latitude": 90}
#: A column is judged by this many of its first cells. Chosen.
SAMPLE_CELLS = 500
#: With no names to go by, this many of the first columns are tried as coordinates. Chosen.
MOST_TRIED = 200
#: Of the columns named for one axis, this many are tried against the region. Chosen.
MOST_ALIKE = 5
#: Columns that agree to this many degrees, about 100 m, give the same coordinate. Chosen.
SAME_DEGREES = 1e-3


def _ask(table: Table, problem: str, axes: Sequence[str]) -> InputError:
    """The error that states a problem, and asks the user to choose the columns."""
    names = list(table.columns)
    listed = ", ".join(map(repr, shortened(names[:30])))
    if len(names) > 30:
        listed += ", …"
    return InputError(
        f"{problem} Choose the columns for {', '.join(axes)}, or give them those names. "
        f"The columns are {listed}.",
        "columns",
        names,
    )


def _chosen(
    table: Table,
    axes: Sequence[str],
    wanted: str | Sequence[str],
    region: Region | None,
    crs: pyproj.CRS | None,
) -> list[str]:
    """The table's own names for the columns that the user asked for."""
    if isinstance(wanted, str):
        wanted = [wanted] if wanted in (*table.columns, *table.pairs) else wanted.split(",")
    wanted = [table.aliases.get(name, name) for name in wanted]
    if len(wanted) == 1 and wanted[0] in table.pairs:
        halves = table.pairs[wanted[0]]
        columns = {name: table.columns[name] for name in halves}
        pair = replace(table, columns=columns, pairs={wanted[0]: halves})
        return find_columns(pair, axes, None, False, [], region, crs)
    chosen = []
    for given in map(str, wanted):
        spellings = words(given), ["column", given.strip()]
        alike = [name for name in table.columns if words(name) in spellings]
        if given not in table.columns and len(alike) != 1:
            raise _ask(table, f"There is no column {quote(given)}.", axes)
        chosen.append(given if given in table.columns else alike[0])
    shapes = len(chosen) == 1 and len(axes) == 2 and chosen[0] in shape_columns(table.columns)
    if not shapes and not len(chosen) == len(set(chosen)) == len(axes):
        raise _ask(table, f"The coordinates need {len(axes)} different columns.", axes)
    return chosen


def _sample(table: Table, name: str, axis: str) -> Floats:
    """A column's first cells as numbers, NaN where one is none."""
    return _numbers(table.columns[name][:SAMPLE_CELLS], axis)


def _numbers(cells: list[str], axis: str) -> Floats:
    values = []
    for cell in cells:
        try:
            values.append(angle(cell, axis) if axis in _LARGEST else projected_value(cell))
        except ValueError:
            values.append(math.nan)
    return np.array(values)


def _could_be(table: Table, name: str, axis: str) -> bool:
    """Whether most of a column's values are ones that this coordinate can have."""
    filled = sum(cell.lower() not in MISSING for cell in table.columns[name][:SAMPLE_CELLS])
    possible = np.abs(_sample(table, name, axis)) <= _LARGEST.get(axis, np.inf)
    return 2 * int(possible.sum()) > filled


def _one_of(table: Table, names: list[str], axis: str, axes: Sequence[str]) -> str:
    """The fullest of some columns that give the same coordinate, in degrees if one is."""
    samples = [_sample(table, name, axis) for name in names]
    tolerance = SAME_DEGREES if axis in _LARGEST else 0
    if any(np.any(np.abs(sample - samples[0]) > tolerance) for sample in samples):
        both = " and ".join(map(quote, names[:5]))
        raise _ask(table, f"{both} could each be the same coordinate.", axes)
    merits = [
        (np.isfinite(x).sum(), is_plain(table.columns[n][0]))
        for n, x in zip(names, samples, strict=True)
    ]
    return names[merits.index(max(merits))]


def _by_name(table: Table, axes: Sequence[str], prefer_xy: bool, notes: list[Note]) -> list[str]:
    """The columns whose names suggest the axes, and whose values bear that out."""
    spelt = [[name for name in table.columns if words(name) == words(axis)] for axis in axes]
    if axes[0] not in ("longitude", "x") and all(spelt):
        return [_one_of(table, names, "x", axes) for names in spelt]
    if len(axes) != 2:
        lettered = [[n for n in table.columns if words(n) == [a]] for a in "xyz"[: len(axes)]]
        return [names[0] for names in lettered] if len(axes) <= 3 and all(lettered) else []
    pairs = [("longitude", "latitude"), ("x", "y")]
    if prefer_xy:
        pairs.reverse()
    for pair in pairs:
        options = [
            named(
                [n for n in table.columns if axis_of(n) == axis and _could_be(table, n, axis)], axis
            )
            for axis in pair
        ]
        if all(options):
            chosen = [_one_of(table, *each, axes) for each in zip(options, pair, strict=True)]
            if any(len(names) > 1 for names in options):
                notes.append(Note(TableNote.CHOSEN_COLUMNS, columns=chosen))
            return chosen
    # Plainly named columns with bad values: reading them gives a message that names the row.
    for pair in pairs:
        options = [named(table.columns, axis) for axis in pair]
        if all(len(names) == 1 for names in options):
            return [names[0] for names in options]
    return []


def _fractional_columns(table: Table, axis: str) -> dict[str, Floats]:
    """A sample of each column that could be this coordinate, and is not all whole numbers."""
    samples = {}
    for name in list(table.columns)[:MOST_TRIED]:
        if _could_be(table, name, axis):
            values = _sample(table, name, axis)
            if np.any(values % 1 > 0):
                samples[name] = values
    return samples


def _by_values(table: Table, region: Region) -> list[str]:
    """The one pair of columns that, read as degrees, puts most rows in or near the region."""
    longitudes = _fractional_columns(table, "longitude")
    latitudes = _fractional_columns(table, "latitude")
    near, inside = [], []
    for x, y in itertools.product(longitudes, latitudes):
        points = np.column_stack([longitudes[x], latitudes[y]])
        points = points[(np.abs(points) <= [360, 90]).all(axis=1)]
        if x != y and len(points) and region.is_near(points).mean() > 0.5:
            near.append([x, y])
            if region.holds(points).mean() > 0.5:
                inside.append([x, y])
    for pairs in near, inside:
        if len(pairs) == 1:
            return pairs[0]
    return []


def _some_shapes(table: Table, name: str) -> Layer:
    """A sample of a column of geometry, which is empty if a cell is faulty."""
    cells = [cell if is_shape(cell) else "" for cell in sampled(table.columns[name])]
    try:
        return layer_of_shapes(name, cells, range(len(cells)))
    except InputError:
        return Layer(name, np.full(len(cells), None), {}, None)


def line_columns(table: Table) -> list[str]:
    """The columns of geometry in which most cells are lines."""
    samples = {name: _some_shapes(table, name).shapes for name in shape_columns(table.columns)}
    return [
        name for name, some in samples.items() if np.mean(shapely.get_dimensions(some) == 1) > 0.5
    ]


def _fit(table: Table, names: list[str], region: Region, crs: pyproj.CRS | None) -> Fit:
    """How a pair of columns, or one of geometry, fits the region."""
    if len(names) == 1:
        layer = _some_shapes(table, names[0])
        return fit_of(shapely.bounds(layer.shapes)[:, :2], region, crs or layer.crs)
    fits = []
    for axes, system in (("longitude", "latitude"), None), (("x", "y"), crs):
        values = [_numbers(sampled(table.columns[n]), a) for n, a in zip(names, axes, strict=True)]
        points = np.column_stack(values)
        if axis_of(names[0]) == axes[0] == "longitude":
            with suppress(InputError):
                points = unpacked_degrees(points, names, region, True, [])
        fits.append(fit_of(points, region, system))
    return max(fits)


def _ways_to_place(table: Table, prefer_xy: bool) -> list[list[list[str]]]:
    """Every choice of columns that may give the places, in groups by how far they are trusted."""
    by_name = []
    for pair in ("longitude", "latitude"), ("x", "y"):
        every = [[n for n in table.columns if axis_of(n) == axis][:MOST_ALIKE] for axis in pair]
        best = [named(names, axis) for names, axis in zip(every, pair, strict=True)]
        others = [[n for n in a if n not in b] for a, b in zip(every, best, strict=True)]
        by_name.append([[list(x) for x in itertools.product(*each)] for each in (best, others)])
    shapes = [[name] for name in shape_columns(table.columns)]
    halves = [pair[::order] for pair in table.pairs.values() for order in (1, -1)]
    groups = [*by_name[prefer_xy], *by_name[not prefer_xy], shapes, halves]
    return [group for group in groups if group]


def _better_fitting(
    table: Table, usual: list[str], prefer_xy: bool, region: Region, crs: pyproj.CRS | None
) -> list[str]:
    """The one choice of columns that fits the region far better than the `usual`, if any does."""
    groups = _ways_to_place(table, prefer_xy)
    if not groups or groups == [[usual]]:
        return []
    to_beat = 2 * _fit(table, usual, region, crs).near if usual else 0
    if to_beat > 1:
        return []
    for group in groups:
        fits = [(_fit(table, names, region, crs), names) for names in group]
        near = [(fit, names) for fit, names in fits if fit.near and fit.near >= to_beat]
        for fitting in near, [(fit, names) for fit, names in near if fit.inside]:
            if len(fitting) == 1:
                return fitting[0][1]
        if near:
            break
    return []


def _usual_columns(
    table: Table, axes: Sequence[str], prefer_xy: bool, notes: list[Note]
) -> list[str]:
    """The columns that give the places by their names and their look, whatever the region."""
    if not table.has_header:
        numeric = [n for n, cells in table.columns.items() if any(map(is_number, cells[:20]))]
        if len(numeric) > len(axes):  # Whole numbers beside fractions are codes.
            numeric = [n for n in numeric if not all(map(str.isdigit, table.columns[n]))]
        if len(numeric) == len(axes):
            return numeric
    elif chosen := _by_name(table, axes, prefer_xy, notes):
        return chosen
    shapes = shape_columns(table.columns) if len(axes) == 2 else []
    if len(shapes) > 1:
        both = " and ".join(map(quote, shapes[:5]))
        raise _ask(table, f"{both} could each give the places.", ["the geometry"])
    return shapes


def _on_earth(
    table: Table, prefer_xy: bool, notes: list[Note], region: Region, crs: pyproj.CRS | None
) -> list[str]:
    """The usual columns, unless the region shows that others are meant."""
    remarks: list[Note] = []
    doubt = None
    try:
        usual = _usual_columns(table, region.axes, prefer_xy, remarks)
    except InputError as error:
        usual, doubt = [], error
    if better := _better_fitting(table, usual, prefer_xy, region, crs):
        if usual or doubt:
            notes.append(Note(TableNote.FITTING_COLUMNS, columns=better))
        return better
    if doubt:
        raise doubt
    notes += remarks
    for name in shape_columns(table.columns) if len(usual) > 1 else ():
        if shapely.get_dimensions(_some_shapes(table, name).shapes).max() > 0:
            notes.append(Note(TableNote.SHAPES_NOT_USED, columns=usual, column=name))
    return usual or _by_values(table, region)


def find_columns(
    table: Table,
    axes: Sequence[str],
    wanted: ColumnNames,
    prefer_xy: bool,
    notes: list[Note],
    region: Region | None = None,
    crs: pyproj.CRS | None = None,
) -> list[str]:
    """One column for each axis, or a single column of geometry.

    A `region` on Earth helps to judge, with the `crs` that the user has given.
    """
    if wanted:
        return _chosen(table, axes, wanted, region, crs)
    if region and region.factors and set(axes) <= table.columns.keys():
        return list(axes)
    if region and region.on_earth:
        chosen = _on_earth(table, prefer_xy, notes, region, crs)
    else:
        chosen = _usual_columns(table, axes, prefer_xy, notes)
    if chosen:
        return chosen
    if len(table.pairs) == 1 and len(axes) == 2:
        (halves,) = table.pairs.values()
        # Only degrees are ever written with the northward one first.
        is_plane = region is not None and not region.on_earth
        if is_plane or not any(_could_be(table, name, "latitude") for name in halves):
            return halves
    problem = "The coordinates were not found."
    if has_addresses(table.columns):
        problem = f"{ADDRESSES_ONLY} If it has coordinates after all:"
    raise _ask(table, problem if table.has_header else "No header names the coordinates.", axes)


def has_addresses(names: Iterable[str]) -> bool:
    return any(not _ADDRESS.isdisjoint(words(name)) for name in names)
