"""The red-line plot of a design in one or two dimensions, in the user's own coordinates."""

import math
from functools import cached_property
from itertools import groupby
from typing import Any

import holoviews as hv
import numpy as np
import shapely
from bokeh.models import BasicTickFormatter, PlainText

from minimax.arrays import Floats
from minimax.atlas.bundle import CREDIT
from minimax.geo.rings import polygons_of, valid
from minimax.model.air.surface import Surface
from minimax.model.design import Design
from minimax.model.lines import LinePoints
from minimax.model.region import Region
from minimax.model.units import KM, unit_for
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.base_map import Extent, Projection, base_map_layers, town_labels
from minimax.plots.arrays.canvas import (
    MERCATOR_RADIUS,
    Canvas,
    broken_line,
    display_outline,
    lighten,
)
from minimax.plots.arrays.line_arrays import course
from minimax.plots.arrays.rule_arrays import zone_kind
from minimax.plots.arrays.shading import shading
from minimax.plots.interactive.elements import (
    Axes,
    Options,
    areas,
    dots,
    edges,
    line,
    overlay,
    styled,
    texts,
)
from minimax.plots.print.layers import POLLUTION_ALPHA
from minimax.plots.print.station_map import RED_LINE, new_station_groups
from minimax.text import level_text, printable

#: The room round the region, as a share of its longer side. Chosen.
MARGIN = 0.06
#: The shorter side of the frame is at least this share of the longer. Chosen.
LEAST_SIDE = 0.6
#: The base map reaches this share of the view beyond each edge, for panning. Chosen.
BEYOND = 0.3
#: Nearer to a pole than this, the map is not narrowed any further. Chosen.
HIGHEST_LATITUDE = 70
NAME_SIZE = 11  # pixels


class _Coordinates:
    """The user's coordinates. Longitudes run on past 180°, where that keeps a region whole."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self._middle = 0.0
        if region.on_earth and not self.holds_pole:
            self._middle = float(region.from_map([0, 0])[0, 0])

    @property
    def holds_pole(self) -> bool:
        return self.region.window.south == -90 or self.region.window.north == 90

    def points(self, points: Floats) -> Floats:
        if self.region.dimension == 1:
            return canvas_for(self.region).project(points)
        xy = np.array(points, float).reshape(-1, 2)
        if self.region.on_earth:
            xy[:, 0] -= 360 * np.round((xy[:, 0] - self._middle) / 360)
        return xy

    def shape(self, on_map: shapely.Geometry) -> shapely.Geometry:
        parts = polygons_of(self.region.shape_from_map(valid(on_map)))
        if not self.region.on_earth or self.holds_pole:
            return shapely.MultiPolygon(parts)
        # The two sides of the cut along 180° come together again.
        return shapely.union_all([valid(shapely.transform(part, self.points)) for part in parts])

    @property
    def outline(self) -> shapely.Geometry:
        if self.region.outline is None:
            return canvas_for(self.region).outline
        return self.shape(display_outline(self.region))


class _OwnCanvas(Canvas):
    """The user's coordinates as a canvas, as far as a surface's shading needs one."""

    @cached_property
    def outline(self) -> shapely.Geometry:
        return _Coordinates(self.region).outline

    def unproject(self, xy: Floats) -> Floats:
        return np.c_[(xy[:, 0] + 180) % 360 - 180, xy[:, 1]] if self.region.on_earth else xy


def _pollution(region: Region, surface: Surface, axes: Axes) -> hv.Image:
    shade = shading(_OwnCanvas(region), surface)
    west, east, south, north = shade.extent
    level = hv.Dimension("level", label="Level")
    image = hv.Image(shade.image[::-1], list(axes), [level], bounds=(west, south, east, north))
    title = printable(shade.title)
    if shade.capped:
        title += f" (darkest: {level_text(shade.high)} or more)"
    look: Options = {"cmap": style.shades(style.POLLUTION, 64), "clim": (shade.low, shade.high)}
    look |= {"alpha": POLLUTION_ALPHA, "colorbar": True}

    def name_key(plot: Any, element: hv.Element) -> None:
        plain = BasicTickFormatter(use_scientific=False)
        plot.handles["colorbar"].update(title=PlainText(text=title), formatter=plain)

    return styled(image, look | {"hooks": [name_key]}, look | {"clabel": title.replace("$", r"\$")})


def _degrees(mercator: Floats) -> Floats:
    x, y = np.asarray(mercator, float).T / MERCATOR_RADIUS
    return np.degrees(np.c_[x, np.arctan(np.sinh(y))])


def _shells(run: Floats) -> list[shapely.Polygon]:
    """The outer rings of one of the base map's filled layers."""
    pieces = np.split(_degrees(run), np.flatnonzero(np.isnan(run[:, 0])))
    rings = [shapely.LinearRing(xy[~np.isnan(xy[:, 0])]) for xy in pieces if len(xy) > 4]
    return [shapely.Polygon(ring) for ring in rings if ring.is_ccw]


