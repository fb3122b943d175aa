"""The map for print, drawn with matplotlib, which needs neither a browser nor a display."""

import io
import math
import textwrap
import warnings
from typing import TYPE_CHECKING

import numpy as np

from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.units import Unit, unit_for
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.base_map import Projection
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.print.fonts import family_for, fit_fonts
from minimax.plots.print.layers import draw_people, draw_rules, path_of
from minimax.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: More stations than this are not numbered: the numbers would hide the map.
MAX_NUMBERED = 60
WIDTH = 7.0  # inches: the text width of A4 and of letter paper


def _view(design: Design) -> tuple[float, float, float, float]:
    """West, south, east and north on the map, with room below for the scale bar."""
    region = design.region
    bounds = np.reshape(Canvas(region).outline.bounds, (2, 2))
    sites = region.to_map(design.network)
    # A station on another continent would shrink the region to a dot.
    near = np.abs(sites - bounds.mean(axis=0)).max(axis=1) < np.ptp(bounds, axis=0).max()
    near[design.nearest_site] = True
    shown = np.vstack([bounds, sites[near]])
    centre = (shown.min(axis=0) + shown.max(axis=0)) / 2
    size = np.ptp(shown, axis=0)
    span = size.max()
    half = np.maximum(size, [0.75 * span, 0.3 * span]) / 2 + 0.05 * span
    (west, south), (east, north) = centre - half, centre + half
    return west, south - 0.06 * span, east, north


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


def _draw_stations(axes: "Axes", design: Design, unit: Unit) -> None:
    from matplotlib.patheffects import withStroke

    sites = design.region.to_map(design.network)
    kinds = np.array(map_arrays.kinds(design))
    size = float(np.clip(60 / math.sqrt(len(sites)), 2.5, 7))
    for kind, label, marker, share, fill, edge in (
        ("existing", "Existing station", "s", 0.8, style.EXISTING, style.INK),
        ("new", "New station" if "existing" in kinds else "Station", "o", 1, style.STATION, "w"),
        ("pinned", "Pinned station", "d", 1.3, style.STATION, "w"),
    ):
        if kind in kinds:
            (drawn,) = axes.plot(*sites[kinds == kind].T, marker, zorder=4, label=label)
            drawn.set(ms=share * size, mfc=fill, mec=edge, mew=size / 9)
    ends = design.region.to_map([design.network[design.nearest_site], design.farthest_point])
    label = f"Worst-case distance, {unit.length(design.radius)}"
    axes.plot(*ends.T, color=style.WORST, lw=2, zorder=3, label=label)
    axes.plot(*ends[1], "x", color=style.WORST, ms=9, mew=2.2, zorder=6, label="Farthest point")
    labelled = len(design.sites) if len(design.sites) <= MAX_NUMBERED else 0
    labels = map_arrays.labels(design)[:labelled]
    for number, (name, (x, y)) in enumerate(zip(labels, sites, strict=False), 1):
        if not all(map(family_for, printable(name))):
            name = str(number)
        text = axes.annotate(
            printable(name), (x, y), (3.5, 3.5), textcoords="offset points", size=7, zorder=5
        )
        text.set_parse_math(False)
        text.set(color=style.INK, path_effects=[withStroke(linewidth=1.8, foreground="white")])


def _draw_scale_bar(axes: "Axes", region: Region, unit: Unit) -> None:
    """A bar whose ends are truly its stated length apart, where it is drawn."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    span = max(east - west, north - south)
    x, y = west + 0.04 * span, south + 0.03 * span

    def measure(width: float) -> float:
        return float(region.distance(*region.from_map([[x, y], [x + width, y]]))) * unit.factor

    width = (east - west) / 4
    power = 10.0 ** math.floor(math.log10(measure(width)))
    length = power * max(step for step in (1, 2, 5) if step == 1 or step * power <= measure(width))
    for _ in range(4):
        width *= length / measure(width)
    axes.plot([x, x + width], [y, y], "|-", color=style.INK, lw=1.2, mew=1.2, zorder=7, gid="scale")
    axes.annotate(
        f"{length:,.10g} {unit.symbol}".strip(),
        (x + width / 2, y),
        (0, 4),
        textcoords="offset points",
        ha="center",
        size=8,
        color=style.INK,
        zorder=7,
    )


def draw_ground(axes: "Axes", design: Design, unit: Unit, people: Population | None) -> None:
    """Draw all of a design's map but its stations and its red line."""
    west, south, east, north = _view(design)
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal", xticks=[], yticks=[])
    axes.spines[:].set(color=style.BORDER, linewidth=0.6)
    _draw_region(axes, Canvas(design.region))
    if people:
        draw_people(axes, design.region, people)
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
    _draw_stations(axes, design, unit)
    if title:
        axes.set_title(printable(title), color=style.INK, size=12, parse_math=False)


def map_figure(design: Design, unit: Unit, people: Population | None = None) -> "Figure":
    """One map with its title and legend, sized for a page."""
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    unit = unit_for(design.region, unit)
    west, south, east, north = _view(design)
    height = min(WIDTH * (north - south) / (east - west), 8) + 1.1
    figure = Figure(figsize=(WIDTH, height), layout=ConstrainedLayoutEngine(h_pad=0.12, w_pad=0.12))
    name = textwrap.fill(design.region.name, 60, max_lines=2, placeholder="…")
    title = (
        f"{name}\n{map_arrays.census(design)}, worst-case distance "
        f"{'' if design.exact else 'at least '}{unit.length(design.radius)}"
    )
    draw_map(figure.add_subplot(), design, unit, title, people)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def picture(figure: "Figure", kind: str, dpi: int = 300) -> bytes:
    file = io.BytesIO()
    fit_fonts(figure)
    with warnings.catch_warnings():
        # Before 3.11, matplotlib draws Arabic and Indic letters without joining them.
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=dpi)
    return file.getvalue()
