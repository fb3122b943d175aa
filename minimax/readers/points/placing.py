"""Putting points on Earth, with the region as the judge of what is plausible."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.crs import LinkedCrs, in_area_of_use, to_degrees, unshifted
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import CoordinateNote
from minimax.model.region import Region
from minimax.readers.formats.layer import Layer
from minimax.readers.guessing.fitting import Fit, fitting_systems, mostly
from minimax.readers.tables.coordinates import named, parse, words
from minimax.readers.tables.table import Table

_NINES = 10.0 ** np.arange(2, 9) - 1
_GERMANIC = {"lange", "laenge", "langengrad", "lengte", "lengtegraad"}
#: A system's area of use is tested on about this many of the points. Chosen.
SAMPLE_POINTS = 1000
#: The letter O is looked for in this many of a column's first cells. Chosen.
SAMPLE_CELLS = 2000
#: The most systems that a question lists. Chosen.
MOST_LISTED = 5
#: It takes this many points to show that a rare system is meant. Chosen.
FEWEST_TELLING = 3


class Placement(NamedTuple):
    """How to read coordinates: their system, which is None for degrees, and their order."""

    crs: pyproj.CRS | None
    swapped: bool = False

    def ordered(self, xy: Floats) -> Floats:
        return xy[:, ::-1].copy() if self.swapped else xy

    def ordered_shapes(self, shapes: np.ndarray) -> np.ndarray:
        return shapely.transform(shapes, self.ordered) if self.swapped else shapes


def _are_degrees(lonlat: Floats) -> Flags:
    return (np.abs(lonlat[:, 0]) <= 360) & (np.abs(lonlat[:, 1]) <= 90)


def _are_small(xy: Floats) -> Flags:
    """Which points could be degrees, in one order or the other."""
    return np.abs(xy).max(axis=1) <= 360


def _near(lonlat: Floats, region: Region) -> Flags:
    """Which points are in a region on Earth or in its neighbourhood."""
    near = _are_degrees(lonlat)
    near[near] = region.is_near(lonlat[near])
    return near


def looks_swapped(lonlat: Floats, region: Region) -> Flags:
    """Which points are near the region only with longitude and latitude exchanged."""
    return _near(lonlat[:, ::-1], region) & ~_near(lonlat, region)


def latitude_first(values: Floats, region: Region, table: Table) -> bool:
    """Whether latitude comes first in a table with no header."""
    fits = [bool(_near(v, region).any()) for v in (values, values[:, ::-1])]
    if all(fits):
        raise InputError(
            "There is no header, and either column could be the latitude. Add the header "
            "longitude,latitude in the right order, or choose the columns.",
            "columns",
            list(table.columns),
        )
    return fits[1]


def _span_region(values: Floats, region: Region) -> bool:
    """Whether the points, as degrees in either order, are near the region or all round it."""
    bounds = np.hstack([values.min(axis=0), values.max(axis=0)])
    near = _near(values, region) | _near(values[:, ::-1], region)
    return bool(near.any() or region.window.meets(bounds[None])[0])


def _fits_only_swapped(values: Floats, crs: pyproj.CRS | None, region: Region) -> bool:
    """Whether most points are near the region with x and y exchanged, and none is as it stands."""
    straight, swapped = (to_degrees(crs)(xy) if crs else xy for xy in (values, values[:, ::-1]))
    near = _near(straight, region)
    if not near.any():
        return mostly(_near(swapped, region))
    # Where longitude and latitude are alike, as in Cairo, both orders are near.
    if crs is None or crs.is_geographic:
        both = near.all() and _near(swapped, region).all() and len(values) > 1
        return bool(both and region.holds(swapped).all() and not region.holds(straight).any())
    return False


def _which_system(values: Floats, fits: Sequence[Fit], region: Region) -> InputError:
    start = (
        f"Coordinates such as {values[0, 0]:.10g}, {values[0, 1]:.10g} are not degrees near "
        f"{region.name}"
    )
    if not fits:
        return InputError(
            f"{start}, and no usual coordinate system puts them there. Check that the file is for "
            "this region, or give its coordinate system.",
            "crs",
        )
    names = [
        f"{x.system.code} ({x.system.name}{', with x and y exchanged' if x.swapped else ''})"
        for x in fits[:MOST_LISTED]
    ]
    if len(fits) > MOST_LISTED:
        names.append(f"{len(fits) - MOST_LISTED} more")
    return InputError(
        f"{start}. Give their coordinate system. They would be there in {' or '.join(names)}.",
        "crs",
        dict.fromkeys(fit.system.code for fit in fits),
    )


def _projected_placement(
    values: Floats, region: Region, notes: list[Note], names: Sequence[str], in_order: bool
) -> Placement:
    """The system of the region's own file if that fits, or else the only one that does."""
    if region.grid and mostly(_near(to_degrees(region.grid)(values), region)):
        notes.append(Note(CoordinateNote.REGIONS_CRS, crs=region.grid.name))
        return Placement(region.grid)
    fits = fitting_systems(values, region) if np.abs(values).max() > 360 else []
    if in_order:
        fits = [fit for fit in fits if not fit.swapped] or fits
    if len(fits) != 1 or (in_order and fits[0].swapped):
        raise _which_system(values, fits, region)
    system = fits[0].system
    # A point or two may fit a rare system by chance. So may a "latitude" of 334512, for 33°45'12".
    if (len(values) < FEWEST_TELLING and not system.commonness) or named(list(names), "latitude"):
        raise _which_system(values, fits, region)
    notes.append(Note(CoordinateNote.ONLY_CRS, crs=system.name, code=system.code))
    return Placement(pyproj.CRS(system.code), fits[0].swapped)


