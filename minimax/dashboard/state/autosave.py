"""Keeps a copy of the plan in the user's own browser, and brings it back after a reload.

The server stores nothing, so no visitor can reach another's work. A copy that comes back is read
like any uploaded plan, under the same limits.
"""

from functools import partial

import param

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.links import holds_all
from minimax.dashboard.state.store import Store
from minimax.dashboard.widgets.browser_storage import BrowserStorage
from minimax.dashboard.widgets.transfer import Transfer
from minimax.errors import InputError
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan


class Autosave(param.Parameterized):
    """Sends the plan to the browser's storage after each change, and opens what comes back."""

    problem = param.String("", doc="Why the browser has no copy of the work, as plain text.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._task, self._restoring = store, Task(store.tasks), False
        self.storage = BrowserStorage(self._save, Transfer(self._restore, self._refuse))
        self.storage.param.watch(self._report_blocked, "blocked")
        store.param.watch(self._count_change, "plan")
        store.param.watch(self._follow_saving, ["plan", "saved"])

    def _count_change(self, event: object) -> None:
        self.storage.revision += 1

    def _follow_saving(self, *events: object) -> None:
        """A bare set-up is not worth a question, since the tab's address holds it."""
        plan = self._store.plan
        is_work = plan.design or plan.scenarios or plan.title or not holds_all(plan)
        self.storage.unsaved = bool(is_work) and plan is not self._store.saved

    def _report_blocked(self, event: object) -> None:
        if self.storage.blocked:
            self.problem = "This browser’s storage is full or turned off. Save the plan."

    def _save(self) -> None:
        if self._restoring:  # An empty page would overwrite the copy that is being read.
            return
        plan, revision = self._store.plan, self.storage.revision

        def send(text: str) -> None:
            self.problem = ""
            self.storage.keep(text, revision)

        def failed(error: InputError) -> None:
            self.problem = error.message

        self._task.start(lambda *_: encode_plan(plan).decode(), send, failed)

    def _restore(self, files: dict[str, bytes]) -> None:
        self._restoring = True
        read = partial(decode_plan, next(iter(files.values())))
        self._store.open(read, "restore the work", self._report, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self._report(error.message)

    def _report(self, problem: str = "") -> None:
        self._restoring = False
        self.storage.report_restored(problem)
