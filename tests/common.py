"""Named test shapes, and slow, plain references that share no code with the product."""

import time

import numpy as np
import pyproj
import shapely
from scipy.spatial.distance import cdist

from minimax.atlas.catalogue import entries

GEOD = pyproj.Geod(ellps="WGS84")

SHAPES = {
    "square": shapely.box(0, 0, 1, 1),
    "ell": shapely.Polygon([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)]),
    "frame": shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 3, 3),
    "islands": shapely.MultiPolygon([shapely.box(3 * k, k % 2, 3 * k + 1, 2) for k in range(5)]),
    "strip": shapely.Polygon([(0, 0), (100, 100), (100, 100.05), (0, 0.05)]),
}


def random_polygon(rng):
    """A jagged star with a hole, and sometimes an island."""
    angles = np.sort(rng.uniform(0, 2 * np.pi, rng.integers(8, 80)))
    ring = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(0.3, 1, (len(angles), 1))
    shape = shapely.Polygon(ring).buffer(0) - shapely.Point(rng.normal(0, 0.2, 2)).buffer(0.15, 3)
    return shape | shapely.box(1.2, 0, 1.5, 0.4) if rng.random() < 0.4 else shape


def shapely_cells(shape, sites):
    if len(sites) == 1:
        return [shape]
    frame = shape.envelope.buffer(10 * shape.length)
    cells = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=frame, ordered=True)
    return [cell & shape for cell in cells.geoms]


def shapely_radius(shape, sites):
    sites = np.unique(sites, axis=0)
    return cdist(shapely.get_coordinates(shapely_cells(shape, sites)), sites).min(axis=1).max()


def geodesic_distances(points, sites):
    """km from each point to each site."""
    a, b = np.broadcast_arrays(np.asarray(points, float)[:, None], np.asarray(sites, float)[None])
    return GEOD.inv(a[..., 0], a[..., 1], b[..., 0], b[..., 1])[2] / 1000


def geodesic_radius(shape, sites):
    """Zoom in on the farthest points of a grid over a shape in degrees and of its boundary."""
    shapely.prepare(shape)
    west, south, east, north = shape.bounds
    step = max(east - west, north - south) / 60
    edge = shapely.get_coordinates(shapely.segmentize(shape, step))
    edge = edge[np.unique(np.round(20 * edge / step), axis=0, return_index=True)[1]]
    grid = np.stack(np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)), -1)
    points = np.vstack([edge, grid[shapely.contains_xy(shape, *np.moveaxis(grid, -1, 0))]])
    nudges = np.stack(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2), -1).reshape(-1, 2)
    for keep in (150, 100, 60, 40, 30, 30, 30, 30, 30, 30, 30):
        points = points[np.argsort(-geodesic_distances(points, sites).min(axis=1))[:keep]]
        points = np.unique((points[:, None] + step * nudges).reshape(-1, 2), axis=0)
        lines = shapely.shortest_line(shape, shapely.points(points))
        points = np.unique(shapely.get_coordinates(lines)[::2].round(10), axis=0)
        step /= 2
    return geodesic_distances(points, sites).min(axis=1).max()


def until(condition, step=lambda: None):
    """Call `step` until `condition` holds. The deadline is only a bound on a hang."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.005)
        step()


def published(key):
    """A bundled region's features in longitude and latitude."""
    return next(entry for entry in entries() if entry.key == key).outlines
