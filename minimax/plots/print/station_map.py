"""The map for print, drawn with matplotlib, which needs neither a browser nor a display."""

import io
import math
import textwrap
import warnings
from typing import TYPE_CHECKING

import numpy as np

from minimax.arrays import Floats
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.units import Unit, unit_for
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.base_map import Projection
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.colouring import by_phase
from minimax.plots.print.fonts import family_for, fit_fonts
from minimax.plots.print.layers import (
    draw_breaches,
    draw_people,
    draw_pollution,
    draw_rules,
    draw_subdivisions,
    path_of,
)
from minimax.plots.print.scale_bar import scale_bar
from minimax.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

RED_LINE = "Worst-case distance"
#: Names keep clear of so many points along it. Chosen.
RED_LINE_MARKS = 8
#: More stations than this are not named: the names would hide the map.
MAX_NUMBERED = 60
WIDTH = 7.0  # inches: the text width of A4 and of letter paper
#: In inches: the tallest map, a line of its title or legend, and a half-page map with its legend.
TALLEST, LINE, HALF_WIDTH, HALF_LEGEND = 8.0, 0.2, 4.2, 1.3
#: The most letters in a line of the title, and beside a station. Chosen.
TITLE_LETTERS, LONGEST_NAME = 68, 28


def _view(design: Design) -> tuple[float, float, float, float]:
    """West, south, east and north on the map, with room below for the scale bar and any key."""
    region = design.region
    bounds = np.reshape(Canvas(region).outline.bounds, (2, 2))
    sites = region.to_map(design.all_stations.coordinates)
    # A station on another continent would shrink the region to a dot.
    near = np.abs(sites - bounds.mean(axis=0)).max(axis=1) < np.ptp(bounds, axis=0).max()
    near[design.nearest_site] = True
    shown = np.vstack([bounds, sites[near]])
    centre = (shown.min(axis=0) + shown.max(axis=0)) / 2
    size = np.ptp(shown, axis=0)
    span = size.max()
    half = np.maximum(size, [0.75 * span, 0.3 * span]) / 2 + 0.05 * span
    (west, south), (east, north) = centre - half, centre + half
    return west, south - (0.11 if design.brief.pollution else 0.06) * span, east, north


def _draw_region(axes: "Axes", canvas: Canvas) -> None:
    from matplotlib.patches import PathPatch

    from minimax.plots.print.base_map import draw_base_map

    if projection := Projection.of(canvas):
        draw_base_map(axes, projection)
    path = path_of(canvas.outline)
    width = 0.55 * map_arrays.edge_width(canvas)
    # Unlike add_patch, this does not walk every vertex to find the limits.
    axes.add_artist(
        PathPatch(path, fc=style.REGION, alpha=map_arrays.fill_alpha(canvas), lw=0, zorder=0)
    )
    edge = PathPatch(path_of(map_arrays.edge(canvas)), fill=False, ec=style.INK, lw=width, zorder=2)
    axes.add_artist(edge).set(joinstyle="round")


def new_station_groups(design: Design) -> list[tuple[str, str, list[int]]]:
    """The label, the colour and the rows of each group of new stations."""
    rows = range(len(design.sites))
    phases = by_phase(design)
    if phases is None:
        label = "New station" if len(design.all_stations) > len(rows) else "Station"
        return [(label, style.STATION, list(rows))]
    return [
        (f"Phase {words}", colour, [row for row in rows if phases.fills[row] == colour])
        for colour, words in phases.key
    ]


def _draw_stations(axes: "Axes", design: Design) -> None:
    region = design.region
    sites = region.to_map(design.network)
    size = float(np.clip(60 / math.sqrt(len(sites)), 2.5, 7))

    def mark(xy: Floats, label: str, marker: str, share: float, fill: str, edge: str) -> None:
        if len(xy):
            (drawn,) = axes.plot(*xy.T, marker, zorder=4, label=label)
            drawn.set(ms=share * size, mfc=fill, mec=edge, mew=size / 9)

    mark(sites[len(design.sites) :], "Existing station", "s", 0.8, style.EXISTING, style.INK)
    kept = np.column_stack(list(map_arrays.kept_open(Canvas(region), design).values()))
    mark(kept, "Kept open", "s", 1.45, "none", style.INK)
    edge = style.INK if design.phases else "w"
    for label, colour, rows in new_station_groups(design):
        mark(sites[rows], label, "o", 1, colour, edge)
    mark(sites[list(design.pinned)], "Pinned station", "D", 1.35, "none", style.STATION)


def _draw_red_line(axes: "Axes", design: Design, unit: Unit) -> None:
    ends = design.region.to_map([design.network[design.nearest_site], design.farthest_point])
    label = f"{RED_LINE}, {unit.length(design.radius)}"
    axes.plot(*ends.T, color=style.WORST, lw=2, zorder=3, label=label)
    axes.plot(*ends[1], "x", color=style.WORST, ms=9, mew=2.2, zorder=6, label="Farthest point")


