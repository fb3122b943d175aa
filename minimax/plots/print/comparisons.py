"""Comparisons for print: Figure 1 of Mak and Joseph, and radius and time against n."""

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from minimax.analysis.comparison import Comparison
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.units import KM, Unit, unit_for
from minimax.plots import style
from minimax.plots.print.station_map import RED_LINE, draw_map, map_figure, picture
from minimax.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PANEL = 3.4  # inches


def grid_columns(count: int) -> int:
    """How many of `count` plots go in a row, for at most two well-filled rows of eight."""
    return count if count <= 2 else min(4, (count + 1) // 2)


def radius_words(design: Design, unit: Unit) -> str:
    return f"{'' if design.exact else 'at least '}{unit.length(design.radius)}"


def comparison_figure(comparison: Comparison, unit: Unit) -> "Figure":
    """The red-line plots of a comparison at one size, or its charts against n."""
    designs = comparison.designs
    if not designs:
        raise InputError("There is nothing to draw: no design was finished.")
    region = designs[0].region
    unit = unit_for(region, unit)
    name = textwrap.shorten(printable(designs[0].brief.title or region.name), 70, placeholder="…")
    if len({len(design.sites) for design in designs}) > 1:
        from minimax.plots.interactive.printing import sizes_figure

        figure = sizes_figure(comparison.table(), unit)
        if not all(design.exact for design in designs):
            name += " (some distances are estimates from below)"
    else:
        figure = _red_lines(designs, unit)
        name += f", n = {len(designs[0].sites):,}"
        if region.dimension > 2:
            name += f"\nThe first two of {region.dimension} axes"
    figure.suptitle(name, color=style.INK, size=13, parse_math=False)
    return figure


def design_picture(design: Design) -> bytes:
    """A small PNG of any design's red-line plot."""
    if design.region.outline is None:
        return picture(comparison_figure(Comparison((design,)), KM), "png", dpi=90)
    return picture(map_figure(design, KM), "png", dpi=80)


def _red_lines(designs: Sequence[Design], unit: Unit) -> "Figure":
    from matplotlib.figure import Figure

    columns = grid_columns(len(designs))
    rows = math.ceil(len(designs) / columns)
    figure = Figure(layout="constrained")
    panels = [figure.add_subplot(rows, columns, i + 1) for i in range(len(designs))]
    mapped = designs[0].region.outline is not None
    for axes, design in zip(panels, designs, strict=True):
        if mapped:
            draw_map(axes, design, unit)
        else:
            _draw_first_axes(axes, design)
        axes.set_title(f"{design.title}\n{radius_words(design, unit)}", color=style.INK, size=11)
    limits = np.array([(axes.get_xlim(), axes.get_ylim()) for axes in panels])
    (west, south), (east, north) = limits.min(axis=(0, 2)), limits.max(axis=(0, 2))
    for axes in panels:
        axes.set(xlim=(west, east), ylim=(south, north))
    height = PANEL * (min((north - south) / (east - west), 1.4) if mapped else 1)
    figure.set_size_inches(max(columns * PANEL, 5.5), rows * (height + 0.5) + 0.8)
    handles, labels = panels[0].get_legend_handles_labels()
    # Each map has its own distance, in its title.
    labels = [RED_LINE if label.startswith(RED_LINE) else label for label in labels]
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def first_axes(points: np.ndarray) -> np.ndarray:
    """The first two coordinates of some points. Those of a line get a second that is zero."""
    return np.pad(points[:, :2], ((0, 0), (0, max(0, 2 - points.shape[1]))))


def _draw_first_axes(axes: "Axes", design: Design) -> None:
    if len(design.existing):
        x, y = first_axes(design.existing).T
        axes.plot(x, y, "s", mfc=style.EXISTING, mec=style.INK, ms=4, mew=0.6, label="Existing")
    ends = first_axes(np.array([design.network[design.nearest_site], design.farthest_point]))
    axes.plot(*first_axes(design.sites).T, "o", ms=4, color=style.STATION, label="Site")
    axes.plot(*ends.T, color=style.WORST, lw=2, label=RED_LINE)
    axes.plot(*ends[1], "x", color=style.WORST, ms=9, mew=2.2, label="Farthest point")
    for axis, name in zip((axes.xaxis, axes.yaxis), design.region.axes, strict=False):
        axis.set_label_text(printable(name), parse_math=False)
    axes.spines[:].set(color=style.BORDER, linewidth=0.6)
