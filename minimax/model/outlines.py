"""From polygons as people bring them to one valid shape, normalised as a region."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import ADVICE, DEGREES, metres_per_unit, to_degrees
from minimax.geo.mapping import central_globe, coarse_edges, draw, unwrap, unwrap_ring
from minimax.geo.rings import hairlines, polygons_of, valid
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote, RegionNote
from minimax.model.region import SAG, Region
from minimax.spaces.polygon import Polygon

#: A region must fit in a circle of this many degrees of arc round its centre. Chosen.
MAX_ARC = 60
#: A gap between features that is narrower than this many metres is an error of digitising. Chosen.
HAIRLINE = 20
#: A gap must also be this many times narrower than the whole region. Chosen.
HAIRLINE_RATIO = 500
#: A plane has no metres, so there it must be this many times narrower. Chosen.
PLANE_HAIRLINE_RATIO = 10_000
#: Features overlap if their areas add up to more than their union's by this share. Chosen.
LEAST_OVERLAP = 1e-6
#: A region that reaches fewer km than this from its centre is in the wrong system. Chosen.
LEAST_REACH = 1e-3
#: A region's scale is this many times its reach, so that it lies inside the unit disc. Chosen.
SCALE_MARGIN = 1.001


class TooLarge(InputError):
    """The error for a region on Earth that is too large for one map."""


def merge(
    shapes: Sequence[shapely.Geometry], degrees: bool, notes: list[Note], hairline: float = 0.0
) -> shapely.MultiPolygon:
    """The valid union of the polygons among some features.

    Gaps between features that are narrower than `hairline`, and tiny beside the whole, are closed.
    """
    features = [polygons_of(shapely.force_2d(shape)) for shape in shapes]
    coordinates = shapely.get_coordinates([polygon for feature in features for polygon in feature])
    if degrees and len(coordinates):
        centre = np.degrees(np.angle(np.exp(1j * np.radians(coordinates[:, 0])).mean()))
        features = [[unwrap(polygon, centre) for polygon in feature] for feature in features]
    broken = sum(not shapely.is_valid(feature).all() for feature in features if feature)
    if broken:
        notes.append(Note(FileNote.REPAIRED, count=broken))
    pieces = [valid(polygon) for feature in features for polygon in feature]
    union = shapely.MultiPolygon(polygons_of(shapely.union_all(pieces)))
    if not union.area > 0:
        raise InputError("The outline encloses no area. A region needs at least one polygon.")
    if shapely.area(pieces).sum() > union.area * (1 + LEAST_OVERLAP):
        notes.append(Note(FileNote.OVERLAP))
    if hairline and len(features) > 1:
        width = min(hairline, math.dist(union.bounds[:2], union.bounds[2:]) / HAIRLINE_RATIO)
        whole = [shapely.GeometryCollection([valid(x) for x in feature]) for feature in features]
        if gaps := hairlines(union, whole, width):
            notes.append(Note(FileNote.HAIRLINES, count=len(gaps)))
            union = shapely.MultiPolygon(polygons_of(shapely.union_all([union, *gaps])))
    return union


def earth_region(
    name: str,
    shapes: Sequence[shapely.Geometry],
    crs: pyproj.CRS,
    notes: Sequence[Note] = (),
    mend_gaps: bool = False,
) -> Region:
    """The union of some shapes in a CRS, as a region mapped round its own centre.

    `mend_gaps` closes the hairlines between the shapes.
    """
    notes = list(notes)
    degrees = to_degrees(crs)
    hairline = HAIRLINE / metres_per_unit(crs) if mend_gaps else 0.0
    shape = merge(shapes, crs.is_geographic, notes, hairline)
    lonlat = degrees(shapely.get_coordinates(coarse_edges(shape)))
    if not (np.isfinite(lonlat).all() and np.all(np.abs(lonlat[:, 1]) <= 90 + 1e-6)):
        raise InputError(
            f"The coordinates do not fit their coordinate system, {crs.name}. "
            "Give the right one, or 'none' for a plain plane.",
            "crs",
        )
    globe, arc = central_globe(lonlat)
    if arc > MAX_ARC:
        raise TooLarge(
            f"The region is too large: it does not fit within {MAX_ARC * 111:,} km of any one "
            "point, so distances could not be kept true to 0.1 %. Choose a part of it."
        )
    reach = np.linalg.norm(globe.to_map(lonlat), axis=1).max()
    if reach < LEAST_REACH:
        raise InputError(
            f"As {crs.name}, the region is only a metre or two across. {ADVICE}", "crs"
        )
    drawn = draw(shape, lambda xy: globe.to_map(degrees(xy)), SAG * reach)
    if shape.bounds[2] - shape.bounds[0] > 359.99 and crs.is_geographic:
        # Close the hairline where the two sides of a shape round a pole meet.
        seam = 1e-3 * SAG * reach
        drawn = drawn.buffer(seam, join_style="mitre").buffer(-seam, join_style="mitre")
    scale = SCALE_MARGIN * float(np.linalg.norm(shapely.get_coordinates(drawn), axis=1).max())
    space = Polygon(shapely.transform(drawn, lambda xy: xy / scale), scale / globe.radius)
    if crs.is_geographic and np.ptp(lonlat[:, 0] % 360) < np.ptp((lonlat[:, 0] + 180) % 360) - 1:
        notes.append(Note(FileNote.ACROSS_180))
    return Region(
        name, space, globe, 0.0, scale, crs.name, tuple(notes), crs if crs.is_projected else None
    )


def plane_region(
    name: str, shapes: Sequence[shapely.Geometry], notes: Sequence[Note] = ()
) -> Region:
    """The union of some shapes on a plain plane, as a region."""
    notes = list(notes)
    size = np.ptp(np.reshape(shapely.total_bounds(shapes), (2, 2)), axis=0).max()
    shape = merge(shapes, False, notes, size / PLANE_HAIRLINE_RATIO)
    origin = np.reshape(shape.bounds, (2, 2)).mean(axis=0)
    reach = float(np.linalg.norm(shapely.get_coordinates(shape) - origin, axis=1).max())
    scale = SCALE_MARGIN * reach
    space = Polygon(valid(shapely.transform(shape, lambda xy: (xy - origin) / scale)))
    return Region(name, space, origin=origin, scale=scale, notes=tuple(notes))


def drawn_region(parts: Sequence[Floats], holes: Sequence[Floats], base: Region) -> Region:
    """A region from rings that were clicked on the map of `base`."""
    if not len(parts) or any(len(ring) < 3 for ring in (*parts, *holes)):
        raise InputError("An outline needs at least three corners. Click some more.")
    notes: list[Note] = []
    rings = [shapely.Polygon(ring) for ring in (*parts, *holes)]
    if base.on_earth:
        rings = [unwrap_ring(ring.exterior, parts[0][0][0]) for ring in rings]
    shape = merge(rings[: len(parts)], False, notes)
    if len(holes):
        shape -= merge(rings[len(parts) :], False, notes)
    if shape.is_empty:
        raise InputError("The holes leave nothing of the region. Undo the last one.")
    notes = list(dict.fromkeys(notes))
    if base.on_earth:
        return earth_region("Drawn region", [shape], pyproj.CRS(DEGREES), notes)
    return plane_region("Drawn region", [shape], notes)


def without_small_parts(region: Region, least: float) -> Region:
    """The region less its parts of a smaller area, and mapped round the centre of what remains."""
    if region.outline is None:
        raise InputError(f"{region.name} has no parts to leave out.", "min_part_area")
    parts = polygons_of(region.outline)
    areas = np.array([region.area_of(part) for part in parts])
    unit = " km²" if region.on_earth else ""
    small = areas < least
    if not small.any():
        return region
    if small.all():
        raise InputError(
            f"Every part of {region.name} is smaller than {least:,g}{unit}: the largest has "
            f"{areas.max():,.6g}{unit}. Give a smaller area.",
            "min_part_area",
        )
    kept = region.shape_from_map(shapely.MultiPolygon([parts[k] for k in np.flatnonzero(~small)]))
    if region.on_earth:
        made = earth_region(region.name, [kept], pyproj.CRS(DEGREES))
    else:
        made = plane_region(region.name, [kept])
    lost = {"count": int(small.sum()), "area": float(areas[small].sum())}
    note = Note(RegionNote.SMALL_PARTS, least=least, unit=unit, **lost)
    kept_facts = {name: getattr(region, name) for name in ("crs", "grid", "key", "subdivisions")}
    return replace(made, notes=(*region.notes, note), **kept_facts)
