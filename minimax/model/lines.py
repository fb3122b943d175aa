"""Roads, rivers and other lines, and the points along them that a search works with."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from minimax.arrays import Flags, Floats, Ints
from minimax.geo.rings import exploded
from minimax.model.note import Note
from minimax.model.note_kinds import Reason, RegionNote
from minimax.model.points import Points
from minimax.model.region import SAME_PLACE, Region
from minimax.model.tally import Tally
from minimax.spaces.space import spread_bound

#: The step is this share of a radius that so many sites cannot beat. The share is derived: no place
#: on a line is then 0.1 % of that radius from a point. The number of sites is chosen.
STEP_SHARE, STEP_SITES = 0.002, 30
#: That radius is worked out from about this many points. Chosen.
ROUGH_POINTS = 5000
#: The step is never so short that the lines take more than this many steps in all. Chosen.
MOST_STEPS = 300_000
#: An edge near the region is halved until it is shorter than this share of the region's radius, so
#: that its chord is its length. Chosen.
LONGEST_EDGE = 0.05
#: The place where a line crosses the border is found by halving a step this many times. Chosen.
HALVINGS = 10
#: Lines that lose a smaller share of their length at the border get no note of it. Chosen.
LEAST_CUT = 0.001


class Paths(NamedTuple):
    """Vertices in the user's coordinates, path after path. A path of one vertex is a point."""

    vertices: Floats
    #: The number of each vertex's path. It never falls.
    path: Ints
    #: For each path, the row of the feature that it is part of.
    feature: Ints

    @classmethod
    def of(cls, shapes: np.ndarray) -> "Paths":
        """The paths of features that are lines or points."""
        parts, feature = exploded(shapes)
        vertices, path = shapely.get_coordinates(parts, return_index=True)
        return cls(vertices, path, feature)

    @property
    def sizes(self) -> Ints:
        """How many vertices each path has."""
        return np.bincount(self.path, minlength=len(self.feature))

    @property
    def edges(self) -> Ints:
        """The first vertex of each edge. The next vertex is its other end."""
        return np.flatnonzero(np.diff(self.path) == 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(Points):
    """Lines to cover, or to place stations on. Each row is a feature, with one point on it."""

    paths: Paths

    @cached_property
    def _in_regions(self) -> "WeakKeyDictionary[Region, LinePoints]":
        return WeakKeyDictionary()

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_in_regions"}

    def in_region(self, region: Region) -> "LinePoints":
        """Points along the lines, as far as they are in a region."""
        if region not in self._in_regions:
            self._in_regions[region] = _points_along(self, region)
        return self._in_regions[region]


@dataclass(frozen=True, eq=False, kw_only=True)
class LinePoints(Points):
    """Points along `Lines`. They have no names or columns of their own, and tally whole lines."""

    #: For each point, the row of its line.
    line: Ints
    #: The stretches of the lines that are near the region, to draw them by.
    paths: Paths = field(repr=False)
    #: The longest way between two points that follow each other, in the region's unit.
    step: float

    @property
    def title(self) -> str:
        assert self.tally is not None
        return self.tally.label

    @property
    def line_count(self) -> int:
        return int(np.count_nonzero(np.bincount(self.line)))

    def subset(self, flags: Flags) -> "LinePoints":
        line = self.line[flags]
        return replace(
            self, coordinates=self.coordinates[flags], names=("",) * len(line), line=line
        )

    def keep(self, flags: Flags, reason: Reason) -> "LinePoints":
        if flags.all():
            return self
        assert self.tally is not None
        kept = self.subset(flags)
        return replace(kept, tally=self.tally.less(self.line_count - kept.line_count, reason))


def _between(region: Region, start: Floats, end: Floats, share: Floats | float) -> Floats:
    """Points some share of the way along edges. An edge goes the short way across 180°."""
    way = end - start
    if region.on_earth:
        way[:, 0] -= 360 * np.round(way[:, 0] / 360)
    points = start + np.reshape(share, (-1, 1)) * way
    if region.on_earth:
        points[:, 0] -= 360 * np.round(points[:, 0] / 360)
    return points


def _edge_lengths(region: Region, paths: Paths) -> Floats:
    """From each vertex to the next, or 0 at the end of a path."""
    lengths, edges = np.zeros(len(paths.path)), paths.edges
    placed = region.to_space(paths.vertices)
    lengths[edges] = region.scale * np.linalg.norm(placed[edges + 1] - placed[edges], axis=1)
    return lengths


def _near(region: Region, paths: Paths) -> Paths:
    """The stretches of some paths that may reach into a region, with only short edges."""
    while True:
        vertices, path, edges = paths.vertices, paths.path, paths.edges
        middles = _between(region, vertices[edges], vertices[edges + 1], 0.5)
        placed, middles_placed = region.to_space(vertices), region.to_space(middles)
        halves = (np.linalg.norm(placed[edges + k] - middles_placed, axis=1) for k in (0, 1))
        lengths = np.add(*halves)
        outside = np.linalg.norm(middles_placed - region.space.project(middles_placed), axis=1)
        near = outside <= lengths + SAME_PLACE
        long = near & (lengths > LONGEST_EDGE)

        begins_edge, ends_edge = np.zeros((2, len(path)), bool)
        begins_edge[edges[near]], ends_edge[edges[near] + 1] = True, True
        kept = begins_edge | ends_edge | (paths.sizes[path] == 1)
        first = kept & ~ends_edge
        after = np.cumsum(kept)[edges[long]]
        new_path = (np.cumsum(first) - 1)[kept]
        paths = Paths(
            np.insert(vertices[kept], after, middles[long], axis=0),
            np.insert(new_path, after, new_path[after]),
            paths.feature[path[first]],
        )
        if not long.any():
            return paths


class _Walk:
    """Finds places on some paths by the way to them, as if each path began where the last ended."""

    def __init__(self, region: Region, paths: Paths) -> None:
        self.region, self.paths = region, paths
        self.edge_lengths = _edge_lengths(region, paths)
        self.way_to_vertex = np.cumsum(self.edge_lengths) - self.edge_lengths
        self.last = np.cumsum(paths.sizes) - 1
        self.first = self.last + 1 - paths.sizes
        self.lengths = self.way_to_vertex[self.last] - self.way_to_vertex[self.first]

    def stops(self, step: float) -> tuple[Ints, Floats]:
        """Even stops from end to end of each path, at most `step` apart: their paths and ways."""
        steps = np.ceil(self.lengths / step).astype(np.int64)
        path = np.repeat(np.arange(len(steps)), steps + 1)
        number = np.arange(len(path)) - (np.cumsum(steps + 1) - steps - 1)[path]
        share = number / np.maximum(steps, 1)[path]
        return path, self.way_to_vertex[self.first[path]] + share * self.lengths[path]

    def places(self, path: Ints, way: Floats) -> Floats:
        last, vertices = self.last[path], self.paths.vertices
        vertex = np.searchsorted(self.way_to_vertex, way, "right") - 1
        # A path's end is its own last vertex, so that lines that meet there share the point.
        at_end = way >= self.way_to_vertex[last] - 1e-9 * self.lengths[path]
        vertex = np.where(at_end, last, vertex.clip(self.first[path], last))
        length = self.edge_lengths[vertex]
        share = (way - self.way_to_vertex[vertex]) / np.where(length > 0, length, np.inf)
        following = np.minimum(vertex + 1, last)
        return _between(self.region, vertices[vertex], vertices[following], share)

    def inside(self, points: Floats) -> Flags:
        return self.region.distance_outside(points) <= SAME_PLACE * self.region.scale

    def crossings(self, path: Ints, way_inside: Floats, way_outside: Floats) -> Floats:
        """The way to the border, between a stop inside the region and one outside."""
        for _ in range(HALVINGS):
            middle = (way_inside + way_outside) / 2
            inside = self.inside(self.places(path, middle))
            way_inside = np.where(inside, middle, way_inside)
            way_outside = np.where(inside, way_outside, middle)
        return way_inside


def _step(walk: _Walk) -> float:
    """A step of two digits that is fine enough for the radius, if that can be afforded."""
    region, total = walk.region, float(walk.lengths.sum())
    if not total:
        return SAME_PLACE * region.scale
    rough = walk.places(*walk.stops(total / ROUGH_POINTS))
    rough = region.to_space(rough[walk.inside(rough)])
    radius = region.scale * spread_bound(rough, STEP_SITES, rough[:0]) if len(rough) else 0.0
    step = max(STEP_SHARE * radius, total / MOST_STEPS)
    return round(step, 1 - math.floor(math.log10(step)))


def _points_along(lines: Lines, region: Region) -> LinePoints:
    paths = _near(region, lines.paths)
    walk = _Walk(region, paths)
    step = _step(walk)
    path, way = walk.stops(step)
    places = walk.places(path, way)
    inside = walk.inside(places)
    lone = np.flatnonzero(paths.sizes[path] == 1)
    inside[lone] = region.holds(places[lone])

    follows = np.diff(path) == 0
    before = np.flatnonzero(follows & (inside[:-1] != inside[1:]))
    inner, outer = before + inside[before + 1], before + inside[before]
    border = walk.crossings(path[before], way[inner], way[outer])
    length = np.diff(way)[follows & inside[:-1] & inside[1:]].sum()
    length += np.abs(border - way[inner]).sum()

    points = np.vstack([places[inside], walk.places(path[before], border)])
    line = paths.feature[np.r_[path[inside], path[before]]]
    tally = lines.tally or Tally(len(lines.names), "line")
    notes = [*lines.notes, _step_note(region, tally.label, step, float(length))]
    used = np.bincount(line, minlength=len(lines.names)) > 0
    of_used = used[lines.paths.feature[lines.paths.path]]
    if length < (1 - LEAST_CUT) * _edge_lengths(region, lines.paths)[of_used].sum():
        notes.append(Note(RegionNote.LINES_CUT, label=tally.label))
    return LinePoints(
        points,
        ("",) * len(points),
        notes=tuple(notes),
        tally=tally.less(np.count_nonzero(~used), Reason.OUTSIDE),
        line=line,
        paths=paths,
        step=step,
    )


def _step_note(region: Region, label: str, step: float, length: float) -> Note:
    facts = {"label": label, "length": float(f"{length:.4g}"), "unit": region.unit or ""}
    if region.on_earth:
        return Note(RegionNote.LINES_AS_POINTS, step=1000 * step, step_unit=" m", **facts)
    return Note(RegionNote.LINES_AS_POINTS, step=step, step_unit="", **facts)
