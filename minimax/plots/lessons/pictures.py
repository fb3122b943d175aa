"""The lessons' pictures, as SVG: quick to redraw, sharp on a projector, and ready for a slide.

They hold no text from a user.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.paper.lesson_frames import SETTINGS, SQUARE, Frame, enclosing_circle, pull
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.plots import style

WIDTH, HEIGHT = 600, 640

# Okabe and Ito's colours without their vermilion, which is too near the worst case's red.
CLUSTERS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#0072b2", "#c9bb20", "#777777")
UNCOVERED = "#fbd98a"
COVERED = "#dcebf5"


class Placement(NamedTuple):
    """Where the unit square lies in a picture."""

    x: float
    y: float
    side: float

    def pixels(self, points: Floats) -> Floats:
        return np.round(np.asarray(points) * [self.side, -self.side] + [self.x, self.y], 1)

    def point(self, x: float, y: float) -> Floats:
        """The point of the square that is nearest to a place in the picture."""
        return np.clip(np.array([x - self.x, self.y - y]) / self.side, -0.5, 0.5)


WHOLE = Placement(300, 290, 556)
QUARTERS = [Placement(x, y, 250) for y in (152, 442) for x in (158, 442)]


def _tag(name: str, content: str = "", /, **attributes: object) -> str:
    written = " ".join(f'{key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name} {written}>{content}</{name}>"


def _svg(parts: Sequence[str], title: str, width: int = WIDTH, height: int = HEIGHT) -> str:
    return _tag(
        "svg",
        "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height}",
        font_family="Roboto, Helvetica, Arial, sans-serif",
        role="img",
        aria_label=title,
    )


def _text(x: float, y: float, words: str, colour: str = style.INK, **more: Any) -> str:
    return _tag("text", words, **{"x": x, "y": y, "fill": colour, "font_size": 18} | more)


def _line(pixels: Floats | Sequence, colour: str, width: float, **more: Any) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
    return _tag("polyline", points=points, fill="none", stroke=colour, stroke_width=width, **more)


def _dot(at: Floats | Sequence, radius: float, fill: str, **more: Any) -> str:
    return _tag("circle", cx=at[0], cy=at[1], r=round(radius, 1), fill=fill, **more)


def _station(at: Floats | Sequence, radius: float = 10, **more: Any) -> str:
    return _dot(at, radius, style.STATION, stroke="white", stroke_width=2, **more)


def _ring(at: Floats | Sequence, radius: float = 10) -> str:
    return _dot(at, radius, "none", stroke=style.INK, stroke_width=2.5)


def _cross(at: Floats | Sequence, colour: str = style.WORST, upright: bool = False) -> str:
    arms = "m-13 0h26m-13-13v26" if upright else "m-8-8l16 16m0-16l-16 16"
    return _tag("path", d=f"M{at[0]} {at[1]}{arms}", stroke=colour, stroke_width=4)


def _shape(placement: Placement, shape: shapely.Geometry, fill: str, **more: Any) -> str:
    rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape)))
    path = "".join("M" + "L".join(f"{x} {y}" for x, y in placement.pixels(r)) + "Z" for r in rings)
    return _tag("path", d=path, fill=fill, fill_rule="evenodd", **more)


def _square(placement: Placement, fill: str = "white") -> str:
    return _shape(placement, SQUARE.shape, fill, stroke=style.INK, stroke_width=1.5)


def _red_line(placement: Placement, sites: Floats, farthest: Floats | None = None) -> str:
    point = SQUARE.farthest(sites).point if farthest is None else farthest
    ends = placement.pixels(np.array([sites[cdist([point], sites).argmin()], point]))
    return _line(ends, style.WORST, 4, data_role="worst") + _cross(ends[1])


def _trails(placement: Placement, before: Floats, after: Floats) -> list[str]:
    pairs = zip(placement.pixels(before), placement.pixels(after), strict=True)
    return [_line(pair, style.INK, 2.5) + _dot(pair[0], 3.5, style.INK) for pair in pairs]


def _legend(*keys: tuple[str, str]) -> list[str]:
    """Rows of two keys under the square. Each mark is drawn round the origin."""
    return [
        _tag(
            "g",
            mark + _text(22, 6, words),
            transform=f"translate({38 + 270 * (i % 2)} {594 + 29 * (i // 2)})",
        )
        for i, (mark, words) in enumerate(keys)
    ]


_ORIGIN = (0, 0)
_WORST_KEY = _line([(-14, 0), (14, 0)], style.WORST, 4), "Worst-case distance"
_TRAIL_KEY = _line([(-12, 0), (14, 0)], style.INK, 2.5) + _dot((-12, 0), 3.5, style.INK), "Its move"


def centre_picture(points: Floats, path: Floats, index: int, q: float) -> str:
    """A cloud and its C_q-centre `path[index]`, each point sized by its pull on that centre."""
    centre = path[index]
    middle, radius = enclosing_circle(points)
    sizes = 3.5 + 26 * np.sqrt(pull(points, centre, q))
    at = WHOLE.pixels(centre)
    dashed = {"stroke_width": 2, "stroke_dasharray": "8 6"}
    parts = [
        _dot(WHOLE.pixels(middle), radius * WHOLE.side, "#f4f6f8", stroke=style.MUTED, **dashed),
        *(
            _dot(pixel, size, "#56b4e9", stroke=style.ACCENT, fill_opacity=0.7, data_handle=i)
            for i, (pixel, size) in enumerate(zip(WHOLE.pixels(points), sizes, strict=True))
        ),
        _line(WHOLE.pixels(path), style.STATION, 2.5, stroke_dasharray="3 4"),
        _red_line(WHOLE, centre[None], points[cdist([centre], points).argmax()]),
        _station(at, 11, data_role="centre"),
        _ring(WHOLE.pixels(points.mean(axis=0)), 14),
        _cross(WHOLE.pixels(middle), style.SELECTED, upright=True),
        _text(22, 34, f"q = {q:g}", font_size=30),
        _tag("rect", y=576, width=WIDTH, height=HEIGHT - 576, fill="white"),
        *_legend(
            (
                _station(_ORIGIN),
                'C<tspan dy="4" font-size="14">q</tspan><tspan dy="-4">-centre</tspan>',
            ),
            _WORST_KEY,
            (_ring(_ORIGIN, 11), "Mean"),
            (_cross(_ORIGIN, style.SELECTED, upright=True), "Centre of the smallest circle"),
        ),
    ]
    return _svg(parts, f"The centre of a cloud of points for q = {q:g}")


def clustering_picture(frame: Frame) -> str:
    """One design, with each sample in the colour of the site that it was last assigned to."""
    (before,), (after,) = frame.before, frame.after
    samples = SQUARE.sample(SETTINGS.samples)
    labels = cdist(samples, before).argmin(axis=1)
    parts = [_square(WHOLE)]
    for i, colour in enumerate(CLUSTERS):
        # A round-capped stroke of no length is a dot, and far shorter to write than a circle.
        dots = "".join(f"M{x:.0f} {y:.0f}h0" for x, y in WHOLE.pixels(samples[labels == i]))
        colour = style.BORDER if frame.phase == "start" else colour
        parts.append(_tag("path", d=dots, stroke=colour, stroke_width=8, stroke_linecap="round"))
    if frame.phase == "move":
        parts += _trails(WHOLE, before, after)
    parts += [
        _red_line(WHOLE, after),
        *(_station(at, 12) for at in WHOLE.pixels(after)),
        *_legend(
            (_station(_ORIGIN), "Station"),
            _WORST_KEY,
            _TRAIL_KEY,
            (_dot(_ORIGIN, 5, CLUSTERS[0]), "Sample, coloured by station"),
        ),
    ]
    return _svg(parts, f"Minimax clustering in round {frame.round}")


def swarm_picture(frame: Frame) -> str:
    """Each particle in a square of its own, over the best design that any has found."""
    parts = []
    for i, (placement, before, after) in enumerate(
        zip(QUARTERS, frame.before, frame.after, strict=True)
    ):
        words = f"Particle {i + 1}: {SQUARE.farthest(after).radius:.3f}"
        parts += [
            _square(placement, style.REGION),
            _text(placement.x, placement.y - placement.side / 2 - 9, words, text_anchor="middle"),
            *(_ring(at, 11) for at in placement.pixels(frame.best) if frame.phase != "start"),
            *_trails(placement, before, after),
            _red_line(placement, after),
            *(_station(at, 8) for at in placement.pixels(after)),
        ]
    keys = (_station(_ORIGIN), "Station"), _WORST_KEY, _TRAIL_KEY
    parts += _legend(*keys, (_ring(_ORIGIN), "The swarm’s best design"))
    return _svg(parts, f"The swarm in round {frame.round}")


def game_picture(
    sites: Floats, reach: float | None, solution: Floats | None, held: int | None = None
) -> str:
    """A player's stations, each with a disc of radius `reach`, and perhaps the solver's."""
    parts = [_square(WHOLE, UNCOVERED if reach and len(sites) else style.REGION)]
    if len(sites):
        if reach:
            for disc in shapely.buffer(shapely.points(sites), reach, quad_segs=24):
                parts.append(_shape(WHOLE, disc & SQUARE.shape, COVERED))
        for cell in SQUARE.cells(sites):
            parts.append(_shape(WHOLE, cell & SQUARE.shape, "none", stroke=style.MUTED))
        parts.append(_red_line(WHOLE, sites))
    else:
        words = "Click or tap to place a station"
        parts.append(
            _text(WHOLE.x, WHOLE.y, words, style.MUTED, text_anchor="middle", font_size=26)
        )
    parts += [_station(at, 14, data_handle=i) for i, at in enumerate(WHOLE.pixels(sites))]
    if held is not None:
        parts.append(
            _dot(WHOLE.pixels(sites[held]), 21, "none", stroke=style.SELECTED, stroke_width=5)
        )
    keys = [
        (_station(_ORIGIN), "Your station"),
        _WORST_KEY,
        (_dot(_ORIGIN, 11, UNCOVERED), "Beyond the best distance"),
    ]
    if solution is not None:
        parts += [_ring(at, 18) for at in WHOLE.pixels(solution)]
        keys.append((_ring(_ORIGIN), "The solver’s station"))
    return _svg(parts + _legend(*keys), f"{len(sites)} stations on the unit square")


def towns_picture(region: Region, people: Population, design: Design | None) -> str:
    """A region with a disc for each town, and a design whose stations can glide to new places."""
    outline = region.outline
    assert outline is not None
    low, high = np.reshape(outline.bounds, (2, 2))

    def in_square(xy: Floats) -> Floats:
        return (xy - (low + high) / 2) / (high - low).max()

    def pixels(points: Floats) -> Floats:
        return WHOLE.pixels(in_square(region.to_map(points)))

    parts = [_shape(WHOLE, shapely.transform(outline, in_square), style.REGION, stroke=style.INK)]
    for at, count in zip(pixels(people.coordinates), people.people, strict=True):
        parts.append(_dot(at, 1 + count**0.5 / 30, style.PEOPLE[1], fill_opacity=0.45))
    if design is not None:
        ends = pixels(np.array([design.network[design.nearest_site], design.farthest_point]))
        parts += [_line(ends, style.WORST, 4, data_role="worst"), _cross(ends[1])]
        for x, y in pixels(design.sites):
            parts.append(
                _tag(
                    "g",
                    _station(_ORIGIN, 8),
                    style=f"transform: translate({x}px, {y}px)",
                    data_drifts="",
                )
            )
    town_key = _dot(_ORIGIN, 11, style.PEOPLE[1], fill_opacity=0.45), "A town, by its people"
    keys = (_station(_ORIGIN), "Station"), _WORST_KEY, town_key
    credit = _text(308, 628, "Towns: GeoNames (CC BY 4.0)", style.MUTED, font_size=13)
    return _svg([*parts, *_legend(*keys), credit], f"Stations and towns in {region.name}")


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

    parts = [_text(0, 15, "Worst-case distance", font_size=15)]
    for y, value in ((bottom, low), (top, high)):
        parts.append(_line([(left, y), (right, y)], style.BORDER, 1))
        parts.append(_text(0, y + 5, f"{value:.3f}", style.MUTED, font_size=15))
    labels = [
        (x, 147, words)
        for (x, _), words in zip(
            pixels(list(ticks), [low] * len(ticks)), ticks.values(), strict=True
        )
    ]
    for x, y, words in [*labels, ((left + right) / 2, 165, x_title)]:
        parts.append(_text(x, y, words, style.MUTED, font_size=15, text_anchor="middle"))
    for i, (name, colour, xs, ys) in enumerate(series):
        line = pixels(xs, ys)
        parts += [_line(line, colour, 3), _dot(line[-1], 6, colour)]
        if name:
            x = 180 + 90 * i
            parts += [_dot((x, 10), 6, colour), _text(x + 10, 15, name, font_size=15)]
    return _svg(parts, f"Worst-case distance against {x_title}", 380, 170)
