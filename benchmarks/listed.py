"""Covering listed points, with plain Euclidean distance. Medians of three seeds.

Set MINIMAX_TSPLIB to a folder of Gerhard Reinelt's TSPLIB files, or those cases are skipped.
"""

import os
from pathlib import Path
from statistics import median

import numpy as np
import shapely

import minimax
from benchmarks.common import beside_plain_runs, median_and_worst, row
from minimax.arrays import Floats

#: The points, n, the best radius known, and the per cent by which it may be missed.
ANYWHERE = [
    ("pr439", 50, 468.542, 0.1),
    ("pr439", 100, 256.680, 0.1),
    ("pr1002", 100, 559.02, 1),
    ("rat783", 100, 20.334, 1),
]
ON_THE_POINTS = [("rl1323", 10, 3077.30), ("pcb3038", 50, 298.20), ("pcb3038", 100, 206.63)]


def cities(name: str) -> Floats:
    text = Path(os.environ["MINIMAX_TSPLIB"], f"{name}.tsp").read_text()
    numbers = text.split("NODE_COORD_SECTION")[1].removesuffix("EOF\n").split()
    return np.array(numbers, float).reshape(-1, 3)[:, 1:]


def _radius(designs: list[minimax.Design], known: float) -> tuple[float, str]:
    radius = median(design.radius for design in designs)
    proven = ", proven" if all(design.optimal for design in designs) else ""
    return radius, median_and_worst(designs, ",.3f", known) + proven


def tsplib() -> None:
    for name, n, known, allowed in ANYWHERE:
        points = cities(name)
        region = minimax.load_region(shapely.multipoints(points).envelope, crs="none")
        designs, runs = beside_plain_runs(region, n, cover=points)
        radius, found = _radius(designs, known)
        met = radius <= known * (1 + allowed / 100) and runs <= 15
        target = f"≤ {known} + {allowed} %, 15 runs"
        row(f"{name}, {n}, anywhere", f"{found} in {runs:.1f} plain runs", target, met)
    for name, n, known in ON_THE_POINTS:
        region = minimax.point_set(cities(name))
        designs = [minimax.design(region, n, effort="thorough", seed=seed) for seed in range(3)]
        radius, found = _radius(designs, known)
        found += f" in {median(design.seconds for design in designs):.0f} s"
        row(f"{name}, {n}, on the points", found, f"≤ {known:,} + 0.5 %", radius <= 1.005 * known)


def run() -> None:
    if "MINIMAX_TSPLIB" in os.environ:
        tsplib()
    georgia = minimax.load_region("georgia")
    points = np.random.default_rng(0).uniform([-85.7, 30.3], [-80.8, 35.1], (480_000, 2))
    designs, runs = beside_plain_runs(georgia, 20, cover=points[georgia.contains(points)][:240_000])
    found = f"{median_and_worst(designs, '.2f')} in {runs:.1f} plain runs"
    row("240,000 random points in Georgia, 20", found, "≤ 10 runs", runs <= 10)
