"""A box that searches a long list on the server, so that the page never carries the list."""

from collections.abc import Callable
from typing import Any, NamedTuple

import param

from minimax.dashboard.widgets.widget import Widget

LONGEST_QUERY = 100


class Match(NamedTuple):
    key: str
    label: str
    detail: str
    #: If there is one, picking the match runs this search, which lists what it offers.
    then: str = ""


class Found(NamedTuple):
    matches: list[Match]
    remark: str = ""


class SearchBox(Widget):
    """Offers what `find(text)` returns, and calls `on_pick` with the key that the browser sends."""

    label = param.String()
    placeholder = param.String()
    value = param.String(doc="What the box shows when nobody is typing.")
    large = param.Boolean(False)

    def __init__(
        self, find: Callable[[str], Found], on_pick: Callable[[str], None], **params: Any
    ) -> None:
        super().__init__(**params)
        self._find, self._on_pick = find, on_pick

    def receive(self, message: Any) -> None:
        if "pick" in message:
            self._on_pick(str(message["pick"]))
            return
        matches, remark = self._find(str(message["query"])[:LONGEST_QUERY])
        rows = [list(match) for match in matches]
        self.send({"number": message["number"], "matches": rows, "remark": remark})
