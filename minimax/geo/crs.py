"""Coordinate reference systems, as users and files name them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.proj import mend_database, offline

Transform = Callable[[Floats], Floats]
DEGREES = "EPSG:4326"
ADVICE = "Give its coordinate system as an EPSG code, or 'none' for a plain plane."
#: A coordinate must be smaller than this, or it counts as missing or infinite. Chosen.
MAX_COORDINATE = 1e15
#: Derived: a degree of arc on Earth, to the nearest km.
METRES_PER_DEGREE = 111_000
#: A point that a change of datum moves by fewer degrees than this was not moved at all. Chosen.
NO_SHIFT = 1e-10

# PROJ would open the files that these name.
_NAMES_A_FILE = re.compile(
    r"init\s*=(?!\s*epsg:\d+\b)|grids\s*=(?!\s*@null(?![\w,/.]))|(file|model)\s*="
    r"|PARAMETERFILE|GEOIDMODEL|PROJ4_GRIDS|OVERVIEW_FILE|\"\$schema\"|^\s*\{",
    re.IGNORECASE,
)

mend_database()


class LinkedCrs(InputError):
    """A coordinate system whose definition names another file."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "The coordinate system refers to another file, which is never opened. "
            "Give it as a standard EPSG code.",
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
        authority = "ESRI" if 53000 < int(code[1]) < 900_000 else "EPSG"
        text = f"{authority}:{code[1]}"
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
    crs = stated_crs(value)
    if crs is None:
        raise InputError(
            f"'{str(value)[:60]}' is not a known coordinate system on Earth. "
            "Use an EPSG code, in the form EPSG:number, or 'none' for a plain plane.",
            "crs",
        )
    return crs


def metres_per_unit(crs: pyproj.CRS) -> float:
    """The length of one unit of a system's coordinates; for degrees, roughly."""
    return METRES_PER_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


def _transform(source: pyproj.CRS | str, target: pyproj.CRS | str) -> Transform:
    with offline():
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)

    def transform(xy: Floats) -> Floats:
        with offline():  # pyproj makes the transformer again in each thread that uses it.
            return np.column_stack(transformer.transform(*xy.T))

    return transform


def to_degrees(crs: pyproj.CRS) -> Transform:
    """The function from a CRS's x, y to WGS84 longitude and latitude."""
    if crs.equals(DEGREES, ignore_axis_order=True):
        return lambda xy: xy
    try:
        return _transform(crs, "OGC:CRS84")
    except ProjError:
        raise InputError(f"{crs.name} cannot be placed on Earth. {ADVICE}", "crs") from None


def from_degrees(crs: pyproj.CRS) -> Transform:
    """The inverse of `to_degrees`. A place that the system cannot show becomes infinite."""
    if crs.equals(DEGREES, ignore_axis_order=True):
        return lambda xy: xy
    return _transform("OGC:CRS84", crs)


def turn_of(crs: pyproj.CRS) -> float | None:
    """How much x grows once round the Earth, if that is the same at all latitudes."""
    if crs.is_geographic:
        return 360.0
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    if not re.search("(?<!Transverse )(?<!Oblique )Mercator|Cylindrical", method):
        return None
    x = from_degrees(crs)(np.array([[0.0, 0], [1, 0], [2, 0], [3, 0]]))[:, 0]
    return 360 * float(np.median(np.diff(x)))  # One of the steps may cross the map's edge.


def unshifted(crs: pyproj.CRS, xy: Floats) -> Flags:
    """Which points are on an old datum from which PROJ knows no shift, and so does not move."""
    own, ellipsoid = crs.geodetic_crs, crs.ellipsoid
    if own is None or ellipsoid is None or abs(ellipsoid.semi_major_metre - 6_378_137) < 1:
        return np.zeros(len(xy), bool)
    as_given = _transform(crs, own)(xy)
    return np.all(np.abs(as_given - to_degrees(crs)(xy)) < NO_SHIFT, axis=1)


def longitude_span(west: float, east: float) -> float:
    """The degrees from one longitude eastwards to another. From a meridian to itself is 360."""
    return (east - west) % 360 or 360


def in_area_of_use(crs: pyproj.CRS, longitude: float, latitude: float, margin: float = 3) -> bool:
    """Whether a place is in a system's area of use, or at most `margin` degrees outside it.

    The margin is there because one zone often serves a state that reaches beyond it.
    """
    area = crs.area_of_use
    if area is None:
        return True
    width = longitude_span(area.west, area.east)
    along = (longitude - area.west + margin) % 360 <= width + 2 * margin
    return along and area.south - margin <= latitude <= area.north + margin
