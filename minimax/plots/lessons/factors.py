"""The picture of an experiment with two factors, one of which may not matter."""

import numpy as np

from minimax.arrays import Floats
from minimax.plots import style
from minimax.plots.lessons.svg import (
    ORIGIN,
    WORST_KEY,
    Placement,
    drifting,
    legend,
    picture,
    polyline,
    red_line,
    square,
    station_mark,
    text_at,
)

#: Settings of a factor that are nearer than this share of its range count as one. Chosen.
SAME_SETTING = 0.04
#: The square leaves room for the names of its axes.
PLOT = Placement(312, 266, 512)
#: The pixels along a mark on the axis.
MARK = 16


def heaps(values: Floats) -> list[Floats]:
    """Settings of one factor, in groups that are each within `SAME_SETTING` of their first."""
    groups: list[list[float]] = []
    for value in np.sort(values).tolist():
        if groups and value - groups[-1][0] < SAME_SETTING:
            groups[-1].append(value)
        else:
            groups.append([value])
    return [np.array(group) for group in groups]


def _on_response(temperatures: Floats) -> Floats:
    """Pixels on a made-up response, with a few rises and falls."""
    heights = 0.24 * np.sin(15 * temperatures) + 0.3 * (temperatures - 0.5)
    return PLOT.pixels(np.c_[temperatures - 0.5, heights])


def factors_picture(runs: Floats, both_matter: bool) -> str:
    """Runs in the unit square or, if only the first factor matters, on the response to it."""
    left, bottom = PLOT.pixels(np.array([-0.5, -0.5]))
    upright = f"rotate(-90 {left - 20} {PLOT.y})"
    up = "Pressure" if both_matter else "Response"
    parts = [
        square(PLOT, style.REGION if both_matter else "white"),
        text_at(PLOT.x, bottom + 44, "Temperature", text_anchor="middle", font_size=22),
        text_at(left - 20, PLOT.y, up, text_anchor="middle", font_size=22, transform=upright),
    ]
    keys = [(station_mark(ORIGIN), "Run")]
    if both_matter:
        places, behind = PLOT.pixels(runs - 0.5), [red_line(PLOT, runs - 0.5)] if len(runs) else []
        keys.append(WORST_KEY)
    else:
        places, groups = _on_response(runs[:, 0]), heaps(runs[:, 0])
        seen = _on_response(np.array([group.mean() for group in groups]))
        behind = [
            polyline(_on_response(np.linspace(0, 1, 120)), style.MUTED, 2, stroke_dasharray="6 5"),
            polyline(seen, style.SELECTED, 4),
        ]
        for (x, _), group in zip(seen, groups, strict=True):
            if len(group) > 1:
                words = f"{len(group)} runs"
                behind.append(
                    text_at(x, bottom - 12, words, text_anchor="middle", font_weight="bold")
                )
        dashed = polyline([(-14, 0), (14, 0)], style.MUTED, 2, stroke_dasharray="6 5")
        keys.append((dashed, "The true response"))
        keys.append((polyline([(-14, 0), (14, 0)], style.SELECTED, 4), "What the runs show"))
    mark = polyline([(0, 0), (0, MARK)], style.ACCENT, 3)
    keys.append((polyline([(0, -8), (0, 8)], style.ACCENT, 3), "A run’s temperature"))
    # In one group, so that each run keeps its place among the elements, and so glides.
    parts.append(f"<g>{''.join(behind)}</g>")
    for x, y in places:
        parts += [drifting((x, y), station_mark(ORIGIN, 12)), drifting((x, bottom), mark)]
    return picture([*parts, *legend(*keys)], f"{len(runs)} runs of an experiment")
