"""Countries of many islands and long coasts, with 20 stations. Medians of three seeds."""

from statistics import median

from benchmarks.common import beside_plain_runs, row

#: The radius of the first release, which took 6 to 17 plain runs for it.
RELEASED = {"chile": 188.59, "indonesia": 358.86, "canada": 539.43}


def run() -> None:
    for name, known in RELEASED.items():
        designs, runs = beside_plain_runs(name, 20)
        radius = median(design.radius for design in designs)
        found = f"{radius:.2f} km ({100 * (radius / known - 1):+.2f} %) in {runs:.1f} plain runs"
        met = radius <= 1.003 * known and runs <= 4
        row(name.title(), found, f"≤ {known} km + 0.3 %, 4 runs", met)
