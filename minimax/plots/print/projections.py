"""A design before and after miniMaxPro, for print, drawn with matplotlib."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from minimax.model.design import Design
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import Pair, axis_names, canvas_for
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE
from minimax.plots.print.station_map import draw_map


def _draw_axis_pair(axes: Axes, canvas: Canvas, design: Design) -> None:
    axes.fill(*shapely.get_coordinates(canvas.outline).T, fc=style.REGION, ec=style.INK, lw=0.8)
    axes.plot(*canvas.project(design.sites).T, "o", color=style.STATION, ms=5, label="Station")
    if len(design.existing):
        x, y = canvas.project(design.existing).T
        axes.plot(x, y, "s", mfc=style.EXISTING, mec=style.INK, ms=4.5, mew=0.6, label="Existing")
    ends = canvas.project(np.array([design.network[design.nearest_site], design.farthest_point]))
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
