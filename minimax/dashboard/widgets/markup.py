"""A title above a Bokeh plot."""

from typing import Any

import param

from minimax.dashboard.widgets.widget import Widget


class Markup(Widget):
    """A piece of raw HTML. Escape anything that a user supplied.

    Panel's own pane lays out every plot again at each change, which is too slow for a live run.
    """

    object = param.String("")

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0} | params)
