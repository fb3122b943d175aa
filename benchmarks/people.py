"""Goals about people, zones and closures. It needs the `benchmark` extra, for spopt.

The targets are for real files. Set MINIMAX_STATIONS and MINIMAX_CENTRES as `planning.py` says,
MINIMAX_TRACTS to Georgia's rows of the Census Bureau's 2020 centres of population by tract, and
MINIMAX_ZONES to a layer of zones.
"""

import os
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import geopandas
import numpy as np
import pulp
import shapely
from spopt.locate import MCLP, PMedian

import minimax
from benchmarks.common import SEEDS, median_and_worst, plain_run, row, seeds, timed
from minimax.geo.frames import WGS84
from minimax.model.brief import Brief
from minimax.readers.inputs import read_brief

FILES = "STATIONS", "CENTRES", "TRACTS", "ZONES"
MEANS = {
    20: ((63, 26.16), (66, 23.75), (75, 21.65), (90, 20.90), (None, 20.74)),
    5: ((80, 21.77), (87, 21.63), (100, 21.49), (None, 20.46)),
}
WITHIN = (5, 10, 4_318_018), (50, 4, 3_181_048), (20, 10, 4_964_698)


def mean_of(design: minimax.Design) -> float:
    return minimax.service(design).mean_distance or 0.0


def people_near(design: minimax.Design) -> int:
    served = minimax.service(design)
    return round((served.people or 0) * (served.share_within or 0))


def runs(designs: list[minimax.Design], plain: float) -> float:
    return median(design.seconds for design in designs) / plain


def proof_of(designs: list[minimax.Design]) -> str:
    proven = all(design.optimal for design in designs)
    return f"{'proven' if proven else 'not proven'}, in {runs(designs, 1):.1f} s"


def title(brief: Brief, n: int) -> str:
    return f"Today and {n}" if brief.existing else f"{n} stations"


def means(briefs: dict[int, Brief], plain: float) -> None:
    for n, cases in MEANS.items():
        for limit, known in cases:
            designs = seeds(briefs[n], n, goal="mean", max_radius=limit)
            mean, took = median(map(mean_of, designs)), runs(designs, plain)
            kept = all(design.radius <= (limit or np.inf) for design in designs)
            case = f"{title(briefs[n], n)}, {f'limit {limit} km' if limit else 'no limit'}"
            met = kept and mean <= 1.01 * known and took <= 5
            worst = max(map(mean_of, designs))
            row(
                case,
                f"{mean:.2f} km (worst seed {worst:.2f}) in {took:.1f} plain runs",
                f"≤ {known:.2f} km + 1 %, 5 runs",
                met,
            )
    curves = [timed(partial(minimax.tradeoff, briefs[20], 20, seed=seed)) for seed in SEEDS]
    took, count = (
        median(seconds for _, seconds in curves) / plain,
        min(len(c.designs) for c, _ in curves),
    )
    row("The curve for 20", f"{count} designs in {took:.1f} plain runs", "≤ 20 runs", took <= 20)


def within(briefs: dict[int, Brief], tracts: str, plain: float) -> None:
    for n, distance, known in WITHIN:
        case, options = (
            f"{title(briefs[n], n)}, within {distance} km",
            {"goal": "within", "within": distance},
        )
        designs = seeds(briefs[n], n, **options)
        near, took = median(map(people_near, designs)), runs(designs, plain)
        least = min(map(people_near, designs))
        found = f"{near:,} ({near / known - 1:+.1%}; worst seed {least:,}) in {took:.1f} plain runs"
        row(case, found, f"≥ {known:,} − 0.5 %, 10 runs", near >= 0.995 * known and took <= 10)
        designs = seeds(briefs[n], n, candidates=tracts, **options)
        near = median(map(people_near, designs))
        found = f"{near:,}, {proof_of(designs)}"
        row("The same, among the tracts", found, f"≥ {known:,}", near >= known)


