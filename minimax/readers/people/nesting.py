"""Areas that hold other areas or points, as a district holds its wards."""

from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Flags, Floats, Ints
from minimax.errors import InputError
from minimax.readers.people.spreading import samples

#: An area is part of another if this share of it is inside. Chosen, for coarsely drawn borders.
INSIDE = 0.8
#: Parts that cover this share of an area are the whole of it. Chosen, likewise.
COVERED = 0.95
#: Parts have all of an area's people if their sum is short by at most this share. They may be of
#: another year, and be over by the second, or short by it if they cover the area. Both are chosen.
SAME_PEOPLE, SIMILAR_PEOPLE = 0.02, 0.25
#: Overlaps are measured at this many points in each of this many areas. Chosen.
SAMPLE_POINTS, SAMPLE_AREAS = 16, 300
#: Where a place is in more areas than this on average, they are no levels of a census. Chosen.
MOST_LEVELS = 12


class Nesting(NamedTuple):
    """Each row's shape and people, less those of its parts; and which rows that has changed."""

    shapes: np.ndarray
    people: Floats
    emptied: Flags
    reduced: Flags


def _parents(xy: Floats, shapes: np.ndarray) -> Ints:
    """For each row the smallest area that holds it, or −1."""
    parents = np.full(len(xy), -1)
    points = shapely.points(xy)
    sample = points[:: 1 + len(xy) // SAMPLE_AREAS]
    if shapely.STRtree(sample).query(shapes, "contains").shape[1] > MOST_LEVELS * len(sample):
        return parents
    areas = np.nan_to_num(shapely.area(shapes))
    outer, inner = shapely.STRtree(points).query(shapes, "contains")
    larger = (areas[outer] > areas[inner]) | ((areas[outer] == areas[inner]) & (outer < inner))
    outer, inner = outer[larger], inner[larger]
    shapely.prepare(shapes[np.unique(outer)])
    held = (areas[inner] == 0) | shapely.covers(shapes[outer], shapes[inner])
    common = shapely.area(shapely.intersection(shapes[outer[~held]], shapes[inner[~held]]))
    held[~held] = common > INSIDE * areas[inner[~held]]
    outer, inner = outer[held], inner[held]
    order = np.lexsort([-outer, areas[outer]])
    children, first = np.unique(inner[order], return_index=True)
    parents[children] = outer[order][first]
    return parents


def without_parts(xy: Floats, shapes: np.ndarray, people: Floats) -> Nesting:
    """Take from each area the people and the ground of the rows within it. All is on the map.

    `people` has a column for each group. Parts with far more people than their area are not of
    it, as with a city inside a county that was drawn with no hole.
    """
    parents = _parents(xy, shapes)
    counts, areas = people.sum(axis=1), np.nan_to_num(shapely.area(shapes))
    found = Nesting(shapes.copy(), people.copy(), *np.zeros((2, len(xy)), bool))
    order = np.argsort(parents, kind="stable")
    for parts in np.split(order, 1 + np.flatnonzero(np.diff(parents[order]))):
        parent = parents[parts[0]]
        if parent < 0 or not counts[parent] or not counts[parts].any():
            continue
        share = counts[parts].sum() / counts[parent]
        covered = areas[parts].sum() > COVERED * areas[parent]
        if 1 - (SIMILAR_PEOPLE if covered else SAME_PEOPLE) <= share <= 1 + SIMILAR_PEOPLE:
            found.emptied[parent] = True
        elif covered:
            raise InputError(
                f"An area with {counts[parent]:,.0f} people is covered by others with "
                f"{counts[parts].sum():,.0f}, so together they may count people twice. "
                "Keep one kind of area with a filter.",
                "where",
            )
        elif share < 1:
            found.reduced[parent] = True
            found.people[parent] = np.maximum(people[parent] - people[parts].sum(axis=0), 0)
            if areas[parts].any():
                found.shapes[parent] = shapes[parent] - shapely.union_all(shapes[parts])
    return found


def overlapping_share(shapes: np.ndarray, people: Floats) -> float:
    """About what share of the people are on ground that another area covers too."""
    rows = np.flatnonzero((shapely.area(shapes) > 0) & (people > 0))
    if len(rows) < 2:
        return 0.0
    tried = rows[:: 1 + len(rows) // SAMPLE_AREAS]
    xy, owner = samples(shapes[tried], np.full(len(tried), SAMPLE_POINTS))
    area, point = shapely.STRtree(shapely.points(xy)).query(shapes[rows], "contains")
    shared = np.isin(np.arange(len(xy)), point[rows[area] != tried[owner[point]]])
    return float(np.average(shared, weights=(people[tried] / np.bincount(owner))[owner]))