def _name_stations(axes: "Axes", design: Design) -> None:
    """Name the new stations and the closed ones. Those that stay would crowd in cities."""
    from minimax.plots.print.labels import StationNames

    def has_font(name: str) -> bool:
        return all(map(family_for, printable(name)))

    xy = design.region.to_map(design.all_stations.coordinates)
    farthest = design.region.to_map([design.farthest_point])[0]
    red_line = np.linspace(xy[design.nearest_site], farthest, RED_LINE_MARKS)
    names = StationNames(axes, np.vstack([xy, red_line]))
    if len(design.sites) <= MAX_NUMBERED:
        for row, name in enumerate(map_arrays.short_names(design)[: len(design.sites)]):
            label = map_arrays.shortened(name, LONGEST_NAME) if has_font(name) else str(row + 1)
            names.add(label, xy[row], style.INK)
    if len(design.sites) + len(design.closed) <= MAX_NUMBERED:
        for name, at in zip(design.closed_names, xy[len(design.network) :], strict=True):
            if has_font(name):
                names.add(map_arrays.shortened(name, LONGEST_NAME), at, style.MUTED)


def _draw_scale_bar(axes: "Axes", region: Region, unit: Unit) -> None:
    """A bar whose ends are truly its stated length apart, where it is drawn."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    span = max(east - west, north - south)
    x, y = west + 0.04 * span, south + 0.03 * span
    width, words = scale_bar(region, unit, x, y, (east - west) / 4)
    axes.plot([x, x + width], [y, y], "|-", color=style.INK, lw=1.2, mew=1.2, zorder=7, gid="scale")
    text = axes.annotate(words, (x + width / 2, y), (0, 4), textcoords="offset points")
    text.set(ha="center", size=8, color=style.INK, zorder=7)


def draw_ground(axes: "Axes", design: Design, unit: Unit, people: Population | None) -> None:
    """Draw all of a design's map but its stations and its red line."""
    west, south, east, north = _view(design)
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal", xticks=[], yticks=[])
    axes.spines[:].set(color=style.BORDER, linewidth=0.6)
    _draw_region(axes, Canvas(design.region))
    surface = design.brief.pollution
    if surface:
        draw_pollution(axes, design.region, surface)
    if people:
        draw_people(axes, design.region, people, as_lines=surface is not None)
    draw_subdivisions(axes, design.region)
    draw_rules(axes, design, unit)
    _draw_scale_bar(axes, design.region, unit)


def draw_map(
    axes: "Axes",
    design: Design,
    unit: Unit,
    title: str | None = None,
    people: Population | None = None,
) -> None:
    """Draw the region, its stations, the red line and a scale bar, labelled for a legend."""
    unit = unit_for(design.region, unit)
    draw_ground(axes, design, unit, people)
    _draw_stations(axes, design)
    _draw_red_line(axes, design, unit)
    draw_breaches(axes, design)
    _name_stations(axes, design)
    if title:
        axes.set_title(printable(title), color=style.INK, size=12, parse_math=False)


def _heading(design: Design, unit: Unit) -> str:
    """The title, and under it the stations and the figure of the goal."""
    goal, title = design.objective, design.brief.title or design.region.name
    what, figure = goal.heading(design.brief, unit), goal.shown(goal.value(design), unit)
    if not design.exact:
        figure = f"at least {figure}"
    lines = textwrap.wrap(title, TITLE_LETTERS, max_lines=3, placeholder="…")
    census, answer = map_arrays.census(design), f"{what}: {figure}"
    if len(census) + len(answer) < TITLE_LETTERS:
        return "\n".join([*lines, f"{census}. {answer}"])
    return "\n".join([*lines, census, *textwrap.wrap(answer, TITLE_LETTERS)])


def map_figure(design: Design, unit: Unit, people: Population | None = None) -> "Figure":
    """One map with its title and legend, sized for a page."""
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    unit = unit_for(design.region, unit)
    figure = Figure(layout=ConstrainedLayoutEngine(h_pad=0.12, w_pad=0.12))
    heading = _heading(design, unit)
    draw_map(axes := figure.add_subplot(), design, unit, heading, people)
    legend = figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    lines = heading.count("\n") + 1 + math.ceil(len(legend.get_texts()) / 3)
    figure.set_size_inches(WIDTH, min(WIDTH * _shape(axes), TALLEST) + LINE * (lines + 2))
    return figure


def half_page_figure(design: Design, unit: Unit, people: Population | None) -> "Figure":
    """A map with no title, drawn at half the width of a page so that its labels stay readable."""
    from matplotlib.figure import Figure

    figure = Figure()
    draw_map(axes := figure.add_axes((0.01, 0.01, 0.98, 0.98)), design, unit, people=people)
    # The legend has the same room whatever it lists, so that maps side by side share a scale.
    height = HALF_WIDTH * min(_shape(axes), 1.1) + HALF_LEGEND
    below = HALF_LEGEND / height
    figure.set_size_inches(HALF_WIDTH, height)
    axes.set_position((0.01, below, 0.98, 0.99 - below))
    figure.legend(
        loc="upper center", bbox_to_anchor=(0.5, below), ncols=2, frameon=False, fontsize=8
    )
    return figure


def _shape(axes: "Axes") -> float:
    """A map's height, as a share of its width."""
    return float(np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim()))


def picture(figure: "Figure", kind: str, dpi: int = 300) -> bytes:
    file = io.BytesIO()
    fit_fonts(figure)
    with warnings.catch_warnings():
        # Before 3.11, matplotlib draws Arabic and Indic letters without joining them.
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=dpi)
    return file.getvalue()
