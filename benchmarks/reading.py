"""People from a grid of a thousand million cells, and from very many areas."""

import tempfile
import time
from pathlib import Path
from statistics import median

import geopandas
import numpy as np
import rasterio
import shapely
from rasterio.windows import Window

import minimax
from benchmarks.common import peak_megabytes, plain_run, row
from minimax.readers.people.read import read_population

#: The grid's cells are 3 arc-seconds, as WorldPop's are, and it lies round Georgia.
WIDTH, HEIGHT, STEP, WEST, NORTH, TILE = 40_960, 24_576, 1 / 1200, -100, 45, 512


def write_grid(path: Path) -> None:
    """Every tile has the same skewed counts, with two cells in five empty."""
    rng = np.random.default_rng(0)
    tile = rng.lognormal(0, 1.5, (TILE, TILE)).round() * (rng.random((TILE, TILE)) > 0.4)
    band = np.tile(tile.astype("float32"), WIDTH // TILE)
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(STEP, 0, WEST, 0, -STEP, NORTH)}
    storage = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "bigtiff": "yes"}
    packing = {"compress": "deflate", "zlevel": 1, "num_threads": "all_cpus"}
    with rasterio.open(
        path, "w", "GTiff", WIDTH, HEIGHT, 1, dtype="float32", **place, **storage, **packing
    ) as grid:
        for top in range(0, HEIGHT, TILE):
            grid.write(band, 1, window=Window(0, top, WIDTH, TILE))


def seconds_to_read(path: Path, region: minimax.Region) -> float:
    began = time.perf_counter()
    read_population(minimax.Source(path), region)
    return time.perf_counter() - began


def ratio_row(case: str, small: float, large: float) -> None:
    found = f"{large / small:.1f} times ({small:.2f} s and {large:.2f} s)"
    row(case, found, "≤ 12 times", large <= 12 * small)


def grids(path: Path, georgia: minimax.Region) -> None:
    write_grid(path)
    plain = plain_run()
    seconds = median(seconds_to_read(path, georgia) for _ in range(3))
    found = f"{seconds / plain:.1f} plain runs ({seconds:.2f} s)"
    row("Georgia from a grid of 10⁹ cells", found, "< 10 plain runs", seconds < 10 * plain)
    peak = peak_megabytes(
        f"minimax.service(minimax.evaluate('georgia', [[-83, 32]]), {str(path)!r})"
    )
    row("The same: memory", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000)

    def square(side: float) -> minimax.Region:
        return minimax.load_region(shapely.box(-90, 28, -90 + side, 28 + side), crs=4326)

    small, large = (seconds_to_read(path, square(side)) for side in (3, 3 * 10**0.5))
    ratio_row("130 million cells beside 13 million", small, large)
    everything, began = (
        minimax.load_region(shapely.box(-101, 24, -65, 46), crs=4326),
        time.perf_counter(),
    )
    try:
        seconds_to_read(path, everything)
    except minimax.InputError:
        row("The whole grid, past the limit", f"refused in {time.perf_counter() - began:.2f} s")
    else:
        row("The whole grid, past the limit", "read", "refused", False)


def areas(path: Path, georgia: minimax.Region) -> None:
    """Voronoi cells stand for census blocks. Some cross the border, and some lie beyond it."""
    times, frame = [], shapely.box(-85.7, 30.3, -80.8, 35.1)
    for count in 20_000, 200_000:
        centres = np.random.default_rng(0).uniform(frame.bounds[:2], frame.bounds[2:], (count, 2))
        cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(centres)))
        cells = shapely.clip_by_rect(cells, *frame.bounds)
        geopandas.GeoDataFrame({"people": np.full(count, 50)}, geometry=cells, crs=4326).to_file(
            path
        )
        times.append(seconds_to_read(path, georgia))
    ratio_row("200,000 areas beside 20,000", *times)


def run() -> None:
    georgia = minimax.load_region("georgia")
    with tempfile.TemporaryDirectory() as folder:
        grids(Path(folder, "people.tif"), georgia)
        areas(Path(folder, "people.gpkg"), georgia)
