"""Print the figures of docs/benchmarks.md. Run it on an otherwise idle machine."""

import argparse
import platform
from importlib import import_module

from benchmarks.common import plain_run
from minimax.methods.workers import cores

GROUPS = [
    "paper",
    "polish",
    "scale",
    "seeds",
    "proofs",
    "coverings",
    "records",
    "dimensions",
    "cubes",
    "adding",
    "planning",
    "listed",
    "lines",
    "people",
    "stations",
    "air",
    "crowds",
    "reading",
    "readings",
    "atlas",
    "page",
    "replay",
    "service",
]

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(GROUPS)}")
chosen = parser.parse_args().groups or GROUPS
if unknown := set(chosen) - set(GROUPS):
    parser.error(f"there is no group {', '.join(unknown)}; use {', '.join(GROUPS)}")
print(f"{platform.machine()}, {cores()} cores, Python {platform.python_version()}")
for group in chosen:
    print(f"\n### {group}\n\nA plain run: {plain_run():.2f} s.\n")
    print("| Case | Measured | Target | |\n|---|---|---|---|", flush=True)
    import_module(f"benchmarks.{group}").run()
