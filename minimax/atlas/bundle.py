"""Reads the files of regions/, one chunk at a time. regions/packing.py writes them.

Each is a NumPy archive. Its small arrays say what each numbered chunk holds, so that a question
about one place unpacks only the chunks that lie there.
"""

from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Flags, Floats, Ints

PACKAGE = Path(__file__).parent.parent
# A wheel keeps the data inside the package, and a checkout beside it.
FOLDER = PACKAGE / "_regions" if (PACKAGE / "_regions").is_dir() else PACKAGE.parent / "regions"

CREDIT = "Towns: GeoNames (CC BY 4.0). Map: Natural Earth, US Census Bureau."
#: Derived: a degree of arc on a sphere of the Earth's mean radius, 6,371 km.
KM_PER_DEGREE = 111.2
#: Points that span more degrees of longitude than this are taken to go round a pole. Chosen.
ROUND_A_POLE = 300


class Window(NamedTuple):
    """A part of the Earth, in degrees. Its longitudes may run on past 180°."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Floats, km: float = 0.0) -> "Window":
        """A window with all that is within a distance of some points."""
        first = points[0, 0]
        margin = km / KM_PER_DEGREE
        longitudes = (points[:, 0] - first + 180) % 360 - 180 + first
        south, north = points[:, 1].min() - margin, points[:, 1].max() + margin
        margin /= np.cos(np.radians(min(max(-south, north), 90)))
        west, east = longitudes.min() - margin, longitudes.max() + margin
        if east - west > ROUND_A_POLE:
            west, east = first - 180, first + 180
        return cls(float(west), max(float(south), -90), float(east), min(float(north), 90))

    def pieces(self) -> list[tuple["Window", int]]:
        """Its parts between −180° and 180°, each with the degrees that put it back in place."""
        return [
            (self._replace(west=self.west - shift, east=self.east - shift), shift)
            for shift in (-360, 0, 360)
            if self.west - shift < 180 and self.east - shift > -180
        ]

    def meets(self, bounds: Floats) -> Flags:
        """Which rows of west, south, east and north overlap it, on any side of 180°."""
        west, south, east, north = bounds.T
        across = np.zeros(len(bounds), bool)
        for piece, _ in self.pieces():
            across |= (west <= piece.east) & (east >= piece.west)
        return across & (south <= self.north) & (north >= self.south)


def read_arrays(file: str, *names: str) -> list[np.ndarray]:
    # Opened for each read, so that threads and processes share no file position.
    with np.load(FOLDER / f"{file}.npz") as archive:
        return [archive[name] for name in names]


def unpack_texts(packed: np.ndarray) -> list[str]:
    return packed.tobytes().decode().split("\n")


def unpack_integers(planes: np.ndarray) -> Ints:
    """Integers from their four planes of bytes, with the sign in the lowest bit."""
    coded = np.ascontiguousarray(np.moveaxis(planes, 0, -1)).view("<u4")[..., 0].astype(np.int64)
    return (coded >> 1) ^ -(coded & 1)


class ShapeFile:
    """One layer of polygons or lines, in longitude and latitude."""

    def __init__(self, name: str) -> None:
        self.name = name
        #: `scales` is the most km to a pixel at which each shape is worth drawing.
        self.bounds, self.scales, self._starts = read_arrays(name, "bounds", "scales", "starts")

    def take(self, positions: Ints | list[int]) -> np.ndarray:
        positions = np.asarray(positions, int)
        chunks = np.searchsorted(self._starts, positions, "right") - 1
        shapes = np.empty(len(positions), object)
        for chunk in np.unique(chunks).tolist():
            rows = chunks == chunk
            shapes[rows] = _shapes(self.name, chunk)[positions[rows] - self._starts[chunk]]
        return shapes

    def near(self, window: Window, km_per_pixel: float = 0.0) -> Ints:
        """The positions of the shapes that may reach into a window."""
        return np.flatnonzero(window.meets(self.bounds) & (self.scales >= km_per_pixel))

    def clipped(self, window: Window, km_per_pixel: float = 0.0) -> np.ndarray:
        """Single polygons or lines, cut to a window and in its longitudes. Some may be invalid."""
        found = [np.empty(0, object)]
        shapes = shapely.get_parts(self.take(self.near(window, km_per_pixel)))
        for piece, shift in window.pieces():
            cut = shapely.get_parts(shapely.clip_by_rect(shapes, *piece))
            if shift:
                cut = shapely.transform(cut, np.array([shift, 0.0]).__add__)
            found.append(cut)
        return np.concatenate(found)


@cache
def shape_file(name: str) -> ShapeFile:
    return ShapeFile(name)


@lru_cache(maxsize=96)
def _shapes(file: str, chunk: int) -> np.ndarray:
    steps, sizes, (scale, origin) = read_arrays(file, f"{chunk}.steps", f"{chunk}.sizes", "grid")
    coordinates = np.ascontiguousarray(unpack_integers(steps).cumsum(axis=1).T) * scale + origin
    # The vertices of each ring or line, then the rings of each polygon, and so on, parted by −1.
    levels = np.split(sizes, np.flatnonzero(sizes < 0))[1:]
    offsets = tuple(np.r_[0, level[1:].cumsum()] for level in levels)
    kind = shapely.GeometryType["MULTIPOLYGON" if len(levels) == 3 else "MULTILINESTRING"]
    return shapely.from_ragged_array(kind, coordinates, offsets)
