"""What the atlas costs, and whether every bundled name loads."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import minimax
from benchmarks.common import row, timed
from minimax.atlas.catalogue import entries

QUERIES = "a", "s", "san", "atlanta", "Washington DC", "sao paulo brazil", "münchen", "Frnace"
#: All that `minimax design georgia -n 20` asks of the atlas, beyond its usual imports.
SCRIPT = """
import json, time, minimax, minimax.api, psutil
minimax.evaluate("cube:2", [[0, 0]])
memory, began = psutil.Process().memory_info().rss, time.perf_counter()
region = minimax.load_region("georgia")
minimax.evaluate(region, region.from_space(region.space.sample(20))).places
print(json.dumps([time.perf_counter() - began, psutil.Process().memory_info().rss - memory]))
"""


def wheel_megabytes() -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder]
        subprocess.run([*command, Path(__file__).parents[1]], check=True, capture_output=True)
        return next(Path(folder).glob("*.whl")).stat().st_size / 1e6


def run() -> None:
    for name, km2 in ("maharashtra", 306_563), ("bavaria", 70_024), ("ontario-canada", 1_077_595):
        area = minimax.load_region(name).area
        row(f"`{name}`", f"{area:,.0f} km²", f"{km2:,} ± 0.3 %", abs(area / km2 - 1) < 0.003)
    sound = sum(minimax.load_region(entry.key).outline.is_valid for entry in entries())  # type: ignore[union-attr]
    row(
        "Bundled names that load",
        f"{sound:,} of {len(entries()):,}",
        "all",
        sound == len(entries()),
    )
    size = wheel_megabytes()
    row("The wheel", f"{size:.1f} MB", "< 20 MB", size < 20)
    runs = [json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT])) for _ in range(3)]
    seconds, memory = map(median, zip(*runs, strict=True))
    row("Georgia's outline and 20 places: time", f"{seconds:.2f} s", "≤ 0.3 s", seconds <= 0.3)
    row("The same: memory", f"{memory / 1e6:.0f} MB", "≤ 60 MB", memory <= 60e6)
    slowest = max(median(timed(partial(minimax.search, x))[1] for _ in range(5)) for x in QUERIES)
    row(
        f"The slowest of {len(QUERIES)} searches",
        f"{1000 * slowest:.0f} ms",
        "≤ 50 ms",
        slowest <= 0.05,
    )
