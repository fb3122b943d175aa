"""A trial as words, tables and files."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.model.design import Design
from minimax.model.units import Unit, titled
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import Pair
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE, LOOKS, METRICS
from minimax.plots.print.station_map import picture
from minimax.solve.recorder import REFINEMENT
from minimax.writers.export import ANIMATION, encode_animation
from minimax.writers.spreadsheets import Columns, to_csv, to_xlsx

#: A length that is zero to this many decimals is only rounding.
MOST_DECIMALS = 9
PICTURE_DPI = 200


def _change(before: float, after: float) -> str:
    """Such as "3.1 % more", or "12 times as much" if the value has more than doubled."""
    ratio = after / before
    if ratio > 2:
        return f"{ratio:,.{0 if ratio >= 10 else 1}f} times as much"
    percent = round(100 * (ratio - 1), 1)
    if percent == 0:
        return "the same"
    return f"{abs(percent):.1f} % {'more' if percent > 0 else 'less'}"


class Card(NamedTuple):
    """One measure before and after miniMaxPro, in words."""

    title: str
    before: str
    after: str
    change: str = ""


def card(title: str, before: float, after: float, unit: Unit) -> Card:
    """The card of a length."""
    shown = np.round([before * unit.factor, after * unit.factor], MOST_DECIMALS)
    # Both have the decimals that give the larger three digits, and so no exponent.
    decimals = max(1, 2 - math.floor(math.log10(shown.max() or 1)))
    first, second = (f"{value:,.{decimals}f}" for value in shown)
    # A ratio to what is shown as zero would mean nothing.
    change = _change(before, after) if round(shown[0], decimals) else ""
    return Card(title, first, f"{second} {unit.symbol}".strip(), change)


def least_spacing(design: Design) -> float:
    """The shortest gap between two sites along any one axis, as the marks on the plots show it."""
    return float(np.diff(np.sort(design.region.to_map(design.sites), axis=0), axis=0).min())


def gains(trial: Trial, unit: Unit) -> list[Card]:
    """What the allowance cost, and what it gained."""
    if trial.designs is None:
        return []

    lengths = partial(card, unit=unit)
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

    if kind == ANIMATION:
        return encode_animation([after], unit, pair=pair, stage=REFINEMENT)

    from minimax.plots.interactive.printing import matrix_figure, metrics_figure
    from minimax.plots.print.projections import pair_figure

    if exhibit == "matrix":
        figure = matrix_figure(after, projection_arrays.matrix_axes(trial.region, pair[0]))
    elif exhibit == "metrics":
        figure = metrics_figure(trial.metrics, unit)
    else:
        figure = pair_figure(before, after, unit, pair)
    return picture(figure, kind, dpi=PICTURE_DPI)
