"""Cubes, beside grids and lattices. Medians of three seeds."""

from statistics import median

import minimax
from benchmarks.common import beside_plain_runs, median_and_worst, row

#: p, n, the radius to come within 1 % of, and the plain runs that the first release took. The
#: 6-cube with 48 is in the group `seeds`.
CASES = [
    (3, 31, 0.2626, 3.5),
    (3, 100, 0.1692, 6.7),
    (4, 45, 0.3796, 5.2),
    (4, 94, 0.3049, 2.5),
    (6, 96, 0.5670, 12.7),
    (8, 16, 1.0935, 5.0),
    (8, 32, 1.0308, 7.2),
    (10, 32, 1.2500, 9.6),
    (20, 64, 1.9685, 11.6),
]


def run() -> None:
    for p, n, known, before in CASES:
        designs, runs = beside_plain_runs(f"cube:{p}", n)
        radius = median(design.radius for design in designs)
        rival = minimax.design(f"cube:{p}", n, method="lattice").radius
        found = f"{median_and_worst(designs, '.4f', known)} in {runs:.1f} plain runs"
        met = radius <= 1.01 * known and runs <= before
        target = f"≤ {known:.4f} + 1 %, {before} runs"
        row(f"{p}-cube, {n}", f"{found}; our lattice {rival:.4f}", target, met)
