"""mMc-PSO alone, with the settings of the paper."""

from statistics import median
from typing import Any

import numpy as np

import minimax
from benchmarks.common import lloyd, median_and_worst, peak_megabytes, row, seeds, time_row

PAPER: dict[str, Any] = {
    "polish": False,
    "samples": 100_000,
    "particles": 10,
    "iterations": 500,
    "post_iterations": 250,
}


def run() -> None:
    unit, designs = lloyd("georgia", 20), seeds("georgia", 20, **PAPER)
    seconds, radius = median(p.seconds for p in designs), median(p.radius for p in designs)
    time_row("Georgia, 20: time", seconds, unit, 1250)
    row("Georgia, 20: radius", median_and_worst(designs, ".2f"), "≤ 63.5 km", radius <= 63.5)

    best = min(design.radius for design in seeds("cube:2", 7, **PAPER))
    row("Square, 7: best of five seeds", f"{best:.6f}", "≤ 0.276292", best <= 0.276292)

    alone = minimax.design("georgia", 20, threads=1, **PAPER)
    same = np.array_equal(alone.sites, designs[0].sites)
    speed = f"{alone.seconds / designs[0].seconds:.2f} times as long"
    row("One thread", f"{'same' if same else 'another'} design, {speed}", "same design", same)

    many: dict[str, Any] = PAPER | {"samples": 1_000_000}
    ratio = minimax.design("georgia", 20, **many).seconds / seconds
    row("10⁶ samples: time beside 10⁵", f"{ratio:.1f} times", "≤ 12 times", ratio <= 12)
    peak = peak_megabytes(f"minimax.design('georgia', 20, **{many})")
    row("10⁶ samples: memory", f"{peak:.0f} MB", "< 600 MB", peak < 600)
