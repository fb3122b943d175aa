"""The layer of the map that reports taps, and drags of stations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.dashboard.runtime.workarounds import in_order
from minimax.dashboard.widgets.assets import script
from minimax.plots import style

#: Called with a gesture, the station that it is for or None, and its place on the canvas.
OnGesture = Callable[[str, int | None, Floats], None]


class Pointer:
    """Passes on what the mouse or a finger does to the stations on a map.

    The gestures are "tap"; and "drag" for each step of a drag, and then "drop" or "abandon".
    """

    def __init__(self, plot: figure, on_gesture: OnGesture) -> None:
        self._on_gesture = on_gesture
        self._stations = np.empty((0, 2))
        self._handles = ColumnDataSource({"x": [], "y": []}, name="handles")
        gestures, self._answers = ColumnDataSource(name="gestures"), ColumnDataSource()
        ghost = ColumnDataSource({"x": [], "y": [], "size": []}, syncable=False)
        look: dict[str, Any] = {"source": ghost, "line_color": style.STATION, "level": "overlay"}
        plot.line(line_dash="dotted", line_width=2, **look)
        plot.scatter(size="size", fill_color=style.SELECTED, **look)
        # Only what the figure refers to is sent to the browser. Even unseen, a change to it
        # repaints its level, and the overlay is the cheap one.
        plot.scatter(source=self._handles, visible=False, level="overlay")
        models = {"plot": plot, "handles": self._handles, "ghost": ghost}
        listen = CustomJS(
            args=models | {"gestures": gestures, "answers": self._answers}, code=script(__file__)
        )
        self._handles.js_on_change("tags", listen)
        self._answers.js_on_change("tags", listen)
        gestures.on_change("tags", lambda attr, old, new: in_order(partial(self._answer, *new)))

    def offer(self, stations: Floats, tool: str) -> None:
        """Let a tool act on the stations at these places of the canvas. A blank tool is off."""
        if not np.array_equal(stations, self._stations):
            self._stations = stations
            self._handles.data = {"x": stations[:, 0].copy(), "y": stations[:, 1].copy()}
        self._handles.tags = [tool]

    def _answer(self, number: int, gesture: str, *numbers: float) -> None:
        self.take(gesture, *numbers)
        self._answers.tags = [number]

    def take(self, gesture: str, *numbers: float) -> None:
        """Act on a gesture: the x and y of its station, if it has one, and then of its end."""
        points = np.array(numbers, float).reshape(-1, 2)
        # By place and not by number, so that a double click cannot delete the next station too.
        found = np.flatnonzero((self._stations == points[0]).all(axis=1))
        if np.isfinite(points).all():
            self._on_gesture(gesture, int(found[0]) if len(found) else None, points[-1])