def _base_map(
    region: Region, corners: Floats, width: int, stations: Floats, axes: Axes
) -> tuple[hv.Element, list[hv.Element]]:
    """The land, and what lies on top of the region's fill, for a view between two corners."""
    projection = Projection.of(Canvas(region, mercator=True))
    assert projection is not None
    (west, south), (east, north) = projection.place(corners)
    view = Extent(west, south, east, north, (east - west) / width)
    layers = base_map_layers(projection, view.widened(BEYOND)._replace(pixel=view.pixel / 2))
    marks = projection.place(stations)
    taken = np.hstack([marks - NAME_SIZE / 2 * view.pixel, marks + NAME_SIZE / 2 * view.pixel])
    labels = town_labels(projection, view, NAME_SIZE, taken)
    towns = np.reshape([(label.x, label.y) for label in labels], (-1, 2))
    boxes = np.reshape([label.box(view.pixel) for label in labels], (-1, 2, 2))
    names = [label.name for label in labels]
    return areas(_shells(layers.land), axes, style.LAND), [
        line(_degrees(layers.districts), axes, style.DISTRICT, 0.6),
        line(_degrees(layers.rivers), axes, style.RIVER, 0.8),
        areas(_shells(layers.lakes), axes, style.SEA),
        line(_degrees(layers.borders), axes, style.BORDER),
        dots(_degrees(towns), axes, style.TOWN, size=3),
        texts(_degrees(boxes.mean(axis=1)), axes, names, style.TOWN, NAME_SIZE),
        texts(
            np.array([[corners[1, 0], corners[0, 1]]]),
            axes,
            [CREDIT],
            style.MUTED,
            8,
            "right",
            "bottom",
        ),
    ]


def _rules(design: Design, coordinates: _Coordinates, axes: Axes) -> list[hv.Element]:
    """What the planner has added to the region, and its points if it is a set of them."""
    brief, elements = design.brief, []
    if brief.excluded and not brief.exclusion.is_empty:
        barred = coordinates.shape(lighten(shapely.MultiPolygon(polygons_of(brief.exclusion))))
        elements.append(areas(barred, axes, style.EXCLUDED, alpha=0.3))
    for kind, zones in groupby(design.mapped_zones, zone_kind):
        shapes = [coordinates.shape(lighten(map_arrays.zone_shape(zone))) for zone in zones]
        elements.append(edges(shapes, axes, style.ZONE, 1.8, kind))
    if design.region.listed is not None:
        xy = coordinates.points(design.region.listed[: map_arrays.MOST_DOTS])
        elements.append(dots(xy, axes, style.BORDER, size=4, label="Point of the set"))
    for role, points, label, colour in (
        ("candidates", brief.used_candidates, "Candidate site", style.BORDER),
        ("cover", brief.used_cover, "Point to cover", style.TO_COVER),
    ):
        if isinstance(points, LinePoints):
            vertices, number = course(design.region, points)
            xy = broken_line(coordinates.points(vertices), number)
            elements.append(line(xy, axes, *style.LINES[role], points.title))
        elif points:
            xy = coordinates.points(map_arrays.thinned(points))
            elements.append(dots(xy, axes, colour, size=4, label=label))
    return elements


