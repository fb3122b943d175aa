"""What a printed map draws under its stations: pollution, people, and the planner's rules."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from minimax.model.air.surface import Surface
from minimax.model.design import Design
from minimax.model.lines import LinePoints
from minimax.model.note import of_kind
from minimax.model.note_kinds import PeopleNote
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.units import KM, Unit
from minimax.plots import style
from minimax.plots.arrays import map_arrays, rule_arrays
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.line_arrays import courses
from minimax.plots.arrays.shading import shading
from minimax.text import level_text, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.path import Path

#: More zones than this are not named: the names would hide the map.
MAX_NAMED = 12
#: This lets the base map show through a surface. Chosen.
POLLUTION_ALPHA = 0.75
#: Its key's left, bottom and width as shares of the map, its height as a share of the map's width,
#: and the most letters of its title. Chosen.
KEY_PLACE, KEY_HEIGHT, LONGEST_KEY = (0.54, 0.025, 0.45), 0.085, 32
#: The lines round people are at these shades, from 0 to 1. Chosen.
DENSE_PEOPLE = 0.25, 0.5, 0.75


def path_of(shape: shapely.Geometry) -> "Path":
    from matplotlib.path import Path

    # matplotlib leaves a hole only where its ring runs against the shell.
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(r), closed=True) for r in rings))


def draw_pollution(axes: "Axes", region: Region, surface: Surface) -> None:
    """The surface, and its key in the bottom right corner."""
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Rectangle

    shade = shading(Canvas(region), surface)
    colours = LinearSegmentedColormap.from_list("pollution", style.POLLUTION)
    image = axes.imshow(shade.image, colours, origin="lower", extent=shade.extent, zorder=0.4)
    image.set(clim=(shade.low, shade.high), alpha=POLLUTION_ALPHA, interpolation="nearest")
    (left, bottom, width), shape = KEY_PLACE, np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim())
    height = KEY_HEIGHT / shape
    card = Rectangle((left, bottom), width, height, transform=axes.transAxes, zorder=7)
    axes.add_artist(card).set(facecolor="white", edgecolor=style.BORDER, linewidth=0.4)
    place = left + 0.05 * width, bottom + 0.42 * height, 0.9 * width, 0.16 * height
    bar = axes.inset_axes(place, zorder=8)
    key = axes.figure.colorbar(image, bar, orientation="horizontal")
    ends = [level_text(shade.low), level_text(shade.high) + (" or more" if shade.capped else "")]
    key.set_ticks([shade.low, shade.high], labels=ends, size=7, color=style.INK)
    bar.tick_params(length=0, pad=1.5)
    for label, side in zip(bar.get_xticklabels(), ("left", "right"), strict=True):
        label.set(horizontalalignment=side)
    title = map_arrays.shortened(printable(shade.title), LONGEST_KEY)
    bar.set_title(title, size=7, color=style.INK, pad=2, parse_math=False)


def draw_people(axes: "Axes", region: Region, people: Population, as_lines: bool = False) -> None:
    """Shaded; or `as_lines` round where they are dense, on a map that has other shading."""
    from matplotlib.colors import LinearSegmentedColormap

    image, x, y, side, _ = (
        cells[0] for cells in map_arrays.density(Canvas(region), people).values()
    )
    colours = LinearSegmentedColormap.from_list("people", [f"{style.PEOPLE[0]}00", *style.PEOPLE])
    extent = x, x + side, y, y + side
    rough = of_kind(people.notes, PeopleNote.TOWNS_AS_PEOPLE)
    if as_lines:
        look: dict[str, Any] = {"linewidths": 0.6, "origin": "lower", "zorder": 1.4}
        axes.contour(image, DENSE_PEOPLE, colors=style.PEOPLE[1], extent=extent, **look)
        label = "People of towns only (rough)" if rough else "Where people are dense"
        axes.plot([], [], color=style.PEOPLE[1], lw=0.8, label=label)
        return
    axes.imshow(
        image, colours, vmin=0, origin="lower", extent=extent, zorder=0.5, interpolation="bilinear"
    )
    label = "People of towns only (rough)" if rough else "People (darker: denser)"
    axes.fill([], [], color=style.PEOPLE[0], lw=0, label=label)


def draw_subdivisions(axes: "Axes", region: Region) -> None:
    if borders := map_arrays.subdivisions(Canvas(region)):
        (lines,) = axes.plot(borders["x"], borders["y"], label="Parts of the region")
        lines.set(color=style.SUBDIVISION, lw=0.3, zorder=1.3)


def draw_breaches(axes: "Axes", design: Design) -> None:
    """The distances, and the edges of zones, that break a rule."""
    lines = rule_arrays.breaches(Canvas(design.region), design, KM)
    for index, (x, y) in enumerate(zip(lines["xs"], lines["ys"], strict=True)):
        label = "_" if index else "Breaks a rule"
        axes.plot(x, y, color=style.BREACH, lw=2, ls=(0, (2, 1)), zorder=3.2, label=label)


def _draw_zones(axes: "Axes", design: Design, unit: Unit) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.patheffects import withStroke

    zones = design.mapped_zones
    listed: set[str] = set()
    for zone in zones:
        kind = rule_arrays.zone_kind(zone)
        shape = map_arrays.zone_shape(zone)
        patch = PathPatch(path_of(shape), fill=False, ec=style.ZONE, lw=1.3, zorder=2.2)
        axes.add_patch(patch).set(label="_" if kind in listed else kind, joinstyle="round")
        listed.add(kind)
        if design.brief.pollution:  # Its darkest shades are near the zones' own colour.
            patch.set_path_effects([withStroke(linewidth=2.6, foreground="white")])
        if len(zones) <= MAX_NAMED:
            west, south, east, _ = shape.bounds
            words = printable(rule_arrays.zone_label(zone, unit))
            text = axes.annotate(
                words, ((west + east) / 2, south), (0, -2), textcoords="offset points"
            )
            text.set(
                size=6.5, ha="center", va="top", color=style.ZONE, zorder=3.5, parse_math=False
            )
            text.set_path_effects([withStroke(linewidth=1.8, foreground="white")])


def draw_rules(axes: "Axes", design: Design, unit: Unit) -> None:
    from matplotlib.patches import PathPatch

    brief = design.brief
    canvas = Canvas(design.region)
    barred = map_arrays.excluded(canvas, brief)
    if not barred.is_empty:
        patch = PathPatch(path_of(barred), hatch="////", lw=0.6, zorder=2, label="Excluded area")
        patch.set(facecolor=f"{style.EXCLUDED}26", edgecolor=style.EXCLUDED)
        axes.add_patch(patch)
    _draw_zones(axes, design, unit)
    for role, points, label, size, fill, edge in (
        ("candidates", brief.used_candidates, "Candidate site", 4, "none", style.CANDIDATE),
        ("cover", brief.used_cover, "Point to cover", 2, style.TO_COVER, "none"),
    ):
        if isinstance(points, LinePoints):
            x, y = courses(canvas, points).values()
            colour, width = style.LINES[role]
            (drawn,) = axes.plot(x, y, color=colour, lw=width / 2, label=points.title)
            drawn.set(zorder=1.9, solid_capstyle="round")
        elif points:
            x, y = map_arrays.dots(canvas, points).values()
            axes.plot(x, y, "o", ms=size, mfc=fill, mec=edge, mew=0.5, zorder=2.5, label=label)
    if len(design.closed):
        x, y = design.region.to_map(design.closed).T
        axes.plot(
            x, y, "X", ms=7, mfc="w", mec=style.INK, mew=0.8, zorder=4.5, label="Closed station"
        )
