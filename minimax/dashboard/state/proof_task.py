"""Proves, in the background, how near to the best possible the design in hand is."""

import threading

from minimax.analysis.proving import prove
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.store import Store
from minimax.model.design import Design


class ProofTask(Task):
    """Its `progress` is the share that is done. Stopping it keeps what is proven so far."""

    def __init__(self, store: Store) -> None:
        super().__init__(store.tasks, is_search=True)
        self.store = store
        store.param.watch(lambda event: self.cancel(), "design")
        store.search.param.watch(lambda event: self.cancel() if event.new else None, "running")

    @property
    def possible(self) -> bool:
        design = self.store.design
        if design is None or design.proof or design.region.outline is None or not len(design.sites):
            return False
        return self._target is not None or design.lower_bound < 0.999 * design.radius

    @property
    def _target(self) -> float | None:
        """The distance that was asked for in place of a number, if the design meets it."""
        radius, design = self.store.options.get("radius"), self.store.design
        return radius if radius and design and design.radius <= radius else None

    def begin(self) -> None:
        store, design, target = self.store, self.store.design, self._target
        if design is None or not self.possible or self.running:
            return

        def work(report: Report, stop: threading.Event) -> Design:
            return prove(design, radius=target, progress=report, stop=stop)

        def done(proven: Design) -> None:
            # Stopped before it showed anything, it leaves the button for another try.
            if not self.stopping or target or proven.lower_bound > design.lower_bound:
                if design in store.search_arguments:
                    store.search_arguments[proven] = store.search_arguments[design]
                store.commit(store.plan.with_design(proven), "prove")

        self.start(work, done, store.refuse)
