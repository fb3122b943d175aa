"""Keeps one text in the user's own browser for each tab, and sends it back after a reload."""

from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.widgets.transfer import Transfer
from minimax.dashboard.widgets.widget import Widget


class BrowserStorage(Widget):
    """An unseen component that keeps a text in the browser's IndexedDB.

    The browser asks for the text once `revision` has stopped changing for a moment.
    """

    revision = param.Integer(0, doc="Counts the changes to the work.")
    unsaved = param.Boolean(False, doc="Whether the browser should ask before the tab closes.")
    blocked = param.Boolean(False, doc="Whether the browser's storage is full or turned off.")

    def __init__(self, on_wanted: Callable[[], None], restoring: Transfer) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_wanted, self._restoring = on_wanted, restoring

    def keep(self, text: str, revision: int) -> None:
        self.blocked = False
        self.send({"plan": {"text": text, "revision": revision}})

    def report_restored(self, problem: str = "") -> None:
        self.send({"restored": problem})

    def start_afresh(self) -> None:
        """Have the browser ask the user, drop its copy, and load an empty page."""
        self.send({"afresh": True})

    def receive(self, message: Any) -> None:
        if message.get("step") == "blocked":
            self.blocked = True
        elif message.get("step") == "want":
            self._on_wanted()
        else:
            self.send({"more": self._restoring.receive(message)})
