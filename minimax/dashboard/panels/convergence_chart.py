"""The convergence chart: how the worst-case distance fell during a run."""

from collections.abc import Sequence

import holoviews as hv
import holoviews.plotting.bokeh  # registers the options used below
import numpy as np

from minimax.model.design import Record
from minimax.model.units import Unit, titled
from minimax.plots import style

MOST_POINTS = 300


def stage_colour(stage: str) -> str:
    """A stage has the same colour in every run, whichever stages that run has."""
    return style.STAGE_COLOURS.get(stage, style.INK)


def convergence_chart(history: Sequence[Record], unit: Unit) -> hv.Segments:
    """Plot (stage, seconds, radius) records, coloured by stage."""
    # A lone record is drawn as a dot: with no segment, the colours would reach Bokeh as numbers.
    count = min(max(len(history), 2), MOST_POINTS) if history else 0
    kept = np.linspace(0, len(history) - 1, count).round().astype(int)
    seconds = np.array([history[i][1] for i in kept])
    radii = np.array([history[i][2] for i in kept]) * unit.factor
    colours = [stage_colour(history[i][0]) for i in kept[1:]]
    # Segments make one glyph of any number of stages, so a live chart is never rebuilt.
    return hv.Segments(
        (seconds[:-1], radii[:-1], seconds[1:], radii[1:], colours),
        kdims=["seconds", ("radius", titled("Worst case", unit.symbol)), "until", "next_radius"],
        vdims=["colour"],
    ).opts(
        backend="bokeh",
        color="colour",
        line_width=2.5,
        line_cap="round",
        framewise=True,
        padding=(0.02, 0.1),
        show_grid=True,
        show_legend=False,
        yticks=4,
        toolbar=None,
        default_tools=[],
        responsive=True,
        height=150,
        fontsize={"labels": "12px", "ticks": "11px"},
        backend_opts={"axis.axis_label_text_font_style": "normal"},
    )
