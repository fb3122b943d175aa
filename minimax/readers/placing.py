"""Putting points on Earth, with the region as the judge of what is plausible."""

from collections.abc import Sequence

import numpy as np
import pyproj

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.crs import to_degrees
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.region import Region
from minimax.readers.coordinates import words
from minimax.readers.tables import Table


def _are_degrees(lonlat: Floats) -> Flags:
    return (np.abs(lonlat[:, 0]) <= 360) & (np.abs(lonlat[:, 1]) <= 90)


def _near(lonlat: Floats, region: Region) -> Flags:
    """Which points are in a region on Earth or in its neighbourhood."""
    near = _are_degrees(lonlat)
    near[near] = region.is_near(lonlat[near])
    return near


def looks_swapped(lonlat: Floats, region: Region) -> Flags:
    return _near(lonlat[:, ::-1], region) & ~_near(lonlat, region)


def mostly(flags: Flags) -> bool:
    return 2 * int(flags.sum()) > len(flags)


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


def assume_degrees(
    values: Floats,
    region: Region,
    notes: list[Note],
    names: Sequence[str] = "xy",
    insist: bool = True,
) -> None:
    """Take unlabelled coordinates as degrees, but only where the region bears that out."""
    if not len(values):
        return
    fits = _near(values, region).any() or looks_swapped(values, region).any()
    if not fits and (insist or np.abs(values).max() > 360):
        raise InputError(
            f"Coordinates such as {values[0, 0]:.10g}, {values[0, 1]:.10g} are not degrees near "
            f"{region.name}. Give their coordinate system (CRS), such as EPSG:32617.",
            "crs",
        )
    notes.append(Note(Kind.COLUMNS_AS_DEGREES, x=names[0], y=names[1]))


def transform(values: Floats, crs: pyproj.CRS) -> Floats:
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
    swapped, beyond = looks_swapped(values, region), ~_are_degrees(values)
    if beyond.any():
        row = int(beyond.argmax())
        x, y = values[row]
        start = f"In row {lines[row]}, longitude {x:.10g} and latitude {y:.10g}"
        if abs(x) <= 90 and abs(y) <= 180:
            raise InputError(f"{start} look swapped: a latitude is beyond 90°. Swap them.")
        raise InputError(
            f"{start} cannot be degrees. Correct them, or give their coordinate system (CRS).",
            "crs" if mostly(beyond) else None,
        )
    values[np.abs(values[:, 0]) > 180, 0] -= 360 * np.sign(values[np.abs(values[:, 0]) > 180, 0])
    far = ~_near(values, region)
    unsigned = far & (_near(values * [-1, 1], region) | _near(values * [1, -1], region))
    # In a list that spans the world, a few points mirror into any region by chance.
    if not mostly(far & ~swapped & ~unsigned):
        for flags, doubt in (swapped, Kind.LOOKS_SWAPPED), (unsigned, Kind.SIGN_LOOKS_WRONG):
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
    if (old := datums == "NAD27").any():
        values[old] = transform(values[old], pyproj.CRS("EPSG:4267"))
        notes.append(Note(Kind.FROM_NAD27, count=int(old.sum())))
    if other := int(np.sum(~np.isin(datums, ["WGS84", "NAD83", "NAD27"]))):
        notes.append(Note(Kind.UNKNOWN_DATUM, count=other))
