"""The one way from an upload, a drawing or a name to the region or a layer of the plan."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param

from minimax.dashboard.data.plan_layers import (
    clicked,
    items_of,
    joined,
    left_behind,
    moved_to,
    with_item,
)
from minimax.dashboard.data.reading import Reading, polygon_layer
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.store import Store
from minimax.errors import InputError
from minimax.model.plan import Plan
from minimax.readers.contents import Upload
from minimax.readers.roles import READING_OPTIONS, REGION_ROLE, Role

#: Options that the form shows only once an error has asked for them, or the user has.
ON_REQUEST = frozenset({"crs", "columns"})


class Intake(param.Parameterized):
    """One role's input. The plan changes only when what was read has proved sound."""

    draft: param.Parameter[Reading | None] = param.Parameter(
        doc="The upload in hand, which is not yet in the plan."
    )
    activity = param.String("", doc="What is being done, as plain text.")
    problem = param.String("", doc="Why the last change was not made, as plain text.")
    asked: param.Parameter[frozenset[str]] = param.Parameter(
        frozenset(), doc="The options that are in question."
    )
    chosen = param.Integer(-1, doc="Which of several items the form is about.")

    def __init__(self, store: Store, role: Role) -> None:
        super().__init__()
        self.store, self.role = store, role
        self._task = Task(store.tasks)
        self._replacing: Any = None
        store.param.watch(lambda event: self.cancel(), "region")

    @property
    def confirms(self) -> bool:
        """A change of region is a large one, so a choice among its features waits for Use."""
        return self.role is REGION_ROLE

    @property
    def item(self) -> Any:
        """What is in the plan, or None."""
        items = items_of(self.store.brief, self.role)
        return items[self.chosen if self.chosen < len(items) else -1] if items else None

    @property
    def origin(self) -> object:
        """The reading or the sketch that the item came from, if any."""
        return None if self.item is None else self.store.origins.get(self.item)

    @property
    def reading(self) -> Reading | None:
        """The upload in hand, or else the one in use."""
        return self.draft or (self.origin if isinstance(self.origin, Reading) else None)

    def load(self, files: dict[str, bytes]) -> None:
        """Take a new upload, and use it unless it raises a question."""
        self._replacing, self.asked = None, frozenset()
        self._read(Reading(Upload(files)), use=None)

    def amend(self, use: bool = False, **answers: Any) -> None:
        """Change how the upload is read. Unless the role `confirms`, that takes effect at once."""
        if (reading := self.reading) is None:
            return
        if self.draft is None:
            self._replacing = self.item
        self._read(reading.amended(**answers), use or not self.confirms)

    def reopen(self) -> None:
        """Offer every option for the upload that is in use."""
        if self.draft is None:
            self._replacing = self.item
        asked = ON_REQUEST | {option.name for option in self.role.extras}
        self.param.update(draft=self.reading, asked=asked, activity="", problem="")

    def adopt(
        self,
        make: Callable[[], Any],
        label: str,
        origin: object = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Add an item that no file holds, such as a drawn area, making it in the background."""
        self.cancel()
        self._replacing = None
        self._task.start(
            lambda *_: make(), lambda item: self._put(item, label, origin, then), self.refuse
        )

    def remove(self) -> None:
        change = partial(with_item, role=self.role, new=None, old=self.item)
        self.cancel()
        self.store.edits.submit(Edit(change, f"remove {self.role.short}", self.refuse))

    def cancel(self) -> None:
        """Give up on whatever is in hand."""
        self._task.cancel()
        self.store.edits.drop(self)
        self.param.update(draft=None, activity="", problem="", asked=frozenset())

    def refuse(self, error: InputError) -> None:
        """Say why nothing changed. An upload stays in hand if other options may yet help."""
        draft, words = self.draft, self.store.voice.explain(error)
        if draft and draft.upload.title not in words:
            words = f"{draft.upload.title}: {words}"
        options = {option.name for option in (*READING_OPTIONS, *self.role.extras)}
        if draft and draft.survey and (self.confirms or error.field in options):
            asked = self.asked | (options & {error.field})
            self.param.update(activity="", problem=words, asked=asked)
        else:
            self.param.update(draft=None, activity="", problem=words, asked=frozenset())

    def _read(self, reading: Reading, use: bool | None) -> None:
        """`use` is None for a new upload, which waits only if it has features to choose among."""
        role, region, confirms = self.role, self.store.region, self.confirms

        def work(*_: object) -> tuple[Reading, Any]:
            found = reading
            if use is None and confirms:
                found = found.amended(layer=polygon_layer(found.upload))
            found = found.surveyed(role)
            assert found.survey is not None
            several = found.survey.features > 1 or len(found.survey.layers) > 1
            if use is False or (use is None and confirms and several):
                return found, None
            try:
                return found, found.read(role, region)
            except InputError as error:
                return found, error

        def done(outcome: tuple[Reading, Any]) -> None:
            self.draft, item = outcome
            if isinstance(item, InputError):
                self.refuse(item)
            elif item is None:
                self.activity = ""
            else:
                self._put(item, f"load {role.short}", self.draft)

        self.store.edits.drop(self)
        self._task.start(work, done, self.refuse)
        quiet = use is False and reading.survey is not None
        activity = "" if quiet else f"Reading {reading.upload.title}…"
        self.param.update(draft=reading, activity=activity, problem="")

    def _put(
        self, item: Any, label: str, origin: object, then: Callable[[], None] | None = None
    ) -> None:
        role, store, old = self.role, self.store, self._replacing

        def change(plan: Plan) -> Plan:
            new = item
            if role.holds == "points" and (clicks := clicked(getattr(plan.brief, role.field))):
                new = joined(item, clicks)
            store.origins[new] = origin
            if role is REGION_ROLE:
                return moved_to(plan, new, store.origins)
            return with_item(plan, role, new, old)

        def landed(before: Plan) -> None:
            self.cancel()
            if old is None:
                self.chosen = -1
            if lost := left_behind(before.brief, store.brief):
                self.activity = (
                    f"Set aside, as they do not apply to {store.region.name}: "
                    f"{', '.join(each.title.lower() for each in lost)}. Undo brings them back."
                )
            if then:
                then()

        store.edits.submit(Edit(change, label, self.refuse, landed, topic=self))
