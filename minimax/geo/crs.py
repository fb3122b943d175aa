"""Coordinate reference systems, as users and files name them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from minimax.arrays import Floats
from minimax.errors import InputError

Transform = Callable[[Floats], Floats]
DEGREES = "EPSG:4326"
ADVICE = "Give its coordinate system, such as EPSG:3857, or 'none' for a plain plane."

# PROJ would open the files that these name.
_NAMES_A_FILE = re.compile(
    r"init\s*=(?!\s*epsg:\d+\b)|grids\s*=(?!\s*@null(?![\w,/.]))|(file|model)\s*="
    r"|PARAMETERFILE|GEOIDMODEL|PROJ4_GRIDS|\"\$schema\"|^\s*\{",
    re.IGNORECASE,
)


def refuse_linked_files(definition: str) -> None:
    if _NAMES_A_FILE.search(definition):
        raise InputError(
            "The coordinate system refers to another file, which is never opened. "
            "Export the data with a standard EPSG code.",
        )


def stated_crs(definition: object) -> pyproj.CRS | None:
    """The CRS that a file states, or None if that is missing, unknown or not on Earth."""
    text = str(definition or "").strip()
    refuse_linked_files(text)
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
