"""A goal about people with very many cells of them."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import minimax
from benchmarks.common import peak_megabytes, row, timed


def crowd(count: int) -> pd.DataFrame:
    """Even cells over Georgia, with more people near its towns."""
    towns = minimax.example().population
    assert towns is not None
    georgia = minimax.load_region("georgia")
    cells = georgia.from_space(georgia.space.sample(count))
    distances, nearest = KDTree(towns.coordinates).query(cells)
    people = 1 + towns.people[nearest] * np.exp(-distances / 0.05) / 100
    return pd.DataFrame({"lon": cells[:, 0], "lat": cells[:, 1], "people": people})


def serve_crowd(people: pd.DataFrame) -> minimax.Service:
    return minimax.service(
        minimax.design("georgia", 20, goal="mean", max_radius=66, population=people)
    )


def run() -> None:
    few, many = crowd(10_000), crowd(1_000_000)
    serve_crowd(few)
    (_, short), (served, long) = timed(lambda: serve_crowd(few)), timed(lambda: serve_crowd(many))
    whole = abs(served.people / many["people"].sum() - 1) < 1e-9
    found = f"{long / short:.1f} times ({short:.1f} s and {long:.1f} s)"
    row(
        "10⁶ cells beside 10⁴, read, solved and measured",
        found,
        "≤ 5 times",
        whole and long <= 5 * short,
    )
    peak = peak_megabytes(
        "from benchmarks.crowds import crowd, serve_crowd\nserve_crowd(crowd(1_000_000))"
    )
    row("10⁶ cells: memory", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000)
