"""What grids of people and of pollution share: their bands, and which cells lie round a region."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyproj
import shapely
import shapely.affinity

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import DEGREES, MAX_COORDINATE, from_degrees, parse_crs, stated_crs, turn_of
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import polygons_of, valid
from minimax.model.note import Note
from minimax.model.note_kinds import CoordinateNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.files import stem
from minimax.readers.formats.geotiff import open_tiff
from minimax.readers.formats.grid_parts import Grid
from minimax.readers.formats.netcdf import is_netcdf
from minimax.readers.limits import MAX_WINDOW_CELLS
from minimax.readers.points.placing import doubts_about, placement_of
from minimax.text import listing

if TYPE_CHECKING:
    from rasterio import Affine
    from rasterio.io import DatasetReader

#: The cells that are read at once. Chosen, to bound the memory.
CHUNK = 4_000_000
#: A grid that covers less than this share of the region gets a note. Chosen.
FULL_COVER = 0.99
#: A grid's coordinate system is tested on this many points each way. Chosen.
SAMPLE_SIDE = 13


class Layout(NamedTuple):
    """Where a grid's cells lie. Its `crs` is None off Earth."""

    transform: "Affine"
    width: int
    height: int
    crs: pyproj.CRS | None

    @property
    def corners(self) -> Floats:
        return affine(self.transform, np.array([[0, 0], [1, 0], [0, 1], [1, 1]]) * self[1:3])


class GridWindow(NamedTuple):
    """Some columns and rows of the grid, with the region's part there in the same units."""

    left: int
    top: int
    width: int
    height: int
    shape: shapely.Geometry


def affine(transform: Sequence[float], xy: np.ndarray) -> Floats:
    matrix = np.reshape(tuple(transform), (3, 3))
    return xy @ matrix[:2, :2].T + matrix[:2, 2]


def chosen_grid(contents: Contents, layer: str | None) -> tuple[str, str | None]:
    """The file's name, and the layer again if it is left to name a band."""
    names = list(contents.grids)
    if named := [name for name in names if layer in (name, Path(name).name, stem(name))]:
        return named[0], None
    if len(names) > 1:
        message = f"There are {len(names)} grids. Choose one as the layer: {listing(names)}."
        raise InputError(message, "layer", names)
    return names[0], layer


def grid_layers(contents: Contents) -> list[str]:
    """What `layer` can choose among: several grids, or the bands of one GeoTIFF."""
    name, data = next(iter(contents.grids.items()))
    if len(contents.grids) > 1 or is_netcdf(data):
        return list(contents.grids)
    with open_tiff(name, data) as grid:
        return band_names(grid)


def band_names(grid: "DatasetReader") -> list[str]:
    return [name or str(number) for number, name in enumerate(grid.descriptions, 1)]


def refuse_picture(name: str, grid: "DatasetReader", of: str) -> None:
    if grid.colorinterp[0].name in ("red", "palette") or "complex" in grid.dtypes[0]:
        raise InputError(f"{name} seems to be a picture, not a grid of {of}. Choose another file.")


def own_crs(grid: "DatasetReader") -> pyproj.CRS | None:
    if isinstance(grid, Grid):
        return grid.crs
    return stated_crs(grid.crs and grid.crs.to_wkt(version="WKT2_2019"))


def _spread_over(grid: "DatasetReader") -> Floats:
    steps = (np.arange(SAMPLE_SIDE) + 0.5) / SAMPLE_SIDE
    lattice = np.reshape(np.meshgrid(steps * grid.width, steps * grid.height), (2, -1)).T
    return affine(grid.transform, lattice)


def grid_points(contents: Contents, layer: str | None) -> Floats:
    """Some points all over the chosen grid, in its own coordinates."""
    name, _ = chosen_grid(contents, layer)
    with open_tiff(name, contents.grids[name]) as grid:
        return _spread_over(grid)


