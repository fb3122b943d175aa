"""What the figures of miniMaxPro show, as plain columns for any plotting library."""

from typing import NamedTuple

import numpy as np
import shapely

from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.map_arrays import Arrays

Shown = Design | Snapshot

#: With more axes than this, the cells of a scatter matrix are too small to read.
MATRIX_AXES = 8
BEFORE, AFTER = "Minimax", "miniMaxPro"


class Look(NamedTuple):
    """How a design's points are drawn: a colour, Bokeh's marker and matplotlib's symbol for it."""

    colour: str
    marker: str
    symbol: str


#: Each design has its own marker too, so that colour is never the only clue.
LOOKS = {
    AFTER: Look(style.STATION, "circle", "o"),
    BEFORE: Look("#777777", "square", "s"),
    "MaxPro": Look("#e69f00", "triangle", "^"),
    "FFF": Look("#56b4e9", "diamond", "D"),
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


def scatter_matrix(
    region: Region, before: Shown | None, after: Shown | None, axes: range
) -> dict[str, Arrays]:
    """Every pair of axes in one picture, in unit cells: before above the diagonal, after below.

    The layers are the "cells" (outlines), the "names" on the diagonal, "before" and "after".
    """
    count = len(axes)
    rings: list[np.ndarray] = []
    dots: dict[str, list[np.ndarray]] = {"before": [np.empty((0, 2))], "after": [np.empty((0, 2))]}
    for row, column in np.argwhere(~np.eye(count, dtype=bool)).tolist():
        canvas = canvas_for(region, (axes[column], axes[row]))
        low, high = np.reshape(canvas.outline.bounds, (2, 2))
        scale = 0.88 / (high - low)
        shift = np.array([column, count - 1 - row]) + 0.06 - low * scale
        rings.append(shapely.get_coordinates(canvas.outline) * scale + shift)
        name, shown = ("before", before) if column > row else ("after", after)
        if shown is not None:
            dots[name].append(canvas.project(shown.sites) * scale + shift)
    middles = np.arange(count) + 0.5
    return {
        "cells": {"xs": [r[:, 0].copy() for r in rings], "ys": [r[:, 1].copy() for r in rings]},
        "names": {"x": middles, "y": count - middles, "text": [region.axes[a] for a in axes]},
        **{k: dict(zip("xy", np.vstack(xy).T.copy(), strict=True)) for k, xy in dots.items()},
    }
