"""What the lines among a file's features are: roads, the outlines of buildings, or strays."""

from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE
from minimax.geo.rings import exploded, lines_of, only
from minimax.model.lines import Lines, Paths
from minimax.model.note_kinds import Reason
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.readers.formats.layer import Layer
from minimax.readers.points.rows import Rows

#: An outline of more km across is no building or campus, and at ten times that no park either.
#: The value is chosen.
WIDEST_SITE = 3.0


def is_line(shapes: np.ndarray) -> Flags:
    return shapely.get_dimensions(shapes) == 1


def widths_in_sites(shapes: np.ndarray, region: Region) -> Floats:
    """How many times as wide each shape is as one site may be; 0 for None."""
    widths, given = np.zeros(len(shapes)), shapely.is_geometry(shapes)
    corners = shapely.bounds(shapes[given])
    widths[given] = region.distance(corners[:, :2], corners[:, 2:])
    return widths / (WIDEST_SITE if region.on_earth else region.scale / 10)


def _enclosed(lines: np.ndarray) -> np.ndarray:
    """For each feature, the polygons that its closed lines enclose, or None."""
    parts, owner = exploded(lines)
    ring = shapely.is_closed(parts) & (shapely.get_num_coordinates(parts) > 3)
    polygons = np.full(len(lines), None, object)
    if ring.any():
        inside = [shapely.Polygon(line.coords) for line in parts[ring]]
        shapely.multipolygons(inside, indices=owner[ring], out=polygons)
    return polygons


def settle_lines(rows: Rows, region: Region, wanted: bool) -> Rows:
    """The rows with their lines kept, if those are `wanted` and are what the file is about.

    Otherwise a closed line is an outline, as map editors store a building, and open lines are left
    out. But where open lines are the rule, a closed one is a line like them, such as a roundabout.
    """
    lines = is_line(rows.outlines)
    if not lines.any():
        return rows
    polygons = _enclosed(only(rows.outlines, lines))
    closed = shapely.is_geometry(polygons)
    open_count = np.count_nonzero(lines & ~closed)
    mostly_lines = 2 * np.count_nonzero(lines) > len(lines)
    if wanted and mostly_lines and (open_count or widths_in_sites(polygons, region).max() > 1):
        return rows
    if mostly_lines and open_count >= np.count_nonzero(closed):
        closed[:] = False
    if lines.all() and not closed.any():
        raise InputError(
            "The file has only lines, such as roads or tracks. Lines can be covered, or be where "
            "stations may go. Here, give points or outlines."
        )
    xy = rows.xy.copy()
    xy[closed] = shapely.get_coordinates(shapely.point_on_surface(polygons[closed]))
    outlined = Rows(rows.table, xy, np.where(closed, polygons, rows.outlines))
    return outlined.less(lines & ~closed, Reason.LINE)


def with_paths(points: Points, shapes: np.ndarray, region: Region) -> Lines:
    """Features as lines. Any whose shape is no line stays its point."""
    paths = Paths.of(np.where(is_line(shapes), shapes, shapely.points(points.coordinates)))
    check_paths(paths, region)
    account = points.notes, points.tally
    return Lines(points.coordinates, points.names, points.columns, *account, paths=paths)


def check_paths(paths: Paths, region: Region) -> None:
    limits = (360, 90) if region.on_earth else MAX_COORDINATE
    wrong = ~np.all(np.abs(paths.vertices) <= limits, axis=1)
    if wrong.any():
        x, y = paths.vertices[wrong.argmax()]
        raise InputError(
            f"Line {paths.feature[paths.path[wrong.argmax()]] + 1} goes through {x:.10g}, "
            f"{y:.10g}, which is no place. Correct it, or give the coordinate system."
        )


def are_roads(layers: Sequence[Layer]) -> bool:
    """Whether some layers are mostly lines that enclose nothing, and so outline no region."""
    shapes = np.concatenate([layer.shapes for layer in layers])
    lines = is_line(shapes)
    if 2 * np.count_nonzero(lines) <= len(lines):
        return False
    joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines_of(shapes))))
    return bool(np.count_nonzero(~shapely.is_closed(joined)) > 1)
