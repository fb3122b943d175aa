"""The "What if?" tools, with a line that says how to use the chosen one."""

from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.widgets.widget import Widget


class ToolStrip(Widget):
    """The tool is chosen in the browser, as a quick click would overtake the server's reply."""

    status = param.Dict({}, doc="Whether it is `shown` and `enabled`, `hints` and a `problem`.")

    def __init__(
        self, on_optimise: Callable[[], None], on_choice: Callable[[], None], **params: Any
    ) -> None:
        super().__init__(**params)
        self._on_optimise, self._on_choice = on_optimise, on_choice

    def receive(self, message: Any) -> None:
        (self._on_optimise if message == "optimise" else self._on_choice)()
