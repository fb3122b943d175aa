"""The charts of an assessment: the correlation matrix, and a station beside its estimate."""

import math
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import BasicTickFormatter, FixedTicker, PlainText
from matplotlib.dates import ConciseDateFormatter

from minimax.analysis.air.assessment import Assessment
from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.model.air.pairs import LEAST_DAYS
from minimax.model.units import titled
from minimax.plots import style
from minimax.plots.arrays.map_arrays import shortened
from minimax.plots.interactive.elements import Options, dots, overlay, styled, texts
from minimax.plots.print.fonts import family_for
from minimax.text import printable

#: The most stations in a matrix whose cells hold their figures, in one that names its stations,
#: and in any. Chosen, for what can be read on a page.
MOST_FIGURED, MOST_NAMED, MOST_DRAWN = 14, 60, 400
#: The pixels across the matrix, and the most letters of a name beside it. Chosen.
PIXELS, LONGEST_NAME = 520, 24
#: An estimate's line is broken where it lacks more than so many days. Chosen: some stations
#: sample on every twelfth.
LONGEST_GAP = 12

_AXES = hv.Dimension("column"), hv.Dimension("row")
_CORRELATION = hv.Dimension("correlation", label="Correlation")


def _name_size(names: list[str]) -> float:
    """In pixels."""
    return min(12, 0.95 * PIXELS / max(len(names), 1))


def _name_bokeh_axes(names: list[str], plot: Any, element: hv.Element) -> None:
    """A hook. Bokeh would read the dollar signs of a tick's own text as a formula."""
    figure = plot.state
    for axis, words in (figure.xaxis, names), (figure.yaxis, names[::-1]):
        axis.ticker = FixedTicker(ticks=list(range(len(words))))
        axis.major_label_overrides = {at: PlainText(text=word) for at, word in enumerate(words)}
        axis.major_label_text_font_size = f"{_name_size(names):.0f}px"
    figure.xaxis.major_label_orientation = math.pi / 3


def _name_matplotlib_axes(names: list[str], rows: Ints, plot: Any, element: hv.Element) -> None:
    """A hook. A name that no font can write gives way to the station's number."""
    numbered = zip(names, rows + 1, strict=False)
    names = [name if all(map(family_for, name)) else f"Station {k}" for name, k in numbered]
    axes, look = plot.handles["axis"], {"parse_math": False, "size": 0.65 * _name_size(names)}
    slanted = {"rotation": 60, "ha": "right", "va": "center", "rotation_mode": "anchor"}
    axes.set_xticks(range(len(names)), names, **look, **slanted)
    axes.set_yticks(range(len(names)), names[::-1], **look)
    # The colour bar of HoloViews would lie on the matrix, once the figure is laid out.
    axes.figure.colorbar(axes.images[0], ax=axes, shrink=0.6, label=_CORRELATION.label)


def _cell_tips(matrix: Floats, names: list[str]) -> hv.Element:
    """Unseen cells that name their two stations to a pointer."""
    rows, columns = np.indices(matrix.shape).reshape(2, -1)
    y, named = len(names) - 1 - rows, np.array(names, object)
    words = ["too few shared days" if np.isnan(r) else f"{r:.2f}" for r in matrix.ravel()]
    cells = hv.Rectangles(
        (columns - 0.5, y - 0.5, columns + 0.5, y + 0.5, named[rows], named[columns], words),
        vdims=["a", "b", "r"],
    )
    tips = [("Station", "@a"), ("With", "@b"), ("Correlation", "@r")]
    return styled(cells, {"alpha": 0, "tools": ["hover"], "hover_tooltips": tips}, {"alpha": 0})


def _cell_figures(matrix: Floats, lowest: float) -> list[hv.Element]:
    dark, labels = matrix > lowest + 0.65 * (1 - lowest), []
    for cells, colour in (dark, "white"), (~dark, style.INK):
        rows, columns = np.nonzero(cells & np.isfinite(matrix) & ~np.eye(len(matrix), dtype=bool))
        if len(rows):
            words = [f"{r:z.2f}" for r in matrix[rows, columns]]
            labels.append(texts(np.c_[columns, len(matrix) - 1 - rows], _AXES, words, colour, 11))
    return labels


