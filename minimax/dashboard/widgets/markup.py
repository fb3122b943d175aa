"""Text that changes many times a second."""

from typing import Any

import param

from minimax.dashboard.widgets.widget import Widget


class Markup(Widget):
    """Raw HTML in the page's style, like `view.html`: escape anything that a user supplied.

    Panel's own pane lays out the whole page again at each change, which is too slow to follow a
    pointer.
    """

    object = param.String("")

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0} | params)
