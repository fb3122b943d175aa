"""Valid polygons out of whatever was drawn: collections, crossed rings and mere lines."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
import shapely
from shapely import GeometryType

from minimax.arrays import Flags, Floats, Ints

Shapes: TypeAlias = shapely.Geometry | Sequence[shapely.Geometry] | np.ndarray

#: Buffering an outline of more vertices than this would take many seconds. Chosen.
MOST_TO_BUFFER = 50_000
#: A ring holds another only if its area is larger by this share, and so is no copy. Chosen.
SAME_AREA = 1e-9


def parts_of(shapes: Shapes, *kinds: int) -> list[shapely.Geometry]:
    """The single geometries of some kinds, however deeply they are nested."""
    parts, _ = exploded(np.array(shapes, object, ndmin=1))
    return list(parts[np.isin(shapely.get_type_id(parts), kinds)])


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
        corners = len(ring) - 1 if is_closed(ring) else len(ring)
        if corners >= 3:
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
    areas = shapely.area(mended)
    parent = {}
    outer, inner = shapely.STRtree(mended).query(mended, "covers")
    for k in np.argsort(-areas[outer]):  # The smallest ring round each one comes last, and stays.
        if areas[outer[k]] > areas[inner[k]] * (1 + SAME_AREA):
            parent[inner[k]] = outer[k]
    holes: dict[int, list[shapely.LinearRing]] = {}
    for index in np.argsort(-areas):
        if parent.get(index) in holes:
            holes[parent[index]].append(rings[index].exterior)
        else:
            holes[index] = []
    return [shapely.Polygon(rings[index].exterior, inside) for index, inside in holes.items()]


def hairlines(
    union: shapely.Geometry, features: Sequence[shapely.Geometry], width: float
) -> list[shapely.Polygon]:
    """The gaps between features: holes nowhere wider than `width`, and slits a quarter as wide.

    A hole or a creek within one feature is meant, however narrow.
    """
    parts = polygons_of(union)
    holes = np.array([shapely.Polygon(ring) for part in parts for ring in part.interiors], object)
    # No hole is narrower than twice its area over its perimeter, which is quick to rule out.
    holes = holes[2 * shapely.area(holes) <= width * shapely.length(holes)]
    gaps = list(holes[shapely.is_empty(shapely.buffer(holes, -width / 2))])
    if shapely.get_num_coordinates(union) <= MOST_TO_BUFFER:
        filled = shapely.union_all([union, *gaps]) if gaps else union
        closed = filled.buffer(width / 8, join_style="mitre").buffer(-width / 8, join_style="mitre")
        # Buffering leaves specks along every edge, which are no gaps.
        speck = 1e-4 * width
        for slit in polygons_of(closed - filled.buffer(speck, join_style="mitre")):
            if slit.length > 4 * width:
                gaps.append(slit.buffer(2 * speck, join_style="mitre"))
    if not gaps:
        return []
    gap, _ = shapely.STRtree(features).query(gaps, "dwithin", 1e-3 * width)
    return [gaps[index] for index in np.flatnonzero(np.bincount(gap) > 1)]


def only(shapes: np.ndarray, flags: Flags) -> np.ndarray:
    """The shapes, with None in place of those that are not flagged."""
    return np.where(flags, shapes, np.array(None))


def exploded(shapes: np.ndarray) -> tuple[np.ndarray, Ints]:
    """The single geometries in some shapes, and which shape each came from."""
    parts, owner = shapes, np.arange(len(shapes))
    while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    real = ~shapely.is_empty(parts) & ~shapely.is_missing(parts)
    return parts[real], owner[real]


def clipped(shapes: np.ndarray, outline: shapely.Geometry) -> np.ndarray:
    """The part of each shape that is within an outline; None for one that does not meet it."""
    shapely.prepare(outline)
    parts = only(shapes, shapely.intersects(outline, shapes))
    for index in np.flatnonzero(shapely.is_geometry(parts) & ~shapely.covers(outline, parts)):
        # Cutting the outline down first spares a pass over all of its vertices.
        near = valid(shapely.clip_by_rect(outline, *shapes[index].bounds))
        parts[index] = shapes[index] & near
    return parts
