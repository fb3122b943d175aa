"""A trial as words, tables and files."""

from html import escape

from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.model.design import Design
from minimax.model.units import Unit, titled
from minimax.plots import projection_arrays, style
from minimax.plots.printed_map import picture
from minimax.plots.projection_arrays import AFTER, BEFORE, LOOKS, METRICS
from minimax.plots.shadow import Pair
from minimax.writers.spreadsheets import Columns, to_csv, to_xlsx

_INTRODUCTION = (
    "A minimax design often lines its stations up, so that along one axis many of them coincide. "
    "That wastes runs in an experiment where only some factors matter. <b>miniMaxPro</b> nudges "
    "them apart along every axis, and lets the worst-case distance grow by no more than the "
    "allowance."
)


def _change(before: float, after: float) -> str:
    if not before > 1e-6 * after:
        return ""
    return f"× {after / before:,.1f}" if after > 2 * before else f"{after / before - 1:+.1%}"


def _card(title: str, before: str, after: str, change: str) -> str:
    return (
        f'<div class="card" style="border-left: 3px solid {style.BORDER}; padding-left: 10px">'
        f'<p class="muted">{title}</p><p style="font-size: 19px">{before} → <b>{after}</b> '
        f'<span style="font-size: 14px; white-space: nowrap">{change}</span></p></div>'
    )


def gains(trial: Trial | None, unit: Unit) -> str:
    """What the allowance cost and what it gained, as HTML."""
    if trial is None or trial.designs is None:
        return f"<p>{_INTRODUCTION}</p>"

    def lengths(title: str, before: float, after: float) -> str:
        first = unit.length(before).removesuffix(unit.symbol).strip()
        return _card(title, first, unit.length(after), _change(before, after))

    before, after = trial.designs
    cards = [lengths("Cost: worst-case distance", before.radius, after.radius)]
    if BEFORE in trial.metrics and AFTER in trial.metrics:
        was, now = trial.metrics[BEFORE], trial.metrics[AFTER]
        if len(after.sites) > 1:
            cards.append(lengths("Gain: spacing on an axis (Mm₁)", was.maximin[0], now.maximin[0]))
        cards.append(lengths("Mean gap on an axis (avg₁)", was.average[0], now.average[0]))
        if len(after.sites) > 1:
            logs = (f"{found.log_maxpro:.1f}".replace("inf", "∞") for found in (was, now))
            cards.append(_card("Crowding (log MaxPro criterion)", next(logs), next(logs), ""))
    return f'<div class="legend" style="gap: 4px 26px">{"".join(cards)}</div>'


def notes(trial: Trial | None, on_map: Design | None) -> str:
    """What a reader should know about the result, as HTML."""
    if trial is None or trial.designs is None:
        return ""
    before, after = trial.designs
    lines = ["Started from the design on the Map tab."] if before is on_map else []
    if trial.allowance == 0:
        lines.append("An allowance of 0 is the paper’s rule: a polished design can hardly move.")
    lines += [note for note in (*before.notes, *after.notes) if note not in trial.region.notes]
    lines += [note for found in trial.metrics.values() for note in found.notes]
    return f'<p class="muted">{escape(" ".join(dict.fromkeys(lines)))}</p>'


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

    from minimax.plots import projection_figures as figures  # Loads matplotlib, which is slow.

    if exhibit == "matrix":
        axes = projection_arrays.matrix_axes(trial.region, pair[0])
        return picture(figures.matrix_figure(before, after, axes), kind, dpi=200)
    if exhibit == "metrics":
        return picture(figures.metrics_figure(trial.metrics, unit), kind, dpi=200)
    return picture(figures.pair_figure(before, after, unit, pair), kind, dpi=200)
