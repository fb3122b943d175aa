"""What the two charts of designs share: a search of their own, and a click that opens a design."""

import numpy as np

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.goals import asking_for
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action, follow, item_at
from minimax.model.brief import Brief
from minimax.model.design import Design


class CurvePanel(View):
    """A panel with a chart of several designs, which it drops when the question changes."""

    look = "subpanel stack"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task, self._brief = Task(store.tasks, is_search=True), store.brief
        self.designs: tuple[Design, ...] = ()
        follow(store, self._follow_brief, "brief")

    def answers(self, before: Brief, now: Brief) -> bool:
        """Whether designs that were made for one brief still answer another."""
        return now.same_siting(before) and now.kept == before.kept

    def forget(self) -> None:
        self.task.cancel()
        self.designs, self.task.error = (), None

    def _follow_brief(self) -> None:
        if not self.answers(self._brief, self.store.brief):
            self.forget()
        self._brief = self.store.brief

    def is_open(self, design: Design) -> bool:
        """Whether it is on the map, perhaps with other names for its stations."""
        in_hand = self.store.design
        return in_hand is not None and np.array_equal(design.network, in_hand.network)

    @action
    def stop(self) -> None:
        self.task.stop()

    @action
    def open(self, index: str) -> None:
        store = self.store
        at = item_at(self.designs, index)
        if at is not None and not self.is_open(self.designs[at]):
            store.commit(asking_for(store.plan, self.designs[at]), "open a design from the chart")
