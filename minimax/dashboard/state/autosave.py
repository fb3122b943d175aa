"""Keeps a copy of the plan in the user's own browser, and brings it back after a reload.

The server stores nothing, so no visitor can reach another's work. A copy that comes back is read
like any uploaded plan, under the same limits.
"""

import param

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.browser_copy import NOUNS, encode_copy, left_out_of, too_large
from minimax.dashboard.state.links import holds_all
from minimax.dashboard.state.store import Store
from minimax.dashboard.widgets.browser_storage import BrowserStorage
from minimax.dashboard.widgets.transfer import Transfer
from minimax.errors import InputError
from minimax.model.plan import Plan
from minimax.plan_file.read import decode_plan


def _named(roles: list[str]) -> str:
    return " and ".join(NOUNS[name] for name in roles)


class Autosave(param.Parameterized):
    """Sends the plan to the browser's storage after each change, and opens what comes back."""

    problem = param.String("", doc="Why the browser has no copy of the work, as plain text.")
    caution = param.String("", doc="What the copy lacks, as plain text.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._task, self._restoring = store, Task(store.tasks), False
        #: The inputs that the last copy left out. The caution is given once for them.
        self._left_out: list[object] = []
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

        def work(*_: object) -> tuple[str, list[str]]:
            without = too_large(plan)
            return encode_copy(plan, without), without

        def send(copy: tuple[str, list[str]]) -> None:
            text, without = copy
            self.problem = ""
            self._warn(plan, without)
            self.storage.keep(text, revision)

        def failed(error: InputError) -> None:
            self.problem = error.message

        self._task.start(work, send, failed)

    def _warn(self, plan: Plan, without: list[str]) -> None:
        before, self._left_out = self._left_out, [getattr(plan.brief, name) for name in without]
        if without and self._left_out != before:
            self.caution = (
                f"The browser’s copy has no room for {_named(without)}, so a reload keeps only the "
                "rest. Save the plan to keep it all."
            )
        elif before and not without:
            self.caution = ""

    def _restore(self, files: dict[str, bytes]) -> None:
        self._restoring = True
        copy, missing = next(iter(files.values())), list[str]()

        def read() -> Plan:
            plan = decode_plan(copy)
            missing.extend(left_out_of(copy))
            return plan

        def restored() -> None:
            self._report()
            if missing:
                self.caution = (
                    f"The browser’s copy had no room for {_named(missing)}. Add the data again, or "
                    "open the saved plan."
                )

        self._store.open(read, "restore the work", restored, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self._report(error.message)

    def _report(self, problem: str = "") -> None:
        self._restoring = False
        self.storage.report_restored(problem)
