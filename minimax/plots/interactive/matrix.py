"""The scatter matrix of a design in three or more dimensions."""

import holoviews as hv
import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.model.design import Design
from minimax.plots import style
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE, LOOKS
from minimax.plots.interactive.elements import areas, dots, edges, line, overlay, texts
from minimax.plots.interactive.red_line import RED_LINE

#: The room on each side of a cell, as a share of it. Chosen.
MARGIN = 0.06
#: The pixels across the whole matrix. Chosen.
PIXELS = 560
#: A dot is this many pixels across, over the number of axes, within limits. Chosen.
DOT_SCALE, SMALLEST_DOT, LARGEST_DOT = 28, 3.5, 7
#: A factor's name is cut to this many letters, over the number of axes. Chosen.
LETTERS = 80

_AXES = hv.Dimension("column"), hv.Dimension("row")


class _Cell:
    """The projection on one pair of axes, fitted into a unit square of the matrix."""

    def __init__(self, design: Design, shown: range, row: int, column: int) -> None:
        self.design, self.pair = design, (shown[column], shown[row])
        self._canvas = canvas_for(design.region, self.pair)
        low, high = np.reshape(self._canvas.outline.bounds, (2, 2))
        self._scale = (1 - 2 * MARGIN) / (high - low)
        self._shift = np.array([column, len(shown) - 1 - row]) + MARGIN - low * self._scale

    @property
    def outline(self) -> shapely.Geometry:
        return shapely.transform(self._canvas.outline, lambda xy: xy * self._scale + self._shift)

    def place(self, points: Floats) -> Floats:
        return self._canvas.project(points) * self._scale + self._shift

    @property
    def red_line(self) -> Floats:
        """Its two ends, and a row of NaN that parts it from the next cell's."""
        design = self.design
        ends = np.array([design.network[design.nearest_site], design.farthest_point])
        return np.vstack([self.place(ends), [np.nan, np.nan]])


def _sites(
    cells: list[_Cell], rows: slice, label: str, look: tuple[str, str], size: float
) -> hv.Points:
    """Some rows of the network, in each cell."""
    tips: dict[str, list[str]] = {"Site": [], "Across": [], "Up": []}
    for cell in cells:
        design = cell.design
        tips["Site"] += design.names[rows]
        for title, axis in zip(("Across", "Up"), cell.pair, strict=True):
            name = design.region.axes[axis]
            tips[title] += [f"{name} = {value:.4g}" for value in design.network[rows, axis]]
    xy = np.vstack([cell.place(cell.design.network[rows]) for cell in cells])
    return dots(xy, _AXES, *look, size, label, tips)


def scatter_matrix(design: Design, shown: range, title: str = "") -> hv.Overlay:
    """Every pair of the axes `shown`, each with the red line's shadow.

    If miniMaxPro made the design, the one that it began with is above the diagonal. All is in one
    frame, because a grid of 64 Bokeh figures takes seconds to lay out.
    """
    count = len(shown)
    pairs = np.argwhere(~np.eye(count, dtype=bool)).tolist()
    above = [_Cell(design.before or design, shown, *pair) for pair in pairs if pair[0] < pair[1]]
    below = [_Cell(design, shown, *pair) for pair in pairs if pair[0] > pair[1]]
    cells = above + below
    size = float(np.clip(DOT_SCALE / count, SMALLEST_DOT, LARGEST_DOT))
    middles = np.arange(count) + 0.5
    names = [design.region.axes[axis][: LETTERS // count] for axis in shown]
    outlines = [cell.outline for cell in cells]
    elements = [
        areas(outlines, _AXES, style.REGION),
        edges(outlines, _AXES, style.BORDER),
        texts(np.c_[middles, count - middles], _AXES, names, size=14),
        line(np.vstack([cell.red_line for cell in cells]), _AXES, style.WORST, 1.5, RED_LINE),
    ]
    new, existing = slice(len(design.sites)), slice(len(design.sites), None)
    if len(design.existing):
        elements.append(_sites(cells, existing, "Existing", (style.EXISTING, "square"), size))
    if design.before:
        elements.append(_sites(above, new, f"{BEFORE}, above the diagonal", LOOKS[BEFORE], size))
        elements.append(_sites(below, new, f"{AFTER}, below the diagonal", LOOKS[AFTER], size))
    elif len(design.sites):
        elements.append(_sites(cells, new, "Site", LOOKS[AFTER], size))
    limits = 0, count
    return overlay(
        elements,
        title,
        (PIXELS, PIXELS),
        {"legend_cols": 3},
        xaxis=None,
        yaxis=None,
        xlim=limits,
        ylim=limits,
        show_frame=False,
    )