def _stations(design: Design, coordinates: _Coordinates, axes: Axes) -> list[hv.Element]:
    region, new = design.region, len(design.sites)
    canvas, xy = canvas_for(region), coordinates.points(design.network)
    tips = {
        "Station": design.names,
        "Position": [map_arrays.position(canvas, site) for site in design.network],
    }
    if region.on_earth:
        tips["Place"] = design.places
    stations = design.all_stations
    for title, cells in ("Id", stations.ids), ("Remark", stations.remarks):
        if any(cells):
            tips[title] = list(cells)
    size = float(np.clip(70 / math.sqrt(len(xy)), 4, 11))
    ends = np.vstack([xy[design.nearest_site], coordinates.points(design.farthest_point)])
    elements = [line(ends, axes, style.WORST, 3, RED_LINE)]
    if len(design.closed):
        closed, names = coordinates.points(design.closed), {"Closed": design.closed_names}
        elements.append(dots(closed, axes, style.MUTED, "x", size, "Closed station", names))
    groups = [(list(range(new, len(xy))), "Existing station", style.EXISTING, "square")]
    groups += [
        (rows, label, colour, "circle") for label, colour, rows in new_station_groups(design)
    ]
    for rows, label, colour, marker in groups:
        if rows:
            own = {title: [cells[row] for row in rows] for title, cells in tips.items()}
            elements.append(dots(xy[rows], axes, colour, marker, size, label, own))
    about = {
        "Farthest point": [map_arrays.position(canvas, design.farthest_point)],
        RED_LINE: [unit_for(region, KM).length(design.radius)],
    }
    return [*elements, dots(ends[1:], axes, style.WORST, "x", 15, "Farthest point", about)]


def _view(region: Region, shown: Floats, pixels: int) -> tuple[Floats, tuple[int, int]]:
    """Two corners round some points, and a frame in which the region has its true shape."""
    low, high = shown.min(axis=0), shown.max(axis=0)
    # The length on the map of one unit along each axis.
    lengths = np.ones(2)
    if region.on_earth:
        lengths[0] = math.cos(math.radians(min(abs(low[1] + high[1]) / 2, HIGHEST_LATITUDE)))
    elif region.dimension == 2:
        lengths = np.abs(np.diff(region.to_map([low, low + 1]), axis=0))[0]
    sides = (high - low) * lengths
    sides = np.maximum(sides, LEAST_SIDE * sides.max()) + 2 * MARGIN * sides.max()
    corners = (low + high) / 2 + np.outer([-0.5, 0.5], sides / lengths)
    if region.on_earth and np.abs(corners[:, 1]).max() > 90:
        corners[:, 1] = corners[:, 1].clip(-90, 90)
        sides = np.diff(corners, axis=0)[0] * lengths
    width, height = np.round(pixels * sides / sides.max()).astype(int).tolist()
    return corners, (width, height)


def red_line_plot(design: Design, title: str, pixels: int = 520) -> hv.Overlay:
    """The region, its stations and the red line, over the base map if it is on Earth."""
    region = design.region
    coordinates = _Coordinates(region)
    if region.on_earth:
        axes = (
            hv.Dimension("longitude", label="Longitude"),
            hv.Dimension("latitude", label="Latitude"),
        )
    else:
        across, up = [*region.axes, " "][:2]
        axes = hv.Dimension("x", label=across), hv.Dimension("y", label=up)
    outline, stations = coordinates.outline, coordinates.points(design.network)
    shown = np.vstack([np.reshape(outline.bounds, (2, 2)), stations[design.nearest_site]])
    corners, frame = _view(region, shown, pixels)
    elements = [areas(outline, axes, style.REGION)]
    options: Options = {
        "xlim": tuple(corners[:, 0]),
        "ylim": tuple(corners[:, 1]),
        "show_frame": True,
    }
    if region.on_earth:
        land, on_top = _base_map(region, corners, frame[0], stations, axes)
        fill = areas(outline, axes, style.REGION, map_arrays.fill_alpha(Canvas(region)))
        elements = [land, fill, *on_top]
        options["bgcolor"] = style.SEA
    elif region.dimension == 1:
        options["yaxis"] = None
    if design.brief.pollution:
        elements.insert(2, _pollution(region, design.brief.pollution, axes))
    edge = outline if region.outline is None else coordinates.shape(map_arrays.edge(Canvas(region)))
    elements.append(edges(edge, axes, style.INK))
    elements += [*_rules(design, coordinates, axes), *_stations(design, coordinates, axes)]
    return overlay(elements, title, frame, {"legend_cols": 3}, **options)
