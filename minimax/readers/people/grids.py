"""People from a grid. Only the cells round the region are read, a band of rows at a time."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import DEGREES, parse_crs, stated_crs, to_degrees
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import polygons_of, valid
from minimax.model.note import Note
from minimax.model.note_kinds import Kind, Reason
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import ColumnNames, Source
from minimax.model.tally import Tally
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.files import stem
from minimax.readers.formats.geotiff import open_tiff
from minimax.readers.limits import MAX_WINDOW_CELLS, TOO_MANY_PEOPLE
from minimax.readers.people.spreading import as_few_points
from minimax.readers.points.placing import doubts_about, guess_crs
from minimax.readers.tables.coordinates import words
from minimax.text import listing

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

#: A window is split or merged to between these numbers of points. Splitting lets the region's
#: border cut through cells. Both are chosen.
FEWEST_POINTS = 250_000
MOST_BLOCKS = 1_000_000
#: The cells that are read at once. Chosen, to bound the memory.
CHUNK = 4_000_000
#: A grid that covers less than this share of the region gets a note. Chosen.
FULL_COVER = 0.99


class GridWindow(NamedTuple):
    """Some columns and rows of the grid, with the region's part there in the same units."""

    left: int
    top: int
    width: int
    height: int
    shape: shapely.Geometry


class Gathered(NamedTuple):
    """Weighted points in columns and rows, and what became of the cells that were read."""

    points: Floats
    people: Floats
    cells: int
    cells_outside: int
    cells_unknown: int
    people_outside: float


def read_grid(
    contents: Contents, source: Source, region: Region, column: ColumnNames
) -> Population:
    """A region's people from a GeoTIFF. `layer` picks one of several grids, or a grid's band."""
    if source.where or source.columns or column:
        raise InputError(f"{contents.name} is a grid, with no columns to name or filter by.")
    if region.outline is None:
        raise InputError(f"A grid of people needs a map, which {region.name} is not.")
    name, band_name = _chosen_grid(contents, source.layer)
    notes: list[Note] = []
    with open_tiff(name, contents.grids[name]) as grid:
        band = _chosen_band(name, grid, band_name)
        crs = _grid_crs(name, grid, source, region, notes)
        shapes = _in_cells(region, grid, crs)
        windows = [window for shape in shapes if (window := _window(shape, grid))]
        cells = sum(window.width * window.height for window in windows)
        if not cells:
            raise InputError(f"{name} does not reach {region.name}. Check the file and the region.")
        if cells > MAX_WINDOW_CELLS:
            raise InputError(
                f"{name} has {cells:,} cells round {region.name}, and the limit is "
                f"{MAX_WINDOW_CELLS:,}. Use a coarser grid, such as one of 1 km."
            )
        split = math.ceil((FEWEST_POINTS / cells) ** 0.5)
        block = math.ceil((cells / MOST_BLOCKS) ** 0.5)
        pieces = [
            _gather(grid, band, chunk, split, block)
            for window in windows
            for chunk in _chunks(window, block)
        ]
        points, people, read, outside, unknown, beyond = zip(*pieces, strict=True)
        xy = _affine(grid.transform, np.vstack(points))
    covered = sum(window.shape.area for window in windows) / sum(shape.area for shape in shapes)
    if covered < FULL_COVER:
        notes.append(Note(Kind.GRID_TOO_SMALL, share=covered))
    if {"density", "pd"} & set(words(stem(name))):
        notes.append(Note(Kind.MAY_BE_DENSITY, file=name))
    mapped = region.to_map(to_degrees(crs)(xy) if crs else xy)
    tally = Tally(sum(read), "cell", "Population").less_outside(sum(outside), sum(beyond))
    tally = tally.less(sum(unknown), Reason.NO_DATA)
    kept = as_few_points(mapped, np.concatenate(people), region)
    return Population(*kept, (*notes, Note(Kind.SPREAD_CELLS)), tally)


def _affine(transform: Sequence[float], xy: Floats) -> Floats:
    matrix = np.reshape(tuple(transform), (3, 3))
    return xy @ matrix[:2, :2].T + matrix[:2, 2]


def _chosen_grid(contents: Contents, layer: str | None) -> tuple[str, str | None]:
    """The file's name, and the layer again if it is left to name a band."""
    names = list(contents.grids)
    if named := [name for name in names if layer in (name, Path(name).name, stem(name))]:
        return named[0], None
    if len(names) > 1:
        message = f"There are {len(names)} grids. Choose one as the layer: {listing(names)}."
        raise InputError(message, "layer", names)
    return names[0], layer


def grid_layers(contents: Contents) -> list[str]:
    """What `layer` can choose among: several grids, or the bands of one."""
    if len(contents.grids) > 1:
        return list(contents.grids)
    with open_tiff(*next(iter(contents.grids.items()))) as grid:
        return _band_names(grid)


def _band_names(grid: "DatasetReader") -> list[str]:
    return [name or str(number) for number, name in enumerate(grid.descriptions, 1)]


def _chosen_band(name: str, grid: "DatasetReader", wanted: str | None) -> int:
    names = _band_names(grid)
    if grid.colorinterp[0].name in ("red", "palette") or "complex" in grid.dtypes[0]:
        raise InputError(
            f"{name} seems to be a picture, not a grid of people. Choose another file."
        )
    for number, each in enumerate(names, 1):
        if wanted in (each, str(number)) or (wanted is None and len(names) == 1):
            return number
    raise InputError(
        f"Choose one of {name}'s bands as the layer: {listing(names)}.", "layer", names
    )


