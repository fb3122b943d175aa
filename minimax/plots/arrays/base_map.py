"""The base map of one view, as lines in canvas coordinates, and the names of the towns that fit."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from minimax.arrays import Floats
from minimax.atlas.basemap import scenery_in
from minimax.atlas.bundle import Window
from minimax.atlas.towns import town, towns_in
from minimax.geo.frames import Globe
from minimax.plots.arrays.canvas import MERCATOR_LIMIT, MERCATOR_RADIUS, Canvas, broken_line

#: A region's own map shows nothing farther from its centre, in its km: about 100° of arc. Chosen.
HORIZON = 15_000
#: A view has at most one name in this many squares of the font's size. Chosen.
ROOM_FOR_A_NAME = 75
#: A drawn base map serves a view whose pixels are between these multiples of its own. Chosen.
ZOOM_RANGE = 0.6, 1.8
#: Only this many of a view's largest towns are tried for a name. Chosen.
MOST_TOWNS_TRIED = 1200
#: The width of a letter, in the font's size. These are generous, so that names never touch.
_WIDTHS = dict.fromkeys("ijlft.,'’ I-r", 0.38) | dict.fromkeys("mwMW", 0.95)
#: Where a name may go from its dot, in the font's size, the best first.
_PLACINGS: list[tuple[float, float, Literal["left", "right", "center"]]] = [
    (0.4, 0, "left"),
    (-0.4, 0, "right"),
    (0, 0.85, "center"),
    (0, -0.85, "center"),
    (-0.8, 0, "right"),
    (0, -1.4, "center"),
    (-1.8, 0, "right"),
    (0, -2.3, "center"),
]


class Extent(NamedTuple):
    """A rectangle of a canvas, and the length of a pixel on it."""

    west: float
    south: float
    east: float
    north: float
    pixel: float

    @classmethod
    def fitting(cls, bounds: Sequence[float], width: int, height: int) -> "Extent":
        """The view of so many pixels that has some bounds in its middle."""
        west, south, east, north = bounds
        pixel = 1.12 * max((east - west) / width, (north - south) / height)
        x, y = (west + east) / 2, (south + north) / 2
        across, up = pixel * width / 2, pixel * height / 2
        return cls(x - across, y - up, x + across, y + up, pixel)

    def widened(self, share: float) -> "Extent":
        across, up = share * (self.east - self.west), share * (self.north - self.south)
        return Extent(
            self.west - across, self.south - up, self.east + across, self.north + up, self.pixel
        )

    def serves(self, view: "Extent") -> bool:
        """Whether what was drawn for this extent is large and fine enough for a view."""
        inside = self.west <= view.west and view.east <= self.east
        inside &= self.south <= view.south and view.north <= self.north
        return inside and ZOOM_RANGE[0] < view.pixel / self.pixel < ZOOM_RANGE[1]


class Projection(NamedTuple):
    """A canvas's map projection. It has no region, so that a cache keeps no visitor's outline."""

    globe: Globe
    mercator: bool

    @classmethod
    def of(cls, canvas: Canvas) -> "Projection | None":
        frame = canvas.region.frame
        return cls(frame, canvas.mercator) if isinstance(frame, Globe) else None

    def place(self, lonlat: Floats) -> Floats:
        """Unlike `Canvas.project`, this lets longitudes run on, so that no shape is torn."""
        if not self.mercator:
            return self.globe.to_map(lonlat)
        longitude, latitude = np.radians(
            lonlat.clip([-999, -MERCATOR_LIMIT], [999, MERCATOR_LIMIT])
        ).T
        return MERCATOR_RADIUS * np.c_[longitude, np.arcsinh(np.tan(latitude))]

    def window(self, view: Extent) -> tuple[Window, float]:
        """The part of the Earth in a view, and its km to a pixel."""
        if self.mercator:
            x, y = np.reshape(view[:4], (2, 2)).T / MERCATOR_RADIUS
            y = y.clip(-np.pi, np.pi)
            west, east = np.degrees(x).clip(-540, 540).tolist()
            south, north = np.degrees(np.arctan(np.sinh(y))).tolist()
            return Window(west, south, east, north), view.pixel / 1000 / math.cosh(y.mean())
        across, up = np.linspace(view[:2], view[2:4], 25).T
        grid = np.stack(np.meshgrid(across, up), -1).reshape(-1, 2)
        grid /= np.maximum(1, np.linalg.norm(grid, axis=1, keepdims=True) / HORIZON)
        centre = self.globe.longitude
        longitudes, latitudes = self.globe.from_map(grid).T
        longitudes = (longitudes - centre + 180) % 360 - 180 + centre
        window = Window(longitudes.min(), latitudes.min(), longitudes.max(), latitudes.max())
        for side, latitude in ("south", -90), ("north", 90):
            x, y = self.globe.to_map(np.array([[centre, latitude]]))[0]
            if view.west <= x <= view.east and view.south <= y <= view.north and abs(y) < HORIZON:
                window = window._replace(west=centre - 180, east=centre + 180, **{side: latitude})
        return window, view.pixel


class BaseMapLayers(NamedTuple):
    """The land, water and borders of one view, in canvas coordinates.

    Each layer is one run of points, with NaN between its rings or lines: that draws fastest.
    """

    land: Floats
    lakes: Floats
    rivers: Floats
    districts: Floats
    borders: Floats


def _run_of(lines: np.ndarray, projection: Projection, pixel: float, cuts: Window | None) -> Floats:
    """Lines in degrees as one run of canvas points, simplified to the pixel, with NaN between.

    With `cuts`, the edges along that window and along 180° are left out: they are no borders.
    """
    lonlat, line = shapely.get_coordinates(shapely.segmentize(lines, 1.0), return_index=True)
    if not len(line):
        return np.empty((0, 2), np.float32)
    ends = np.diff(line) != 0
    if cuts is not None:
        x, y = lonlat.T
        for cut in np.abs(x % 360 - 180) < 1e-3, y < -89.9, x == cuts.west, x == cuts.east:
            ends |= cut[1:] & cut[:-1]
    number = np.r_[0, ends.cumsum()]
    long = np.bincount(number)[number] > 1
    number = np.unique(number[long], return_inverse=True)[1]
    placed = shapely.linestrings(projection.place(lonlat[long]), indices=number)
    placed = shapely.simplify(placed, 0.45 * pixel, preserve_topology=False)
    xy, line = shapely.get_coordinates(placed, return_index=True)
    return broken_line(xy, line).astype(np.float32)


@lru_cache(maxsize=24)
def base_map_layers(projection: Projection, view: Extent) -> BaseMapLayers:
    window, km_per_pixel = projection.window(view)
    if not (window.west < window.east and window.south < window.north):
        return BaseMapLayers(*[np.empty((0, 2))] * len(BaseMapLayers._fields))
    scenery = scenery_in(window, km_per_pixel)
    globe = projection.globe
    antipodes = shapely.multipoints([(globe.longitude + x, -globe.latitude) for x in (-180, 180)])

    def run(shapes: np.ndarray, filled: bool = False) -> Floats:
        if not projection.mercator and window.east - window.west > 300:
            # The far side of the globe would turn inside out.
            shapes = shapes[~shapely.dwithin(shapes, antipodes, 30)]
        if len(shapes) and shapely.get_dimensions(shapes[0]) == 2:
            # A hole stays empty only if its ring runs against the shell's.
            shapes = shapely.get_rings(shapely.orient_polygons(shapes))
        return _run_of(shapes, projection, view.pixel, None if filled else window)

    return BaseMapLayers(
        run(np.concatenate([scenery.districts, scenery.seams]), filled=True),
        run(scenery.lakes, filled=True),
        run(scenery.rivers),
        run(scenery.districts),
        run(scenery.borders),
    )


def home_extent(canvas: Canvas) -> Extent:
    """What to draw before a browser has said what it shows: enough for the usual screens."""
    return Extent.fitting(canvas.outline.bounds, 760, 640).widened(0.25)


class TownLabel(NamedTuple):
    """A town's dot on the canvas, and its name."""

    name: str
    x: float
    y: float
    #: From the dot to the name's anchor, in pixels, and the side of the name that is there.
    across: float
    up: float
    align: Literal["left", "right", "center"]
    #: The font's size, in pixels.
    size: float

    def box(self, pixel: float) -> Floats:
        """West, south, east and north of the name."""
        width = text_width(self.name, self.size)
        left = self.across - width * {"left": 0, "center": 0.5, "right": 1}[self.align]
        half = 0.55 * self.size
        return np.add(
            [self.x, self.y] * 2, pixel * np.r_[left, self.up - half, left + width, self.up + half]
        )


