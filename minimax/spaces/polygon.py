"""Polygons on a plane or a sphere: concave, with holes, in several parts."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from minimax.arrays import Floats
from minimax.kernels.gaps import Gaps, find_gaps
from minimax.kernels.outline import (
    INSIDE,
    MIXED,
    OUTSIDE,
    RASTER,
    Outline,
    clamp,
    classify,
    split_rings,
)
from minimax.kernels.z_order import z_order
from minimax.spaces.space import Farthest, Space, sobol

QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
#: Derived: √2 / 2, rounded up. All of a square is within this many sides of its centre.
HALF_DIAGONAL = 0.71
#: Tuned: a simplified outline is indexed anew only with under this share of the last's vertices.
WORTH_INDEXING = 0.8
#: Tuned: `far_points` lists the gaps that reach this share of the radius.
FAR_SHARE = 0.8

#: Chosen: samples are drawn in boxes, which are quartered until the shape fills this share of
#: them or they are this many.
LEAST_FILL = 0.25
MOST_BOXES = 200_000
#: Chosen: the first draw is larger than the expected need by a factor, and by a number.
DRAW_FACTOR, SPARE_DRAWS = 1.05, 16
#: Chosen: the largest draw is so many for each sample, and so many more.
MOST_DRAWS_EACH, MOST_SPARE_DRAWS = 8, 1_000_000

#: Chosen: a point is nudged inwards in one of so many directions, by the first of these multiples
#: of the margin that is enough.
NUDGE_DIRECTIONS = 256
NUDGE_LENGTHS = 1.01, 2, 5, 20, 80
#: Chosen, to be generous: on Earth, the ellipsoid's scale error as a share of the squared
#: curvature, and the error from a nudge. On a plane there is only rounding.
SCALE_ERROR = 0.1
NUDGE_ERROR = 2e-5
ROUNDING_ERROR = 1e-9

#: Chosen: the margin of the box that Voronoi cells are cut to, and the spacing of their vertices
#: on a sphere, which is wider where it is less curved.
CELL_MARGIN = 0.1
CELL_SPACING = 0.01


def lift(chart: Floats, curvature: float) -> Floats:
    """Stereographic coordinates to 3-D points of a sphere that touches the chart at its origin."""
    square = np.einsum("ij,ij->i", chart, chart)[:, None]
    return np.hstack([chart, -curvature / 2 * square]) / (1 + curvature**2 / 4 * square)


def in_three(points: Floats) -> Floats:
    """Points of a space as the kernels take them: those of a plane get a height of 0."""
    return np.ascontiguousarray(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))


def make_outline(rings: NDArray[np.object_], curvature: float) -> Outline:
    """Index closed lines in the unit disc that have the region on their left."""
    keys = z_order(shapely.bounds(rings).reshape(-1, 2, 2).mean(axis=1))
    order = np.argsort(keys, kind="stable")
    chart, ring = shapely.get_coordinates(rings[order], return_index=True)
    fresh = np.r_[True, np.any(chart[1:] != chart[:-1], axis=1) | (ring[1:] != ring[:-1])]
    # A ring that has shrunk to one point keeps its one edge.
    fresh[np.flatnonzero(np.diff(ring, append=len(rings)))] |= np.bincount(ring, fresh) == 1
    chart, ring = chart[fresh], ring[fresh]
    starts = np.searchsorted(ring, np.arange(len(rings) + 1))
    lifted = lift(chart, curvature)

    following = np.arange(1, len(chart) + 1)
    following[starts[1:] - 1] = starts[:-1] + 1
    into, out = chart - np.roll(chart, 1, axis=0), chart[following] - chart
    turn = into[:, 0] * out[:, 1] - into[:, 1] * out[:, 0]
    if curvature:  # A left turn on the sphere can be a right turn in the chart.
        into3, out3 = lifted - np.roll(lifted, 1, axis=0), lifted[following] - lifted
        turn = np.einsum("ij,ij->i", np.cross(into3, out3), curvature * lifted + [0, 0, 1])
    convex = (turn > 0) | (np.einsum("ij,ij->i", into, out) <= 0)

    chains, bulge = split_rings(chart, lifted, starts, keys[order])
    unknown = np.full((1, 1), MIXED, np.int8)
    outline = Outline(chart, lifted, convex, chains, bulge, unknown, float(curvature), False)
    ticks = (np.arange(RASTER) + 0.5) * 2 / RASTER - 1
    cells = np.stack(np.meshgrid(ticks, ticks, indexing="ij"), axis=-1).reshape(-1, 2)
    raster = classify(outline, cells, HALF_DIAGONAL * 2 / RASTER)
    return outline._replace(raster=raster.reshape(RASTER, RASTER))


class Polygon(Space):
    """A shape in a chart, within the unit disc.

    With a curvature, the chart is a stereographic projection and the points of the space are the
    3-D points of the sphere. Chords grow with arcs, so Euclidean methods need know nothing of it.
    """

    planar = True

    def __init__(self, shape: shapely.Geometry, curvature: float = 0.0) -> None:
        self.shape = shape
        self.curvature = curvature
        self.width = 3 if curvature else 2
        self.fixed = np.empty((0, self.width))
        # The chart magnifies areas, most of all at the rim. On a sphere a cap's area is π·chord².
        self.volume = shape.area / (1 + curvature**2 / 4) ** 2

    @property
    def target(self) -> "Polygon":
        """What is to be covered."""
        return self

    @property
    def rings(self) -> NDArray[np.object_]:
        return shapely.get_parts(shapely.orient_polygons(self.shape).boundary)

    @cached_property
    def outline(self) -> Outline:
        return make_outline(self.rings, self.curvature)

    def simplified(self, tolerances: Iterable[float]) -> dict[float, Outline]:
        """For each tolerance, an outline with fewer vertices that strays about that far."""
        rings, outline, outlines = self.rings, self.outline, {}
        for tolerance in sorted(set(tolerances)):  # Each from the last, which is far quicker.
            if tolerance:
                # As lines, islets shrink to points but are not lost. A crossing does no harm.
                rings = shapely.simplify(rings, tolerance, preserve_topology=False)
            if shapely.get_num_coordinates(rings).sum() < WORTH_INDEXING * len(outline.chart):
                outline = make_outline(rings, self.curvature)
            outlines[tolerance] = outline
        return outlines

    @cached_property
    def hull(self) -> shapely.Geometry:
        return shapely.convex_hull(shapely.linestrings(self.outline.chart))

    def from_chart(self, chart: Floats) -> Floats:
        return lift(chart, self.curvature) if self.curvature else chart

    def to_chart(self, points: Floats) -> Floats:
        """Chart coordinates; a point off the sphere moves to it along a radius."""
        if not self.curvature:
            return np.ascontiguousarray(points[:, :2])
        height = 1 + self.curvature * points[:, 2:]
        flat = points[:, :2]
        across = self.curvature**2 * np.einsum("ij,ij->i", flat, flat)[:, None]
        return 2 * flat / (np.sqrt(across + height**2) + height + 1e-12)

    @cached_property
    def _sampling_boxes(self) -> tuple[Floats, Floats]:
        """Corners and the common size of boxes that cover the shape and waste few samples."""
        low, high = np.reshape(self.shape.bounds, (2, 2))
        if self.shape.area >= LEAST_FILL * np.prod(high - low):
            return low[None], high - low
        corners, side = low[None], float(np.max(high - low))
        while self.shape.area < LEAST_FILL * len(corners) * side**2 and len(corners) < MOST_BOXES:
            side /= 2
            corners = (corners[:, None] + side * QUARTERS).reshape(-1, 2)
            states = classify(self.outline, corners + side / 2, HALF_DIAGONAL * side)
            corners = corners[states != OUTSIDE]
        return corners, np.array([side, side])

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        corners, size = self._sampling_boxes
        draws = int(DRAW_FACTOR * count * len(corners) * np.prod(size) / self.shape.area)
        draws += SPARE_DRAWS
        most_draws = MOST_DRAWS_EACH * count + MOST_SPARE_DRAWS
        while True:
            draws = min(draws, most_draws)
            unit = sobol(draws, self.width, rng)
            box, across = np.divmod(unit[:, 0] * len(corners), 1)
            chart = corners[box.astype(int)] + size * np.c_[across, unit[:, 1]]
            keep = classify(self.outline, chart, 0.0) == INSIDE
            if self.curvature:  # The chart magnifies areas away from its centre.
                keep &= unit[:, 2] * (1 + self.curvature**2 / 4 * (chart**2).sum(axis=1)) ** 2 <= 1
            if keep.sum() >= count:
                return self.from_chart(chart[keep][:count])
            if draws == most_draws:
                # A hairline: the nearest points are as good as uniform ones.
                return self.from_chart(clamp(self.outline, chart[:count]))
            draws *= 2

    def landmarks(self, count: int) -> Floats:
        vertices = self.outline.chart
        hull = shapely.get_coordinates(self.hull)
        edge = [points[:: 1 + len(points) // count] for points in (vertices, hull)]
        return np.vstack([self.from_chart(np.vstack(edge)), self.sample(count)])

    def project(self, points: Floats) -> Floats:
        return self.from_chart(clamp(self.outline, self.to_chart(points)))

    def fence(self, spacing: float) -> Floats:
        """Points of the boundary, with one within `spacing` of every other point of it."""
        edge = shapely.get_coordinates(shapely.segmentize(self.rings, spacing / 2))
        cells = np.floor((edge + 2) / (spacing / 2))
        return self.from_chart(
            edge[np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]]
        )

    def inset(self, points: Floats, margin: float) -> Floats:
        """Points of the space, with those nearer than `margin` to its boundary nudged inwards."""
        chart = self.to_chart(points).copy()
        angles = np.linspace(0, 2 * np.pi, NUDGE_DIRECTIONS, endpoint=False)
        lengths = margin * np.array(NUDGE_LENGTHS)
        nudges = (lengths[:, None, None] * np.c_[np.cos(angles), np.sin(angles)]).reshape(-1, 2)
        for i in np.flatnonzero(classify(self.outline, chart, margin) != INSIDE):
            for tries in np.split(chart[i] + nudges, len(lengths)):
                inside = classify(self.outline, tries, margin) == INSIDE
                if inside.any():
                    chart[i] = tries[inside.argmax()]
                    break
        return self.from_chart(chart)

    def gaps(self, sites: Floats, share: float = 0.0) -> Gaps:
        """Candidates for the farthest point: those that reach `share` of the radius."""
        gaps, count = find_gaps(self.outline, self.to_chart(sites), share)
        keep = gaps.distance[:count] >= share * gaps.distance[:count].max()
        return Gaps(*(column[:count][keep] for column in gaps))

    def farthest(self, sites: Floats) -> Farthest:
        gaps, count = find_gaps(self.outline, self.to_chart(sites), 1.0)
        worst = gaps.distance[:count].argmax()
        return Farthest(float(gaps.distance[worst]), gaps.point[worst, : self.width].copy(), True)

    def far_points(self, sites: Floats) -> tuple[Floats, Floats]:
        """Points among which is the farthest from the sites, and their distances."""
        gaps = self.gaps(sites, FAR_SHARE)
        return gaps.point[:, : self.width], gaps.distance

    def from_axes(self, points: Floats) -> Floats:
        if not self.curvature:
            return points
        across = self.curvature**2 * np.square(points).sum(axis=1)
        return self.project(
            np.c_[points, (np.sqrt(1 - np.minimum(across, 1)) - 1) / self.curvature]
        )

    def error_margin(self, radius: float) -> float:
        if not self.curvature:
            return ROUNDING_ERROR
        return SCALE_ERROR * self.curvature**2 * radius + NUDGE_ERROR

    def reaches(self, sites: Floats) -> Floats:
        gaps, reaches = self.gaps(sites), np.zeros(len(sites) + len(self.fixed))
        np.maximum.at(reaches, gaps.sites, gaps.distance[:, None])
        return reaches[: len(sites)]

    def cells(self, sites: Floats) -> list[shapely.Polygon]:
        """Each site's Voronoi cell in the chart, cut to a box round the shape."""
        # The gnomonic projection makes a sphere's bisectors straight: site m owns the points x
        # where m_xy·x − ‖m‖²/2 is largest, exactly as on a plane.
        bend = self.curvature**2 / 4
        corners = shapely.get_coordinates(self.hull)
        corners /= 1 - bend * np.square(corners).sum(axis=1, keepdims=True)
        west, south = corners.min(axis=0) - CELL_MARGIN
        east, north = corners.max(axis=0) + CELL_MARGIN
        box = np.array([[west, south], [east, south], [east, north], [west, north]])
        heights = np.square(sites).sum(axis=1) / 2
        cells = []
        for i, site in enumerate(sites):
            normals, limits = sites[:, :2] - site[:2], heights - heights[i]
            repeated = (sites[:i] == site).all(axis=1).any()
            ring = box[:0] if repeated else _clip(box, normals, limits)
            cell = shapely.Polygon(ring if len(ring) > 2 else None)
            if bend:
                cell = shapely.segmentize(cell, CELL_SPACING / bend**0.25)
                cell = shapely.transform(cell, self._from_gnomonic)
            cells.append(cell if cell.is_valid else cell.buffer(0))
        return cells

    def _from_gnomonic(self, gnomonic: Floats) -> Floats:
        square = np.square(gnomonic).sum(axis=1, keepdims=True)
        return 2 * gnomonic / (1 + np.sqrt(1 + self.curvature**2 * square))


def _clip(ring: Floats, normals: Floats, limits: Floats) -> Floats:
    """The part of a convex ring where normals·x ≤ limits, by cutting off the worst excess first."""
    lengths = np.linalg.norm(normals, axis=1) + 1e-300
    normals, limits = normals / lengths[:, None], limits / lengths
    while len(ring):
        excesses = ring @ normals.T - limits
        excess = excesses[:, excesses.max(axis=0).argmax()]
        if excess.max() < 1e-12:
            break
        kept = []
        for k in range(len(ring)):
            if (excess[k - 1] > 0) != (excess[k] > 0):
                t = excess[k - 1] / (excess[k - 1] - excess[k])
                kept.append(ring[k - 1] + t * (ring[k] - ring[k - 1]))
            if excess[k] <= 0:
                kept.append(ring[k])
        ring = np.reshape(kept, (-1, 2))
    return ring
