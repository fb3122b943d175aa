"""Where one seed can be unlucky: islands, and three to six dimensions. Ten seeds."""

from statistics import median

import minimax
from benchmarks.common import beside_plain_runs, row

#: The region, n, the best radius that was known, and the most plain runs: twice what a search took
#: that had neither set covering for islands nor hops in more dimensions.
CASES = [
    ("philippines", 20, 138.63, 6.5),
    ("indonesia", 20, 347.49, 6.9),
    ("chile", 20, 188.46, 6.1),
    ("canada", 20, 539.43, 7.3),
    ("cube:6", 48, 0.63562, 7.6),
    ("simplex:3", 15, 0.21047, 4.0),
    ("ball:3", 20, 0.50636, 3.4),
]


def run() -> None:
    for name, n, known, most in CASES:
        designs, runs = beside_plain_runs(minimax.load_region(name), n, seeds=10)
        radii = [design.radius for design in designs]
        best, middle, worst = (
            100 * (x / known - 1) for x in (min(radii), median(radii), max(radii))
        )
        found = (
            f"median {middle:+.2f} %, worst {worst:+.2f} %, best {min(radii):.5g} ({best:+.2f} %), "
            f"in {runs:.1f} plain runs"
        )
        met = middle <= 0.5 and worst <= 1.5 and runs <= most
        row(f"{name}, {n}", found, f"{known} + 0.5 %, + 1.5 %, {most} runs", met)
