"""The unit of time L, and how a figure is printed."""

import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

import minimax

SEEDS = range(5)


def lloyd(region: str, n: int) -> float:
    """L: seconds for one single-threaded Lloyd iteration of scikit-learn on 10⁵ samples."""
    loaded = minimax.load_region(region)
    points = np.ascontiguousarray(loaded.space.sample(100_000)[:, : loaded.dimension])
    times = []
    with threadpool_limits(1):
        for _ in range(5):
            began = time.perf_counter()
            fit = KMeans(n, init=points[:n], n_init=1, max_iter=50, tol=0).fit(points)
            times.append((time.perf_counter() - began) / fit.n_iter_)
    return median(times)


def seeds(region: Any, n: int, **options: Any) -> list[minimax.Design]:
    return [minimax.design(region, n, seed=seed, **options) for seed in SEEDS]


def plain_run() -> float:
    """The seconds of `minimax design georgia -n 20`: the unit of time for the planning features."""
    return median(minimax.design("georgia", 20).seconds for _ in range(3))


def beside_plain_runs(
    region: Any, n: int, seeds: int = 3, **options: Any
) -> tuple[list[minimax.Design], float]:
    """Some seeds, and their median time in plain runs. By turns, as the machine's speed drifts."""
    designs, ratios, before = [], [], minimax.design("georgia", 20).seconds
    for seed in range(seeds):
        designs.append(minimax.design(region, n, seed=seed, **options))
        after = minimax.design("georgia", 20).seconds
        ratios.append(2 * designs[-1].seconds / (before + after))
        before = after
    return designs, median(ratios)


def median_and_worst(designs: list[minimax.Design], digits: str, known: float | None = None) -> str:
    """The median radius of some seeds, its excess over a known one, and the worst seed's radius."""
    radii, unit = [design.radius for design in designs], designs[0].unit
    words = f"{median(radii):{digits}} {unit or ''}".strip()
    excess = "" if known is None else f"{100 * (median(radii) / known - 1):+.2f} %; "
    return f"{words} ({excess}worst seed {max(radii):{digits}})"


def timed(task: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return task(), time.perf_counter() - began


def row(case: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "**missed**"
    print(f"| {case} | {measured} | {target} | {verdict} |", flush=True)


def time_row(case: str, seconds: float, unit: float, most: float) -> None:
    measured = f"{seconds / unit:,.0f} L ({seconds:.2f} s; L = {unit * 1000:.1f} ms)"
    row(case, measured, f"≤ {most:,} L", seconds / unit <= most)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a new process that runs some code. Linux only."""
    script = f"import minimax\n{code}\nprint(open('/proc/self/status').read())"
    status = subprocess.check_output([sys.executable, "-c", script], text=True)
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
