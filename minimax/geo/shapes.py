"""From polygons as people bring them to one valid shape, normalised as a region."""

from collections.abc import Sequence

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import ADVICE, DEGREES, Mapping, to_degrees
from minimax.geo.frames import Globe, unit_vectors
from minimax.geo.region import SAG, Region
from minimax.geo.rings import polygons_of, valid
from minimax.spaces.polygon import Polygon

#: A region must fit in a circle of this many degrees of arc round its centre.
MAX_ARC = 60


class TooLarge(InputError):
    """A region that no one map can hold."""


def _unwrap_ring(ring: shapely.LinearRing, centre: float) -> shapely.Polygon:
    """A ring with each edge going the short way round, as near to `centre` as it can lie."""
    xy = shapely.get_coordinates(ring)
    steps = np.diff(xy[:, 0])
    turns = -np.round(steps / 360)
    # An edge from −180° to 180° between two along the seam is meant to circle the globe.
    seam = (np.abs(steps) < 1e-6) & (np.diff(xy[:, 1]) != 0)
    turns[(np.abs(np.abs(steps) - 360) < 1e-3) & (np.roll(seam, 1) & np.roll(seam, -1))] = 0
    xy[1:, 0] += 360 * np.cumsum(turns)
    if turns.sum():  # The ring goes round a pole.
        pole = np.copysign(90, xy[:, 1].mean())
        xy = np.vstack([xy, [xy[-1, 0], pole], [xy[0, 0], pole]])
    xy[:, 0] -= 360 * np.round(((xy[:, 0].min() + xy[:, 0].max()) / 2 - centre) / 360)
    return shapely.Polygon(xy)


def _unwrap(polygon: shapely.Polygon, centre: float) -> shapely.Geometry:
    """A polygon in degrees with no jump at 180°."""
    west, _, east, _ = polygon.bounds
    if centre - 90 < west and east < centre + 90:
        return polygon
    shell, *holes = (_unwrap_ring(ring, centre) for ring in shapely.get_rings(polygon))
    if not holes:
        return shell
    # Round a pole, a hole may lie across the shell's seam.
    copies = [
        shapely.transform(valid(hole), lambda xy, turn=turn: np.add(xy, [turn, 0]))  # type: ignore[misc]
        for hole in holes
        for turn in (-360, 0, 360)
    ]
    return valid(shell) - shapely.union_all(copies)


def merge(
    shapes: Sequence[shapely.Geometry], degrees: bool, notes: list[str]
) -> shapely.MultiPolygon:
    """The valid union of the polygons among some features."""
    features = [polygons_of(shapely.force_2d(shape)) for shape in shapes]
    coordinates = shapely.get_coordinates([polygon for feature in features for polygon in feature])
    if degrees and len(coordinates):
        centre = np.degrees(np.angle(np.exp(1j * np.radians(coordinates[:, 0])).mean()))
        features = [[_unwrap(polygon, centre) for polygon in feature] for feature in features]
    broken = sum(not shapely.is_valid(feature).all() for feature in features if feature)
    if broken:
        what = "1 outline" if broken == 1 else f"{broken} outlines"
        notes.append(f"Repaired {what} with crossing or touching edges.")
    pieces = [valid(polygon) for feature in features for polygon in feature]
    union = shapely.MultiPolygon(polygons_of(shapely.union_all(pieces)))
    if not union.area > 0:
        raise InputError("The outline encloses no area. A region needs at least one polygon.")
    if shapely.area(pieces).sum() > union.area * (1 + 1e-6):
        notes.append("Some polygons overlap; the overlap counts once.")
    return union


def _centre(lonlat: Floats) -> tuple[Globe, float]:
    """About the centre of the smallest circle round some points, and its radius in degrees."""
    points = unit_vectors(lonlat)
    few = points[:: 1 + len(points) // 2000]
    centre = points[0]
    for step in range(1, 200):  # Bădoiu and Clarkson: ever shorter steps to the farthest point.
        among = points if step % 20 == 1 else few
        farthest = among[(among @ centre).argmin()]
        if among is points:
            few = np.vstack([few, farthest])
        centre = centre + (farthest - centre) / (step + 1)
        centre /= np.linalg.norm(centre) + 1e-300
    x, y, z = centre
    globe = Globe(*np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).tolist())
    return globe, float(np.degrees(np.arccos(np.clip((points @ centre).min(), -1, 1))))


def coarse_edges(shape: shapely.Geometry) -> shapely.Geometry:
    west, south, east, north = shape.bounds
    return shapely.segmentize(shape, max(east - west, north - south) / 100)


