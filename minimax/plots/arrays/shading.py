"""A pollution surface as an image, for the page and for printed maps."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from minimax.model.air.surface import Surface
from minimax.plots.arrays.canvas import Canvas

#: The pixels along the longer side. Chosen: about two for each cell of the finest surface.
PIXELS = 600
#: A plume must not wash out the rest: the colours stop at the level that this share of the region
#: is below, if the peak is more than this many times as far above the lowest. Both are chosen.
USUAL_SHARE, PLUME_RATIO = 0.99, 1.5


class Shading(NamedTuple):
    """An image whose colours are `style.POLLUTION`, from `low` to `high`."""

    #: The level at each pixel, bottom row first; NaN outside the region or the surface.
    image: NDArray[np.float32]
    #: Left, right, bottom and top on the canvas, as matplotlib takes them.
    extent: tuple[float, float, float, float]
    low: float
    high: float
    #: Whether some levels are above `high`, so that the legend should end "or more".
    capped: bool
    #: Such as "PM2.5, µg/m³". It may hold a user's text.
    title: str


def shading(canvas: Canvas, surface: Surface) -> Shading:
    west, south, east, north = canvas.outline.bounds
    sides = np.array([east - west, north - south])
    columns, rows = np.ceil(PIXELS * sides / sides.max()).astype(int)
    x, y = np.meshgrid(
        west + (np.arange(columns) + 0.5) * sides[0] / columns,
        south + (np.arange(rows) + 0.5) * sides[1] / rows,
    )
    inside = shapely.contains_xy(canvas.outline, x, y)
    image = np.full(x.shape, np.nan, np.float32)
    image[inside] = surface.at(canvas.unproject(np.c_[x[inside], y[inside]]))
    low, high = surface.extremes
    shown = image[np.isfinite(image)]
    usual = float(np.quantile(shown, USUAL_SHARE)) if len(shown) else high
    capped = 0 < PLUME_RATIO * (usual - np.float32(low)) < high - low
    if capped:
        high = usual
    elif high == low:  # A legend needs a range.
        low, high = 0, 2 * high or 1
    title = ", ".join(filter(None, [surface.pollutant or "Pollution", surface.unit]))
    return Shading(image, (west, east, south, north), low, high, bool(capped), title)