def counties(path: str) -> None:
    brief = read_brief("georgia", {"population": path, "candidates": path})
    assert brief.population is not None
    centres, people = brief.population.coordinates, brief.population.people
    apart, solver = brief.region.distance(centres[:, None], centres), pulp.HiGHS(msg=False)

    def rival(model: Callable[[], Any]) -> tuple[float, float]:
        solved, seconds = timed(lambda: model().solve(solver, results=False))
        return solved.problem.objective.value(), seconds

    for n in 10, 20:
        designs = seeds(brief, n, goal="mean")
        total, seconds = rival(partial(PMedian.from_cost_matrix, apart, people, n))
        mean, best, took = median(map(mean_of, designs)), total / people.sum(), runs(designs, 1)
        found = (
            f"{mean:.3f} km, {seconds / took:.0f} times as fast ({took:.2f} s and {seconds:.1f} s)"
        )
        met = (
            all(d.optimal for d in designs) and abs(mean / best - 1) < 1e-6 and seconds >= 10 * took
        )
        row(
            f"{n} of 159 counties, beside `PMedian`", found, f"{best:.3f} km, proven, 10 times", met
        )
    designs = seeds(brief, 10, goal="within", within=40)
    best, seconds = rival(partial(MCLP.from_cost_matrix, apart, people, 40, 10))
    near = median(map(people_near, designs))
    found = f"{near:,} ({runs(designs, 1):.2f} s and {seconds:.2f} s)"
    row("10 of them within 40 km, beside `MCLP`", found, f"{best:,.0f}", near == round(best))


def keeps_zones(design: minimax.Design, path: str) -> bool:
    """By pyproj's distances from points 100 m apart on each zone's edge and on a grid inside it."""
    for zone in geopandas.read_file(path).itertuples():
        shape, (west, south, east, north) = zone.geometry, zone.geometry.bounds
        grid = np.reshape(
            np.meshgrid(np.arange(west, east, 3e-3), np.arange(south, north, 3e-3)), (2, -1)
        )
        edge = shapely.get_coordinates(shapely.segmentize(shape, 1e-3))
        points = np.vstack([edge, grid.T[shapely.contains_xy(shape, *grid)]])
        radius = WGS84.inv(
            *np.repeat(points, len(design.sites), 0).T, *np.tile(design.sites, (len(points), 1)).T
        )[2]
        too_far = radius.reshape(len(points), -1).min(axis=1).max() / 1000 > zone.max_distance
        if too_far or shapely.contains_xy(shape, *design.sites.T).sum() < zone.min_stations:
            return False
    return True


def rules(today: Brief, zones: str) -> None:
    designs = seeds("georgia", 30, zones=zones)
    radius, kept = median(d.radius for d in designs), all(keeps_zones(d, zones) for d in designs)
    found = f"{median_and_worst(designs, '.2f')} in {runs(designs, 1):.1f} s"
    row("Zones, 30 stations", found, "≤ 66.2 km, rules kept", kept and radius <= 66.2)
    designs = [minimax.design("georgia", radius=75, zones=zones, seed=seed) for seed in SEEDS]
    count, kept = median(len(d.sites) for d in designs), all(keeps_zones(d, zones) for d in designs)
    found = f"{count} in {runs(designs, 1):.0f} s"
    row("Zones, the fewest for 75 km", found, "≤ 27, rules kept", kept and count <= 27)
    designs = seeds(today, 0, goal="mean", close=5)
    mean = median(map(mean_of, designs))
    found = f"{mean:.3f} km, {proof_of(designs)}"
    row("Closing 5 of today's", found, "25.109 km", round(mean, 3) == 25.109)


def run() -> None:
    stations, centres, tracts, zones = (os.environ.get(f"MINIMAX_{name}", "") for name in FILES)
    if stations and centres and tracts and zones:
        alone = read_brief("georgia", {"population": tracts, "population_column": "POPULATION"})
        today = read_brief(alone, {"existing": stations, "existing_where": "Parameter Code=88101"})
        briefs, plain = {5: today, 20: alone, 50: alone}, plain_run()
        means(briefs, plain)
        within(briefs, tracts, plain)
        counties(centres)
        rules(today, zones)
    else:
        row("Skipped: the files are not set", "")
