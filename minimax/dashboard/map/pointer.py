"""The layer of the map that turns presses and drags on stations into edits."""

from collections.abc import Callable
from functools import partial

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.dashboard.runtime.workarounds import in_order
from minimax.dashboard.widgets.assets import script
from minimax.plots import style

#: Called with an action, the station that it is for, and where on the canvas it ended.
OnGesture = Callable[[str, int, Floats], None]


class Pointer:
    """The actions are "add", which has no station, "move", "pick", "delete" and "pin"."""

    def __init__(self, plot: figure, on_gesture: OnGesture) -> None:
        self._on_gesture = on_gesture
        self._stations = np.empty((0, 2))
        self._handles = ColumnDataSource({"x": [], "y": []}, name="handles")
        gestures = ColumnDataSource(name="gestures")
        # The toolbar sets the tool in the browser: a quick click would overtake the server's reply.
        ghost = ColumnDataSource(
            {"x": [], "y": [], "size": []}, syncable=False, name="tool", tags=["move"]
        )
        plot.line(source=ghost, line_color=style.STATION, line_dash="dotted", line_width=2)
        plot.scatter(source=ghost, size="size", fill_color=style.SELECTED, line_color=style.STATION)
        # Only what the figure refers to is sent to the browser.
        plot.scatter(source=self._handles, visible=False)
        models = {"plot": plot, "handles": self._handles, "ghost": ghost, "gestures": gestures}
        listen = CustomJS(args=models, code=script(__file__))
        self._handles.js_on_change("tags", listen)
        self._handles.js_on_change("data", listen)
        ghost.js_on_change("tags", listen)
        gestures.on_change("tags", lambda attr, old, new: in_order(partial(self.take, *new[1:])))

    def offer(self, stations: Floats) -> None:
        """Let the tools act on stations at these places of the canvas. With none, they rest."""
        if not np.array_equal(stations, self._stations):
            self._stations = stations
            self._handles.data = {"x": stations[:, 0].copy(), "y": stations[:, 1].copy()}
        self._handles.tags = [len(stations) > 0]

    def take(self, action: str, *numbers: float) -> None:
        """Act on a gesture: the x and y of its station, if it has one, and then of its end."""
        points = np.array(numbers, float).reshape(-1, 2)
        # By place and not by number, so that a double click cannot delete the next station too.
        found = np.flatnonzero((self._stations == points[0]).all(axis=1))
        if np.isfinite(points).all() and (action == "add" or len(found)):
            self._on_gesture(action, int(found[0]) if len(found) else -1, points[-1])
