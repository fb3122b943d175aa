"""Keeping, showing, removing and comparing the plan's named scenarios."""

import itertools
from dataclasses import replace
from functools import partial

import param

from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.store import Store
from minimax.errors import InputError
from minimax.model.plan import MAX_SCENARIOS, Plan

MAX_NAME = 60


class Scenarios(param.Parameterized):
    """The actions on the plan's scenarios. One that is refused leaves its reason in `problem`."""

    problem = param.String("", doc="Why a scenario was not kept or shown, as plain text.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store

    def keep(self, name: str) -> bool:
        """Keep the design in hand under a name, and say whether that worked."""
        store, kept = self._store, self._store.scenarios
        design, name = store.design, " ".join(name.split())[:MAX_NAME]
        unused = (f"Scenario {k}" for k in itertools.count(len(kept) + 1))
        name = name or next(label for label in unused if label not in kept)
        if design is None or store.search.running:
            self.problem = "There is no finished design to keep. Run one first."
        elif design.region.outline is None:
            self.problem = "Scenarios need a two-dimensional region. Download the stations instead."
        elif name in kept:
            self.problem = f"There is a scenario called “{name}” already. Choose another name."
        elif len(kept) >= MAX_SCENARIOS:
            self.problem = f"A plan holds at most {MAX_SCENARIOS} scenarios. Remove one."
        else:
            self.problem = ""
            store.commit(replace(store.plan, scenarios=kept | {name: design}), "keep a scenario")
        return not self.problem

    def show(self, name: str) -> None:
        store = self._store
        if store.search.running:
            self.problem = "A search is under way. Stop it first, or wait for it."
        elif design := store.scenarios.get(name):
            self.problem, store.compared = "", []
            store.open_tab("map")
            if design is not store.design:
                change = partial(Plan.with_design, design=design)
                store.edits.submit(Edit(change, "show a scenario", failed=self._refuse, topic=self))

    def remove(self, name: str) -> None:
        store, self.problem = self._store, ""
        if name in store.scenarios:
            rest = {other: design for other, design in store.scenarios.items() if other != name}
            store.commit(replace(store.plan, scenarios=rest), "remove a scenario")

    def compare(self, names: list[str]) -> None:
        store = self._store
        names = [name for name in store.scenarios if name in names]
        if len(names) != 2:
            self.problem = "Tick two scenarios to compare."
        elif any(store.scenarios[name].region.outline is None for name in names):
            self.problem = "Only scenarios on a map can be shown side by side."
        else:
            store.open_tab("map")
            self.problem, store.compared = "", names

    def _refuse(self, error: InputError) -> None:
        self.problem = self._store.formatter.explain(error)
