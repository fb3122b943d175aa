"""Assessments, closures by the readings, and hot spots.

Set MINIMAX_AIR to a folder with the files that `NETWORKS` and `SURFACE` name; docs/benchmarks.md
says what they are. Without it, only the simulated sensors are measured.
"""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import minimax
from benchmarks.common import peak_megabytes, plain_run, row, seeds, timed
from minimax.model.air.readings import Readings
from minimax.model.points import Points


class Network(NamedTuple):
    """A real network, its errors by the neighbours and by kriging, and its closures' target."""

    title: str
    region: str
    file: str
    neighbours: float
    kriging: float
    close: int
    closure_error: float


NETWORKS = (
    Network("Georgia PM2.5", "georgia", "ga_pm25_2011_2013.csv", 2.527, 2.396, 5, 1.6),
    Network("North Carolina PM2.5", "north-carolina", "nc_pm25_2019_epa.csv", 2.091, 2.0, 4, 1.6),
    Network(
        "North Carolina ozone",
        "north-carolina",
        "nc_ozone_2019_epa.csv",
        0.004972,
        0.004663,
        8,
        0.004,
    ),
    Network("Germany PM10", "germany", "germany_rural_pm10_wide.csv", 5.886, 5.702, 8, 4.0),
)
GERMAN_SITES, SURFACE = "germany_sites.csv", "southeast_cmaq_pm25_12km_june2004.csv"


def inputs_of(network: Network, folder: Path) -> dict[str, Any]:
    inputs: dict[str, Any] = {"readings": folder / network.file}
    if network.region == "germany":
        period = {"readings_from": "2005-01-01", "readings_to": "2008-12-31"}
        inputs |= {"existing": folder / GERMAN_SITES, **period}
    return inputs


def assessed(network: Network, folder: Path, plain: float) -> Readings:
    def whole() -> tuple[minimax.Assessment, int]:
        found = minimax.assess(network.region, **inputs_of(network, folder))
        return found, len(found.pairs)

    runs = [timed(whole) for _ in range(3)]
    (found, _), took = runs[0][0], median(seconds for _, seconds in runs) / plain
    check = found.check
    assert check is not None
    met = abs(check.neighbour_error / network.neighbours - 1) <= 0.015
    row(
        f"{network.title}: neighbours",
        f"{check.neighbour_error:.4g}",
        f"{network.neighbours} ± 1.5 %",
        met,
    )
    met = (
        check.error <= 1.02 * network.kriging
        and abs(check.stated_error / network.kriging - 1) <= 0.12
    )
    measured = f"{check.error:.4g}; stated {check.stated_error:.4g}; {check.coverage:.0%} inside"
    row("Kriging", measured, f"≤ {network.kriging} + 2 %; stated ± 12 %", met)
    if network.region == "georgia":
        low, high = found.table().removal_bias.agg(["min", "max"])
        met = abs(low + 1.618) <= 0.01 and abs(high - 1.851) <= 0.01
        row("Removal biases", f"{low:.3f} to {high:+.3f}", "−1.618 to +1.851, ± 0.01", met)
        row("The assessment, with reading the file", f"{took:.2f} plain runs", "≤ 3", took <= 3)
    return found.readings


def closures(network: Network, readings: Readings, plain: float) -> None:
    """Chosen from the first half of the days, and judged by the second."""
    halves = np.split(np.arange(len(readings.days)), [len(readings.days) // 2])
    both = np.all([np.isfinite(readings.values[x]).sum(axis=0) >= 30 for x in halves], axis=0)
    stations = readings.stations.subset(both)
    first, second = (
        replace(
            readings, stations=stations, days=readings.days[x], values=readings.values[x][:, both]
        )
        for x in halves
    )
    choose = partial(minimax.design, network.region, close=network.close, existing=stations)
    found, seconds = timed(partial(choose, readings=first))
    by_readings, by_distance = (
        minimax.evaluate(design.brief, readings=second).closure_error or np.inf
        for design in (found, choose())
    )
    measured = (
        f"{by_readings:.3g} in {seconds / plain:.2f} plain runs; by distance {by_distance:.3g}"
    )
    met = by_readings <= network.closure_error and seconds <= 5 * plain
    row(
        f"Closing {network.close} of {both.sum()}",
        measured,
        f"≤ {network.closure_error}, 5 runs",
        met,
    )


def hot_spots(path: Path, plain: float) -> None:
    designs = seeds("georgia", 20, pollution=path, pollution_column="mean", hot_spots=12)
    radius, took = max(x.radius for x in designs), median(x.seconds for x in designs) / plain
    cells = pd.read_csv(path)
    served = []
    for design in designs:  # By the nearest cell in the file, and not by the product's own zones.
        nearest = design.region.nearest(design.sites, cells[["longitude", "latitude"]])[1]
        served.append(int(np.sum(cells["mean"].to_numpy()[nearest] >= 12)))
    kept = min(served) >= 3 and all(len(x.zones) == 3 and not x.breaches for x in designs)
    measured = f"{radius:.2f} km at worst, in {took:.1f} plain runs"
    row("Georgia 20, three hot spots", measured, "≤ 63.2 km, one in each", kept and radius <= 63.2)


def sensors(count: int = 1000) -> Readings:
    """A simulated year in Georgia, with a tenth of it missing."""
    rng, region = np.random.default_rng(0), minimax.load_region("georgia")
    places = region.from_space(region.space.sample(count, rng))
    xy = region.to_map(places)
    root = np.linalg.cholesky(9 * np.exp(-cdist(xy, xy) / 100) + np.eye(count))
    values = 10 + rng.normal(0, 3, (365, 1)) + rng.normal(size=(365, count)) @ root.T
    values[rng.random(values.shape) < 0.1] = np.nan
    names = tuple(f"Sensor {number}" for number in range(count))
    return Readings(Points(places, names), np.datetime64("2024-01-01") + np.arange(365), values)


def many_sensors(plain: float) -> None:
    readings = sensors()
    found, seconds = timed(partial(minimax.assess, "georgia", readings))
    seconds += timed(lambda: found.pairs)[1]
    code = "from benchmarks.air import sensors; minimax.assess('georgia', sensors()).pairs"
    peak, took = peak_megabytes(code), seconds / plain
    measured = f"{took:.1f} plain runs, {peak:,.0f} MB"
    row("A year of 1,000 sensors", measured, "≤ 40 runs, 2 GB", took <= 40 and peak < 2000)
    seconds = timed(partial(minimax.design, "georgia", close=50, readings=readings))[1]
    row("Closing 50 of them", f"{seconds / plain:.1f} plain runs")


def run() -> None:
    plain = plain_run()
    if "MINIMAX_AIR" in os.environ:
        folder = Path(os.environ["MINIMAX_AIR"])
        for network in NETWORKS:
            closures(network, assessed(network, folder, plain), plain)
        hot_spots(folder / SURFACE, plain)
    else:
        row("Skipped: the files are not set", "")
    many_sensors(plain)