def layout_of(
    name: str, grid: "DatasetReader", source: Source, region: Region, notes: list[Note]
) -> Layout:
    """A grid's layout: in the given coordinate system, or else its own, or else a likely one."""
    is_sane = np.all(np.abs(tuple(grid.transform)) < MAX_COORDINATE)
    if not is_sane or grid.transform.is_identity or grid.transform.is_degenerate:
        raise InputError(f"{name} does not say where it lies. Export it as a GeoTIFF that does.")
    layout = Layout(grid.transform, grid.width, grid.height, None)
    if not region.on_earth:
        return layout
    given = None if source.crs is None else parse_crs(source.crs)
    centre = layout.corners.mean(axis=0, keepdims=True)
    if given:
        notes += doubts_about(given, centre, given=True)
        return layout._replace(crs=given)
    crs = own_crs(grid)
    if crs is None and np.all(np.abs(layout.corners) <= [361, 91]):
        notes.append(Note(CoordinateNote.DEGREES_ASSUMED))
        return layout._replace(crs=pyproj.CRS(DEGREES))
    placement = placement_of(_spread_over(grid), crs, region, notes, in_order=True)
    return layout._replace(crs=placement.crs or pyproj.CRS(DEGREES))


def _in_cells(area: shapely.Geometry, region: Region, layout: Layout) -> list[shapely.Geometry]:
    """An area of the map in the grid's columns and rows, parted at 180° and at the grid's seam."""
    shape, crs = region.shape_from_map(area), layout.crs
    west, _, east, _ = shape.bounds
    halves = [shapely.box(-180, -90, 0, 90), shapely.box(0, -90, 180, 90)]
    parted = region.on_earth and east - west > 180
    shapes = []
    for side in [shape & half for half in halves] if parted else [shape]:
        if not side.area:
            continue
        side = coarse_edges(shapely.MultiPolygon(polygons_of(side)))
        if crs is not None:
            side = shapely.transform(side, from_degrees(crs))
        if not np.isfinite(shapely.get_coordinates(side)).all():
            continue
        if crs is not None and (turn := turn_of(crs)):
            shapes += _east_of(layout.corners[:, 0].min(), valid(side), turn)
        else:
            shapes.append(side)
    return [valid(shapely.transform(x, lambda xy: affine(~layout.transform, xy))) for x in shapes]


def _east_of(west: float, shape: shapely.Geometry, turn: float) -> list[shapely.Geometry]:
    """A shape's parts in the turn of the Earth that starts at some x, as in 0° to 360°."""
    first, last = (math.floor((x - west) / turn) for x in shape.bounds[::2])
    whole = shapely.box(west, -turn, west + turn, turn)
    parts = []
    for turns in range(first, last + 1):
        moved = shapely.affinity.translate(shape, -turn * turns)
        parts.append(moved if first == last else moved & whole)
    return parts


def _window(shape: shapely.Geometry, layout: Layout) -> GridWindow | None:
    whole = shapely.box(0, 0, layout.width, layout.height)
    shape = shapely.MultiPolygon(polygons_of(shape & whole))
    if not shape.area:
        return None
    left, top = map(math.floor, shape.bounds[:2])
    right, bottom = map(math.ceil, shape.bounds[2:])
    return GridWindow(left, top, right - left, bottom - top, shape)


def windows_round(
    name: str, area: shapely.Geometry, region: Region, layout: Layout
) -> tuple[list[GridWindow], float]:
    """The windows that hold an area of a region's map, and the share of it that they cover."""
    shapes = _in_cells(area, region, layout)
    windows = [window for shape in shapes if (window := _window(shape, layout))]
    if not windows:
        raise InputError(f"{name} does not reach {region.name}. Check the file and the region.")
    if (cells := cells_in(windows)) > MAX_WINDOW_CELLS:
        raise InputError(
            f"{name} has {cells:,} cells round {region.name}, and the limit is "
            f"{MAX_WINDOW_CELLS:,}. Use a coarser grid, such as one of 1 km."
        )
    return windows, sum(x.shape.area for x in windows) / sum(shape.area for shape in shapes)


def cells_in(windows: Sequence[GridWindow]) -> int:
    return sum(window.width * window.height for window in windows)


def chunks(window: GridWindow, block: int) -> Iterator[GridWindow]:
    """Bands of whole blocks across the window, each with its own part of the shape."""
    rows = block * max(1, CHUNK // (window.width * block))
    for top in range(window.top, window.top + window.height, rows):
        height = min(rows, window.top + window.height - top)
        part = shapely.clip_by_rect(
            window.shape, window.left - 1, top - 1, window.left + window.width + 1, top + height + 1
        )
        if part.area:
            yield GridWindow(window.left, top, window.width, height, part)


def in_squares(values: np.ndarray, block: int) -> np.ndarray:
    """Cells by block row, row within it, block column and column within it; padded with zeros."""
    padded = np.pad(values, [(0, -size % block) for size in values.shape])
    return padded.reshape(len(padded) // block, block, -1, block)
