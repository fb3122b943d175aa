"""The one way from an upload, a drawing or a name to the region or a layer of the plan."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import param

from minimax.dashboard.data.origins import Input, Origin, Origins, PlanWithOrigins
from minimax.dashboard.data.plan_layers import (
    clicked,
    items_of,
    joined,
    left_behind,
    moved_to,
    with_item,
)
from minimax.dashboard.data.upload_draft import UploadDraft, polygon_layer
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.display import Mode, Notice
from minimax.dashboard.state.edits import Edit, EditResult, prepare
from minimax.dashboard.state.store import Store
from minimax.errors import InputError
from minimax.model.plan import Plan
from minimax.model.settings import OPTIONS
from minimax.plan_file.read import decode_plan, is_plan
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.roles import likely_roles, must_ask
from minimax.readers.roles import AREAS_OPTIONS, POPULATION_AREAS, REGION_ROLE, Role


class Outcome(NamedTuple):
    """What reading an upload gave: an item and the plan that would hold it, or an error."""

    role: Role
    draft: UploadDraft
    item: Any = None
    preview: PlanWithOrigins | None = None
    error: InputError | None = None
    #: The roles that the user must choose between, if nothing in the file tells them apart.
    rivals: Sequence[Role] = ()


class Uploads(param.Parameterized):
    """The upload in hand, its preview, and where each of the plan's inputs came from.

    An upload changes the plan only when the user takes it.
    """

    role: param.Parameter[Role] = param.Parameter(REGION_ROLE)
    draft: param.Parameter[UploadDraft | None] = param.Parameter(doc="The upload in hand, if any.")
    editing: Any = param.Parameter(doc="The plan's own item that the form is about, if any.")
    outcome: param.Parameter[Outcome | None] = param.Parameter(doc="None while it is being read.")
    asked: param.Parameter[dict[str, tuple[str, ...]]] = param.Parameter(
        {}, doc="The options that an error has put in question, each with the values that would do."
    )

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.origins = Origins()
        self.task = Task(store.tasks)
        #: A task for each role, so that only a later item of the same role drops an earlier one.
        self._adopting: dict[Role, Task] = defaultdict(partial(Task, store.tasks))
        self._use_when_read = self._role_is_open = self._areas_are_next = False
        store.param.watch(self._follow_mode, "mode")
        store.param.watch(self._follow_plan, "plan")

    def load(self, files: dict[str, bytes]) -> None:
        """Take a new upload. A saved plan opens as a plan."""
        if len(files) == 1:
            ((name, data),) = files.items()
            if is_plan(data):
                self._open_plan(name, data)
                return
        if self._areas_are_next:
            self._areas_are_next = False
            unset = {option.name: None for option in AREAS_OPTIONS}
            self.asked = {k: v for k, v in self.asked.items() if k not in {"columns", *unset}}
            self.amend(**unset, **{POPULATION_AREAS.name: Upload(files)})
            return
        self._open(REGION_ROLE, UploadDraft(Upload(files)), None)
        self._role_is_open = True
        self._read()

    def expect_areas(self) -> None:
        """Take the next upload as the areas of the census table that is in hand."""
        self._areas_are_next = self.draft is not None and self.role.holds == "people"

    def inspect(self, role: Role, item: Any) -> None:
        """Open the form on what is in the plan, with the upload that it came from, if any."""
        origin = self.origins.of(item)
        self._open(role, origin if isinstance(origin, UploadDraft) else None, item)

    def change_role(self, role: Role) -> None:
        if self.draft is not None and self.editing is None:
            answers = {key: v for key, v in self.draft.answers.items() if key in ("crs", "columns")}
            self._role_is_open = self._areas_are_next = False
            self.param.update(role=role, draft=UploadDraft(self.draft.upload, answers), asked={})
            self._read()

    def amend(self, **answers: Any) -> None:
        """Change how the upload is read."""
        if self.draft is not None:
            self.draft = self.draft.amended(**answers)
            self._read()

    def use(self) -> None:
        """Put what was read in the plan, as soon as it is ready."""
        if self.task.running:
            self._use_when_read = True
            return
        outcome = self.outcome
        if outcome is None:
            self.close()
        elif outcome.preview is not None:
            before = self.store.plan
            self.close()
            self.origins.record(outcome.preview.origins)
            self.store.commit(outcome.preview.plan, f"load {outcome.role.short}")
            self._tell_what_was_lost(before)

    def remove(self) -> None:
        if self.editing is not None and self.role is not REGION_ROLE:
            change = partial(with_item, role=self.role, new=None, old=self.editing)
            label = f"remove {self.role.short}"
            self.store.edits.submit(Edit(change, label, self.store.refuse, self._tell_rules_lost))
            self.close()

    def close(self) -> None:
        if self.store.mode is Mode.ADD_DATA:
            self.store.set_mode(Mode.ASK)

    def submit(
        self,
        change: Callable[[Plan], PlanWithOrigins],
        label: str,
        done: Callable[[Plan], object] = lambda before: None,
        topic: object = None,
    ) -> None:
        """Queue an `Edit` that makes new inputs. Their origins are recorded if it lands."""

        def work(plan: Plan) -> EditResult:
            changed = change(plan)
            return EditResult(changed.plan, partial(self.origins.record, changed.origins))

        self.store.edits.submit(Edit(work, label, self.store.refuse, done, topic))

    def adopt(
        self,
        role: Role,
        make: Callable[[], Any],
        label: str,
        origin: Origin | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Add an item that no file holds, such as a drawn area, making it in the background."""
        store = self.store

        def landed(before: Plan) -> None:
            self._tell_what_was_lost(before)
            if then:
                then()

        def made(item: Any) -> None:
            change = partial(self._holding, role=role, item=item, origin=origin, old=None)
            self.submit(change, label, landed, topic=role)

        if role is REGION_ROLE and self.role is REGION_ROLE:
            self.close()
        self._adopting[role].start(lambda *_: make(), made, store.refuse)

    def _open_plan(self, name: str, data: bytes) -> None:
        def opened() -> None:
            self.store.param.update(notice=Notice(f"Opened {name}."), saved=self.store.plan)

        self.store.open(partial(decode_plan, data), "open a plan", opened, self._refuse_plan)

    def _open(self, role: Role, draft: UploadDraft | None, editing: Any) -> None:
        self._drop()
        self.param.update(role=role, draft=draft, editing=editing)
        self.store.set_mode(Mode.ADD_DATA)
        self.store.notice = Notice()

    def _drop(self) -> None:
        self.task.cancel()
        self._use_when_read = self._role_is_open = self._areas_are_next = False
        self.param.update(draft=None, editing=None, outcome=None, asked={})
        if self.store.preview is not None:
            self.store.preview = None

    def _follow_mode(self, event: object) -> None:
        if self.store.mode is not Mode.ADD_DATA:
            self._drop()

    def _follow_plan(self, event: object) -> None:
        """The preview must build on the plan as it now is."""
        if self.editing is not None and self.editing not in items_of(self.store.brief, self.role):
            self.close()
        elif self.outcome is not None or self.task.running:
            self._read()

    def _read(self) -> None:
        plan, draft, old, guessing = self.store.plan, self.draft, self.editing, self._role_is_open
        assert draft is not None

        def attempt(role: Role) -> Outcome:
            tried = draft
            try:
                if role is REGION_ROLE and "layer" not in tried.answers:
                    tried = tried.amended(layer=polygon_layer(tried.upload))
                tried = tried.summarised(role)
                item = tried.read(role, plan.brief.region, plan.brief.existing)
                preview = self._holding(plan, role, item, tried, old)
                prepare(preview.plan)
            except InputError as error:
                return Outcome(role, tried, error=error)
            return Outcome(role, tried, item, preview)

        def work(*_: object, role: Role = self.role) -> Outcome:
            roles = likely_roles(draft.upload) if guessing else [role]
            if guessing and must_ask(draft.upload):
                return Outcome(roles[0], draft, rivals=roles)
            for each in roles:
                outcome = attempt(each)
                # A question about the pollutant or the dates shows that these are readings.
                if outcome.error is None or (each.holds == "readings" and outcome.error.field):
                    break
            return outcome

        self.task.start(work, self._take, self._refuse_file)

    def _take(self, outcome: Outcome) -> None:
        error, asked = outcome.error, self.asked
        for option in outcome.role.options:
            if error and error.field == option.name:
                asked = asked | {option.name: error.choices or asked.get(option.name, ())}
        wanted = self._use_when_read
        self._use_when_read, self._role_is_open = False, bool(outcome.rivals)
        self.param.update(role=outcome.role, draft=outcome.draft, outcome=outcome, asked=asked)
        self.store.preview = outcome.preview.plan if outcome.preview else None
        if wanted:
            self.use()

    def _refuse_file(self, error: InputError) -> None:
        """No role or option can help with a file that cannot be parsed."""
        words = self.store.formatter.explain(error)
        if self.draft is not None and self.draft.upload.title not in words:
            words = f"{self.draft.upload.title}: {words}"
        self.close()
        self.store.notice = Notice(words, is_problem=True)

    def _refuse_plan(self, error: InputError) -> None:
        words = f"{self.store.formatter.explain(error)} Your work is unchanged."
        self.store.notice = Notice(words, is_problem=True)

    def _holding(
        self, plan: Plan, role: Role, item: Any, origin: Origin | None, old: Any
    ) -> PlanWithOrigins:
        """The plan with `item` in this role, in place of `old`. It runs on a worker thread."""
        if role.holds == "points":
            clicks = clicked(getattr(plan.brief, role.field))
            if clicks is not None:
                item = joined(item, clicks)
        own: dict[Input, Origin] = {} if origin is None else {item: origin}
        if role is REGION_ROLE:
            moved = moved_to(plan, item, self.origins)
            return PlanWithOrigins(moved.plan, {**own, **moved.origins})
        return PlanWithOrigins(with_item(plan, role, item, old), own)

    def _tell_what_was_lost(self, before: Plan) -> None:
        lost = [role.title.lower() for role in left_behind(before.brief, self.store.brief)]
        if not lost:
            self._tell_rules_lost(before)
            return
        lost += [f"the rule {label}" for label in self._rules_lost(before)]
        self.store.notice = Notice(
            f"Set aside, as they do not apply to {self.store.region.name}: "
            f"{', '.join(lost)}. Undo brings them back."
        )

    def _rules_lost(self, before: Plan) -> list[str]:
        now = self.store.options
        gone = [name for name, value in before.options.items() if value and name not in now]
        return [f"“{OPTIONS[name].label}”" for name in gone if name != "close_by"]

    def _tell_rules_lost(self, before: Plan) -> None:
        if labels := self._rules_lost(before):
            self.store.notice = Notice(
                f"Rules that needed the former data have gone too: {', '.join(labels)}. "
                "Undo brings them back."
            )
