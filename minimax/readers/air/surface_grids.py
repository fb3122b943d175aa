"""A surface from the cells of a grid. Only those round the region are read, a band at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.rings import polygons_of
from minimax.model.air.cells import GridSurface, rounded
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.air.surface_levels import (
    are_levels,
    misses,
    named_choice,
    pollutant_in,
    stated_unit,
    surroundings,
    unit_in,
    which_one,
)
from minimax.readers.formats.files import stem
from minimax.readers.formats.geotiff import Tiff, open_tiff
from minimax.readers.formats.grid_parts import Grid
from minimax.readers.grids import (
    CHUNK,
    GridWindow,
    Layout,
    band_names,
    cells_in,
    chunks,
    in_squares,
    layout_of,
    refuse_picture,
    windows_round,
)
from minimax.readers.limits import MAX_SURFACE_CELLS, MAX_WINDOW_CELLS

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

#: A scattered region counts as filling at least one part in this many of its windows. Chosen, to
#: bound the memory.
SPARSEST = 20
#: The attributes that may say what a band or a variable holds, the likeliest first.
_DESCRIPTIONS = "long_name", "standard_name", "description", "pollutant", "species"


class Field(NamedTuple):
    """The bands of a dataset whose mean is the surface, and what else stands for "no data"."""

    grid: "DatasetReader"
    bands: Sequence[int]
    missing: Sequence[float] = ()

    def read(self, left: int, top: int, width: int, height: int) -> Floats:
        """The mean level in each cell of a window; NaN where it has none."""
        from rasterio.windows import Window

        grid, first = self.grid, self.bands[0] - 1
        scale, offset = grid.scales[first], grid.offsets[first]
        sums, counts = np.zeros((height, width)), np.zeros((height, width), np.int32)
        step = max(1, CHUNK // (width * height))
        for start in range(0, len(self.bands), step):
            bands = list(self.bands[start : start + step])
            window = Window(left, top, width, height)
            if isinstance(grid, Grid):
                raw = np.ma.stack([grid.read(band, window) for band in bands])
            else:
                raw = grid.read(bands, window=window, masked=True)
            with np.errstate(all="ignore"):
                values = raw.data.astype(float) * scale + offset
                known = are_levels(values) & ~np.ma.getmaskarray(raw)
                for missing in self.missing:
                    known &= ~np.isclose(raw.data, missing, rtol=1e-6, atol=0)
            sums += values.sum(axis=0, where=known)
            counts += known.sum(axis=0, dtype=np.int32)
        return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)

    def check_size(self, name: str, cells: int) -> None:
        if cells * len(self.bands) > MAX_WINDOW_CELLS:
            raise InputError(
                f"{name} has {len(self.bands):,} time steps of {cells:,} cells, and the limit is "
                f"{MAX_WINDOW_CELLS:,} values. Use its monthly or yearly mean."
            )


def labels_of(grid: "DatasetReader", band: int, *names: str) -> tuple[str, str]:
    """A band's pollutant and unit: by what it says, or else by its own and its file's names."""
    tags = {key.lower(): text for key, text in (grid.tags() | grid.tags(band)).items()}
    said = [names[0], *(tags.get(key, "") for key in _DESCRIPTIONS), *names[1:]]
    unit = grid.units[band - 1] or tags.get("units") or tags.get("unit") or ""
    return pollutant_in(*said), stated_unit(unit) or unit_in(*said)


def _blocks(field: Field, chunk: GridWindow, block: int, width: int) -> tuple[Ints, Floats, Ints]:
    """The blocks that a chunk's shape touches, on a grid that is `width` blocks wide.

    Each has a number, the sum of its levels, and the count of its cells with and without one.
    """
    from rasterio import Affine, features

    values = field.read(*chunk[:4])
    known = np.isfinite(values)
    sums, *counts = (
        in_squares(each, block).sum(axis=(1, 3)) for each in (np.nan_to_num(values), known, ~known)
    )
    coarse = Affine(block, 0, chunk.left, 0, block, chunk.top)
    touched = features.geometry_mask(
        polygons_of(chunk.shape), sums.shape, coarse, all_touched=True, invert=True
    )
    rows, columns = np.nonzero(touched)
    numbers = (rows + chunk.top // block) * width + columns + chunk.left // block
    return numbers, sums[touched], np.stack(counts, axis=-1)[touched]


def _in_whole_blocks(window: GridWindow, block: int, layout: Layout) -> GridWindow:
    left, top = window.left // block * block, window.top // block * block
    right = min(math.ceil((window.left + window.width) / block) * block, layout.width)
    bottom = min(math.ceil((window.top + window.height) / block) * block, layout.height)
    return GridWindow(left, top, right - left, bottom - top, window.shape)


def surface_of_field(name: str, field: Field, layout: Layout, region: Region) -> GridSurface:
    windows, _ = windows_round(name, surroundings(region), region, layout)
    field.check_size(name, cells_in(windows))
    cells = max(sum(window.shape.area for window in windows), cells_in(windows) / SPARSEST)
    block = math.ceil((cells / MAX_SURFACE_CELLS) ** 0.5)
    width = math.ceil(layout.width / block)
    pieces = [
        _blocks(field, chunk, block, width)
        for window in windows
        for chunk in chunks(_in_whole_blocks(window, block, layout), block)
    ]
    numbers, sums, counts = map(np.concatenate, zip(*pieces, strict=True))
    numbers, first = np.unique(numbers, return_index=True)  # Windows may overlap at 180°.
    sums, (known, unknown) = sums[first], counts[first].T
    if not known.any():
        raise misses(name, region)
    tally = Tally(layout.width * layout.height, "cell", "Pollution")
    tally = tally.less(tally.read - known.sum() - unknown.sum(), Reason.OUTSIDE)
    return GridSurface(
        region=region,
        notes=(Note(AirNote.SURFACE_IN_BLOCKS, count=block**2, noun="cell"),) if block > 1 else (),
        tally=tally.less(unknown.sum(), Reason.NO_DATA),
        levels=rounded(sums[known > 0] / known[known > 0]),
        numbers=numbers[known > 0],
        width=width,
        transform=np.reshape(tuple(layout.transform), (3, 3))[:2] * [block, block, 1],
        crs=layout.crs,
    )


def _chosen_band(name: str, grid: "DatasetReader", wanted: str | None) -> int:
    names = band_names(grid)
    if wanted is None and len(names) != 1:
        raise which_one(f"It is not clear which band of {name} has the concentrations.", names)
    if wanted is None:
        return 1
    if wanted not in names and wanted in map(str, range(1, len(names) + 1)):
        return int(wanted)
    return 1 + names.index(named_choice(wanted, names, "band"))


def surface_of_tiff(
    name: str, tiff: Tiff, source: Source, region: Region, wanted: str | None
) -> GridSurface:
    notes: list[Note] = []
    with open_tiff(name, tiff) as grid:
        refuse_picture(name, grid, "concentrations")
        band = _chosen_band(name, grid, wanted)
        layout = layout_of(name, grid, source, region, notes)
        surface = surface_of_field(name, Field(grid, [band]), layout, region)
        pollutant, unit = labels_of(grid, band, band_names(grid)[band - 1], stem(name))
    return replace(surface, pollutant=pollutant, unit=unit, notes=(*notes, *surface.notes))
