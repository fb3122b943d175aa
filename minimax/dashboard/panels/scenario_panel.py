"""The list of named scenarios."""

from minimax.dashboard.state.scenarios import Scenarios
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action
from minimax.model.design import Design
from minimax.model.units import unit_for

#: The most characters of a refused name that are put back in its field.
LONGEST_TYPED_NAME = 200


class ScenarioPanel(View):
    """The Scenarios panel: keep the design under a name, and show, remove or compare those kept."""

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
        words = f"{length} · {len(design.sites):,} new"
        if len(design.closed):
            words += f" · {len(design.closed)} closed"
        return words

    @action
    def keep(self, name: str) -> None:
        self.name = name[:LONGEST_TYPED_NAME]
        if self.scenarios.keep(name):
            self.name = ""
            self.tick(list(self.store.scenarios)[-1], "on")

    @action
    def tick(self, name: str, on: str) -> None:
        self._ticked = [other for other in self.ticked if other != name]
        if on:
            self._ticked.append(name)

    @action
    def show(self, name: str) -> None:
        self.scenarios.show(name)

    @action
    def remove(self, name: str) -> None:
        self.scenarios.remove(name)

    @action
    def compare(self) -> None:
        self.scenarios.compare(self.ticked)
