"""What the figures of miniMaxPro show, as plain columns for any plotting library."""

from typing import NamedTuple

import numpy as np

from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.map_arrays import Arrays

Shown = Design | Snapshot

#: With more axes than this, the cells of a scatter matrix are too small to read.
MATRIX_AXES = 8
BEFORE, AFTER = "Minimax", "miniMaxPro"


class Look(NamedTuple):
    """How a design's points are drawn: a colour, and Bokeh's name for a marker."""

    colour: str
    marker: str


#: Each design has its own marker too, so that colour is never the only clue.
LOOKS = {
    AFTER: Look(style.STATION, "circle"),
    BEFORE: Look("#777777", "square"),
    "MaxPro": Look("#e69f00", "triangle"),
    "FFF": Look("#56b4e9", "diamond"),
}
#: The fields of `Metrics`: the paper's symbol for each, and what it measures.
METRICS = {
    "minimax": ("mM", "Smoothed worst gap: lower is better"),
    "average": ("avg", "Mean gap: lower is better"),
    "maximin": ("Mm", "Smoothed spacing: higher is better"),
}


def radius_words(shown: Shown, unit: Unit) -> str:
    """A design's worst-case distance, with how far it can be trusted."""
    if isinstance(shown, Snapshot):
        return f"{unit.length(shown.radius)} so far"
    return f"{unit.length(shown.radius)} ({'exact' if shown.exact else 'estimate'})"


def moves(canvas: Canvas, before: Shown, after: Shown) -> Arrays:
    """Where each site was (x, y) and where it went (x1, y1)."""
    ends = np.hstack([canvas.project(before.sites), canvas.project(after.sites)])
    return dict(zip(("x", "y", "x1", "y1"), ends.T.copy(), strict=True))


def matrix_axes(region: Region, first: int = 0) -> range:
    """The axes of the scatter matrix: all of them, or as many as fit from about `first` on."""
    first = max(0, min(first, region.dimension - MATRIX_AXES))
    return range(first, min(first + MATRIX_AXES, region.dimension))
