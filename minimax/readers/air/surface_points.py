"""A surface from points: the centres of a grid's cells, however it is turned, or scattered ones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.model.air.cells import PointSurface, rounded
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason
from minimax.model.region import Region
from minimax.model.tally import Tally
from minimax.readers.air.surface_levels import misses, surroundings
from minimax.readers.limits import MAX_SURFACE_CELLS

#: Fewer points than this have no spacing to speak of. Chosen.
FEWEST_POINTS = 4
#: The spacing is judged by the points round the region, and at least this many. Chosen.
NEAREST_POINTS = 100
#: A grid's second direction is looked for among this many neighbours, which is enough for cells
#: seven times as long as wide; and the cosine of its angle with the first is below this. Chosen.
NEIGHBOURS, ACROSS = 16, 0.75
#: Rounding may put a grid's point off its place by this share of a step. Chosen.
OFF_GRID = 0.25
#: Scattered points reach this many times the distance within which this share of them have a
#: neighbour. Derived: that leaves about a thousandth of the area bare if they lie at random.
REACH_FACTOR, REACH_QUANTILE = 1.5, 0.95
#: The decimals of the degrees of a point that the file does not have. Chosen, as about 10 cm.
DEGREE_DECIMALS = 6

_AROUND = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]])


class _Means(NamedTuple):
    """For each group of rows: the first, the mean of those that have a level, and their number."""

    rows: Ints
    levels: Floats
    counts: Ints


def means_by(keys: np.ndarray, levels: Floats) -> _Means:
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    known = np.isfinite(levels)
    counts = np.bincount(group[known], minlength=len(first))
    sums = np.bincount(group[known], levels[known], len(first))
    return _Means(first, np.where(counts > 0, sums / np.maximum(counts, 1), np.nan), counts)


def grid_steps(tree: KDTree) -> Floats | None:
    """For each point, the two steps to its neighbours on a grid; None if they are not on one."""
    xy = tree.data
    rows = np.arange(len(xy))
    distances, near = tree.query(xy, range(2, min(NEIGHBOURS + 2, len(xy) + 1)))
    offsets = xy[near] - xy[:, None]
    along = np.abs(np.einsum("ijk,ik->ij", offsets, offsets[:, 0]))
    across = along < ACROSS * distances * distances[:, :1]
    second = across.argmax(axis=1)
    steps = np.stack([offsets[:, 0], offsets[rows, second]], axis=1)
    lengths = np.c_[distances[:, 0], distances[rows, second]]
    fourth_corner = tree.query(xy + steps.sum(axis=1))[0]
    regular = across.any(axis=1) & (fourth_corner < OFF_GRID * lengths[:, 0])
    for neighbour in near[:, 0], near[rows, second]:
        regular &= np.all(np.abs(lengths[neighbour] - lengths) < OFF_GRID * lengths, axis=1)
    if regular.mean() <= 0.5:
        return None
    # One that stands alone, as on an island, has the steps of the nearest that does not.
    return steps[regular][KDTree(xy[regular]).query(xy)[1]]


def _empty_cells(tree: KDTree, steps: Floats) -> Floats:
    """The places of a grid that have no point, but are beside one that has."""
    places = (tree.data[:, None] + _AROUND @ steps).reshape(-1, 2)
    room = np.repeat(np.linalg.norm(steps[:, 0], axis=1) / 2, len(_AROUND))
    empty = tree.query(places)[0] > room
    places, room = places[empty], room[empty]
    # Several points lead to each of them.
    same = KDTree(places).query_ball_point(places, room)
    return places[[min(rows) == row for row, rows in enumerate(same)]]


def _in_blocks(xy: Floats, levels: Floats, side: float) -> tuple[Floats, Floats]:
    """The centres of the squares that hold some points, and the mean level in each."""
    squares = np.floor(xy / side)
    means = means_by(squares @ [1, 1j], levels)
    return (squares[means.rows] + 0.5) * side, means.levels


def _spacing(xy: Floats) -> float:
    """The side of the square that a point has to itself, where they are thinly spread."""
    sample = xy[:: 1 + len(xy) // 2000]
    distances = KDTree(xy).query(sample, [min(NEIGHBOURS + 1, len(xy))])[0]
    return float(np.quantile(distances, REACH_QUANTILE)) * math.sqrt(math.pi / NEIGHBOURS)


def _from_map(region: Region, xy: Floats) -> Floats:
    return region.from_map(xy).round(DEGREE_DECIMALS) if region.on_earth else region.from_map(xy)


def surface_of_points(
    name: str, coordinates: Floats, levels: Floats, region: Region, tally: Tally
) -> PointSurface:
    """The surface of points in the user's coordinates. Those whose level is NaN are gaps.

    `tally` has left out the gaps already.
    """
    xy = region.to_map(coordinates)
    # To a micron or so, since 180° east and west are one place, and so is all of a pole.
    means = means_by((xy / region.scale).round(9) @ [1, 1j], levels)
    if len(means.rows) < FEWEST_POINTS:
        raise InputError(
            f"{name} has fewer than {FEWEST_POINTS} places, which is too few for a surface. "
            "Give levels at stations as the readings."
        )
    coordinates, xy, levels = coordinates[means.rows], xy[means.rows], means.levels
    low, high = np.reshape(surroundings(region).bounds, (2, 2))
    beyond = np.maximum(np.maximum(low - xy, xy - high), 0).max(axis=1)
    local = beyond <= np.sort(beyond)[:NEAREST_POINTS][-1]
    spacing = _spacing(xy[local])
    local |= beyond <= 2 * spacing
    used = local & shapely.contains_xy(surroundings(region, spacing), *xy.T)
    notes = []
    if repeated := int(np.count_nonzero(means.counts[used] > 1)):
        notes.append(Note(AirNote.ROWS_AVERAGED, count=repeated))
    if not means.counts[used].any():
        raise misses(name, region)
    coordinates, xy, levels = coordinates[local], xy[local], levels[local]
    if (count := np.count_nonzero(used)) > MAX_SURFACE_CELLS:
        side = spacing * max(1.5, math.sqrt(count / MAX_SURFACE_CELLS))
        xy, levels = _in_blocks(xy, levels, side)
        coordinates = _from_map(region, xy)
        each = max(2, round(np.count_nonzero(local) / len(xy)))
        notes.append(Note(AirNote.SURFACE_IN_BLOCKS, count=each, noun="point"))
    surface = _with_cells(coordinates, rounded(levels), region)
    tally = tally.less(means.counts[~used].sum(), Reason.OUTSIDE)
    return replace(surface, notes=(*notes, *surface.notes), tally=tally)


def _with_cells(coordinates: Floats, levels: Floats, region: Region) -> PointSurface:
    """Find how far the points reach, and keep those that matter in and round the region."""
    tree = KDTree(region.to_map(coordinates))
    notes = []
    if (steps := grid_steps(tree)) is None:
        spacings = tree.query(tree.data, [2])[0]
        reach = float(f"{REACH_FACTOR * np.quantile(spacings, REACH_QUANTILE):.2g}")
        notes.append(Note(AirNote.SCATTERED_POINTS, reach=reach, unit=region.unit or ""))
    else:
        gaps = _from_map(region, _empty_cells(tree, steps))
        coordinates = np.vstack([coordinates, gaps])
        levels = np.append(levels, np.full(len(gaps), np.nan))
        reach = float(np.linalg.norm(steps, axis=2).max())
    near = shapely.contains_xy(surroundings(region, reach), *region.to_map(coordinates).T)
    return PointSurface(
        region=region,
        notes=tuple(notes),
        levels=levels[near],
        coordinates=coordinates[near],
        reach=reach,
    )