def _grid_crs(
    name: str, grid: "DatasetReader", source: Source, region: Region, notes: list[Note]
) -> pyproj.CRS | None:
    if grid.transform.is_identity or grid.transform.is_degenerate:
        raise InputError(f"{name} does not say where it lies. Export it as a GeoTIFF that does.")
    if not region.on_earth:
        return None
    given = None if source.crs is None else parse_crs(source.crs)
    corners = np.reshape(grid.bounds, (2, 2))
    centre = corners.mean(axis=0, keepdims=True)
    if given:
        notes += doubts_about(given, centre, given=True)
    crs = given or stated_crs(grid.crs and grid.crs.to_wkt(version="WKT2_2019"))
    if crs is None and np.all(np.abs(corners) <= [361, 91]):
        notes.append(Note(Kind.DEGREES_ASSUMED))
        return pyproj.CRS(DEGREES)
    return crs or guess_crs(centre, region, notes)


def _in_cells(
    region: Region, grid: "DatasetReader", crs: pyproj.CRS | None
) -> list[shapely.Geometry]:
    """The region in the grid's columns and rows. Either side of 180° is a shape of its own."""
    shape = region.shape_from_map(region.outline)
    west, _, east, _ = shape.bounds
    halves = [shapely.box(-180, -90, 0, 90), shapely.box(0, -90, 180, 90)]
    wraps = crs is not None and crs.is_geographic and grid.bounds.right > 181  # 0° to 360°
    parted = region.on_earth and (east - west > 180 or (wraps and west < 0 < east))
    shapes = []
    for side in [shape & half for half in halves] if parted else [shape]:
        if not side.area:
            continue
        side = coarse_edges(shapely.MultiPolygon(polygons_of(side)))
        xy = shapely.get_coordinates(side)
        if crs is not None:
            to_grid = pyproj.Transformer.from_crs("OGC:CRS84", crs, always_xy=True)
            xy = np.column_stack(to_grid.transform(*xy.T))
        if wraps and xy[:, 0].min() < min(0, grid.bounds.left) and xy[:, 0].max() <= 0:
            xy[:, 0] += 360
        if np.isfinite(xy).all():
            cells = _affine(~grid.transform, xy)
            shapes.append(valid(shapely.set_coordinates(side, cells)))
    return shapes


def _window(shape: shapely.Geometry, grid: "DatasetReader") -> GridWindow | None:
    shape = shapely.MultiPolygon(polygons_of(shape & shapely.box(0, 0, grid.width, grid.height)))
    if not shape.area:
        return None
    left, top = map(math.floor, shape.bounds[:2])
    right, bottom = map(math.ceil, shape.bounds[2:])
    return GridWindow(left, top, right - left, bottom - top, shape)


def _chunks(window: GridWindow, block: int) -> Iterator[GridWindow]:
    """Bands of whole blocks across the window, each with its own part of the shape."""
    rows = block * max(1, CHUNK // (window.width * block))
    for top in range(window.top, window.top + window.height, rows):
        height = min(rows, window.top + window.height - top)
        part = shapely.clip_by_rect(
            window.shape, window.left - 1, top - 1, window.left + window.width + 1, top + height + 1
        )
        if part.area:
            yield GridWindow(window.left, top, window.width, height, part)


def _gather(
    grid: "DatasetReader", band: int, chunk: GridWindow, split: int, block: int
) -> Gathered:
    """Read a chunk's people as points.

    Each cell is cut into `split` parts each way, or each square of `block` cells becomes one point.
    """
    from rasterio import Affine, features, windows

    left, top, width, height, shape = chunk
    raw = grid.read(band, window=windows.Window(left, top, width, height))
    with np.errstate(all="ignore"):
        values = raw.astype(np.float32) * grid.scales[band - 1] + grid.offsets[band - 1]
        known = (values >= 0) & (values < TOO_MANY_PEOPLE) & (raw != grid.nodatavals[band - 1])
    fine = Affine(1 / split, 0, left, 0, 1 / split, top)
    inside = features.geometry_mask(
        polygons_of(shape), (height * split, width * split), fine, invert=True
    )
    touched = inside if split == 1 else inside.reshape(height, split, width, split).any(axis=(1, 3))
    total = values.sum(where=known, dtype=float)
    values = np.where(known & touched, values, np.float32(0))
    if split > 1:
        values = np.kron(values, np.full((split, split), split**-2.0)) * inside
    xy, people = _block_centres(values, block)
    counts = raw.size, int(np.count_nonzero(~touched)), int(np.count_nonzero(touched & ~known))
    return Gathered(xy / split + [left, top], people, *counts, float(total - people.sum()))


def _block_centres(values: np.ndarray, block: int) -> tuple[Floats, Floats]:
    """The centre of weight and the sum of each square of `block` cells each way that has people."""
    padded = np.pad(values, [(0, -size % block) for size in values.shape])
    squares = padded.reshape(len(padded) // block, block, -1, block)
    by_column = squares.sum(axis=1, dtype=float)
    by_row = np.einsum("ibjc->ijb", squares)
    people = by_column.sum(axis=2)
    rows, columns = np.nonzero(people)
    people = people[rows, columns]
    offsets = np.arange(block) + 0.5
    x = columns * block + by_column[rows, columns] @ offsets / people
    y = rows * block + by_row[rows, columns] @ offsets / people
    return np.column_stack([x, y]), people