def draw(shape: shapely.Geometry, mapping: Mapping, sag: float) -> shapely.MultiPolygon:
    """Map a shape whose edges are straight before the mapping, adding vertices where they bend."""
    polygons = polygons_of(coarse_edges(shape))
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    source, ring = shapely.get_coordinates(rings, return_index=True)
    ends = mapping(source)
    edge = np.diff(source, axis=0, append=source[-1:])
    edge[:-1][ring[1:] != ring[:-1]] = 0
    chord = np.diff(ends, axis=0, append=ends[-1:]) * edge.any(axis=1, keepdims=True)
    bend = np.linalg.norm(mapping(source + edge / 2) - ends - chord / 2, axis=1)
    pieces = np.clip(np.ceil(np.sqrt(bend / sag)), 1, 1000).astype(int)
    which = np.repeat(np.arange(len(source)), pieces)
    along = (np.arange(len(which)) - (np.cumsum(pieces) - pieces)[which]) / pieces[which]
    dense = mapping(source[which] + along[:, None] * edge[which])
    mapped = shapely.polygons(shapely.linearrings(dense, indices=ring[which]), indices=polygon)
    return shapely.MultiPolygon(polygons_of(valid(shapely.multipolygons(mapped))))


def earth_region(
    name: str, shapes: Sequence[shapely.Geometry], crs: pyproj.CRS, notes: Sequence[str] = ()
) -> Region:
    notes = list(notes)
    shape, degrees = merge(shapes, crs.is_geographic, notes), to_degrees(crs)
    lonlat = degrees(shapely.get_coordinates(coarse_edges(shape)))
    if not (np.isfinite(lonlat).all() and np.all(np.abs(lonlat[:, 1]) <= 90 + 1e-6)):
        raise InputError(
            f"The coordinates do not fit their coordinate system, {crs.name}. "
            "Give the right one, such as EPSG:3857, or 'none' for a plain plane.",
            "crs",
        )
    globe, arc = _centre(lonlat)
    if arc > MAX_ARC:
        raise TooLarge(
            f"The region is too large: it does not fit within {MAX_ARC * 111:,} km of any one "
            "point, so distances could not be kept true to 0.1 %. Choose a part of it."
        )
    reach = np.linalg.norm(globe.to_map(lonlat), axis=1).max()
    if reach < 1e-3:
        raise InputError(
            f"As {crs.name}, the region is only a metre or two across. {ADVICE}", "crs"
        )
    drawn = draw(shape, lambda xy: globe.to_map(degrees(xy)), SAG * reach)
    if shape.bounds[2] - shape.bounds[0] > 359.99 and crs.is_geographic:
        # Close the hairline where the two sides of a shape round a pole meet.
        seam = 1e-3 * SAG * reach
        drawn = drawn.buffer(seam, join_style="mitre").buffer(-seam, join_style="mitre")
    scale = 1.001 * float(np.linalg.norm(shapely.get_coordinates(drawn), axis=1).max())
    space = Polygon(shapely.transform(drawn, lambda xy: xy / scale), scale / globe.radius)
    if crs.is_geographic and np.ptp(lonlat[:, 0] % 360) < np.ptp((lonlat[:, 0] + 180) % 360) - 1:
        notes.append("The region lies on both sides of longitude 180°.")
    return Region(name, space, globe, 0.0, scale, crs.name, tuple(notes))


def plane_region(
    name: str, shapes: Sequence[shapely.Geometry], notes: Sequence[str] = ()
) -> Region:
    notes = list(notes)
    shape = merge(shapes, False, notes)
    origin = np.reshape(shape.bounds, (2, 2)).mean(axis=0)
    scale = 1.001 * float(np.linalg.norm(shapely.get_coordinates(shape) - origin, axis=1).max())
    space = Polygon(valid(shapely.transform(shape, lambda xy: (xy - origin) / scale)))
    return Region(name, space, origin=origin, scale=scale, notes=tuple(notes))


def drawn_region(parts: Sequence[Floats], holes: Sequence[Floats], base: Region) -> Region:
    """A region from rings that were clicked on the map of `base`."""
    if not len(parts) or any(len(ring) < 3 for ring in (*parts, *holes)):
        raise InputError("An outline needs at least three corners. Click some more.")
    notes: list[str] = []
    rings = [shapely.Polygon(ring) for ring in (*parts, *holes)]
    if base.on_earth:
        rings = [_unwrap_ring(ring.exterior, parts[0][0][0]) for ring in rings]
    shape = merge(rings[: len(parts)], False, notes)
    if len(holes):
        shape -= merge(rings[len(parts) :], False, notes)
    if shape.is_empty:
        raise InputError("The holes leave nothing of the region. Undo the last one.")
    notes = list(dict.fromkeys(notes))
    if base.on_earth:
        return earth_region("Drawn region", [shape], pyproj.CRS(DEGREES), notes)
    return plane_region("Drawn region", [shape], notes)
