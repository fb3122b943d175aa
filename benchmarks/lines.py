"""Twenty sites along the roads of an invented network in Georgia, read from a GeoPackage."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import geopandas
import numpy as np
import shapely
from scipy.spatial import Delaunay

import minimax
from benchmarks.common import median_and_worst, peak_megabytes, plain_run, row, timed

SEGMENTS = 5000, 50_000
#: A larger network has more junctions and more km, and not just shorter segments.
SEGMENTS_TO_A_JUNCTION = 75


def network(segments: int) -> geopandas.GeoDataFrame:
    """Winding roads between random junctions, in about this many segments."""
    rng, georgia = np.random.default_rng(0), minimax.load_region("georgia")
    junctions = georgia.from_space(georgia.space.sample(segments // SEGMENTS_TO_A_JUNCTION, rng))
    triangles = Delaunay(junctions).simplices
    pairs = np.unique(np.sort(np.c_[triangles.ravel(), np.roll(triangles, 1, 1).ravel()]), axis=0)
    pieces = -(-segments // len(pairs))
    courses = np.linspace(junctions[pairs[:, 0]], junctions[pairs[:, 1]], pieces + 1, axis=1)
    courses[:, 1:-1] += rng.normal(0, 0.002, courses[:, 1:-1].shape)
    ends = np.stack([courses[:, :-1], courses[:, 1:]], axis=2).reshape(-1, 2, 2)[:segments]
    names = [f"Road {k // pieces}" for k in range(segments)]
    return geopandas.GeoDataFrame({"name": names}, geometry=shapely.linestrings(ends), crs=4326)


def _measure(roles: tuple[str, ...], paths: list[Path]) -> None:
    costs = []
    for segments, path in zip(SEGMENTS, paths, strict=True):
        given: dict[str, Any] = dict.fromkeys(roles, str(path))
        unit = plain_run()
        runs = [timed(partial(minimax.design, "georgia", 20, seed=k, **given)) for k in range(3)]
        costs.append(median(seconds for _, seconds in runs) / unit)
        radii = median_and_worst([design for design, _ in runs], ".2f")
        megabytes = peak_megabytes(f"minimax.design('georgia', 20, **{given!r})")
        row(
            f"{segments:,} segments as {' and '.join(roles)}",
            f"{radii} in {costs[-1]:.1f} plain runs, {megabytes:.0f} MB",
            "≤ 20 runs, 1,000 MB",
            costs[-1] <= 20 and megabytes <= 1000,
        )
    growth = costs[1] / costs[0]
    row("Ten times the segments", f"{growth:.1f} times the cost", "≤ 12", growth <= 12)


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"roads{segments}.gpkg") for segments in SEGMENTS]
        for segments, path in zip(SEGMENTS, paths, strict=True):
            network(segments).to_file(path)
        for roles in ("candidates",), ("cover",), ("candidates", "cover"):
            _measure(roles, paths)
