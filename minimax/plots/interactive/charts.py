"""Radius and time against n, the projection metrics against k, and the trade-off."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import holoviews as hv
import numpy as np

from minimax.analysis.metrics import Metrics
from minimax.analysis.trade_off import Tradeoff
from minimax.arrays import Floats
from minimax.model.design import Design
from minimax.model.units import Unit, titled, unit_for
from minimax.plots import style
from minimax.plots.arrays.projection_arrays import LOOKS, METRICS
from minimax.plots.interactive.elements import dots, line, overlay, texts
from minimax.text import counted

if TYPE_CHECKING:
    import pandas as pd

#: The most ticks on an axis of whole numbers. Chosen.
MOST_TICKS = 10
#: A shorter time is drawn as this many seconds, since a logarithmic axis has no zero. Chosen.
SHORTEST_TIME = 0.001
#: The room round the data, as a share of its span. Chosen.
PADDING = 0.08


def _chart(
    elements: Sequence[hv.Element], title: str, pixels: tuple[int, int], **options: Any
) -> hv.Overlay:
    options |= {"show_grid": True, "padding": PADDING, "matplotlib": {"aspect": "square"}}
    return overlay(elements, title, pixels, **options)


def _whole_ticks(values: Sequence[int]) -> list[int]:
    """Some of the values, far enough apart to be read."""
    low, high = min(values), max(values)
    ticks = [low]
    for value in sorted(values):
        if value - ticks[-1] >= max((high - low) / MOST_TICKS, 1):
            ticks.append(value)
    return ticks


def _log_axis(seconds: "pd.Series") -> dict[str, Any]:
    """The options of a logarithmic axis, whose ticks are round numbers without exponents."""
    low, high = max(seconds.min(), SHORTEST_TIME) / 1.5, max(seconds.max(), SHORTEST_TIME) * 1.5
    multiples: Sequence[int] = 1, 2, 3, 5, 7
    if high > 300 * low:
        multiples = [1]
    elif high > 10 * low:
        multiples = 1, 2, 5
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    ticks = [multiple * 10.0**power for power in powers for multiple in multiples]
    labelled = [(tick, f"{tick:g}") for tick in ticks if low <= tick <= high]
    return {"logy": True, "ylim": (low, high), "yticks": labelled}


def _series(
    xy: Floats, axes: Sequence[hv.Dimension], name: str, look: tuple[str, str], kind: str
) -> list[hv.Element]:
    """A line with a mark at each point."""
    colour, marker = look
    tips = {kind: [name] * len(xy)} if name else None
    marks = dots(xy, axes, colour, marker, label=name, tips=tips, tips_have_axes=True)
    return [marks, line(xy, axes, colour, 2, name)]


def size_charts(table: "pd.DataFrame", unit: Unit) -> list[hv.Overlay]:
    """Radius and time against n, from the columns method, n, radius and seconds.

    The radius is in the region's own unit. Where rows repeat, their median is drawn.
    """
    n = hv.Dimension("n", label="Number of stations, n")
    radius = hv.Dimension("radius", label=titled("Worst-case distance", unit.symbol))
    seconds = hv.Dimension("seconds", label="Time (s)")
    radii: list[hv.Element] = []
    times: list[hv.Element] = []
    for index, (method, rows) in enumerate(table.groupby("method", sort=False)):
        medians = rows.groupby("n")[["radius", "seconds"]].median()
        name, look = str(method), style.method_look(str(method), index)
        xy = np.c_[medians.index, medians["radius"] * unit.factor]
        radii += _series(xy, (n, radius), name, look, "Method")
        xy = np.c_[medians.index, medians["seconds"].clip(SHORTEST_TIME)]
        times += _series(xy, (n, seconds), name, look, "Method")
    options = {"xticks": _whole_ticks(table["n"].tolist()), "bokeh": {"legend_cols": 3}}
    return [
        _chart(radii, "", (400, 280), **options),
        _chart(times, "", (400, 280), **_log_axis(table["seconds"]), **options),
    ]


def metric_charts(metrics: Mapping[str, Metrics], unit: Unit) -> list[hv.Overlay]:
    """Each of the three metrics against k, with a line for each design."""
    k, charts = hv.Dimension("k", label="Axes kept, k"), []
    for field, (symbol, words) in METRICS.items():
        axes = k, hv.Dimension(field, label=titled(symbol, unit.symbol))
        elements: list[hv.Element] = []
        for name, found in metrics.items():
            xy = np.c_[found.k, np.multiply(getattr(found, field), unit.factor)]
            look = LOOKS.get(name, (style.STATION, "circle"))
            elements += _series(xy, axes, name, look, "Design")
        ticks = _whole_ticks([each for found in metrics.values() for each in found.k])
        title = {"fontsize": {"title": 10}}
        charts.append(_chart(elements, words, (270, 250), xticks=ticks, **title))
    return charts


def tradeoff_chart(found: Tradeoff, unit: Unit) -> hv.Overlay:
    """A numbered dot for each design, as in the table, and a square for today's network."""
    first, objective = found.designs[0], found.objective
    unit = unit_for(first.region, unit)
    axes = (
        hv.Dimension("radius", label=titled("Worst-case distance", unit.symbol)),
        hv.Dimension("people", label=objective.axis_title(unit)),
    )

    def marks(named: dict[str, Design], colour: str, marker: str, align: str) -> list[hv.Element]:
        xy = np.array(
            [
                (design.radius * unit.factor, objective.charted(objective.value(design), unit))
                for design in named.values()
            ]
        )
        side = "top" if objective.higher_is_better else "bottom"
        return [
            dots(xy, axes, colour, marker, tips={"Design": list(named)}, tips_have_axes=True),
            line(xy, axes, colour),
            texts(xy, axes, [f"  {name}  " for name in named], align=align, baseline=side),
        ]

    numbered = {str(number): design for number, design in enumerate(found.designs, 1)}
    elements = marks(numbered, style.STATION, "circle", "left")
    if found.today:
        elements += marks({"Today": found.today}, style.EXISTING, "square", "right")
    name = first.brief.title or first.region.name
    title = f"{name[:60]}: {counted(len(first.sites), 'new station')}"
    if len(first.closed):
        title += f", {len(first.closed)} closed"
    return _chart(elements, title, (480, 320))