def text_width(text: str, size: float) -> float:
    return size * sum(_WIDTHS.get(x, 0.62 if x.islower() or x.isdigit() else 0.78) for x in text)


def town_labels(
    projection: Projection, view: Extent, size: float, taken: Floats
) -> list[TownLabel]:
    """Names that keep clear of each other and of what is `taken`, the largest towns first.

    `size` is the font's in pixels. `taken` has rows of west, south, east and north on the canvas.
    """
    window, _ = projection.window(view)
    towns = towns_in(window)
    em = size * view.pixel
    lonlat = towns.coordinates.copy()
    lonlat[:, 0] = (lonlat[:, 0] - window.west) % 360 + window.west
    xy = projection.place(lonlat)
    rows = np.flatnonzero(np.all((xy > view[:2]) & (xy < view[2:4]), axis=1))
    # Of the towns in a square as tall as a name, only the largest could be named.
    squares = ((xy[rows] - view[:2]) // (2 * em)).astype(np.int64) @ [1, 1 << 20]
    rows = rows[np.sort(np.unique(squares, return_index=True)[1])]
    most = (view.east - view.west) * (view.north - view.south) / em**2 / ROOM_FOR_A_NAME
    labels: list[TownLabel] = []
    boxes = taken.reshape(-1, 4)
    apart = np.empty((0, 4))
    for row in rows[:MOST_TOWNS_TRIED].tolist():
        if len(labels) >= most:
            break
        x, y = xy[row].tolist()
        large = len(labels) < most / 6
        if touches(apart, np.array([x, y, x, y])):
            continue
        name = town(towns.numbers[row]).name
        own_size = 1.12 * size if large else size
        # The largest towns try harder, since they are what people find their way by.
        placings = _PLACINGS if large else _PLACINGS[:2]
        for across, up, align in placings:
            label = TownLabel(name, x, y, across * size, up * size, align, own_size)
            box = label.box(view.pixel)
            fits = np.all(box[:2] > view[:2]) and np.all(box[2:] < view[2:4])
            if fits and not (touches(boxes, box) or touches(apart, box)):
                labels.append(label)
                # Without a wide margin, a city's suburbs would take every name.
                whole = np.r_[np.minimum(box[:2], (x, y)), np.maximum(box[2:], (x, y))]
                apart = np.vstack([apart, whole + em * np.array([-1.2, -1.0, 1.2, 1.0])])
                break
    return labels


def touches(boxes: Floats, box: Floats) -> bool:
    return bool(((boxes[:, :2] < box[2:]) & (boxes[:, 2:] > box[:2])).all(axis=1).any())


def label_boxes(
    xy: Floats, labels: Sequence[str], size: float, pixel: float, corners: ArrayLike = (1, 1)
) -> Floats:
    """What stations' labels take up. A corner is 1 or −1 for the right, and for above."""
    sides = np.array([(text_width(label, size), 1.1 * size) for label in labels]).reshape(-1, 2)
    near = xy + np.multiply(corners, (0.5, 0.2)) * size * pixel
    far = near + np.multiply(corners, sides) * pixel
    return np.hstack([np.minimum(near, far), np.maximum(near, far)])


def station_boxes(
    xy: Floats, labels: Sequence[str], size: float, pixel: float, corners: ArrayLike = (1, 1)
) -> Floats:
    """What stations take up: each one's mark, and its label of some size."""
    marks = np.hstack([xy - 0.55 * size * pixel, xy + 0.55 * size * pixel])
    written = np.array([bool(label) for label in labels], bool)
    return np.vstack([marks, label_boxes(xy, labels, size, pixel, corners)[written]])
