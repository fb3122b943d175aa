"""The wards, counties or other features that a region's file is made of."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.geo.crs import to_degrees
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import polygons_of

#: With more features, or more vertices once they are simplified, none are shown. Chosen, so that
#: the map stays quick and a plan small.
MOST_SUBDIVISIONS, MOST_VERTICES = 5_000, 200_000
#: They are simplified to this share of the region's radius: about a metre in a city. Chosen.
DETAIL = 1e-4
#: A point that is outside them all by up to this many times that is in the nearest. Chosen.
REACH = 3


@dataclass(frozen=True, eq=False)
class MappedSubdivisions:
    """A name, which may be blank, and a shape in map coordinates for each subdivision."""

    names: tuple[str, ...]
    shapes: np.ndarray
    tolerance: float

    @property
    def borders(self) -> shapely.MultiLineString:
        return shapely.multilinestrings(shapely.get_rings(shapely.get_parts(self.shapes)))

    def names_at(self, xy: Floats) -> list[str]:
        """The name of the subdivision that holds each point: of several, the smallest."""
        spots = shapely.points(xy)
        point, shape = shapely.STRtree(self.shapes).query(spots, "dwithin", REACH * self.tolerance)
        away = shapely.distance(spots[point], self.shapes[shape])
        names = [""] * len(xy)
        for k in np.lexsort([shapely.area(self.shapes[shape]), away])[::-1].tolist():
            names[point[k]] = self.names[shape[k]]
        return names


@dataclass(frozen=True, eq=False)
class Subdivisions:
    """The features as they were read, in a `crs` or else in the user's coordinates.

    Most runs never ask for them, so they are mapped only on request.
    """

    names: tuple[str, ...]
    shapes: np.ndarray
    crs: pyproj.CRS | None = None
    #: Their attributes, among which a census table's codes are looked for.
    columns: dict[str, list[str]] = field(default_factory=dict)

    def mapped(self, to_map: Callable[[Floats], Floats], scale: float) -> MappedSubdivisions | None:
        if not 1 < len(self.shapes) <= MOST_SUBDIVISIONS:
            return None
        shapes = np.array([shapely.MultiPolygon(polygons_of(x)) for x in self.shapes], object)
        if self.crs is not None:
            shapes = shapely.transform([coarse_edges(x) for x in shapes], to_degrees(self.crs))
        tolerance = DETAIL * scale
        shapes = shapely.simplify(shapely.transform(shapes, to_map), tolerance)
        if shapely.get_num_coordinates(shapes).sum() > MOST_VERTICES:
            return None
        return MappedSubdivisions(self.names, shapes, tolerance)
