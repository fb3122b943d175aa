"""Regions and sites from whatever the caller has: a name, a file, or an object."""

import csv
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.catalogue import bundled
from minimax.geo.region import Region
from minimax.geo.shapes import earth_region, plane_region


def _from_shapes(name: str, shapes: list[Any], crs: Any) -> Region:
    if crs is None or str(crs).lower() == "none":
        return plane_region(name, shapes)
    try:
        parsed = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"'{crs}' is not a known coordinate system. Use a code such as EPSG:4326, "
            "or 'none' for a plain plane.",
            "crs",
        ) from None
    return earth_region(name, shapes, parsed)


def load_region(source: Any, *, crs: Any = None) -> Region:
    """Read a region once, to use it in many calls.

    `source` is a bundled name, "cube:P", a GeoJSON file, a shapely geometry or a GeoDataFrame.
    `crs` says what its coordinates are; "none" is a plain plane, as is a bare shapely geometry.
    """
    if isinstance(source, Region):
        return source
    if isinstance(source, shapely.Geometry):
        return _from_shapes("Region", [source], crs)
    if hasattr(source, "geometry") and hasattr(source, "crs"):
        return _from_shapes("Region", list(source.geometry.dropna()), crs or source.crs)
    if not isinstance(source, str | os.PathLike):
        raise InputError("A region is a name, a path, a shapely geometry or a GeoDataFrame.")
    if not os.path.isfile(source):
        return bundled(str(source))
    try:
        content = json.loads(Path(source).read_bytes())
        shapes = list(shapely.get_parts(shapely.from_geojson(json.dumps(content))))
    except (OSError, ValueError, shapely.errors.GEOSException) as error:
        raise InputError(f"{source} could not be read as GeoJSON ({error}).") from None
    return _from_shapes(Path(source).stem, shapes, crs or "EPSG:4326")


def load_sites(source: Any, region: Region) -> Floats:
    """Sites in the user's coordinates, from a CSV file or an array."""
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, encoding="utf-8-sig", newline="") as file:
                source = [[row[axis] for axis in region.axes] for row in csv.DictReader(file)]
        sites = np.array(source, float, ndmin=2)
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"The sites could not be read ({error}). Give numbers under {','.join(region.axes)}."
        ) from None
    if sites.shape[1:] != (region.dimension,) or not np.isfinite(sites).all():
        raise InputError(f"Give at least one site, each with {', '.join(region.axes)}.")
    if region.on_earth and np.abs(sites[:, 1]).max() > 90:
        raise InputError("A latitude is beyond 90°. Give longitude first, then latitude.")
    return sites
