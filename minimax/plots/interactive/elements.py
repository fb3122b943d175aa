"""HoloViews elements that look the same with Bokeh and with matplotlib."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import holoviews as hv
import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.geo.rings import polygons_of
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.interactive.backends import keep_text_plain
from minimax.text import printable

Options = dict[str, Any]
Axes = Sequence[hv.Dimension]
Hook = Callable[[Any, hv.Element], None]

#: matplotlib measures in points, and Bokeh in pixels.
POINTS_A_PIXEL = 0.72


def styled(element: hv.Element, bokeh: Options, matplotlib: Options) -> hv.Element:
    in_legend = {"show_legend": bool(element.label)}
    element.opts(**bokeh | in_legend, backend="bokeh")
    return element.opts(**matplotlib | in_legend, backend="matplotlib")


def dots(
    xy: Floats,
    axes: Axes,
    colour: str,
    marker: str = "circle",
    size: float = 9,
    label: str = "",
    tips: Mapping[str, Sequence[str]] | None = None,
    tips_have_axes: bool = False,
) -> hv.Points:
    """Points of a `size` in pixels. Hovering shows the columns in `tips`, by their titles."""
    columns = [hv.Dimension(re.sub(r"\W", "_", title.lower()), label=title) for title in tips or {}]
    points = hv.Points((*xy.T, *(tips or {}).values()), list(axes), columns, label=label)
    bokeh: Options = {"color": colour, "marker": marker, "size": size}
    matplotlib: Options = {"color": colour, "marker": style.MARKERS.get(marker)}
    matplotlib["s"] = (POINTS_A_PIXEL * size) ** 2
    if marker == "x":
        bokeh["line_width"] = size / 5
        # HoloViews gives every marker an edge, of which matplotlib warns for its thin "x".
        matplotlib |= {"marker": "X", "linewidth": 0}
    shown = [*columns, *axes] if tips_have_axes else columns
    if shown:
        bokeh["tools"] = ["hover"]
        bokeh["hover_tooltips"] = [(column.label, f"@{column.name}") for column in shown]
    return styled(points, bokeh, matplotlib)


def line(xy: Floats, axes: Axes, colour: str, width: float = 1, label: str = "") -> hv.Curve:
    """One line, which a row of NaN breaks."""
    curve = hv.Curve(tuple(np.asarray(xy, float).T), axes[0], axes[1], label=label)
    return styled(
        curve,
        {"color": colour, "line_width": width},
        {"color": colour, "linewidth": POINTS_A_PIXEL * width},
    )


def edges(shapes: Any, axes: Axes, colour: str, width: float = 1, label: str = "") -> hv.Curve:
    """The rings of some shapes' polygons."""
    return line(
        np.column_stack(list(map_arrays.edges(shapes).values())), axes, colour, width, label
    )


def areas(shapes: Any, axes: Axes, colour: str, alpha: float = 1) -> hv.Polygons:
    """The polygons of some shapes, filled but for their holes.

    An edge of another colour is left to `edges`. While Bokeh is the current backend, HoloViews
    gives matplotlib a default `color` that overrides both `facecolor` and `edgecolor`.
    """
    x, y = (axis.name for axis in axes)
    # matplotlib leaves a hole only where its ring runs against the shell.
    parts = shapely.orient_polygons(polygons_of(shapes)).tolist()
    shells = map_arrays.edges([shapely.Polygon(part.exterior) for part in parts])
    holes = [[shapely.get_coordinates(ring) for ring in part.interiors] for part in parts]
    # All in one row, since HoloViews takes milliseconds over each.
    rows = [{x: shells["x"], y: shells["y"], "holes": holes}] if parts else []
    look = {"color": colour, "alpha": alpha}
    # An opaque fill has a hairline, which closes the seams between its parts.
    width = 0.5 if alpha == 1 else 0
    polygons = hv.Polygons(rows, list(axes))
    return styled(
        polygons,
        look | {"line_color": colour, "line_width": width},
        look | {"facecolor": colour, "edgecolor": colour, "linewidth": width},
    )


def texts(
    xy: Floats,
    axes: Axes,
    words: Sequence[str],
    colour: str = style.INK,
    size: float = 12,
    align: str = "center",
    baseline: str = "middle",
) -> hv.Labels:
    """Words of a `size` in pixels."""
    labels = hv.Labels((*xy.T, list(map(printable, words))), list(axes), "text")
    return styled(
        labels,
        {
            "text_color": colour,
            "text_font_size": f"{size}px",
            "text_align": align,
            "text_baseline": baseline,
        },
        {
            "color": colour,
            "size": POINTS_A_PIXEL * size,
            "horizontalalignment": align,
            "verticalalignment": "center" if baseline == "middle" else baseline,
            "hooks": [keep_text_plain],
        },
    )


def overlay(
    elements: Sequence[hv.Element],
    title: str,
    pixels: tuple[int, int],
    bokeh: Options | None = None,
    matplotlib: Options | None = None,
    hooks: tuple[Hook, Hook] | None = None,
    **both: Any,
) -> hv.Overlay:
    """Elements in one frame of about so many pixels.

    The frame's options go on the first element, which must be points or `areas`. HoloViews takes
    them from there, and so they outlast `plot * more`, which makes a new overlay. `hooks` finish
    the drawing: the first for Bokeh, and the second for matplotlib.
    """
    width, height = pixels
    # HoloViews fills in a title's braces.
    both["title"] = printable(title).replace("{", "{{").replace("}", "}}")
    tools = {"default_tools": ["pan", "wheel_zoom", "reset", "save"], "active_tools": ["pan"]}
    frame = {"frame_width": width, "frame_height": height, "legend_position": "bottom"}
    elements[0].opts(**both | tools | frame | (bokeh or {}), backend="bokeh")
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncols": 2, "frameon": False}
    frame = {"aspect": width / height, "fig_size": 180}
    elements[0].opts(**both | frame | (matplotlib or {}), backend="matplotlib")
    plot = hv.Overlay(elements)
    for_bokeh, for_matplotlib = [[hook] for hook in hooks] if hooks else ([], [])
    plot.opts(hooks=[_tidy, *for_bokeh], backend="bokeh")
    return plot.opts(
        hooks=[keep_text_plain, *for_matplotlib], legend_opts=below, backend="matplotlib"
    )


def _tidy(plot: Any, element: hv.Element) -> None:
    figure = plot.state
    figure.toolbar.logo = None
    figure.axis.axis_label_text_font_style = "normal"
    for legend in figure.legend:
        legend.update(border_line_color=None, margin=0, padding=2)