def placement_of(
    values: Floats,
    stated: pyproj.CRS | None,
    region: Region,
    notes: list[Note],
    names: Sequence[str] = "xy",
    *,
    given: bool = False,
    in_order: bool = False,
) -> Placement:
    """Read coordinates as they are stated, unless only another reading fits the region.

    A system that the user has `given` stays, and so do axes that are known to be `in_order`. If
    unlabelled coordinates have no reading or several, that is an error.
    """
    if not len(values):
        return Placement(stated)
    sample = values[:: 1 + len(values) // SAMPLE_POINTS]
    crs = stated
    if crs and not given:
        if crs.is_projected and _are_small(sample).all() and _span_region(sample, region):
            notes.append(Note(CoordinateNote.DEGREES_AFTER_ALL, crs=crs.name))
            crs = None
        elif crs.is_geographic and not mostly(_are_small(sample)):
            crs = None
    if not in_order and _fits_only_swapped(sample, crs, region):
        placement = Placement(crs, True)
    elif crs or _near(values, region).any() or looks_swapped(values, region).any():
        placement = Placement(crs)
    elif in_order and _are_small(values).all():
        placement = Placement(None)
    else:
        placement = _projected_placement(values, region, notes, names, in_order)
    if placement.swapped:
        notes.append(Note(CoordinateNote.AXES_SWAPPED, x=names[1], y=names[0]))
    elif placement.crs is None and stated is None:
        notes.append(Note(CoordinateNote.COLUMNS_AS_DEGREES, x=names[0], y=names[1]))
    return placement


def layer_crs(layer: Layer, given: pyproj.CRS | None) -> pyproj.CRS | None:
    """The given system, or else the layer's own."""
    if given is None and of_kind(layer.notes, CoordinateNote.LINKED_CRS):
        raise LinkedCrs
    return given or layer.crs


def doubts_about(crs: pyproj.CRS, xy: Floats, given: bool) -> list[Note]:
    """Notes on a datum that could not be shifted, and on a `given` system that is out of place."""
    notes = []
    lonlat = to_degrees(crs)(xy[:: 1 + len(xy) // SAMPLE_POINTS])
    lonlat = lonlat[np.isfinite(lonlat).all(axis=1)]
    if given and crs.area_of_use and len(lonlat):
        x, y = lonlat[np.argsort(lonlat[:, 0])[len(lonlat) // 2]]
        if not in_area_of_use(crs, x, y):
            place = f"{abs(y):.1f}° {'S' if y < 0 else 'N'}, {abs(x):.1f}° {'W' if x < 0 else 'E'}"
            area = textwrap.shorten(crs.area_of_use.name, 70, placeholder="…").rstrip(".")
            notes.append(
                Note(CoordinateNote.OUTSIDE_AREA_OF_USE, crs=crs.name, place=place, area=area)
            )
    if count := int(unshifted(crs, xy).sum()):
        notes.append(Note(CoordinateNote.DATUM_NOT_SHIFTED, crs=crs.name, count=count))
    return notes


def placeholders(values: Floats, on_earth: bool) -> Flags:
    """The rows whose coordinates only stand for "none": all nines, or on Earth 0, 0."""
    if not on_earth:
        return np.all(values == values[:, :1], axis=1) & np.isin(values[:, 0], -_NINES[2:])
    nines = np.isin(np.floor(np.abs(values)), _NINES)
    # -99 is a longitude in Texas, and 9999 an easting, but not both at once.
    impossible = nines & (np.abs(values) > [360, 90])
    alone = impossible.any(axis=1) & (np.abs(values).min(axis=1) <= 360)
    return alone | nines.all(axis=1) | ~values.any(axis=1)


def settle_letter_o(cells: dict[str, list[str]], region: Region | None, notes: list[Note]) -> None:
    """Turn O into E in the longitudes where it means Ost or Oost, and not Oeste or Ouest."""
    name, column = next(iter(cells.items()))
    pattern = re.compile(r"^O(?![a-z])|(?<![a-z])O$", re.IGNORECASE)
    marked = [row for row, cell in enumerate(column[:SAMPLE_CELLS]) if pattern.search(cell)]
    if not marked:
        return
    letters = set(re.findall("[EW]", "".join(column[:SAMPLE_CELLS]).upper()))
    east = "W" in letters or (not letters and not _GERMANIC.isdisjoint(words(name)))
    if region and not letters:
        rows = {key: [values[row] for row in marked] for key, values in cells.items()}
        west = parse(rows, marked, True)
        west = west[_are_degrees(west)]
        held_as_west, held_as_east = (region.holds(west * [sign, 1]).sum() for sign in (1, -1))
        if held_as_west != held_as_east:
            east = held_as_east > held_as_west
    if east:
        cells[name] = [pattern.sub("E", cell) for cell in column]
    notes.append(Note(CoordinateNote.LETTER_O, column=name, side="east" if east else "west"))


def transform(values: Floats, crs: pyproj.CRS) -> Floats:
    """Coordinates in some system as longitude and latitude, or an error if they do not fit it."""
    lonlat = to_degrees(crs)(values) if len(values) else values
    if not np.isfinite(lonlat).all():
        raise InputError(
            f"The coordinates do not fit their coordinate system, {crs.name}. Give the right one.",
            "crs",
        )
    return lonlat


def checked_degrees(
    values: Floats, lines: Sequence[int], region: Region, crs: pyproj.CRS | None, notes: list[Note]
) -> Floats:
    """Checked longitudes and latitudes, with a note on any that look wrong."""
    values = values.copy() if crs is None else transform(values, crs).copy()
    swapped = looks_swapped(values, region)
    beyond = ~_are_degrees(values)
    if beyond.any():
        row = int(beyond.argmax())
        x, y = values[row]
        start = f"In row {lines[row]}, longitude {x:.10g} and latitude {y:.10g}"
        if abs(x) <= 90 and abs(y) <= 180:
            raise InputError(f"{start} look swapped: a latitude is beyond 90°. Swap them.")
        raise InputError(
            f"{start} cannot be degrees. Correct them, or give their coordinate system.",
            "crs" if mostly(beyond) else None,
        )
    past_180 = np.abs(values[:, 0]) > 180
    values[past_180, 0] -= 360 * np.sign(values[past_180, 0])
    far = ~_near(values, region)
    unsigned = far & (_near(values * [-1, 1], region) | _near(values * [1, -1], region))
    # In a list that spans the world, a few points mirror into any region by chance.
    if not mostly(far & ~swapped & ~unsigned):
        for flags, doubt in (
            (swapped, CoordinateNote.LOOKS_SWAPPED),
            (unsigned, CoordinateNote.SIGN_LOOKS_WRONG),
        ):
            if flags.any():
                notes.append(Note(doubt, count=int(flags.sum()), row=lines[int(flags.argmax())]))
    return values


def apply_datums(values: Floats, columns: dict[str, list[str]], notes: list[Note]) -> None:
    """Apply a column of datums. NAD83 is within 2 m of WGS84, but NAD27 can be 400 m off."""
    column = next((cells for name, cells in columns.items() if words(name)[-1:] == ["datum"]), [])
    datums = np.array(["".join(words(cell)).upper().replace("19", "") for cell in column], str)
    # In German, and Dutch, a Datum is a date.
    if not np.isin(datums, ["WGS84", "NAD83", "NAD27"]).any():
        return
    old = datums == "NAD27"
    if old.any():
        nad27 = pyproj.CRS("EPSG:4267")
        if converted := int(np.sum(~unshifted(nad27, values[old]))):
            notes.append(Note(CoordinateNote.FROM_NAD27, count=converted))
        notes += doubts_about(nad27, values[old], given=False)
        values[old] = transform(values[old], nad27)
    if other := int(np.sum(~np.isin(datums, ["WGS84", "NAD83", "NAD27"]))):
        notes.append(Note(CoordinateNote.UNKNOWN_DATUM, count=other))
