"""A canvas for a region that has no map: its projection on two of its axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from minimax.model.region import Region
from minimax.plots.arrays.canvas import Canvas
from minimax.spaces.convex import Convex

Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class AxisPairCanvas(Canvas):
    """A canvas that shows only the axes in `pair`. One dimension is drawn as a thin strip."""

    pair: Pair = (0, 1)

    def project(self, points: np.ndarray) -> np.ndarray:
        rows = np.asarray(points, float).reshape(-1, self.region.dimension)
        return rows[:, self.pair] if self.region.dimension > 1 else rows * [1, 0]

    @cached_property
    def outline(self) -> shapely.Geometry:
        space = self.region.space
        if isinstance(space, Convex):
            angles = np.linspace(0, 2 * np.pi, 120, endpoint=False) + 0.01
            directions = np.zeros((len(angles), space.width))
            directions[:, self.pair[1]] = np.sin(angles)
            directions[:, self.pair[0]] = np.cos(angles)
            points = space.extremes(directions)
        else:
            points = space.landmarks(2048)
        hull = shapely.multipoints(self.project(self.region.from_space(points))).convex_hull
        return hull if hull.area else hull.buffer(0.03 * (hull.length or 1), cap_style="flat")


def canvas_for(region: Region, pair: Pair = (0, 1), mercator: bool = False) -> Canvas:
    """The region's map if it has one, and otherwise its projection on a pair of axes."""
    if region.outline is not None:
        return Canvas(region, mercator)
    return AxisPairCanvas(region, pair=pair if region.dimension > 1 else (0, 0))


def axis_names(canvas: Canvas) -> tuple[str, str]:
    """What runs across the canvas, and what runs up it."""
    region = canvas.region
    if region.on_earth:
        return "West to east", "South to north"
    across, up = canvas.pair if isinstance(canvas, AxisPairCanvas) else (0, 1)
    if region.dimension == 1:
        return region.axes[across], ""
    return region.axes[across], region.axes[up]
