"""Keeps a Bokeh map true to shape, with an honest scale bar.

This runs in the browser, so zooming and resizing cost the server nothing. Bokeh's own
`match_aspect` lets go once the user has zoomed, and then a resize stretches the map.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from bokeh.events import Reset
from bokeh.models import ColumnDataSource, CustomJS, Range1d
from bokeh.models.annotations.dimensional import ImperialLength, MetricLength
from bokeh.models.annotations.legends import ScaleBar
from bokeh.plotting import figure

from minimax.dashboard.runtime.workarounds import in_order
from minimax.dashboard.widgets.assets import script
from minimax.model.units import KM, MILES, Unit
from minimax.plots import style
from minimax.plots.arrays.base_map import Extent
from minimax.plots.arrays.canvas import MERCATOR_RADIUS, Canvas

_ROUND = [step * 10**power for power in range(4) for step in (1, 2, 5)]
#: No screen is this wide or high, so a view that claims to be is ignored.
MOST_PIXELS = 20_000
#: In place of the middle and the pixel of a view to go on from.
_NO_VIEW = 0.0, 0.0, 0.0


class Viewport:
    """Frames a canvas in a figure that has `Range1d` ranges, and gives it a scale bar.

    `on_view` hears of each view in which the map comes to rest. The bar is drawn at `level`, which
    must be below the farthest point's: that is often in a corner.
    """

    def __init__(
        self,
        plot: figure,
        name: str = "scale",
        corner: str = "bottom_left",
        on_view: Callable[[Extent], None] | None = None,
        level: str = "underlay",
    ) -> None:
        self._on_view = on_view
        self._home = ColumnDataSource({"view": [0, 0, 1, 1, 0, *_NO_VIEW]})
        self._canvas: Canvas | None = None
        self._view: Extent | None = None
        km, miles = Range1d(syncable=False), Range1d(syncable=False)
        self._bars = {
            KM: _scale_bar(km, "km", MetricLength(include=["m", "km"], ticks=_ROUND)),
            MILES: _scale_bar(miles, "mi", ImperialLength(include=["ft", "mi"], ticks=_ROUND)),
        }
        for bar in self._bars.values():
            bar.update(name=f"{name}-{bar.unit}", location=corner, level=level)
            plot.add_layout(bar)

        frame = CustomJS(
            args={
                "plot": plot,
                "home": self._home,
                "reports": on_view is not None,
                "km": km,
                "miles": miles,
                "km_per_mile": 1 / MILES.factor,
                "earth": MERCATOR_RADIUS,
            },
            code=script(__file__),
        )
        self._home.js_on_change("data", frame)
        self._home.on_change("tags", lambda attr, old, new: in_order(partial(self._rest, new)))
        plot.y_range.js_on_change("end", frame)
        plot.js_on_change("inner_width", frame)
        plot.js_on_change("inner_height", frame)
        plot.js_on_event(Reset, frame)
        plot.x_range.js_on_change("end", frame)

    def frame(self, canvas: Canvas) -> None:
        """Show the whole region; the reset tool comes back to this view.

        Another projection of the same region keeps the place and the scale that were on show.
        """
        old, kept = self._canvas, _NO_VIEW
        if old and self._view and old.region is canvas.region and old.mercator != canvas.mercator:
            kept = _same_view(self._view, old, canvas)
        self._canvas, self._view = canvas, None
        self._home.data = {"view": [*canvas.outline.bounds, int(canvas.mercator), *kept]}

    def _rest(self, numbers: list[float]) -> None:
        """Pass on the view in which the map came to rest.

        The browser sends five numbers for this view, the time, and then its home view. If its home
        is not ours, the canvas has changed since, and the view is of the old one.
        """
        view = Extent(*map(float, numbers[:5]))
        sides = view.east - view.west, view.north - view.south
        sound = np.isfinite(view).all() and all(0 < x < MOST_PIXELS * view.pixel for x in sides)
        if self._on_view and sound and numbers[6:] == list(self._home.data["view"]):
            self._view = view
            self._on_view(view)

    def measure_in(self, unit: Unit) -> None:
        for candidate, bar in self._bars.items():
            bar.visible = candidate == unit


def _same_view(view: Extent, old: Canvas, new: Canvas) -> tuple[float, float, float]:
    """The middle of a view and the length of its pixel, on another canvas."""
    x, y = (view.west + view.east) / 2, (view.south + view.north) / 2
    middle, beside = new.project(old.unproject(np.array([[x, y], [x, y + view.pixel]])))
    pixel = float(np.linalg.norm(beside - middle))
    return (float(middle[0]), float(middle[1]), pixel) if np.isfinite(pixel) else _NO_VIEW


def _scale_bar(across: Range1d, unit: str, lengths: MetricLength | ImperialLength) -> ScaleBar:
    return ScaleBar(
        range=across,
        unit=unit,
        dimensional=lengths,
        bar_length=0.18,
        bar_line_color=style.INK,
        label_text_color=style.INK,
        label_text_font_size="13px",
        background_fill_alpha=0.8,
        border_line_color=None,
    )
