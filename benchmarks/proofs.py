"""`--prove` on Georgia. Medians of three seeds."""

from functools import partial
from statistics import median

import minimax
from benchmarks.common import plain_run, row, timed


def run() -> None:
    minimax.prove(minimax.design("cube:2", 2))  # It compiles.
    for n, allowed in (5, 3), (20, 8):
        designs, plain = [minimax.design("georgia", n, seed=seed) for seed in range(3)], plain_run()
        proven, times = zip(*(timed(partial(minimax.prove, x)) for x in designs), strict=True)
        excess = 100 * (median(x.radius / x.lower_bound for x in proven) - 1)
        seconds, least = median(times), median(x.lower_bound for x in proven)
        runs = 2 * seconds / (plain + plain_run())
        found = f"{least:.2f} km, within {excess:.1f} %, in {runs:.0f} plain runs ({seconds:.0f} s)"
        row(f"Georgia, {n}", found, f"≤ {allowed} %, 40 runs", excess <= allowed and runs <= 40)
    design = minimax.design("georgia", radius=50)
    found, seconds = timed(lambda: minimax.prove(design, radius=50))
    needed = (
        f"{len(design.sites)} found, {found.proof.necessary} proven necessary, in {seconds:.0f} s"
    )
    row("Georgia, within 50 km", needed)
