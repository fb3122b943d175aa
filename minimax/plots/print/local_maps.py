"""A small map round each new station, as the parts of an SVG picture.

A field sheet may have hundreds, which matplotlib would take minutes to draw.
"""

from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.atlas.bundle import CREDIT
from minimax.geo.rings import lines_of, polygons_of
from minimax.model.design import Design
from minimax.model.stations import Status
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.base_map import (
    Extent,
    Projection,
    base_map_layers,
    text_width,
    town_labels,
)
from minimax.plots.arrays.canvas import Canvas, broken_line
from minimax.plots.print.scale_bar import scale_bar

#: A map reaches this many times as far as the nearest other station, but between these shares of
#: the region's radius. Chosen, so that it has something to find the way by.
REACH, LEAST_REACH, MOST_REACH = 1.3, 0.03, 0.4
#: The pixels kept clear round the station in the middle, and round any other. Chosen.
RING, MARK = 11, 4
ANCHORS = {"left": "start", "center": "middle", "right": "end"}


class Path(NamedTuple):
    data: str
    fill: str = "none"
    stroke: str = "none"
    width: float = 0
    rule: str = "nonzero"


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str
    colour: str


class LocalMap(NamedTuple):
    """All in pixels, from the top left. The station is in the middle, and not among `stations`."""

    paths: list[Path]
    stations: list[tuple[float, float, Status]]
    towns: list[list[float]]
    labels: list[Label]
    bar_width: float
    bar_words: str
    #: Where the station is on the inset of the whole region.
    in_whole: list[float]


def _pixels(xy: Floats, view: Extent) -> Floats:
    return ((np.asarray(xy, float) - [view.west, view.north]) * [1, -1] / view.pixel).round(1)


def _path_data(run: Floats, view: Extent) -> str:
    """SVG's text for lines that are broken by NaN."""
    steps, command = [], "M"
    for x, y in _pixels(run, view).tolist():
        if np.isnan(x):
            command = "M"
        else:
            steps.append(f"{command}{x:g} {y:g}")
            command = " "
    return "".join(steps)


def _shape_data(shape: shapely.Geometry, view: Extent) -> str:
    """SVG's text for the rings or lines of a shape, as far as they are in or near a view."""
    near = shapely.clip_by_rect(shape, *view.widened(0.05)[:4])
    near = shapely.simplify(near, view.pixel / 3, preserve_topology=False)
    lines = [*shapely.get_rings(polygons_of(near)), *lines_of(near)]
    return _path_data(broken_line(*shapely.get_coordinates(lines, return_index=True)), view)


