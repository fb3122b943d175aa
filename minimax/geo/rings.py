"""Valid polygons out of whatever was drawn: collections, crossed rings and mere lines."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
import shapely
from shapely import GeometryType

from minimax.arrays import Floats

Shapes: TypeAlias = shapely.Geometry | Sequence[shapely.Geometry] | np.ndarray


def parts_of(shapes: Shapes, *kinds: int) -> list[shapely.Geometry]:
    """The single geometries of some kinds, however deeply they are nested."""
    parts = shapely.get_parts(shapes)
    while np.any(shapely.get_type_id(parts) >= GeometryType.MULTIPOINT):
        parts = shapely.get_parts(parts)
    return list(parts[np.isin(shapely.get_type_id(parts), kinds) & ~shapely.is_empty(parts)])


def polygons_of(shapes: Shapes) -> list[shapely.Polygon]:
    return parts_of(shapes, GeometryType.POLYGON)


def lines_of(shapes: Shapes) -> list[shapely.LineString]:
    return parts_of(shapes, GeometryType.LINESTRING, GeometryType.LINEARRING)


def is_closed(ring: Floats) -> bool:
    return len(ring) > 0 and np.array_equal(ring[0], ring[-1])


def usable_rings(rings: Iterable[Floats]) -> list[Floats]:
    """A polygon's shell and holes, less those that generalising has collapsed below a triangle."""
    kept = []
    for index, ring in enumerate(rings):
        if len(ring) - is_closed(ring) >= 3:
            kept.append(ring)
        elif index == 0:
            break
    return kept


def polygon_of(rings: Sequence[Floats]) -> shapely.Polygon:
    """The polygon with this shell and these holes; empty if there are none."""
    return shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()


def valid(shape: shapely.Geometry) -> shapely.Geometry:
    if shape.is_valid:
        return shape
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def nest(rings: Sequence[shapely.Polygon]) -> list[shapely.Polygon]:
    """Polygons from bare rings: a ring inside another is a hole, and one inside that an island."""
    rings = [ring for ring in rings if not ring.is_empty]
    if len(rings) < 2:
        return list(rings)
    mended = np.array([valid(ring) for ring in rings])
    areas, parent = shapely.area(mended), {}
    outer, inner = shapely.STRtree(mended).query(mended, "covers")
    for k in np.argsort(-areas[outer]):  # The smallest ring round each one comes last, and stays.
        if areas[outer[k]] > areas[inner[k]] * (1 + 1e-9):
            parent[inner[k]] = outer[k]
    holes: dict[int, list[shapely.LinearRing]] = {}
    for index in np.argsort(-areas):
        if parent.get(index) in holes:
            holes[parent[index]].append(rings[index].exterior)
        else:
            holes[index] = []
    return [shapely.Polygon(rings[index].exterior, inside) for index, inside in holes.items()]
