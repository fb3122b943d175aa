"""People from a grid. Only the cells round the region are read, a band of rows at a time."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import to_degrees
from minimax.geo.rings import polygons_of
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import ColumnNames, Source
from minimax.model.tally import Tally
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.geotiff import open_tiff
from minimax.readers.formats.netcdf import is_netcdf
from minimax.readers.grids import (
    FULL_COVER,
    GridWindow,
    Layout,
    affine,
    band_names,
    cells_in,
    chosen_grid,
    chunks,
    in_squares,
    layout_of,
    refuse_picture,
    windows_round,
)
from minimax.readers.limits import TOO_MANY_PEOPLE
from minimax.readers.people.densities import density_of, equal_area, says_count, spanned
from minimax.readers.people.spreading import as_few_points
from minimax.readers.people.totals import with_total_checked
from minimax.text import listing

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

#: A window is split or merged to between these numbers of points. Splitting lets the region's
#: border cut through cells. Both are chosen.
FEWEST_POINTS = 250_000
MOST_BLOCKS = 1_000_000
#: The metadata that may say what the values are.
_LABEL_TAGS = "units", "unit", "long_name", "standard_name"


class Gathered(NamedTuple):
    """Weighted points in columns and rows, and what became of the cells that were read."""

    points: Floats
    people: Floats
    cells: int
    cells_outside: int
    cells_unknown: int
    people_outside: float


def read_grid(
    contents: Contents, source: Source, region: Region, column: ColumnNames, per_km2: bool | None
) -> Population:
    """A region's people from a GeoTIFF. `layer` picks one of several grids, or a grid's band."""
    if source.where or source.columns or column:
        raise InputError(f"{contents.name} is a grid, with no columns to name or filter by.")
    if region.outline is None:
        raise InputError(f"A grid of people needs a map, which {region.name} is not.")
    name, band_name = chosen_grid(contents, source.layer)
    if is_netcdf(contents.grids[name]):
        raise InputError(
            f"{name} is a netCDF grid, which can be a pollution surface. "
            "A grid of people must be saved as a GeoTIFF."
        )
    notes: list[Note] = []
    with open_tiff(name, contents.grids[name]) as grid:
        band = _chosen_band(name, grid, band_name)
        labels = _labels(grid, band)
        if any(map(says_count, labels)):
            density = density_of(per_km2, [], "", region, notes)
        else:
            density = density_of(per_km2, labels, name, region, notes)
        layout = layout_of(name, grid, source, region, notes)
        windows, covered = windows_round(name, region.outline, region, layout)
        cells = cells_in(windows)
        split = math.ceil((FEWEST_POINTS / cells) ** 0.5)
        block = math.ceil((cells / MOST_BLOCKS) ** 0.5)
        pieces = [
            _gather(grid, band, chunk, split, block)
            for window in windows
            for chunk in chunks(window, block)
        ]
        points, values, read, outside, unknown, beyond = zip(*pieces, strict=True)
    places, people = np.vstack(points), np.concatenate(values)
    xy = affine(layout.transform, places)
    if covered < FULL_COVER:
        notes.append(Note(PeopleNote.GRID_TOO_SMALL, share=covered))
    if density:
        people = people * _cell_km2(places, 1 / split, layout, region) / density.unit.km2
        notes.append(density.note)
    mapped = region.to_map(to_degrees(layout.crs)(xy) if layout.crs else xy)
    tally = Tally(sum(read), "cell", "Population")
    tally = tally.less_outside(sum(outside), 0 if density else sum(beyond))
    tally = tally.less(sum(unknown), Reason.NO_DATA)
    kept = as_few_points(mapped, people, region)
    population = Population(*kept, (*notes, Note(PeopleNote.SPREAD_CELLS)), tally)

    def as_densities() -> float | None:
        if density:
            return None
        return float(_cell_km2(places[:: 1 + len(places) // 100], 1 / split, layout, region).mean())

    in_cells = people * (split / block) ** 2
    return with_total_checked(population, region, values=in_cells, as_densities=as_densities)


def _labels(grid: "DatasetReader", band: int) -> list[str]:
    """What a grid says of a band's values: first their unit, and then what they are."""
    tags = {key.lower(): text for key, text in (grid.tags() | grid.tags(band)).items()}
    said = grid.units[band - 1], grid.descriptions[band - 1], *map(tags.get, _LABEL_TAGS)
    return [text for text in said if text]


def _cell_km2(places: Floats, step: float, layout: Layout, region: Region) -> Floats:
    """The true area of a cell at each of some columns and rows, measured over a `step` of it."""
    assert layout.crs is not None
    degrees, project = to_degrees(layout.crs), equal_area(region)
    corner, across, down = (
        project(degrees(affine(layout.transform, places + step * np.array(offset))))
        for offset in ((-0.25, -0.25), (0.25, -0.25), (-0.25, 0.25))
    )
    return spanned(across - corner, down - corner) / (step / 2) ** 2


def _chosen_band(name: str, grid: "DatasetReader", wanted: str | None) -> int:
    refuse_picture(name, grid, "people")
    names = band_names(grid)
    for number, each in enumerate(names, 1):
        if wanted in (each, str(number)) or (wanted is None and len(names) == 1):
            return number
    raise InputError(
        f"Choose one of {name}'s bands as the layer: {listing(names)}.", "layer", names
    )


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
    squares = in_squares(values, block)
    by_column = squares.sum(axis=1, dtype=float)
    by_row = np.einsum("ibjc->ijb", squares)
    people = by_column.sum(axis=2)
    rows, columns = np.nonzero(people)
    people = people[rows, columns]
    offsets = np.arange(block) + 0.5
    x = columns * block + by_column[rows, columns] @ offsets / people
    y = rows * block + by_row[rows, columns] @ offsets / people
    return np.column_stack([x, y]), people
