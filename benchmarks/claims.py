"""Measure the paper's claims with no polish: `python -m benchmarks.claims`.

It prints the tables of docs/claims.md and draws its figures.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import minimax
from benchmarks.figures import IMAGES
from minimax.methods.registry import PAPER, method_options
from minimax.plots import style

OPTIONS: dict[str, Any] = {"samples": 100_000, "particles": 10, "polish": False}
SIZES = {
    "cube:2": (20, 50, 100),
    "simplex:2": (20, 80),
    "ball:2": (20, 80),
    "georgia": (20, 50, 100),
    "cube:8": (20, 60),
    "simplex:8": (20, 60),
    "ball:8": (20, 60),
}
COLOURS = style.STATION, style.SELECTED, style.MUTED, "#56b4e9"
METHODS = PAPER, "principal-points", "fff", "bip"


def table(header: list[str], rows: list[list[str]]) -> None:
    print()
    for cells in header, ["---"] * len(header), *rows:
        print(f"| {' | '.join(cells)} |", flush=True)


def run(region: str, n: int, method: str, **options: Any) -> minimax.Design:
    if method == "fff":
        return minimax.design(region, n, method=method)
    if method == "bip":
        return minimax.design(region, n, method=method, effort="quick")
    counts: dict[str, Any] = {
        "iterations": 60 if region.endswith(":8") else 200,
        "post_iterations": 250,
    }
    return minimax.design(region, n, **OPTIONS | counts | method_options(method) | options)


def seven_points() -> None:
    counts: dict[str, Any] = {"iterations": 300, "post_iterations": 300}
    swarms = [run("cube:2", 7, PAPER, seed=seed, **counts) for seed in range(5)]
    radii = {
        "mMc alone": [run("cube:2", 7, "mmc", seed=seed, **counts).radius for seed in range(5)],
        "Before post-processing": [design.stages["clustering"] for design in swarms],
        "mMc-PSO": [design.radius for design in swarms],
    }
    rows = [[name, f"{min(r):.4f}", f"{np.median(r):.4f}"] for name, r in radii.items()]
    table(["Square, 7 sites", "Best of five seeds", "Median"], rows)


def rivals() -> None:
    figure, rows = Figure(figsize=(12, 5.5), layout="constrained"), []
    panels = figure.subplots(2, 4).ravel()
    for axes, (region, sizes) in zip(panels, SIZES.items(), strict=False):
        designs = [[run(region, n, method) for method in METHODS] for n in sizes]
        for n, row in zip(sizes, designs, strict=True):
            cells = [f"{'' if p.exact else '≈'}{p.radius:.4g} ({p.seconds:.1f} s)" for p in row]
            best = int(np.argmin([design.radius for design in row]))
            cells[best] = f"**{cells[best]}**"
            rows.append([f"`{region}`, {n}", *cells])
        for k, line in enumerate(zip(*designs, strict=True)):
            look = {"marker": "os^D"[k], "color": COLOURS[k], "label": line[0].title}
            axes.plot(sizes, [design.radius for design in line], **look)
        axes.set(title=region, xlabel="n", ylabel="radius", xticks=sizes)
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    panels[-1].set_axis_off()
    figure.savefig(IMAGES / "claims-radius.png", dpi=80)
    table(["Region, n", *(design.title for design in row)], rows)


def projections() -> None:
    start = run("cube:8", 60, PAPER)
    designs = {
        "Minimax": start,
        "miniMaxPro": minimax.design("cube:8", 60, method="minimaxpro", start=start, allowance=0),
        "MaxPro": minimax.design("cube:8", 60, method="maxpro"),
        "FFF": run("cube:8", 60, "fff"),
    }
    scores = {name: minimax.metrics(design) for name, design in designs.items()}
    figure, rows = Figure(figsize=(12, 3.4), layout="constrained"), []
    titles = {"minimax": "mM_k", "average": "avg_k", "maximin": "Mm_k"}
    for axes, (metric, title) in zip(figure.subplots(1, 3), titles.items(), strict=True):
        values = pd.DataFrame({name: getattr(s, metric) for name, s in scores.items()}, range(1, 9))
        for k, name in enumerate(values):
            axes.plot(values[name], marker="os^D"[k], color=COLOURS[k], label=name)
            rows.append([f"{title}, {name}", *(f"{value:.3f}" for value in values[name])])
        axes.set(title=title, xlabel="k")
    axes.legend(frameon=False)
    figure.savefig(IMAGES / "claims-projections.png", dpi=80)
    table(["k", *map(str, range(1, 9))], rows)

    georgia = run("georgia", 50, PAPER)
    refined = minimax.design("georgia", 50, method="minimaxpro", start=georgia, allowance=0)
    pairs = {"`cube:8`, 60": (start, designs["miniMaxPro"]), "`georgia`, 50": (georgia, refined)}
    rows = [
        [case, *(f"{p.radius:.4f}" for p in pair)]
        + [f"{minimax.metrics(p).log_maxpro:.1f}" for p in pair]
        for case, pair in pairs.items()
    ]
    table(["Allowance 0", "Radius before", "After", "Log MaxPro before", "After"], rows)


if __name__ == "__main__":
    seven_points()
    rivals()
    projections()
