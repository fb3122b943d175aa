"""People spread evenly over areas, as weighted points on a region's map."""

import numpy as np
import shapely

from minimax.arrays import Floats, Ints
from minimax.geo.quadtree import merged
from minimax.geo.rings import clipped, exploded
from minimax.model.region import Region

#: Areas are first sampled at about this many points in all. Chosen.
SAMPLES = 200_000
#: Then points are merged to at most this many, which keeps a plan small. Chosen.
MOST_POINTS = 50_000
#: A shape that reaches this many km out on the map is on the far side of the Earth. Chosen: on
#: the stereographic map it is about 150° of arc from the centre.
FAR_SIDE_KM = 50_000
#: A polygon is sampled as if it filled at least one part in this many of its box. Chosen.
SLIVER_RATIO = 20
#: A polygon that is due fewer points than this gets only its centroid. Chosen.
FEWEST_SAMPLES = 4
#: An area with a smaller share than this in the region only shares a border with it. Chosen.
LEAST_OVERLAP = 1e-6


def as_few_points(xy: Floats, people: Floats, region: Region) -> tuple[Floats, Floats]:
    """Merge weighted points on the map to `MOST_POINTS`, and give them in user coordinates."""
    some = (people if people.ndim == 1 else people.sum(axis=1)) > 0
    xy, people = merged(xy[some], people[some], MOST_POINTS)
    if not len(xy):
        return xy, people
    # The centre of a square on a ragged border may be outside.
    placed = region.space.project(region.to_space(region.from_map(xy)))
    return region.from_space(placed), people


def shapes_on_map(outlines: np.ndarray, region: Region) -> np.ndarray:
    """Valid shapes in map coordinates; None for any on the far side of the Earth."""
    shapes = shapely.transform(outlines, region.to_map)
    if region.on_earth:
        shapes[~(np.abs(shapely.bounds(shapes)).max(axis=1) < FAR_SIDE_KM)] = None
    broken = shapely.is_geometry(shapes) & ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def samples(parts: np.ndarray, wanted: Floats) -> tuple[Floats, Ints]:
    """About the wanted number of evenly spaced points in each polygon, and at least one."""
    west, south, east, north = shapely.bounds(parts).T
    width, height = east - west, north - south
    # A sliver across a wide box would otherwise need very many points that miss it.
    step = np.sqrt(np.maximum(shapely.area(parts), width * height / SLIVER_RATIO) / wanted)
    gridded = wanted >= FEWEST_SAMPLES
    columns = np.where(gridded, np.ceil(width / step).astype(int), 0)
    rows = np.where(gridded, np.ceil(height / step).astype(int), 0)
    counts = columns * rows
    part = np.repeat(np.arange(len(parts)), counts)
    row, column = np.divmod(
        np.arange(len(part)) - (np.cumsum(counts) - counts)[part], columns[part]
    )
    x = west[part] + (column + 0.5) * (width[part] / columns[part])
    y = south[part] + (row + 0.5) * (height[part] / rows[part])
    shapely.prepare(parts[counts > 0])
    hit = shapely.contains_xy(parts[part], x, y)
    missed = np.setdiff1d(np.arange(len(parts)), part[hit])
    centres = shapely.get_coordinates(shapely.centroid(parts[missed]))
    return np.vstack([np.column_stack([x, y])[hit], centres]), np.concatenate([part[hit], missed])


def spread(
    points: Floats, shapes: np.ndarray, people: Floats, region: Region
) -> tuple[Floats, Floats, Floats]:
    """Points on the map with their people, and the share of each row that is in the region.

    `shapes` are on the map, and `people` has a column for each group. A row with no shape keeps
    its people at its point.
    """
    assert region.outline is not None
    whole = np.nan_to_num(shapely.area(shapes))
    parts, owner = exploded(clipped(shapes, region.outline))
    real = shapely.area(parts) > LEAST_OVERLAP * whole[owner]
    parts, owner = parts[real], owner[real]
    areas = shapely.area(parts)
    inside = np.minimum(1.0, np.bincount(owner, areas / whole[owner], len(people)))
    counts = people[owner] * (areas / whole[owner])[:, None]
    xy = np.empty((0, 2))
    weights = people[:0]
    if counts.sum():
        shares = counts.sum(axis=1) / counts.sum() + areas / areas.sum()
        xy, part = samples(parts, SAMPLES / 2 * shares)
        weights = counts[part] / np.bincount(part)[part, None]
    dots = np.flatnonzero(whole == 0)
    if len(dots):
        dots = dots[region.holds(points[dots])]
    inside[dots] = 1
    return (
        np.vstack([xy, region.to_map(points[dots])]),
        np.concatenate([weights, people[dots]]),
        inside,
    )
