"""Each layer of the map as plain columns of canvas coordinates, for any plotting library."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from minimax import Design
from minimax.geo import catalogue
from minimax.plots.canvas import MERCATOR_RADIUS, Canvas
from minimax.plots.units import Unit
from minimax.result import Snapshot

Columns = dict[str, Any]

SHADING_PIXELS = 420


def polygons(geometries: Sequence[shapely.Geometry]) -> Columns:
    """One row a geometry, nested as part, ring (the outer one first), vertex."""
    rows = [
        [
            [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
            for part in shapely.get_parts(geometry)
            if isinstance(part, shapely.Polygon) and not part.is_empty
        ]
        for geometry in geometries
    ]
    return {
        name: [[[ring[:, axis].copy() for ring in part] for part in row] for row in rows]
        for axis, name in enumerate(("xs", "ys"))
    }


def strokes(canvas: Canvas, lines: Sequence[np.ndarray]) -> Columns:
    """Polylines in user coordinates as one line broken by NaN, which draws fastest."""
    if not len(lines):
        return {"x": np.empty(0), "y": np.empty(0)}
    breaks = np.cumsum([len(line) for line in lines[:-1]], dtype=int)
    xy = np.insert(canvas.project(np.concatenate(lines)), breaks, np.nan, axis=0)
    if canvas.mercator:  # A line that leaves by one side of the world comes back by the other.
        jumps = np.flatnonzero(np.abs(np.diff(xy[:, 0])) > np.pi * MERCATOR_RADIUS)
        xy = np.insert(xy, jumps + 1, np.nan, axis=0)
    return _points(xy.astype(np.float32))


def context(canvas: Canvas) -> dict[str, Columns]:
    """The "counties" and "borders" round the region. A plane has none."""
    lines = catalogue.context(canvas.region) if canvas.region.on_earth else {}
    return {name: strokes(canvas, lines.get(name, [])) for name in ("counties", "borders")}


def world(canvas: Canvas) -> Columns:
    """Coarse borders of the whole Earth. A plane has none."""
    return strokes(canvas, catalogue.world() if canvas.region.on_earth else [])


def short_names(shown: Design | Snapshot) -> list[str]:
    """The stations' names, with "Station 7" as "7" where space is tight."""
    if isinstance(shown, Design):
        return [name.removeprefix("Station ") for name in shown.names]
    return [str(i + 1) for i in range(len(shown.sites))]


def stations(canvas: Canvas, shown: Design | Snapshot) -> Columns:
    """Where each station is, on the canvas and in words."""
    return _points(canvas.project(shown.sites)) | {
        "number": short_names(shown),
        "place": [position(canvas, site) for site in shown.sites],
    }


def worst_case(canvas: Canvas, shown: Design | Snapshot, unit: Unit) -> Columns:
    """One row: the farthest point (x, y), its station (x1, y1), and the distance between."""
    ends = np.array([shown.farthest_point, shown.sites[shown.nearest_site]])
    (x, y), (x1, y1) = canvas.project(ends)
    return {
        "x": [x],
        "y": [y],
        "x1": [x1],
        "y1": [y1],
        "distance": [unit.length(shown.radius)],
        "place": [position(canvas, ends[0])],
    }


def circles(canvas: Canvas, design: Design) -> Columns:
    """A true circle of the design's radius round each station; together they cover the region."""
    rings = [canvas.project(canvas.region.circle(site, design.radius)) for site in design.sites]
    return {
        "xs": [ring[:, 0].copy() for ring in rings],
        "ys": [ring[:, 1].copy() for ring in rings],
    }


def shading(canvas: Canvas, design: Design, unit: Unit) -> Columns:
    """One image of the distance to the nearest station, bottom row first, NaN off the region."""
    west, south, east, north = canvas.outline.bounds
    width, height = east - west, north - south
    pixel = max(width, height) / SHADING_PIXELS
    columns, rows = max(1, round(width / pixel)), max(1, round(height / pixel))
    x, y = np.meshgrid(
        west + (np.arange(columns) + 0.5) * width / columns,
        south + (np.arange(rows) + 0.5) * height / rows,
    )
    inside = shapely.contains_xy(canvas.outline, x, y)
    image = np.full(x.shape, np.nan, dtype=np.float32)
    if inside.any():
        points = canvas.unproject(np.column_stack([x[inside], y[inside]]))
        image[inside] = canvas.region.nearest(points, design.sites)[0] * unit.factor
    return {"image": [image], "x": [west], "y": [south], "dw": [width], "dh": [height]}


def position(canvas: Canvas, point: np.ndarray) -> str:
    """Write a point in user coordinates, such as "33.750° N, 84.390° W"."""
    if not canvas.region.on_earth:
        return ", ".join(f"{value:.4g}" for value in point)
    x, y = point
    return f"{abs(y):.3f}° {'S' if y < 0 else 'N'}, {abs(x):.3f}° {'W' if x < 0 else 'E'}"


def _points(xy: np.ndarray) -> Columns:
    return {"x": xy[:, 0].copy(), "y": xy[:, 1].copy()}
