"""A picture that can be clicked, dragged on and played."""

import math
from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.widgets.widget import Widget


class Board(Widget):
    """Shows `svg`, which must hold no text from a user. Marks with `data-handle` can be dragged.

    `actions` may have "click" (x, y), "drag" (x, y, handle) and "tick", in the picture's units.
    """

    svg = param.String("")
    playing = param.Boolean(False, doc="Whether to tick.")
    pause = param.Integer(400, doc="Milliseconds between ticks.")

    def __init__(self, actions: dict[str, Callable[..., None]], **params: Any) -> None:
        super().__init__(**params)
        self._actions = actions

    def receive(self, message: Any) -> None:
        try:
            numbers = [message[key] for key in ("x", "y", "handle") if key in message]
            if message["kind"] in self._actions and all(map(math.isfinite, numbers)):
                self._actions[message["kind"]](*numbers)
        finally:
            self.send("ready")
