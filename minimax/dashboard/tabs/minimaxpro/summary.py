"""A trial as words, tables and files."""

from typing import NamedTuple

import numpy as np

from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.model.design import Design
from minimax.model.units import Unit, titled
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import Pair
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE, LOOKS, METRICS
from minimax.plots.print.station_map import picture
from minimax.writers.spreadsheets import Columns, to_csv, to_xlsx

#: A value below this share of the new one is as good as zero, and a ratio to it means nothing.
NEGLIGIBLE = 1e-6
PICTURE_DPI = 200


def _change(before: float, after: float) -> str:
    """A percentage, or a factor if the value has more than doubled."""
    if not before > NEGLIGIBLE * after:
        return ""
    return f"× {after / before:,.1f}" if after > 2 * before else f"{after / before - 1:+.1%}"


class Card(NamedTuple):
    """One measure before and after miniMaxPro, in words."""

    title: str
    before: str
    after: str
    change: str = ""


def least_spacing(design: Design) -> float:
    """The shortest gap between two sites along any one axis, as the marks on the plots show it."""
    return float(np.diff(np.sort(design.region.to_map(design.sites), axis=0), axis=0).min())


def gains(trial: Trial, unit: Unit) -> list[Card]:
    """What the allowance cost, and what it gained."""
    if trial.designs is None:
        return []

    def lengths(title: str, before: float, after: float) -> Card:
        first = unit.length(round(before, 9)).removesuffix(unit.symbol).strip()
        return Card(title, first, unit.length(round(after, 9)), _change(before, after))

    before, after = trial.designs
    cards = [lengths("Cost: worst case (lower is better)", before.radius, after.radius)]
    if len(after.sites) > 1:
        cards.append(
            lengths(
                "Gain: least spacing on an axis (higher is better)",
                *map(least_spacing, trial.designs),
            )
        )
    if BEFORE in trial.metrics and AFTER in trial.metrics:
        was, now = trial.metrics[BEFORE], trial.metrics[AFTER]
        cards.append(
            lengths("Mean gap on an axis (lower is better)", was.average[0], now.average[0])
        )
    return cards


def notes(trial: Trial | None, on_map: Design | None) -> list[str]:
    """What a reader should know about the result."""
    if trial is None or trial.designs is None:
        return []
    before, after = trial.designs
    lines = ["Started from the design on the Map tab."] if before is on_map else []
    if trial.allowance == 0:
        lines.append("An allowance of 0 is the paper’s rule: a polished design can hardly move.")
    lines += [note for note in (*before.notes, *after.notes) if note not in trial.region.notes]
    lines += [note for found in trial.metrics.values() for note in found.notes]
    return list(dict.fromkeys(lines))


def site_table(before: Design, after: Design, unit: Unit) -> Columns:
    """Each site of miniMaxPro, how far it moved, and where it was."""
    region = after.region
    moved = region.distance(before.sites, after.sites) * unit.factor
    return {
        "station": after.names,
        **dict(zip(region.axes, after.sites.T.tolist(), strict=True)),
        f"moved_{unit.symbol}".rstrip("_"): moved.tolist(),
        **{f"{a}_before": x for a, x in zip(region.axes, before.sites.T.tolist(), strict=True)},
    }


def metric_table(trial: Trial, unit: Unit) -> Columns:
    """A row for each k and design."""
    rows = [
        (name, trial.metrics[name], k)
        for k in range(1, trial.region.dimension + 1)
        for name in LOOKS
        if name in trial.metrics
    ]
    table: Columns = {"k": [k for _, _, k in rows], "Design": [name for name, _, _ in rows]}
    for field, (symbol, _) in METRICS.items():
        values = [getattr(found, field)[k - 1] * unit.factor for _, found, k in rows]
        table[titled(symbol, unit.symbol)] = values
    return table | {"log MaxPro": [found.log_maxpro for _, found, _ in rows]}


def encode(trial: Trial, kind: str, unit: Unit, exhibit: str, pair: Pair) -> bytes:
    """A file of a finished trial. A picture is of the exhibit on show."""
    assert trial.designs is not None
    before, after = trial.designs
    sites = site_table(before, after, unit)
    metrics = metric_table(trial, unit)
    if kind.endswith("csv"):
        return to_csv(metrics if kind == "metrics.csv" else sites)
    if kind == "xlsx":
        return to_xlsx({"Stations": sites, "Metrics": metrics})

    from minimax.plots.print import projections

    if exhibit == "matrix":
        axes = projection_arrays.matrix_axes(trial.region, pair[0])
        figure = projections.matrix_figure(before, after, axes)
    elif exhibit == "metrics":
        figure = projections.metrics_figure(trial.metrics, unit)
    else:
        figure = projections.pair_figure(before, after, unit, pair)
    return picture(figure, kind, dpi=PICTURE_DPI)
