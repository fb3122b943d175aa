"""The lessons' pictures, as SVG: quick to redraw, sharp on a projector, and ready for a slide.

They hold no text from a user.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.paper.lesson_examples import SQUARE, enclosing_circle, pull
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.plots import style
from minimax.plots.lessons.svg import (
    HEIGHT,
    ORIGIN,
    WHOLE,
    WIDTH,
    WORST_KEY,
    circle,
    cross,
    drifting,
    filled,
    legend,
    picture,
    polyline,
    red_line,
    ring,
    square,
    station_mark,
    tag,
    text_at,
)

UNCOVERED = "#fbd98a"
COVERED = "#dcebf5"


def centre_picture(points: Floats, path: Floats, index: int, q: float) -> str:
    """A cloud and its C_q-centre `path[index]`, each point sized by its pull on that centre."""
    centre = path[index]
    middle, radius = enclosing_circle(points)
    sizes = 3.5 + 26 * np.sqrt(pull(points, centre, q))
    at = WHOLE.pixels(centre)
    dashed = {"stroke_width": 2, "stroke_dasharray": "8 6"}
    parts = [
        circle(WHOLE.pixels(middle), radius * WHOLE.side, "#f4f6f8", stroke=style.MUTED, **dashed),
        *(
            circle(pixel, size, "#56b4e9", stroke=style.ACCENT, fill_opacity=0.7, data_handle=i)
            for i, (pixel, size) in enumerate(zip(WHOLE.pixels(points), sizes, strict=True))
        ),
        polyline(WHOLE.pixels(path), style.STATION, 2.5, stroke_dasharray="3 4"),
        red_line(WHOLE, centre[None], points[cdist([centre], points).argmax()]),
        station_mark(at, 11, data_role="centre"),
        ring(WHOLE.pixels(points.mean(axis=0)), 14),
        cross(WHOLE.pixels(middle), style.SELECTED, upright=True),
        text_at(22, 34, f"q = {q:g}", font_size=30),
        tag("rect", y=576, width=WIDTH, height=HEIGHT - 576, fill="white"),
        *legend(
            (
                station_mark(ORIGIN),
                'C<tspan dy="4" font-size="14">q</tspan><tspan dy="-4">-centre</tspan>',
            ),
            WORST_KEY,
            (ring(ORIGIN, 11), "Mean"),
            (cross(ORIGIN, style.SELECTED, upright=True), "Centre of the smallest circle"),
        ),
    ]
    return picture(parts, f"The centre of a cloud of points for q = {q:g}")


def game_picture(
    sites: Floats, reach: float | None, solution: Floats | None, held: int | None = None
) -> str:
    """A player's stations, each with a disc of radius `reach`, and perhaps the solver's."""
    parts = [square(WHOLE, UNCOVERED if reach and len(sites) else style.REGION)]
    if len(sites):
        if reach:
            for disc in shapely.buffer(shapely.points(sites), reach, quad_segs=24):
                parts.append(filled(WHOLE, disc & SQUARE.shape, COVERED))
        for cell in SQUARE.cells(sites):
            parts.append(filled(WHOLE, cell & SQUARE.shape, "none", stroke=style.MUTED))
        parts.append(red_line(WHOLE, sites))
    else:
        words = "Click or tap to place a station"
        parts.append(
            text_at(WHOLE.x, WHOLE.y, words, style.MUTED, text_anchor="middle", font_size=26)
        )
    parts += [station_mark(at, 14, data_handle=i) for i, at in enumerate(WHOLE.pixels(sites))]
    if held is not None:
        parts.append(
            circle(WHOLE.pixels(sites[held]), 21, "none", stroke=style.SELECTED, stroke_width=5)
        )
    keys = [
        (station_mark(ORIGIN), "Your station"),
        WORST_KEY,
        (circle(ORIGIN, 11, UNCOVERED), "Beyond the best distance"),
    ]
    if solution is not None:
        parts += [ring(at, 18) for at in WHOLE.pixels(solution)]
        keys.append((ring(ORIGIN), "The solver’s station"))
    return picture(parts + legend(*keys), f"{len(sites)} stations on the unit square")


def towns_picture(region: Region, people: Population, design: Design | None) -> str:
    """A region with a disc for each town, and a design whose stations can glide to new places."""
    outline = region.outline
    assert outline is not None
    low, high = np.reshape(outline.bounds, (2, 2))

    def in_square(xy: Floats) -> Floats:
        return (xy - (low + high) / 2) / (high - low).max()

    def pixels(points: Floats) -> Floats:
        return WHOLE.pixels(in_square(region.to_map(points)))

    parts = [filled(WHOLE, shapely.transform(outline, in_square), style.REGION, stroke=style.INK)]
    for at, count in zip(pixels(people.coordinates), people.people, strict=True):
        parts.append(circle(at, 1 + count**0.5 / 30, style.PEOPLE[1], fill_opacity=0.45))
    if design is not None:
        ends = pixels(np.array([design.network[design.nearest_site], design.farthest_point]))
        parts += [polyline(ends, style.WORST, 4, data_role="worst"), cross(ends[1])]
        parts += [drifting(at, station_mark(ORIGIN, 8)) for at in pixels(design.sites)]
    town_key = circle(ORIGIN, 11, style.PEOPLE[1], fill_opacity=0.45), "A town, by its people"
    keys = (station_mark(ORIGIN), "Station"), WORST_KEY, town_key
    credit = text_at(308, 628, "Towns: GeoNames (CC BY 4.0)", style.MUTED, font_size=13)
    return picture([*parts, *legend(*keys), credit], f"Stations and towns in {region.name}")


class Series(NamedTuple):
    """One line of a chart. An empty name keeps it out of the legend."""

    name: str
    colour: str
    x: Sequence[float]
    y: Sequence[float]


def chart(
    series: Sequence[Series], ticks: dict[float, str], span: tuple[float, float], x_title: str
) -> str:
    """Worst-case distances from `span[0]` to `span[1]`, with a dot at the end of each line."""
    left, right, top, bottom = 52, 362, 30, 128
    low, high = span[0], max(span[1], span[0] + 1e-3)

    def pixels(x: Sequence[float], y: Sequence[float]) -> Floats:
        across = np.interp(x, (min(ticks), max(ticks)), (left, right))
        return np.column_stack([across, np.interp(y, (low, high), (bottom, top))]).round(1)

    parts = [text_at(0, 15, "Worst-case distance", font_size=15)]
    for y, value in ((bottom, low), (top, high)):
        parts.append(polyline([(left, y), (right, y)], style.BORDER, 1))
        parts.append(text_at(0, y + 5, f"{value:.3f}", style.MUTED, font_size=15))
    labels = [
        (x, 147, words)
        for (x, _), words in zip(
            pixels(list(ticks), [low] * len(ticks)), ticks.values(), strict=True
        )
    ]
    for x, y, words in [*labels, ((left + right) / 2, 165, x_title)]:
        parts.append(text_at(x, y, words, style.MUTED, font_size=15, text_anchor="middle"))
    for i, (name, colour, xs, ys) in enumerate(series):
        line = pixels(xs, ys)
        parts += [polyline(line, colour, 3), circle(line[-1], 6, colour)]
        if name:
            x = 180 + 90 * i
            parts += [circle((x, 10), 6, colour), text_at(x + 10, 15, name, font_size=15)]
    return picture(parts, f"Worst-case distance against {x_title}", 380, 170)
