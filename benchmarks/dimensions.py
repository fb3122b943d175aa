"""The 8-cube with 60 sites, and how time grows with the dimension. One seed."""

from statistics import median
from typing import Any

import minimax
from benchmarks.common import lloyd, row, time_row

PAPER: dict[str, Any] = {
    "polish": False,
    "samples": 100_000,
    "particles": 5,
    "iterations": 50,
    "post_iterations": 100,
}
#: The log MaxPro criterion of the first release's minimax design, which was no lattice.
SCATTERED = 50.6


def paper() -> None:
    unit = lloyd("cube:8", 60)
    designs = {p: [minimax.design(f"cube:{p}", 60, **PAPER) for _ in range(3)] for p in (4, 8, 16)}
    seconds = {p: median(design.seconds for design in designs[p]) for p in designs}
    time_row("Paper: time, median of three", seconds[8], unit, 400)
    first = designs[8][0]
    row("Paper: radius", f"{first.radius:.3f}, proven in {first.radius_seconds:.1f} s more")
    ratio = seconds[16] / seconds[4]
    row("Paper: time for p = 16 beside p = 4", f"{ratio:.1f} times", "≤ 4 times", ratio <= 4)


def run() -> None:
    paper()
    design = minimax.design("cube:8", 60)
    row("Default: radius", f"{design.radius:.4f}", "≤ 0.96", design.exact and design.radius <= 0.96)
    time_row("Default: time", design.seconds + design.radius_seconds, lloyd("cube:8", 60), 3000)

    refined = minimax.design("cube:8", 60, method="minimaxpro", start=design, allowance=5)
    rival = minimax.design("cube:8", 60, method="maxpro")
    before, after, best = map(minimax.metrics, (design, refined, rival))
    growth = 100 * (refined.radius / design.radius - 1)
    row("miniMaxPro, 5 %: radius", f"{growth:+.2f} %", "≤ +5 %", growth <= 5)
    # A lattice's criterion is infinite, and beside that any result would do.
    worst = min(before.log_maxpro, SCATTERED)
    left = (after.log_maxpro - best.log_maxpro) / (worst - best.log_maxpro)
    logs = f"{before.log_maxpro:.1f} to {after.log_maxpro:.1f}; MaxPro {best.log_maxpro:.1f}"
    row("miniMaxPro, 5 %: log criterion", f"{logs}; {left:.0%} left", "≤ 50 % left", left <= 0.5)
    for k, old, new in zip((1, 2, 3), before.average, after.average, strict=False):
        row(f"miniMaxPro, 5 %: avg_{k}", f"{old:.4f} to {new:.4f}", "smaller", new < old)
    for name, start in ("8-cube", design), ("Georgia, 20", minimax.design("georgia", 20)):
        n = len(start.sites)
        kept = minimax.design(start.region, n, method="minimaxpro", start=start, allowance=0)
        growth = kept.radius / start.radius - 1
        row(f"miniMaxPro, 0 %: {name}", f"{growth:+.0e}", "no growth", growth <= 1e-12)
