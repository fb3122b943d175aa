"""Planning questions. It needs the `benchmark` extra, for spopt.

To measure with real stations and county centres, set MINIMAX_STATIONS to the EPA's
annual_conc_by_monitor_2020.csv (Georgia's rows), and MINIMAX_CENTRES to the Census Bureau's
CenPop2020_Mean_CO13.txt. Otherwise the first is skipped, and the counties' centroids stand in.
"""

import os
import time
from statistics import median

import numpy as np
import pulp
import shapely
from spopt.locate import PCenter

import minimax
from benchmarks.common import median_and_worst, row, seeds
from minimax.analysis import whatif
from minimax.arrays import Floats
from minimax.atlas import catalogue
from minimax.model.source import Source
from minimax.readers.points.read import read_points


def county_centres(georgia: minimax.Region) -> Floats:
    if path := os.environ.get("MINIMAX_CENTRES"):
        return read_points(Source(path), georgia).coordinates
    counties = [x.outlines[0] for x in catalogue.entries() if x.key.endswith("county-georgia")]
    return shapely.get_coordinates(shapely.centroid(counties))


def run() -> None:
    georgia = minimax.load_region("georgia")
    if path := os.environ.get("MINIMAX_STATIONS"):
        for n, known in (1, 110.83), (5, 78.69), (10, 68.12):
            designs = seeds(georgia, n, existing=path, existing_where="Parameter Code=88101")
            radius = median(design.radius for design in designs)
            case = f"{len(designs[0].existing)} PM2.5 stations and {n} new"
            found = median_and_worst(designs, ".2f")
            row(case, found, f"≤ {known} km + 0.5 %", radius <= 1.005 * known)

    design = minimax.design(georgia, radius=50)
    found = f"{len(design.sites)} ({design.radius:.2f} km, {design.seconds:.1f} s)"
    row("Fewest stations for 50 km", found, "≤ 28", len(design.sites) <= 28)

    centres = county_centres(georgia)
    design = minimax.design(georgia, 10, candidates=centres, cover=centres)
    began = time.perf_counter()
    model = PCenter.from_cost_matrix(georgia.distance(centres[:, None], centres), 10)
    optimum = model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()
    rival = time.perf_counter() - began
    same = bool(design.optimal) and abs(design.radius / optimum - 1) < 1e-4
    found = f"{design.radius:.3f} km, {'proven' if design.optimal else 'not proven'}"
    row("10 of 159 county centres", found, f"spopt's {optimum:.3f} km", same)
    speed = f"{rival / design.seconds:.0f} times ({design.seconds:.2f} s and {rival:.0f} s)"
    row("Speed beside spopt's `PCenter`", speed, "≥ 50 times", rival >= 50 * design.seconds)

    candidates = georgia.from_space(georgia.space.sample(2000, np.random.default_rng(0)))
    plain, design = minimax.design(georgia, 30), minimax.design(georgia, 30, candidates=candidates)
    ratio = design.seconds / plain.seconds
    found = f"{ratio:.1f} times ({design.seconds:.1f} s, {design.radius:.2f} km)"
    row("30 of 2,000 candidates: time beside a plain run", found, "≤ 10 times", ratio <= 10)

    design, times = minimax.design(georgia, 100, effort="quick"), []
    for point in candidates[:20]:
        began = time.perf_counter()
        whatif.move(design, 0, point)
        times.append(1000 * (time.perf_counter() - began))
    row("Moving one of 100 stations", f"{median(times):.1f} ms", "< 100 ms", median(times) < 100)