def correlation_chart(assessment: Assessment) -> hv.Overlay:
    """Each pair's correlation, with like stations together. Of very many, an even sample."""
    order, matrix = assessment.correlations
    if not len(order):
        raise InputError(
            f"Correlations need two stations with {LEAST_DAYS} daily values each. Give daily "
            "readings, or save the levels as a table."
        )
    title, count = f"Correlation of daily {assessment.pollutant or 'readings'}", len(order)
    if count > MOST_DRAWN:
        title += f", {MOST_DRAWN} of {count:,} stations"
        drawn = np.linspace(0, count - 1, MOST_DRAWN).round().astype(int)
        order, matrix, count = order[drawn], matrix[np.ix_(drawn, drawn)], MOST_DRAWN
    lowest = min(math.floor(10 * matrix[np.isfinite(matrix)].min(initial=1)) / 10, 0.9)
    bounds = -0.5, -0.5, count - 0.5, count - 0.5
    image = hv.Image(matrix.astype(np.float32), list(_AXES), [_CORRELATION], bounds=bounds)
    look: Options = {"cmap": style.shades(style.CORRELATIONS, 64), "clim": (lowest, 1)}
    look["clipping_colors"] = {"NaN": style.NO_VALUE}
    frame = dots(np.empty((0, 2)), _AXES, style.INK)  # An image does not take a frame's options.
    elements, names = [frame, styled(image, look | {"colorbar": True}, look)], []
    if count <= MOST_NAMED:
        names = [printable(assessment.stations[row].name) for row in order]
        elements.append(_cell_tips(matrix, names))
        names = [shortened(name, LONGEST_NAME) for name in names]
    if count <= MOST_FIGURED:
        elements += _cell_figures(matrix, lowest)
    across = "" if names else "Stations, with like ones together"
    hooks = partial(_name_bokeh_axes, names), partial(_name_matplotlib_axes, names, order)
    limits: Options = {"xlim": bounds[::2], "ylim": bounds[1::2]}
    return overlay(
        elements, title, (PIXELS, PIXELS), hooks=hooks, xlabel=across, ylabel="", **limits
    )


def _plain_bokeh_levels(plot: Any, element: hv.Element) -> None:
    plot.state.yaxis.formatter = BasicTickFormatter(use_scientific=False)


def _plain_matplotlib_levels(plot: Any, element: hv.Element) -> None:
    axes = plot.handles["axis"]
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))


def series_chart(assessment: Assessment, row: int) -> hv.Overlay:
    """The daily readings of one of the `stations` as dots, and the others' estimate as a line."""
    if not assessment.readings.are_daily:
        raise InputError("These readings have one figure for each station. Give daily values.")
    days = assessment.readings.days.astype("datetime64[ms]")
    measured, estimated = assessment.series(row)
    day = hv.Dimension("day", label="Day")
    level = hv.Dimension("level", label=titled("Level", assessment.unit))
    known = np.isfinite(measured)
    tips = [("Day", "@day{%F}"), ("Measured", "@level{0.[00000]}")]
    hover = {"tools": ["hover"], "hover_tooltips": tips, "hover_formatters": {"@day": "datetime"}}
    marks = hv.Scatter((days[known], measured[known]), day, level, label="Measured")
    look = {"color": style.STATION}
    elements = [styled(marks, look | hover | {"size": 3.5}, look | {"s": 6})]
    known = np.isfinite(estimated)
    if known.any():
        days, estimated = days[known], estimated[known]
        gaps = 1 + np.flatnonzero(np.diff(days) > np.timedelta64(LONGEST_GAP, "D"))
        broken = np.insert(days, gaps, days[gaps]), np.insert(estimated, gaps, np.nan)
        curve = hv.Curve(broken, day, level, label="Estimated from the others")
        look = {"color": style.SELECTED}
        elements.append(styled(curve, look | {"line_width": 1}, look | {"linewidth": 0.7}))
    return overlay(
        elements,
        ": ".join(
            filter(None, [shortened(assessment.stations[row].name, 60), assessment.pollutant])
        ),
        (640, 240),
        {"legend_cols": 2},
        hooks=(_plain_bokeh_levels, _plain_matplotlib_levels),
        show_grid=True,
        xlabel="",
    )
