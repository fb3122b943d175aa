"""Shapes on a map, back in longitude and latitude, cut at 180° as RFC 7946 asks."""

import numpy as np
import shapely
from shapely.affinity import translate

from minimax.arrays import Floats
from minimax.geo.frames import WGS84, Globe
from minimax.geo.rings import polygons_of

WORLD = shapely.box(-180, -90, 180, 90)


def _degrees(globe: Globe, xy: Floats, tolerance: float) -> Floats:
    """A line with no jump in longitude, and with vertices wherever it bends in degrees."""
    for _ in range(30):  # Edges are halved; only those through a pole need every round.
        lonlat = globe.from_map(xy)
        lonlat[:, 0] = np.unwrap(lonlat[:, 0], period=360)
        middles = (xy[1:] + xy[:-1]) / 2
        strays = globe.to_map((lonlat[1:] + lonlat[:-1]) / 2) - middles
        bent = np.flatnonzero(np.linalg.norm(strays, axis=1) > tolerance)
        if not len(bent):
            break
        xy = np.insert(xy, bent + 1, middles[bent], axis=0)
    return lonlat


def _wrapped(shape: shapely.Geometry) -> list[shapely.Geometry]:
    if WORLD.covers(shape.envelope):
        return [shape]
    return [translate(shape, turn) & WORLD for turn in (-360, 0, 360)]


def _enclosed(globe: Globe, ring: shapely.LinearRing, tolerance: float) -> shapely.Geometry:
    lonlat = _degrees(globe, shapely.get_coordinates(ring), tolerance)
    turn = 360 * round((lonlat[-1, 0] - lonlat[0, 0]) / 360)
    lonlat = lonlat[:-1]
    if turn:  # Round a pole: repeat the ring well past both edges of the world, then close it.
        lonlat = np.vstack([np.add(lonlat, [turn * lap, 0]) for lap in range(-2, 3)])
        pole = np.copysign(90, globe.latitude)
        lonlat = np.vstack([lonlat, [lonlat[-1, 0], pole], [lonlat[0, 0], pole]])
    shape = shapely.make_valid(shapely.Polygon(lonlat), method="structure", keep_collapsed=False)
    return shapely.union_all(polygons_of([shape & WORLD] if turn else _wrapped(shape)))


def area(globe: Globe, shape: shapely.Geometry, tolerance: float) -> shapely.MultiPolygon:
    """The polygons of a shape in degrees, with edges that stray by at most `tolerance` km."""
    pieces = []
    for polygon in polygons_of(shape):
        shell, *holes = (_enclosed(globe, ring, tolerance) for ring in shapely.get_rings(polygon))
        pieces.append(shell - shapely.union_all(holes) if holes else shell)
    return shapely.MultiPolygon(polygons_of(shapely.union_all(pieces)))


def geodesic(start: Floats, end: Floats) -> shapely.MultiLineString:
    """The shortest line between two points on Earth."""
    if np.array_equal(start, end):
        return shapely.MultiLineString([[start, end]])
    between = WGS84.npts(start[0], start[1], end[0], end[1], 63)
    lonlat = np.vstack([start, between, end])
    lonlat[:, 0] = np.unwrap(lonlat[:, 0], period=360)
    pieces = shapely.get_parts(_wrapped(shapely.LineString(lonlat)))
    return shapely.MultiLineString([piece for piece in pieces if piece.length])
