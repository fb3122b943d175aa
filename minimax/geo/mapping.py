"""Put shapes in degrees on a flat map: unwrap them at 180°, centre them, and bend their edges."""

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.geo.crs import Transform
from minimax.geo.frames import Globe, unit_vectors
from minimax.geo.rings import polygons_of, valid

#: An edge is along a meridian if its longitude changes by fewer degrees than the first of these,
#: and spans the globe if the change is within the second of 360. Both are chosen.
ALONG_MERIDIAN = 1e-6
FULL_TURN_SLACK = 1e-3
#: The most pieces into which an edge is cut to follow its bend. Chosen.
MOST_PIECES = 1000


def unwrap_ring(ring: shapely.LinearRing, centre: float) -> shapely.Polygon:
    """A ring with each edge going the short way round, as near to `centre` as it can lie."""
    xy = shapely.get_coordinates(ring)
    steps = np.diff(xy[:, 0])
    turns = -np.round(steps / 360)
    # An edge from −180° to 180° between two along the seam is meant to circle the globe.
    seam = (np.abs(steps) < ALONG_MERIDIAN) & (np.diff(xy[:, 1]) != 0)
    full_turn = np.abs(np.abs(steps) - 360) < FULL_TURN_SLACK
    turns[full_turn & np.roll(seam, 1) & np.roll(seam, -1)] = 0
    xy[1:, 0] += 360 * np.cumsum(turns)
    if turns.sum():  # The ring goes round a pole.
        pole = np.copysign(90, xy[:, 1].mean())
        xy = np.vstack([xy, [xy[-1, 0], pole], [xy[0, 0], pole]])
    xy[:, 0] -= 360 * np.round(((xy[:, 0].min() + xy[:, 0].max()) / 2 - centre) / 360)
    return shapely.Polygon(xy)


def unwrap(polygon: shapely.Polygon, centre: float) -> shapely.Geometry:
    """A polygon in degrees with no jump at 180°."""
    west, _, east, _ = polygon.bounds
    if centre - 90 < west and east < centre + 90:
        return polygon
    shell, *holes = (unwrap_ring(ring, centre) for ring in shapely.get_rings(polygon))
    if not holes:
        return shell
    # Round a pole, a hole may lie across the shell's seam.
    copies = [
        shapely.transform(valid(hole), lambda xy, turn=turn: np.add(xy, [turn, 0]))  # type: ignore[misc]
        for hole in holes
        for turn in (-360, 0, 360)
    ]
    return valid(shell) - shapely.union_all(copies)


def central_globe(lonlat: Floats) -> tuple[Globe, float]:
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
    """The shape with no edge longer than a hundredth of its extent."""
    west, south, east, north = shape.bounds
    return shapely.segmentize(shape, max(east - west, north - south) / 100)


def draw(shape: shapely.Geometry, mapping: Transform, sag: float) -> shapely.MultiPolygon:
    """Map a shape whose edges are straight before the mapping, adding vertices where they bend."""
    polygons = polygons_of(coarse_edges(shape))
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    source, ring = shapely.get_coordinates(rings, return_index=True)
    ends = mapping(source)
    edge = np.diff(source, axis=0, append=source[-1:])
    edge[:-1][ring[1:] != ring[:-1]] = 0
    chord = np.diff(ends, axis=0, append=ends[-1:])
    chord[~edge.any(axis=1)] = 0
    bend = np.linalg.norm(mapping(source + edge / 2) - ends - chord / 2, axis=1)
    pieces = np.clip(np.ceil(np.sqrt(bend / sag)), 1, MOST_PIECES).astype(int)
    which = np.repeat(np.arange(len(source)), pieces)
    along = (np.arange(len(which)) - (np.cumsum(pieces) - pieces)[which]) / pieces[which]
    dense = mapping(source[which] + along[:, None] * edge[which])
    mapped = shapely.polygons(shapely.linearrings(dense, indices=ring[which]), indices=polygon)
    return shapely.MultiPolygon(polygons_of(valid(shapely.multipolygons(mapped))))
