"""Coordinate reference systems, as users and files name them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from minimax.arrays import Flags, Floats
from minimax.errors import InputError

Transform = Callable[[Floats], Floats]
DEGREES = "EPSG:4326"
ADVICE = "Give its coordinate system, such as EPSG:3857, or 'none' for a plain plane."

# PROJ would open the files that these name.
_NAMES_A_FILE = re.compile(
    r"init\s*=(?!\s*epsg:\d+\b)|grids\s*=(?!\s*@null(?![\w,/.]))|(file|model)\s*="
    r"|PARAMETERFILE|GEOIDMODEL|PROJ4_GRIDS|OVERVIEW_FILE|\"\$schema\"|^\s*\{",
    re.IGNORECASE,
)


class LinkedCrs(InputError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "The coordinate system refers to another file, which is never opened. "
            "Give it as a standard code, such as EPSG:27700.",
            "crs",
        )


def names_a_file(definition: str) -> bool:
    return bool(_NAMES_A_FILE.search(definition))


def horizontal_part(definition: str) -> str:
    """A definition without its heights, which are never used and often name a geoid's file.

    What is taken out becomes spaces at the end, so that it can be put back in a binary header.
    """
    text = re.sub(r"\+(geoidgrids|geoid_crs|vunits)=\S+", "", definition)
    start = re.match(r'\s*(COMPD_CS|COMPOUNDCRS)\s*\[\s*"[^"]*"\s*,\s*', text, re.IGNORECASE)
    if start:
        depth = 0
        for mark in re.finditer(r'"[^"]*"|[\[\]]', text[start.end() :]):
            depth += {"[": 1, "]": -1}.get(mark[0], 0)
            if not depth:
                text = text[start.end() :][: mark.end()]
                break
    return text.ljust(len(definition))


def stated_crs(definition: object) -> pyproj.CRS | None:
    """The CRS that a file states, or None if that is missing, unknown or not on Earth."""
    text = horizontal_part(str(definition or "")).strip()
    if names_a_file(text):
        raise LinkedCrs
    # Esri numbers its own systems from 100000 up, and files often label those as EPSG.
    if code := re.fullmatch(r"(?:EPSG:+)?(\d{3,6})", text, re.IGNORECASE):
        text = f"{'ESRI' if 53000 < int(code[1]) < 900_000 else 'EPSG'}:{code[1]}"
    try:
        crs = pyproj.CRS.from_user_input(text).to_2d()
    except (ProjError, ValueError):
        return None
    known = (crs.is_geographic or crs.is_projected) and "undefined" not in crs.name.lower()
    return crs if known else None


def parse_crs(value: Any) -> pyproj.CRS | None:
    """The CRS that a user gives; None for "none", a plain plane."""
    if isinstance(value, pyproj.CRS) and (value.is_geographic or value.is_projected):
        return value
    if str(value).strip().lower() == "none":
        return None
    if (crs := stated_crs(value)) is None:
        raise InputError(
            f"'{str(value)[:60]}' is not a known coordinate system on Earth. "
            "Use a code such as EPSG:4326, or 'none' for a plain plane.",
            "crs",
        )
    return crs


def to_degrees(crs: pyproj.CRS) -> Transform:
    """The function from a CRS's x, y to WGS84 longitude and latitude."""
    if crs.equals(DEGREES, ignore_axis_order=True):
        return lambda xy: xy
    try:
        transformer = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
    except ProjError:
        raise InputError(f"{crs.name} cannot be placed on Earth. {ADVICE}", "crs") from None
    return lambda xy: np.column_stack(transformer.transform(*xy.T))


def unshifted(crs: pyproj.CRS, xy: Floats) -> Flags:
    """Which points are on an old datum from which PROJ knows no shift, and so does not move."""
    own, ellipsoid = crs.geodetic_crs, crs.ellipsoid
    if own is None or ellipsoid is None or abs(ellipsoid.semi_major_metre - 6_378_137) < 1:
        return np.zeros(len(xy), bool)
    as_given = np.column_stack(
        pyproj.Transformer.from_crs(crs, own, always_xy=True).transform(*xy.T)
    )
    return np.all(np.abs(as_given - to_degrees(crs)(xy)) < 1e-10, axis=1)


def in_area_of_use(crs: pyproj.CRS, longitude: float, latitude: float, margin: float = 3) -> bool:
    """Within `margin` degrees, because one zone often serves a state that reaches beyond it."""
    if (area := crs.area_of_use) is None:
        return True
    width = (area.east - area.west) % 360 or 360
    along = (longitude - area.west + margin) % 360 <= width + 2 * margin
    return along and area.south - margin <= latitude <= area.north + margin
