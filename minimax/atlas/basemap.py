"""The land, water and borders behind a map, in as much detail as its scale can show."""

from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.atlas.bundle import KM_PER_DEGREE, Window, shape_file
from minimax.geo.rings import polygons_of

#: The files whose polygons make up the land, up to each number of km to a pixel. Chosen.
LAND = {
    0.25: ("counties", "provinces"),
    2.0: ("counties-coarse", "provinces"),
    12.0: ("provinces-coarse",),
    np.inf: ("world",),
}


class Scenery(NamedTuple):
    """The base map's shapes in a window: single polygons and lines, in its degrees."""

    #: Counties or provinces; or from afar, countries.
    districts: np.ndarray
    #: Land that belongs to no district.
    seams: np.ndarray
    lakes: np.ndarray
    rivers: np.ndarray
    borders: np.ndarray


def scenery_in(window: Window, km_per_pixel: float) -> Scenery:
    tolerance = 0.5 * km_per_pixel / KM_PER_DEGREE

    def drawn(*files: str) -> np.ndarray:
        shapes = np.concatenate([shape_file(x).clipped(window, km_per_pixel) for x in files])
        return shapes[shapely.length(shapes) > 4 * tolerance]

    land = next(files for most, files in LAND.items() if km_per_pixel <= most)
    seams = drawn("seams") if len(land) > 1 else np.empty(0, object)
    return Scenery(drawn(*land), seams, drawn("lakes"), drawn("rivers"), drawn("borders"))


def lakes_near(window: Window) -> list[shapely.Polygon]:
    lakes = shape_file("lakes")
    return polygons_of(lakes.take(lakes.near(window)))


def _inside(points: Floats, files: tuple[str, ...]) -> Flags:
    """Which points lie in a polygon of any of these files."""
    found = np.zeros(len(points), bool)
    window = Window.around(points)
    x, y = (points[:, :1] + 180) % 360 - 180, points[:, 1:]
    for layer in map(shape_file, files):
        near = layer.near(window)
        west, south, east, north = layer.bounds[near].T
        point, shape = np.nonzero((west <= x) & (x <= east) & (south <= y) & (y <= north))
        hit = shapely.intersects_xy(layer.take(near[shape]), x[point, 0], y[point, 0])
        found[point[hit]] = True
    return found


def in_lake(points: Floats) -> Flags:
    return _inside(points, ("lakes",))


def on_land(points: Floats) -> Flags:
    """Which points are on land. Most lakes count as land here."""
    return _inside(points, ("counties", "provinces", "seams"))
