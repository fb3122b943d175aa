"""A button that takes files, chosen or dropped, and hands their bytes to a callback."""

from collections.abc import Callable
from typing import Any

import param

from minimax.dashboard.widgets.transfer import Transfer
from minimax.dashboard.widgets.widget import Widget
from minimax.errors import InputError


class UploadButton(Widget):
    label = param.String()
    hint = param.String()
    whole_page = param.Boolean(False, doc="Whether to take files dropped anywhere on the page.")

    def __init__(
        self,
        on_files: Callable[[dict[str, bytes]], None],
        on_refused: Callable[[InputError], None],
        **params: Any,
    ) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, **params)
        self._transfer = Transfer(on_files, on_refused)

    def receive(self, message: Any) -> None:
        self.send({"more": self._transfer.receive(message)})
