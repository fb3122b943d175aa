"""The list of named scenarios."""

from minimax.dashboard.state.scenarios import Scenarios
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action
from minimax.model.design import Design
from minimax.model.units import unit_for


class ScenarioPanel(View):
    look = "subpanel stack"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.scenarios = Scenarios(store)
        #: A name that was refused stays in its field.
        self.name, self._ticked = "", list[str]()

    @property
    def ticked(self) -> list[str]:
        """The two that were ticked or kept last."""
        return [name for name in self._ticked if name in self.store.scenarios][-2:]

    def about(self, design: Design) -> str:
        length = unit_for(design.region, self.store.wanted_unit).length(design.radius)
        return f"{length} · {len(design.sites):,} new" + f" · {len(design.closed)} closed" * bool(
            len(design.closed)
        )

    @action
    def keep(self, name: str) -> None:
        self.name = name[:200]
        if self.scenarios.keep(name):
            self.name = ""
            self.tick(list(self.store.scenarios)[-1], "on")

    @action
    def tick(self, name: str, on: str) -> None:
        self._ticked = [other for other in self.ticked if other != name] + [name] * bool(on)

    @action
    def show(self, name: str) -> None:
        self.scenarios.show(name)

    @action
    def remove(self, name: str) -> None:
        self.scenarios.remove(name)

    @action
    def compare(self) -> None:
        self.scenarios.compare(self.ticked)
