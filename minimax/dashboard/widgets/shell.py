"""The one component that is the page: parts of HTML, slots for plots, and files in and out."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from panel.custom import Child

from minimax.dashboard.widgets.transfer import Transfer
from minimax.dashboard.widgets.widget import Widget

PARTS = "top", "notice", "region", "layers", "question", "above", "below", "summary", "detail"


class Shell(Widget):
    """The whole page, as one Panel component.

    shell.html says where each part and slot goes, and shell.css lays them out for any screen.
    """

    title = param.String()
    skeleton = param.String(Path(__file__).with_suffix(".html").read_text("utf-8"))
    first = param.Dict({}, doc="What the page shows when it opens. See `update_page`.")

    map = Child()
    scenarios = Child()
    readings = Child()
    minimaxpro = Child()
    compare = Child()
    learn = Child()
    storage = Child()

    def __init__(
        self, on_action: Callable[[dict[str, Any]], None], uploads: Transfer, **params: Any
    ) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, **params)
        self._on_action, self._uploads = on_action, uploads
        self.showing: dict[str, Any] = {}

    def update_page(self, **wanted: Any) -> None:
        """Show the HTML of each part, the `screen`, the `tab` and the address's `query`.
        `answered` is the number of the last action that has been dealt with.

        Changes go as one message. At each change of a parameter, Panel would search through every
        model of every plot, which takes a tenth of a second.
        """
        changes = {name: new for name, new in wanted.items() if self.showing.get(name) != new}
        self.showing |= changes
        if not self.first:
            self.first = dict(self.showing)
        elif changes:
            self.send({"changes": changes})

    def receive(self, message: Any) -> None:
        if "action" in message:
            self._on_action(message)
        elif "listening" in message:  # It may have missed what was sent before.
            self.send({"changes": self.showing})
        else:
            self.send({"more": self._uploads.receive(message)})
