"""The figures of miniMaxPro for print, drawn with matplotlib."""

from collections.abc import Mapping

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from minimax.analysis.metrics import Metrics
from minimax.model.design import Design
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import Pair, axis_names, canvas_for
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE, LOOKS, METRICS
from minimax.plots.print.station_map import draw_map


def _draw_axis_pair(axes: Axes, canvas: Canvas, design: Design) -> None:
    axes.fill(*shapely.get_coordinates(canvas.outline).T, fc=style.REGION, ec=style.INK, lw=0.8)
    axes.plot(*canvas.project(design.sites).T, "o", color=style.STATION, ms=5, label="Station")
    ends = canvas.project(np.array([design.sites[design.nearest_site], design.farthest_point]))
    axes.plot(*ends.T, color=style.WORST, lw=2, label="Worst-case distance, projected")
    axes.plot(*ends[1], "x", color=style.WORST, ms=9, mew=2.2, label="Farthest point")
    across, up = axis_names(canvas)
    axes.margins(0.08)
    axes.set(aspect="equal", xlabel=across, ylabel=up)


def pair_figure(before: Design, after: Design, unit: Unit, pair: Pair = (0, 1)) -> Figure:
    """Before and after side by side, with each site's marks on the axes and its move."""
    figure = Figure(figsize=(10, 5.8), layout="constrained")
    canvas = canvas_for(before.region, pair)
    sides = figure.subplots(1, 2)
    for axes, name, design in zip(sides, (BEFORE, AFTER), (before, after), strict=True):
        if before.region.outline is None:
            _draw_axis_pair(axes, canvas, design)
        else:
            draw_map(axes, design, unit)
        axes.set_title(f"{name}: {projection_arrays.radius_words(design, unit)}", color=style.INK)
        x, y = canvas.project(design.sites).T
        axes.vlines(x, 0, 0.022, style.ACCENT, lw=1, transform=axes.get_xaxis_transform())
        axes.hlines(y, 0, 0.022, style.ACCENT, lw=1, transform=axes.get_yaxis_transform())
    move = projection_arrays.moves(canvas, before, after)
    sides[1].plot([move["x"], move["x1"]], [move["y"], move["y1"]], color=style.MUTED, lw=0.8)
    sides[1].plot(move["x"], move["y"], "o", ms=4, mfc="white", mec=style.MUTED, label="Before")
    keys, labels = sides[1].get_legend_handles_labels()
    # The legend serves both sides, so it must not give the length of one.
    labels = [label.removesuffix(f", {unit.length(after.radius)}") for label in labels]
    figure.legend(keys, labels, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def matrix_figure(before: Design, after: Design, shown_axes: range) -> Figure:
    """The scatter matrix: minimax above the diagonal, and miniMaxPro below."""
    figure = Figure(figsize=(9, 9.3), layout="constrained")
    axes = figure.add_subplot(aspect="equal", xmargin=0.01, ymargin=0.01)
    axes.set_axis_off()
    layers = projection_arrays.scatter_matrix(before.region, before, after, shown_axes)
    for xs, ys in zip(*layers["cells"].values(), strict=True):
        axes.fill(xs, ys, fc=style.REGION, ec=style.BORDER, lw=0.6)
    for x, y, text in zip(*layers["names"].values(), strict=True):
        axes.text(x, y, text, ha="center", va="center", size=12, parse_math=False)
    for layer, name, side in (("before", BEFORE, "above"), ("after", AFTER, "below")):
        look = LOOKS[name]
        label = f"{name}, {side} the diagonal"
        axes.plot(*layers[layer].values(), look.symbol, color=look.colour, ms=2.5, label=label)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, markerscale=2.5)
    return figure


def metrics_figure(metrics: Mapping[str, Metrics], unit: Unit) -> Figure:
    """The three metrics against k, with a line for each design named in `LOOKS`."""
    figure = Figure(figsize=(11, 4), layout="constrained")
    for axes, (field, (symbol, words)) in zip(figure.subplots(1, 3), METRICS.items(), strict=True):
        for name, found in metrics.items():
            values = np.array(getattr(found, field)) * unit.factor
            look = LOOKS[name]
            axes.plot(found.k, values, marker=look.symbol, color=look.colour, ms=4, label=name)
        axes.set(title=words, xlabel="Axes kept, k", ylabel=rf"$\mathrm{{{symbol}}}_k$")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=4, frameon=False)
    return figure
