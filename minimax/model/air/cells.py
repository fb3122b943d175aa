"""Surfaces that have one level in each of their cells: a grid's, the areas', or those of points."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import pyproj
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree, Voronoi

from minimax.arrays import Floats, Ints
from minimax.geo.crs import Transform, from_degrees, to_degrees, turn_of
from minimax.geo.mapping import MOST_PIECES
from minimax.geo.rings import clipped, polygons_of, valid
from minimax.model.air.surface import Patch, Surface
from minimax.model.region import SAG
from minimax.model.zones import LEAST_OVERLAP

#: A patch is drawn in by this share of the region's radius, so that its very edge is inside its
#: cells. Derived: more than a cell's edge and a zone's may stray together.
INSET = 4 * SAG
#: Cells with a gap of less than this share of the region's radius touch. Chosen: 30 m in Georgia.
HAIRLINE = 1e-4
#: Rounded coordinates part the cells that meet at a corner, by less than this share of their
#: points' spacing. Chosen.
CORNER_GAP = 0.25
#: The share of the region that has a level is measured at this many places. Chosen.
COVER_SAMPLES = 10_000
#: The digits of a level. Derived: all that a file's 32-bit numbers are sure to keep.
DIGITS = 6


def rounded(levels: np.ndarray) -> Floats:
    """Levels to `DIGITS` digits, so that a file's 12.2 is not just below the user's."""
    levels = np.asarray(levels, float)
    sizes = np.log10(levels, out=np.zeros(levels.shape), where=levels > 0)
    decimals = np.minimum(DIGITS - 1 - np.floor(sizes), 22)  # Larger powers of ten are not exact.
    up, down = 10 ** np.maximum(decimals, 0), 10 ** np.maximum(-decimals, 0)
    return np.round(levels * up / down) * down / up


@dataclass(frozen=True, eq=False, kw_only=True)
class CellSurface(Surface):
    """A surface with one of `levels` in each of its cells."""

    levels: Floats

    @cached_property
    @abstractmethod
    def _cells(self) -> np.ndarray:
        """Each cell on the region's map; None for one that has no level."""

    @property
    def _gap(self) -> float:
        """Cells that are no farther apart than this touch."""
        return HAIRLINE * self.region.scale

    def _union(self, cells: np.ndarray) -> shapely.Geometry:
        try:  # Many times quicker, but only for cells whose common edges match exactly.
            union = shapely.coverage_union_all(cells)
        except shapely.errors.GEOSException:
            return shapely.union_all(cells)
        return union if union.is_valid else shapely.union_all(cells)

    @cached_property
    def _inside(self) -> tuple[Ints, np.ndarray]:
        """The cells that reach into the region, and the part of each that does."""
        # A copy, since a prepared shape must not be shared between threads.
        outline = shapely.MultiPolygon(polygons_of(self.region.outline))
        parts = clipped(self._cells, outline)
        least = LEAST_OVERLAP * np.minimum(shapely.area(self._cells), outline.area)
        rows = np.flatnonzero(shapely.area(parts) > least)
        return rows, parts[rows]

    @property
    def reaches_region(self) -> bool:
        return self.cover > 0 or len(self._inside[0]) > 0

    @cached_property
    def cover(self) -> float:
        """About what share of the region has a level."""
        places = self.region.from_space(self.region.space.sample(COVER_SAMPLES))
        return float(np.isfinite(self.at(places)).mean())

    @property
    def extremes(self) -> tuple[float, float]:
        levels = self.levels[self._inside[0]]
        return float(levels.min()), float(levels.max())

    def patches(self, level: float) -> list[Patch]:
        rows, parts = self._inside
        high = self.levels[rows] >= level
        rows, parts = rows[high], parts[high]
        if not len(rows):
            return []
        pairs = shapely.STRtree(parts).query(parts, "dwithin", self._gap)
        touching = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), (len(rows),) * 2)
        labels = connected_components(touching, directed=False)[1]
        order = np.argsort(labels, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        patches = (self._patch(rows[group], parts[group]) for group in groups)
        return sorted(filter(None, patches), key=lambda patch: -patch.level)

    def _patch(self, rows: Ints, parts: np.ndarray) -> Patch | None:
        """The patch of some connected cells, unless nothing is left once it is drawn in."""
        region, cells, levels = self.region, self._cells[rows], self.levels[rows]
        shape = self._union(cells).buffer(-INSET * region.scale, join_style="mitre")
        if not shapely.equals_exact(cells, parts).all():
            shape &= region.outline
        if not shape.area:
            return None
        top = max(polygons_of(parts[levels == levels.max()]), key=lambda part: part.area)
        peak = top.centroid if top.contains(top.centroid) else top.point_on_surface()
        place = region.from_map(shapely.get_coordinates(peak))[0]
        return Patch(shapely.MultiPolygon(polygons_of(shape)), place, float(levels.max()))


@dataclass(frozen=True, eq=False, kw_only=True)
class GridSurface(CellSurface):
    """Some cells of a regular grid, which have `numbers`: row × `width` + column, in order."""

    numbers: Ints
    width: int
    #: The 2 × 3 matrix from (column, row, 1) to the coordinates of `crs`, which is None off Earth.
    transform: Floats
    crs: pyproj.CRS | None

    @cached_property
    def _from_degrees(self) -> Transform:
        return from_degrees(self.crs) if self.crs else lambda xy: xy

    @cached_property
    def _turn(self) -> float | None:
        return turn_of(self.crs) if self.crs else None

    def at(self, points: Floats) -> Floats:
        xy = np.array(self._from_degrees(np.asarray(points, float).reshape(-1, 2)))
        xy[~np.isfinite(xy)] = np.nan
        matrix, origin = self.transform[:, :2], self.transform[:, 2]
        if turn := self._turn:  # It may run past 180°.
            height = self.numbers[-1] // self.width + 1
            west = origin[0] + np.minimum(matrix[0] * [self.width, height], 0).sum()
            xy[:, 0] -= turn * np.floor((xy[:, 0] - west) / turn)
        column, row = np.floor((xy - origin) @ np.linalg.inv(matrix).T).T
        wanted = np.where((column >= 0) & (column < self.width), row * self.width + column, -1)
        found = np.searchsorted(self.numbers, wanted).clip(max=len(self.numbers) - 1)
        return np.where(self.numbers[found] == wanted, self.levels[found], np.nan)

    @cached_property
    def _cells(self) -> np.ndarray:
        to_user = to_degrees(self.crs) if self.crs else lambda xy: xy
        corners = np.column_stack(np.divmod(self.numbers, self.width)[::-1])

        def rings(corners: Ints, pieces: int) -> Floats:
            """The ring of each cell on the map, with each side in so many pieces."""
            up, ends = np.arange(pieces), np.full(pieces, pieces)
            steps = np.c_[np.r_[up, ends, ends - up, 0 * up], np.r_[0 * up, up, ends, ends - up]]
            places = (pieces * corners[:, None] + steps).reshape(-1, 2) / pieces
            (a, b, c), (d, e, f) = self.transform
            x, y = places.T
            places = to_user(np.c_[a * x + b * y + c, d * x + e * y + f])
            with np.errstate(invalid="ignore"):
                return self.region.to_map(places).reshape(len(corners), -1, 2)

        halved = rings(corners[:: 1 + len(corners) // 200], 2)
        middles = (halved[:, ::2] + np.roll(halved[:, ::2], -1, axis=1)) / 2
        bend = np.nan_to_num(np.linalg.norm(halved[:, 1::2] - middles, axis=2)).max()
        most = np.clip(1_000_000 // len(corners), 1, MOST_PIECES)
        pieces = np.clip(np.ceil(np.sqrt(bend / (SAG * self.region.scale))), 1, most)
        drawn = rings(corners, int(pieces))
        on_earth = np.isfinite(drawn).all(axis=(1, 2))
        cells = np.full(len(drawn), None, object)
        cells[on_earth] = shapely.polygons(drawn[on_earth])
        return cells


@dataclass(frozen=True, eq=False, kw_only=True)
class PointSurface(CellSurface):
    """Each place has the level of the nearest point within `reach` on the map.

    A point whose level is NaN stands for a gap.
    """

    coordinates: Floats
    reach: float

    @cached_property
    def _points(self) -> KDTree:
        return KDTree(self.region.to_map(self.coordinates))

    @cached_property
    def _gap(self) -> float:
        spacings = self._points.query(self._points.data, [2], distance_upper_bound=self.reach)[0]
        return CORNER_GAP * float(np.quantile(np.minimum(spacings, self.reach), 0.1))

    def at(self, points: Floats) -> Floats:
        found = self._points.query(self.region.to_map(points), distance_upper_bound=self.reach)[1]
        return np.append(self.levels, np.nan)[found]

    @cached_property
    def _cells(self) -> np.ndarray:
        middle = self._points.data.mean(axis=0)
        xy = self._points.data - middle
        # Four far points close every cell.
        far = 4 * (np.abs(xy).max() + self.reach) * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        diagram = Voronoi(np.vstack([xy, far]))
        rows = np.flatnonzero(np.isfinite(self.levels))
        rings = [diagram.regions[each] for each in diagram.point_region[rows]]
        owners = np.repeat(np.arange(len(rows)), list(map(len, rings)))
        corners = diagram.vertices[list(chain.from_iterable(rings))]
        hulls = shapely.convex_hull(shapely.linestrings(corners + middle, indices=owners))
        wide = np.unique(owners[np.linalg.norm(corners - xy[rows][owners], axis=1) > self.reach])
        discs = shapely.buffer(shapely.points(self._points.data[rows[wide]]), self.reach)
        hulls[wide] = shapely.intersection(hulls[wide], discs)
        cells = np.full(len(xy), None, object)
        cells[rows] = hulls
        return cells


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaSurface(CellSurface):
    """Multipolygons in the user's coordinates. Where they overlap, the highest level counts."""

    #: Their edges are straight on the map.
    shapes: np.ndarray

    def at(self, points: Floats) -> Floats:
        places = shapely.points(self.region.to_map(points))
        # This way round, each area is prepared once for all of its points.
        area, place = shapely.STRtree(places).query(self._cells, "intersects")
        levels = np.full(len(places), np.nan)
        np.fmax.at(levels, place, self.levels[area])
        return levels

    @cached_property
    def _cells(self) -> np.ndarray:
        cells = shapely.transform(self.shapes, self.region.to_map)
        for row in np.flatnonzero(~shapely.is_valid(cells)):
            cells[row] = valid(cells[row])
        return cells

    def _union(self, cells: np.ndarray) -> shapely.Geometry:
        return shapely.union_all(cells)
