"""Rows of download buttons. A file is made in the background, and only when asked for."""

import base64
import re
from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.runtime.task import Task, Tasks
from minimax.dashboard.widgets.widget import Widget

#: From a kind of file to its name and the work that makes it.
Maker = Callable[[str], tuple[str, Callable[[], bytes]]]


class Downloads(Widget):
    """The CSS class "large" makes the buttons like the sidebar's, and "one-line" stops wrapping."""

    rows = param.List([], doc="[title, [[kind, label], ...]] for each row of buttons.")

    def __init__(self, tasks: Tasks, maker: Maker, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0} | params)
        self._tasks, self._maker = tasks, maker

    def receive(self, message: Any) -> None:
        if not any(kind == message for _, kinds in self.rows for kind, _ in kinds):
            return
        name, make = self._maker(message)
        Task(self._tasks).start(
            lambda *_: base64.b64encode(make()).decode(),
            lambda text: self.send({"kind": message, "name": name, "data": text}),
            lambda error: self.send({"kind": message, "error": error.message}),
        )


def file_stem(name: str) -> str:
    """A region's name as the start of a file's name."""
    return re.sub(r"\W+", "-", name.lower())[:60].strip("-") or "region"
