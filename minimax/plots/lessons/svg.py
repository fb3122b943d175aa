"""The parts that the lessons' pictures are made of, as SVG. No text is escaped."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.paper.lesson_examples import SQUARE
from minimax.plots import style

WIDTH, HEIGHT = 600, 640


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


def tag(name: str, content: str = "", /, **attributes: object) -> str:
    written = " ".join(f'{key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name} {written}>{content}</{name}>"


def picture(parts: Sequence[str], title: str, width: int = WIDTH, height: int = HEIGHT) -> str:
    return tag(
        "svg",
        "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height}",
        font_family="Roboto, Helvetica, Arial, sans-serif",
        role="img",
        aria_label=title,
    )


def text_at(x: float, y: float, words: str, colour: str = style.INK, **more: Any) -> str:
    return tag("text", words, **{"x": x, "y": y, "fill": colour, "font_size": 18} | more)


def polyline(pixels: Floats | Sequence, colour: str, width: float, **more: Any) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
    return tag("polyline", points=points, fill="none", stroke=colour, stroke_width=width, **more)


def circle(at: Floats | Sequence, radius: float, fill: str, **more: Any) -> str:
    return tag("circle", cx=at[0], cy=at[1], r=round(radius, 1), fill=fill, **more)


def station_mark(at: Floats | Sequence, radius: float = 10, **more: Any) -> str:
    return circle(at, radius, style.STATION, stroke="white", stroke_width=2, **more)


def ring(at: Floats | Sequence, radius: float = 10) -> str:
    return circle(at, radius, "none", stroke=style.INK, stroke_width=2.5)


def cross(at: Floats | Sequence, colour: str = style.WORST, upright: bool = False) -> str:
    arms = "m-13 0h26m-13-13v26" if upright else "m-8-8l16 16m0-16l-16 16"
    return tag("path", d=f"M{at[0]} {at[1]}{arms}", stroke=colour, stroke_width=4)


def filled(placement: Placement, shape: shapely.Geometry, fill: str, **more: Any) -> str:
    rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape)))
    path = "".join("M" + "L".join(f"{x} {y}" for x, y in placement.pixels(r)) + "Z" for r in rings)
    return tag("path", d=path, fill=fill, fill_rule="evenodd", **more)


def square(placement: Placement, fill: str = "white") -> str:
    return filled(placement, SQUARE.shape, fill, stroke=style.INK, stroke_width=1.5)


def red_line(placement: Placement, sites: Floats, farthest: Floats | None = None) -> str:
    point = SQUARE.farthest(sites).point if farthest is None else farthest
    ends = placement.pixels(np.array([sites[cdist([point], sites).argmin()], point]))
    return polyline(ends, style.WORST, 4, data_role="worst") + cross(ends[1])


def legend(*keys: tuple[str, str]) -> list[str]:
    """Rows of two keys under the square. Each mark is drawn round the origin."""
    return [
        tag(
            "g",
            mark + text_at(22, 6, words),
            transform=f"translate({38 + 270 * (i % 2)} {594 + 29 * (i // 2)})",
        )
        for i, (mark, words) in enumerate(keys)
    ]


ORIGIN = (0, 0)
WORST_KEY = polyline([(-14, 0), (14, 0)], style.WORST, 4), "Worst-case distance"


def drifting(at: Floats | Sequence, mark: str) -> str:
    """A mark, drawn round the origin, that glides to its place in the next picture."""
    return tag("g", mark, style=f"transform: translate({at[0]}px, {at[1]}px)", data_drifts="")
