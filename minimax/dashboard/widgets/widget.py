"""The base of the page's own components."""

import inspect
from functools import partial
from typing import Any

from panel.custom import JSComponent

from minimax.dashboard.runtime.workarounds import in_order
from minimax.dashboard.widgets.assets import script, stylesheet


class Widget(JSComponent):
    """A component whose script and style are the .js and .css files beside its module."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        module = inspect.getfile(cls)
        cls._esm, cls._stylesheets = script(module), [stylesheet(module)]

    def receive(self, message: Any) -> None:
        """Take what the script gave to `model.send_msg`. It comes from the browser: check it."""

    def send(self, message: Any) -> None:
        """Give a message to the script's `msg:custom` listener."""
        self._send_msg(message)

    def _handle_msg(self, data: Any) -> None:
        in_order(partial(self.receive, data))
