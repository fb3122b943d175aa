"""A region: a space, and the way between its normalised coordinates and the user's."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Flags, Floats, Ints
from minimax.atlas.basemap import on_land
from minimax.atlas.bundle import Window
from minimax.errors import InputError
from minimax.geo import unproject
from minimax.geo.frames import WGS84, Globe, Plane
from minimax.geo.mapping import draw
from minimax.geo.rings import polygons_of
from minimax.model.features import Features, geodataframe
from minimax.model.note import Notes
from minimax.model.subdivisions import MappedSubdivisions, Subdivisions
from minimax.spaces.constrained import Constrained
from minimax.spaces.polygon import Polygon
from minimax.spaces.space import Space

if TYPE_CHECKING:
    import geopandas

#: How far a mapped edge may stray from the true one, as a share of the region's own radius. Chosen.
SAG = 1e-6
#: Outlines are generalised, so a point outside by up to this share of the radius is in. Chosen.
BORDER = 0.005
#: Two stations nearer than this share of the radius are at one place: 3 m in Georgia. Chosen.
SAME_PLACE = 1e-5
#: Very many points are mapped and measured this many at a time, which bounds the memory. Chosen.
CHUNK = 50_000
#: Derived: about twice the Earth's radius in km. At a distance d from its centre, the
#: stereographic map is stretched by 1 + (d / this)².
EARTH_DIAMETER = 12_700
#: Where another region's map is stretched this much, it is on the far side of the globe. Chosen.
FAR_SIDE_STRETCH = 20
#: The share of sea is estimated from this many points, and counts only above this. Both are chosen.
SEA_SAMPLES = 256
LEAST_SEA = 0.03
#: An islet is smaller than this many km², and this many times smaller than the region. Chosen.
ISLET_KM2 = 1000
ISLET_RATIO = 1000
#: A region's neighbourhood reaches this many of its radii, and this many km more. Chosen.
NEAR_RADII = 1.5
NEAR_KM = 100
#: The sphere may rank near ties differently from the ellipsoid. So up to this many sites are
#: measured truly, if their chords are within this factor of the shortest. Both are chosen.
TIED_SITES = 4
TIE_FACTOR = 1.005


class Worst(NamedTuple):
    """The worst case, drawn as the red line: the point that is farthest from its nearest site.

    `point` is in the user's coordinates, `site` is that site's index and `radius` their distance.
    `exact` is False for an estimate.
    """

    radius: float
    point: Floats
    site: int
    exact: bool


class Pair(NamedTuple):
    """Two stations, by their rows, and the distance between them."""

    distance: float
    rows: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Region(Features):
    """What is to be covered. Make one with `minimax.load_region`.

    There are three kinds of coordinates: the user's ([longitude, latitude] on Earth), the map's
    (km on Earth, otherwise the user's), and the space's, whose chart is (map − origin) / scale.
    """

    name: str
    space: Space = field(repr=False)
    frame: Plane | Globe = field(default=Plane(), repr=False)
    origin: Floats | float = field(default=0.0, repr=False)
    scale: float = field(default=1.0, repr=False)
    crs: str | None = None
    notes: Notes = field(default=(), repr=False)
    #: The projected system that it was read in, if any: the first guess for its stations' too.
    grid: pyproj.CRS | None = field(default=None, repr=False)
    #: The name of the bundled region that it is, or that it was made from.
    key: str | None = field(default=None, repr=False)
    factors: tuple[str, ...] = field(default=(), repr=False)
    #: The points that sites are chosen from, if any, exactly as the user gave them.
    listed: Floats | None = field(default=None, repr=False)
    #: The wards or other features of its file.
    subdivisions: Subdivisions | None = field(default=None, repr=False)

    @property
    def on_earth(self) -> bool:
        return isinstance(self.frame, Globe)

    @property
    def is_experiment(self) -> bool:
        """Whether its points are the settings of factors, and not places on a map or a floor."""
        return bool(self.factors) or not isinstance(self.space, Polygon)

    @property
    def unit(self) -> str | None:
        return "km" if self.on_earth else None

    @property
    def dimension(self) -> int:
        return 2 if self.on_earth else self.space.width

    @property
    def axes(self) -> list[str]:
        """The names of the coordinates in tables and files."""
        if self.on_earth:
            return ["longitude", "latitude"]
        return list(self.factors) or [f"x{axis + 1}" for axis in range(self.dimension)]

    @cached_property
    def outline(self) -> shapely.Geometry | None:
        """The shape in map coordinates, if it has two dimensions."""
        if not isinstance(self.space, Polygon):
            return None
        return shapely.transform(self.space.shape, lambda xy: xy * self.scale + self.origin)

    @cached_property
    def mapped_subdivisions(self) -> MappedSubdivisions | None:
        """Its subdivisions in map coordinates, unless they are too intricate to keep."""
        if self.subdivisions is None:
            return None
        return self.subdivisions.mapped(self.to_map, self.scale)

    @property
    def parts(self) -> int:
        return 1 if self.outline is None else int(shapely.get_num_geometries(self.outline))

    @cached_property
    def area(self) -> float:
        """Geodesic km² on Earth; otherwise the area or volume in the region's own units."""
        if self.on_earth:
            return self.area_of(self.outline)
        if isinstance(self.space, Constrained):
            return self.space.share
        return self.space.volume * self.scale**self.dimension

    def to_geodataframe(self) -> "geopandas.GeoDataFrame":
        """One row, with the name, the area and the outline: in WGS84 degrees, if on Earth."""
        if self.outline is None:
            raise InputError(f"{self.name} has no outline: it is not a two-dimensional area.")
        facts = {"name": [self.name], "area": [self.area]}
        return geodataframe(facts, [self.shape_from_map(self.outline)], self.on_earth)

    def area_of(self, shape: shapely.Geometry) -> float:
        """The true area of a shape in map coordinates."""
        if not self.on_earth:
            return shape.area
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
        lonlat = (self.from_map(shapely.get_coordinates(ring)) for ring in rings)
        return sum(WGS84.polygon_area_perimeter(*ring.T)[0] for ring in lonlat) / 1e6

    def _rows(self, points: ArrayLike) -> Floats:
        return np.asarray(points, float).reshape(-1, self.dimension)

    def to_map(self, points: ArrayLike) -> Floats:
        rows = self._rows(points)
        if len(rows) > CHUNK:
            return np.vstack([self.to_map(rows[k : k + CHUNK]) for k in range(0, len(rows), CHUNK)])
        return self.frame.to_map(rows)

    def from_map(self, xy: ArrayLike) -> Floats:
        return self.frame.from_map(self._rows(xy))

    def to_space(self, points: ArrayLike) -> Floats:
        return self.space.from_chart((self.to_map(points) - self.origin) / self.scale)

    def from_space(self, points: Floats) -> Floats:
        return self.from_chart(self.to_chart(points))

    def to_chart(self, points: Floats) -> Floats:
        """Points of the space, in its chart."""
        return self.space.to_chart(points)

    def from_chart(self, chart: ArrayLike) -> Floats:
        return self.from_map(self._rows(chart) * self.scale + self.origin)

    def shape_from_map(self, shape: shapely.Geometry) -> shapely.MultiPolygon:
        """The polygons of a shape on the map, in the user's coordinates."""
        if isinstance(self.frame, Globe):
            return unproject.area(self.frame, shape, 4 * SAG * self.scale)
        return shapely.transform(shapely.MultiPolygon(polygons_of(shape)), self.from_map)

    def in_chart(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape on the map, in the space's chart."""
        return shapely.transform(shape, lambda xy: (xy - self.origin) / self.scale)

    def outline_of(self, area: "Region") -> shapely.Geometry:
        """Another region's outline on this one's map, as far as it is near."""
        if not self.on_earth:
            return area.outline
        # The far side of the globe would turn inside out.
        centre = area.to_map(self.from_map([0, 0]))
        stretch = 1 + np.square(centre).sum() / EARTH_DIAMETER**2
        near = polygons_of(area.outline & shapely.Point(centre[0]).buffer(3 * stretch * self.scale))
        if not near or stretch >= FAR_SIDE_STRETCH:
            return shapely.MultiPolygon()
        return draw(
            shapely.MultiPolygon(near), lambda xy: self.to_map(area.from_map(xy)), SAG * self.scale
        )

    def chord(self, distance: float) -> float:
        """A true distance as one in the space, to within `scale_error`."""
        bend = self.space.curvature if isinstance(self.space, Polygon) else 0.0
        arc = distance / self.scale
        return 2 / bend * math.sin(min(bend * arc, math.pi) / 2) if bend else arc

    def arcs(self, first: Floats, second: Floats) -> Floats:
        """From each of some points of the space to each of others, to within `scale_error`."""
        bend = self.space.curvature if isinstance(self.space, Polygon) else 0.0
        chords = cdist(first, second)
        if bend:
            chords = 2 / bend * np.arcsin(np.minimum(bend * chords / 2, 1))
        return self.scale * chords

    def line(self, start: Floats, end: Floats) -> shapely.MultiLineString:
        """The shortest line between two points, in the user's coordinates."""
        if self.on_earth:
            return unproject.geodesic(start, end)
        return shapely.MultiLineString([[start, end]])

    def place(self, sites: Floats, allowed: Space | None = None) -> Floats:
        """Like `from_space`, but sure to be inside the user's own outline despite rounding."""
        allowed = allowed or self.space
        if isinstance(allowed, Polygon):
            rounding = 1e-12 * (1 + np.max(np.abs(self.origin)) / self.scale)
            sites = allowed.inset(sites, 2 * SAG if self.on_earth else rounding)
        return self.from_space(sites)

    def distance(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """True distances between corresponding points."""
        return self.frame.distance(np.asarray(a, float), np.asarray(b, float))

    def distance_outside(self, points: Floats) -> Floats:
        """About how far each point is from the region."""
        placed = self.to_space(points)
        return np.linalg.norm(placed - self.space.project(placed), axis=1) * self.scale

    def holds(self, points: Floats) -> Flags:
        """Which points are in the region, or within `BORDER` of it."""
        return self.distance_outside(points) <= BORDER * self.scale

    def contains(self, points: Floats) -> Flags:
        """Which points are within the outline itself."""
        return shapely.intersects_xy(self.outline, *self.to_map(points).T)

    @cached_property
    def window(self) -> Window:
        """The part of the Earth that holds the region and its border."""
        assert self.outline is not None
        hull = shapely.segmentize(self.outline.convex_hull, self.scale / 50)
        window = Window.around(self.from_map(shapely.get_coordinates(hull)), 0.02 * self.scale)
        poles = self.to_map([[0, -90], [0, 90]])
        south, north = shapely.intersects_xy(hull, *poles.T)
        return window._replace(
            south=-90 if south else window.south, north=90 if north else window.north
        )

    @cached_property
    def sea_share(self) -> float:
        """About how much of it is sea. A bundled outline follows the coast, and so has none."""
        if not self.on_earth or (self.key and not self.key.startswith("around:")):
            return 0.0
        share = 1 - float(on_land(self.from_space(self.space.sample(SEA_SAMPLES))).mean())
        return share if share > LEAST_SEA else 0.0

    @cached_property
    def islets(self) -> tuple[shapely.MultiPolygon, shapely.MultiPolygon]:
        """The parts under 1,000 km² and a thousandth of the area, by size; and the others."""
        parts = np.array(sorted(polygons_of(self.outline or []), key=lambda x: x.area), object)
        areas = shapely.area(parts)
        small = areas < min(ISLET_KM2, areas.sum() / ISLET_RATIO)
        return shapely.MultiPolygon(list(parts[small])), shapely.MultiPolygon(list(parts[~small]))

    def is_near(self, points: Floats) -> Flags:
        """Which points are in a region on Earth or in its neighbourhood."""
        return np.linalg.norm(self.to_map(points), axis=1) < NEAR_RADII * self.scale + NEAR_KM

    def service_areas(self, stations: Floats) -> list[shapely.Geometry]:
        """Each station's share of the outline, in map coordinates; empty for a duplicate."""
        space = self.space
        assert isinstance(space, Polygon)
        shares = (polygons_of(cell & space.shape) for cell in space.cells(self.to_space(stations)))
        return [
            shapely.transform(shapely.MultiPolygon(share), lambda xy: xy * self.scale + self.origin)
            for share in shares
        ]

    def circle(self, centre: ArrayLike, radius: float) -> Floats:
        """A closed ring of points at a true distance from `centre`."""
        return self.frame.travel(np.asarray(centre, float), np.linspace(0, 360, 97), radius)

    def nearest(self, points: ArrayLike, sites: ArrayLike) -> tuple[Floats, Ints]:
        """The true distance from each point to its nearest site, and that site's index."""
        points, sites = self._rows(points), self._rows(sites)
        if len(points) > CHUNK:
            parts = [
                self.nearest(points[k : k + CHUNK], sites) for k in range(0, len(points), CHUNK)
            ]
            return np.concatenate([x for x, _ in parts]), np.concatenate([x for _, x in parts])
        ranks = list(range(1, 1 + min(len(sites), TIED_SITES if self.on_earth else 1)))
        chords, near = KDTree(self.to_space(sites)).query(self.to_space(points), ranks)
        rows, columns = np.nonzero(chords <= TIE_FACTOR * chords[:, :1])
        distances = np.full(chords.shape, np.inf)
        distances[rows, columns] = self.distance(points[rows], sites[near[rows, columns]])
        return distances.min(axis=1), near[np.arange(len(near)), distances.argmin(axis=1)]

    def closest_pair(self, stations: Floats, new: int) -> Pair:
        """The nearest two stations of which one is among the first `new`; or an infinite pair."""
        if not new or len(stations) < 2:
            return Pair(np.inf, (0, 0))
        placed, rows = self.to_space(stations), np.arange(new)[:, None]
        near = KDTree(placed).query(placed[:new], min(len(stations), 1 + TIED_SITES))[1]
        distances = np.where(near == rows, np.inf, self.distance(stations[rows], stations[near]))
        row, rank = np.unravel_index(distances.argmin(), distances.shape)
        return Pair(float(distances[row, rank]), (int(row), int(near[row, rank])))

    def lower_bound(self, n: int) -> float:
        """A radius that no design of n sites can beat."""
        bound = self.space.lower_bound(n) * self.scale
        if not isinstance(self.space, Polygon) or not self.on_earth:
            return bound
        # Balls on the ellipsoid are smaller than flat ones, so the true area gives a bound too.
        return max(bound * (1 - self.scale_error), float(np.sqrt(self.area / (n * np.pi))))

    @property
    def scale_error(self) -> float:
        """An upper bound on the share by which the sphere's scale varies over the region."""
        return 0.01 * self.space.curvature**2 if isinstance(self.space, Polygon) else 0.0

    def worst(self, sites: Floats, quick: bool = False, part: Polygon | None = None) -> Worst:
        """The point of the region, or of a `part` of its space, that is farthest from some sites.

        `quick` allows an estimate in many dimensions.
        """
        placed = self.to_space(sites)
        if isinstance(self.space, Polygon):
            # On the ellipsoid, any gap within the sphere's scale error may be the worst.
            gaps = (part or self.space).gaps(placed, 1 - self.scale_error)
            points = gaps.point[:, : self.space.width]
            exact = True
        else:
            _, point, exact = self.space.estimate(placed) if quick else self.space.farthest(placed)
            points = point[None]
        points = self.from_space(points)
        distances, near = self.nearest(points, sites)
        top = distances.argmax()
        return Worst(float(distances[top]), points[top], int(near[top]), exact)
