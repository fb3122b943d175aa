"""The flat coordinates in which a map is drawn."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from minimax.model.region import Region

MERCATOR_RADIUS = 6_378_137.0  # metres
MERCATOR_LIMIT = 85.0511  # degrees of latitude at which street tiles end

#: A browser pans smoothly with about this many vertices in a shape. Chosen.
MOST_VERTICES = 30_000

_outlines: WeakKeyDictionary[Region, shapely.Geometry] = WeakKeyDictionary()


def lighten(geometry: shapely.Geometry, most: int = MOST_VERTICES) -> shapely.Geometry:
    """A shape with as much detail as `most` vertices allow. For display only."""
    if shapely.get_num_coordinates(geometry) <= most:
        return geometry
    west, south, east, north = geometry.bounds
    tolerance = max(east - west, north - south) / 50_000
    while shapely.get_num_coordinates(geometry) > most:
        coarser = shapely.simplify(geometry, tolerance, preserve_topology=False)
        if coarser.is_empty:  # Nothing but specks: too many is better than none.
            break
        geometry = coarser
        tolerance *= 2
    return geometry


def broken_line(xy: np.ndarray, line: np.ndarray) -> np.ndarray:
    """Points as one run, with a row of NaN wherever the number of their `line` changes."""
    return np.insert(xy, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0)


def display_outline(region: Region) -> shapely.Geometry:
    """A region's outline in map coordinates, light enough to draw."""
    if region.outline is None:
        raise ValueError(f"{region.name} has no map: it is not two-dimensional.")
    if region not in _outlines:
        _outlines[region] = lighten(region.outline)
    return _outlines[region]


@dataclass(frozen=True, eq=False)
class Canvas:
    """A region's own map coordinates, or Web Mercator metres to lie over street tiles."""

    region: Region
    mercator: bool = False

    def project(self, points: np.ndarray) -> np.ndarray:
        """Turn (k, 2) user coordinates into canvas coordinates."""
        points = np.asarray(points, dtype=float).reshape(-1, 2)
        if not self.mercator:
            return self.region.to_map(points)
        # Longitudes run on past 180°, so that a region across it stays in one piece.
        longitude = (points[:, 0] - self._meridian + 180) % 360 - 180 + self._meridian
        latitude = np.radians(points[:, 1].clip(-MERCATOR_LIMIT, MERCATOR_LIMIT))
        return MERCATOR_RADIUS * np.column_stack(
            [np.radians(longitude), np.arcsinh(np.tan(latitude))]
        )

    def from_chart(self, chart: np.ndarray) -> np.ndarray:
        """Turn points of the region's chart into canvas coordinates."""
        region = self.region
        if self.mercator or region.outline is None:
            return self.project(region.from_chart(chart))
        return np.asarray(chart, float).reshape(-1, 2) * region.scale + region.origin

    def unproject(self, xy: np.ndarray) -> np.ndarray:
        """Turn (k, 2) canvas coordinates into user coordinates."""
        if not self.mercator:
            return self.region.from_map(xy)
        x, y = (xy / MERCATOR_RADIUS).T
        return np.column_stack(
            [(np.degrees(x) + 180) % 360 - 180, np.degrees(np.arctan(np.sinh(y)))]
        )

    def place(self, geometry: shapely.Geometry) -> shapely.Geometry:
        """Move a geometry from the region's map coordinates onto the canvas."""
        if not self.mercator or geometry.is_empty:
            return geometry
        # A straight edge bends between the two projections.
        west, south, east, north = self._flat_outline.bounds
        dense = shapely.segmentize(geometry, max(east - west, north - south) / 100)
        return shapely.transform(dense, lambda xy: self.project(self.region.from_map(xy)))

    @cached_property
    def outline(self) -> shapely.Geometry:
        return self.place(self._flat_outline)

    @property
    def _flat_outline(self) -> shapely.Geometry:
        return display_outline(self.region)

    @cached_property
    def _meridian(self) -> float:
        return float(self.region.from_map(np.zeros((1, 2)))[0, 0])
