"""Undo and Redo, as buttons and as the usual keys."""

from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.widgets.widget import Widget


class UndoButtons(Widget):
    undo = param.String(doc="The step that Undo would take back; blank if there is none.")
    redo = param.String(doc="The same for Redo.")

    def __init__(
        self, on_undo: Callable[[], None], on_redo: Callable[[], None], **params: Any
    ) -> None:
        super().__init__(**params)
        self._on_undo, self._on_redo = on_undo, on_redo

    def receive(self, message: Any) -> None:
        (self._on_undo if message == "undo" else self._on_redo)()
