"""Spare stations, spacing, phases, and towns as people.

For the towns, set MINIMAX_TRACTS as `people.py` says, and MINIMAX_DC_TRACTS to the District of
Columbia's census tracts of 2010, as areas with their people.
"""

import os
from statistics import median
from typing import Any

import pandas as pd
import shapely

import minimax
from benchmarks.common import row, seeds

VALE = shapely.box(-0.9, 51.2, -0.1, 51.7)
HAMLETS = pd.DataFrame({"lon": [-0.7, -0.3, -0.6], "lat": [51.35, 51.33, 51.62], "population": 100})


def spare() -> None:
    designs = seeds(minimax.load_region(VALE, crs=4326), 8, goal="mean", population=HAMLETS)
    radius = max(design.radius for design in designs)
    mean = max(design.objective.value(design) for design in designs)
    found = f"{radius:.2f} km at worst, with the people {1000 * mean:.1f} m away"
    row("8 stations for 3 hamlets", found, "≤ 16.55 km + 2 %", radius <= 1.02 * 16.55)


def cost_of(case: str, n: int, question: dict[str, Any], **option: Any) -> None:
    """The time with an option beside the time without it, by turns."""
    ratios = []
    for seed in range(5):
        without = minimax.design("georgia", n, seed=seed, **question)
        found = minimax.design("georgia", n, seed=seed, **question, **option)
        ratios.append(found.seconds / without.seconds)
    measured = f"{median(ratios):.2f} times; {found.radius:.2f} km"
    row(case, measured, "≤ 2 times", median(ratios) <= 2)


def towns(region: str, n: int, people: str, most: float, **reading: Any) -> None:
    def mean(design: minimax.Design) -> float:
        return minimax.service(design, people, **reading).mean_distance or 0.0

    best = median(map(mean, seeds(region, n, goal="mean", population=people, **reading)))
    designs = seeds(region, n, goal="mean", population="bundled:towns")
    longer = median(map(mean, designs)) / best - 1
    case = f"Towns as people, {'Georgia' if region == 'georgia' else 'Washington'}, {n}"
    row(case, f"{longer:.1%} longer for the real people", f"≤ {most:.0%}", longer <= most)


def run() -> None:
    spare()
    for_people = {"goal": "mean", "population": "bundled:towns"}
    cost_of("Georgia 20, spacing 90 km", 20, {}, min_spacing=90)
    cost_of("Georgia 100, spacing 40 km", 100, {}, min_spacing=40)
    cost_of("Georgia 20 for people, spacing 50 km", 20, for_people, min_spacing=50)
    cost_of("Georgia 20, three phases", 20, {}, phases=(7, 7, 6))
    cost_of("Georgia 100, five phases", 100, {}, phases=(20,) * 5)
    cost_of("Georgia 20 for people, three phases", 20, for_people, phases=(7, 7, 6))
    tracts, district = (os.environ.get(f"MINIMAX_{name}") for name in ("TRACTS", "DC_TRACTS"))
    if tracts and district:
        towns("georgia", 20, tracts, 0.06, population_column="POPULATION")
        towns(district, 8, district, 0.16)
    else:
        row("Skipped: the files are not set", "")
