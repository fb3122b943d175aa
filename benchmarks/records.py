"""Two minutes a case, one seed, beside the square coverings of Birgin and others."""

import minimax
from benchmarks.common import row

PUBLISHED = {
    40: 0.105863,
    50: 0.094416,
    60: 0.084348,
    70: 0.078308,
    80: 0.073049,
    90: 0.068179,
    100: 0.064944,
}


def run() -> None:
    below = 0
    for n, published in PUBLISHED.items():
        radius = minimax.design("cube:2", n, time_limit=120).radius
        excess = 100 * (radius / published - 1)
        below += radius < published - 1e-6  # by more than the table's rounding
        measured = f"{radius:.6f} ({excess:+.2f} %)"
        row(f"Square, {n}", measured, f"≤ {published:.6f} + 0.5 %", excess <= 0.5)
    row("Below the published radius", f"{below} of 7", "≥ 3", below >= 3)
