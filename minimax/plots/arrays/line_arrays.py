"""Roads and other lines, to cover or to place stations on, for any plotting library."""

import numpy as np
import shapely

from minimax.geo.rings import clipped, lines_of, valid
from minimax.model.lines import LinePoints
from minimax.model.region import Region
from minimax.plots.arrays.canvas import Canvas, broken_line, display_outline
from minimax.plots.arrays.map_arrays import Arrays

#: Lines are drawn true to the region's radius over this, and the shortest are not drawn if they
#: would make more vertices than this. Chosen.
COURSE_DETAIL, MOST_COURSE_VERTICES = 50_000, 150_000


def course(region: Region, along: LinePoints) -> tuple[np.ndarray, np.ndarray]:
    """Lines as far as they are in the region, and light enough to draw.

    Returns their vertices in the user's coordinates, and the number of each one's line.
    """
    paths = along.paths
    on_map = region.to_map(paths.vertices)
    # A point among lines is drawn as a line of no length, with round ends.
    twice = 1 + (paths.sizes == 1)[paths.path]
    lines = shapely.linestrings(
        np.repeat(on_map, twice, axis=0), indices=np.repeat(paths.path, twice)
    )
    tolerance = region.scale / COURSE_DETAIL
    points = shapely.length(lines) == 0
    outline = valid(display_outline(region)).buffer(tolerance, quad_segs=1)
    inside = shapely.multilinestrings(lines_of(clipped(lines[~points], outline)))
    joined = shapely.get_parts(shapely.line_merge(inside))
    joined = shapely.simplify(joined, tolerance, preserve_topology=False)
    longest_first = joined[np.argsort(-shapely.length(joined), kind="stable")]
    fit = np.cumsum(shapely.get_num_coordinates(longest_first)) <= MOST_COURSE_VERTICES
    fit[:1] = True
    lone = lines[points][shapely.intersects(outline, shapely.get_point(lines[points], 0))]
    xy, line = shapely.get_coordinates(np.r_[longest_first[fit], lone], return_index=True)
    return region.from_map(xy), line


def courses(canvas: Canvas, along: LinePoints) -> Arrays:
    """All the lines as one that is broken by NaN."""
    vertices, line = course(canvas.region, along)
    x, y = broken_line(canvas.project(vertices), line).T
    return {"x": x.copy(), "y": y.copy()}
