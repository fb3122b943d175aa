"""A pollution surface in a plan: the cells in and round the region, as they were read."""

from typing import Any

import numpy as np
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE, parse_crs
from minimax.geo.rings import exploded
from minimax.model.air.cells import AreaSurface, CellSurface, GridSurface, PointSurface
from minimax.model.air.surface import Surface
from minimax.model.note import Notes
from minimax.model.region import Region
from minimax.model.tally import Tally
from minimax.plan_file.formats import Content
from minimax.plan_file.packing import pack, unpack
from minimax.readers.air.surface_levels import LONGEST_NAME, TOO_HIGH
from minimax.readers.limits import MAX_ROWS, MAX_VERTICES

#: The level that stands for a gap.
GAP = -1


def write_surface(surface: Surface) -> Content:
    if isinstance(surface, GridSurface):
        cells = {
            "kind": "grid",
            "numbers": pack(surface.numbers),
            "width": surface.width,
            "transform": surface.transform.tolist(),
            "crs": surface.crs.to_wkt() if surface.crs else None,
        }
    elif isinstance(surface, PointSurface):
        places = pack(surface.coordinates.T)
        cells = {"kind": "points", "coordinates": places, "reach": surface.reach}
    elif isinstance(surface, AreaSurface):
        polygons, area = exploded(surface.shapes)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        owners = [pack(np.bincount(each)) for each in (ring, polygon, area)]
        cells = {"kind": "areas", "coordinates": pack(xy.T), "counts": owners}
    else:
        raise InputError("A plan cannot hold this kind of surface. Read it from a file.")
    levels = pack(np.nan_to_num(surface.levels, nan=GAP))
    return {"pollutant": surface.pollutant, "unit": surface.unit, "levels": levels, **cells}


def _coordinates(content: Content, region: Region) -> Floats:
    xy = unpack(content["coordinates"], 4 * MAX_VERTICES).reshape(2, -1).T
    if not np.all(np.abs(xy) <= ([360, 90] if region.on_earth else MAX_COORDINATE)):
        raise ValueError("the surface has impossible coordinates")
    return xy


def _owners(counts: Content, total: int) -> Ints:
    """Which whole each of `total` parts belongs to, from the number of parts in each whole."""
    sizes = unpack(counts, total).astype(int)
    if np.any((sizes < 1) | (sizes > total)) or sizes.sum() != total:
        raise ValueError("the surface's areas do not fit their coordinates")
    return np.repeat(np.arange(len(sizes)), sizes)


def _read_areas(content: Content, **common: Any) -> tuple[CellSurface, int]:
    shapes = _coordinates(content, common["region"])
    builders = shapely.linearrings, shapely.polygons, shapely.multipolygons
    for build, counts in zip(builders, content["counts"], strict=True):
        shapes = build(shapes, indices=_owners(counts, len(shapes)))
    return AreaSurface(shapes=shapes, **common), len(shapes)


def _read_points(content: Content, **common: Any) -> tuple[CellSurface, int]:
    xy, reach = _coordinates(content, common["region"]), float(content["reach"])
    if not 0 < reach < MAX_COORDINATE:
        raise ValueError("the surface's points have no reach")
    return PointSurface(coordinates=xy, reach=reach, **common), len(xy)


def _read_grid(content: Content, **common: Any) -> tuple[CellSurface, int]:
    numbers, width = unpack(content["numbers"], MAX_ROWS), int(content["width"])
    transform = np.array(content["transform"], float).reshape(2, 3)
    crs = None if content["crs"] is None else parse_crs(content["crs"])
    in_order = np.all(np.diff(numbers, prepend=-1) >= 1) and np.all(numbers < 2**53)
    placed = np.all(np.abs(transform) < MAX_COORDINATE) and np.linalg.det(transform[:, :2])
    if not (in_order and placed and 0 < width < 2**31 and bool(crs) == common["region"].on_earth):
        raise ValueError("the surface's grid is impossible")
    cells = numbers.astype(np.int64)
    surface = GridSurface(numbers=cells, width=width, transform=transform, crs=crs, **common)
    return surface, len(cells)


def read_surface(content: Content, region: Region, notes: Notes, tally: Tally | None) -> Surface:
    levels = unpack(content["levels"], MAX_ROWS)
    gaps = (levels == GAP) & (content["kind"] == "points")
    if gaps.all() or not np.all(gaps | ((levels >= 0) & (levels < TOO_HIGH))):
        raise ValueError("the surface has impossible levels")
    read = {"grid": _read_grid, "points": _read_points, "areas": _read_areas}[content["kind"]]
    surface, cells = read(
        content,
        region=region,
        pollutant=str(content["pollutant"])[:LONGEST_NAME],
        unit=str(content["unit"])[:LONGEST_NAME],
        notes=notes,
        tally=tally,
        levels=np.where(gaps, np.nan, levels),
    )
    if cells != len(levels):
        raise ValueError("the surface needs a level for each cell")
    if region.outline is None or not surface.reaches_region:
        raise ValueError("the surface is not in the region")
    return surface
