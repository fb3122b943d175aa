"""Default settings beside the best radii known before this code, in km."""

from statistics import median

from benchmarks.common import lloyd, median_and_worst, row, seeds, time_row

#: Region, n, best known radius, and the percentage above it that is allowed.
CASES = [
    ("georgia", 20, 59.73, 0.5),
    ("georgia", 50, 36.46, 1.0),
    ("georgia", 100, 25.61, 1.5),
    ("florida", 20, 66.34, 1.0),
    ("michigan", 20, 66.04, 1.0),
    ("hawaii", 12, 36.03, 1.0),
    ("maryland", 15, 32.90, 1.0),
    ("texas", 40, 88.95, 1.0),
]


def run() -> None:
    for region, n, known, allowed in CASES:
        designs, case = seeds(region, n), f"{region.title()}, {n}"
        radius = median(design.radius for design in designs)
        excess = 100 * (radius / known - 1)
        target = f"≤ {known:.2f} km + {allowed} %"
        row(f"{case}: radius", median_and_worst(designs, ".2f", known), target, excess <= allowed)
        if region == "georgia":
            time_row(f"{case}: time", median(p.seconds for p in designs), lloyd(region, n), 500)
