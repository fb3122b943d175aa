"""Thorough effort, one seed, beside published coverings of the unit square and disc."""

import minimax
from benchmarks.common import row

#: Exact radii of the centres of Birgin, Laurain, Massambone and Santana, for n = 1 to 30.
SQUARE = """
    .707107 .559017 .503892 .353553 .326169 .298733 .274295 .260303 .230645 .218237
    .212519 .202282 .194321 .185513 .179670 .169432 .165688 .160644 .158335 .152251
    .148960 .143696 .141247 .138316 .133556 .131774 .128637 .127590 .125973 .122043
"""
#: From Wikipedia's "Disk covering problem", for n = 3 to 12.
DISC = ".866025 .707107 .609382 .555905 .5 .445041 .414213 .394930 .380083 .361141"


def run() -> None:
    for name, region, first, radii, needed in (
        ("Square", "cube:2", 1, SQUARE, 28),
        ("Disc", "ball:2", 3, DISC, 10),
    ):
        matched, slowest = 0, 0.0
        for n, published in enumerate(map(float, radii.split()), first):
            design = minimax.design(region, n, effort="thorough")
            excess = 100 * (design.radius / published - 1)
            matched += excess <= 0.01
            slowest = max(slowest, design.seconds)
            if abs(excess) > 0.01:
                row(f"{name}, {n}", f"{design.radius:.6f} ({excess:+.2f} %)", f"{published:.6f}")
        measured = f"{matched} of {len(radii.split())}"
        row(f"{name}: at most 0.01 % above", measured, f"≥ {needed}", matched >= needed)
        row(f"{name}: slowest case", f"{slowest:.1f} s", "≤ 20 s", slowest <= 20)