class LocalMaps:
    """The maps of one design."""

    #: The pixels along a map, along the inset in its top right corner, and of a letter. Chosen.
    SIDE, INSET, FONT = 240, 52, 9
    CREDIT = CREDIT

    def __init__(self, design: Design, unit: Unit) -> None:
        self._region, self._unit, self._stations = design.region, unit, design.all_stations
        self._xy = design.region.to_map(self._stations.coordinates)
        self._canvas = Canvas(design.region)
        self._projection = Projection.of(self._canvas)
        self._excluded = map_arrays.excluded(self._canvas, design.brief)
        mapped = design.region.mapped_subdivisions
        self._borders = mapped.borders if mapped else shapely.MultiLineString()
        self._edge = map_arrays.edge(self._canvas).boundary
        self._inset = Extent.fitting(self._canvas.outline.bounds, self.INSET, self.INSET)

    @property
    def whole(self) -> str:
        """SVG's text for the whole region, in the inset."""
        return _shape_data(self._canvas.outline, self._inset_on_map)

    @property
    def _inset_on_map(self) -> Extent:
        """The inset's view, reaching as far to the left as the map that it is on."""
        inset = self._inset
        return inset._replace(west=inset.east - self.SIDE * inset.pixel)

    def _view(self, row: int) -> Extent:
        (x, y), scale = self._xy[row], self._region.scale
        apart = np.delete(np.linalg.norm(self._xy - self._xy[row], axis=1), row).min(initial=scale)
        half = float(np.clip(REACH * apart, LEAST_REACH * scale, MOST_REACH * scale))
        return Extent(x - half, y - half, x + half, y + half, 2 * half / self.SIDE)

    def _paths(self, view: Extent) -> list[Path]:
        fill = style.REGION + f"{round(255 * map_arrays.fill_alpha(self._canvas)):02x}"
        paths = [Path(_shape_data(self._canvas.outline, view), fill, rule="evenodd")]
        if self._projection:
            layers = base_map_layers(self._projection, view.widened(0.05))
            paths = [
                Path(_path_data(layers.land, view), style.LAND, style.LAND, 0.5),
                *paths,
                Path(_path_data(layers.districts, view), stroke=style.DISTRICT, width=0.6),
                Path(_path_data(layers.rivers, view), stroke=style.RIVER, width=1),
                Path(_path_data(layers.lakes, view), style.SEA),
                Path(_path_data(layers.borders, view), stroke=style.BORDER, width=1),
            ]
        paths += [
            Path(_shape_data(self._borders, view), stroke=style.SUBDIVISION, width=0.4),
            Path(_shape_data(self._excluded, view), f"{style.EXCLUDED}40", rule="evenodd"),
            Path(_shape_data(self._edge, view), stroke=style.INK, width=0.9),
        ]
        return [path for path in paths if path.data]

    def _station_labels(self, rows: list[int], at: Floats, taken: list[Floats]) -> list[Label]:
        """The names that fit, each beside its mark. Their boxes are added to those `taken`."""
        labels = []
        for row in rows:
            name, (x, y) = map_arrays.shortened(self._stations.names[row]), at[row]
            width = text_width(name, self.FONT)
            for left in x + MARK + 1, x - MARK - 1 - width:
                box = np.array([left, y - self.FONT / 2, left + width, y + self.FONT / 2])
                others = np.array(taken)
                hits = ((others[:, :2] < box[2:]) & (others[:, 2:] > box[:2])).all(axis=1)
                if box.min() > 0 and box.max() < self.SIDE and not hits.any():
                    end, anchor = (left, "start") if left > x else (left + width, "end")
                    labels.append(Label(round(end, 1), y, name, anchor, style.STATION))
                    taken.append(box)
                    break
        return labels

    def round(self, row: int) -> LocalMap:
        """The map round one of the design's `all_stations`."""
        view, side = self._view(row), self.SIDE
        at = _pixels(self._xy, view)
        inside = np.flatnonzero(((at > 0) & (at < side)).all(axis=1)).tolist()
        rows = [other for other in inside if other != row]
        taken = [
            np.r_[at[row] - RING, at[row] + RING],
            np.array([side - self.INSET, 0, side, self.INSET]),
            np.array([0, side - 3 * self.FONT, side / 3, side]),  # The scale bar.
            *(np.r_[at[other] - MARK, at[other] + MARK] for other in rows),
        ]
        labels, towns = self._station_labels(rows, at, taken), []
        if self._projection:
            # From left, top, right and bottom in pixels to west, south, east and north.
            corners = np.array(taken)[:, [0, 3, 2, 1]] * view.pixel * [1, -1, 1, -1]
            corners += [view.west, view.north] * 2
            for town in town_labels(self._projection, view, self.FONT, corners):
                x, y = _pixels(np.array([town.x, town.y]), view).tolist()
                towns.append([x, y])
                anchor = ANCHORS[town.align]
                labels.append(Label(x + town.across, y - town.up, town.name, anchor, style.TOWN))
        width, words = scale_bar(
            self._region, self._unit, view.west, view.south, view.pixel * side / 3
        )
        return LocalMap(
            self._paths(view),
            [(at[other, 0], at[other, 1], self._stations.statuses[other]) for other in rows],
            towns,
            labels,
            round(width / view.pixel, 1),
            words,
            _pixels(self._xy[row], self._inset_on_map).tolist(),
        )
