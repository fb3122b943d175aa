"""A field to name a scenario, and the list of those that are kept."""

from typing import Any, Protocol

import param

from minimax.dashboard.widgets.widget import Widget


class ScenarioActions(Protocol):
    def keep(self, name: str) -> bool: ...

    def show(self, name: str) -> None: ...

    def remove(self, name: str) -> None: ...

    def compare(self, names: list[str]) -> None: ...


class ScenarioList(Widget):
    rows = param.List([], doc="Dicts of `name`, `about` and whether it is `shown`, all as text.")
    longest = param.Integer(doc="The most letters in a name.")

    def __init__(self, actions: ScenarioActions, **params: Any) -> None:
        super().__init__(**params)
        self._actions = actions

    def receive(self, message: Any) -> None:
        action, name = message.get("action"), str(message.get("name"))
        if action == "keep" and self._actions.keep(name):
            self.send("kept")
        elif action == "show":
            self._actions.show(name)
        elif action == "remove":
            self._actions.remove(name)
        elif action == "compare":
            self._actions.compare(list(message.get("names", [])))
