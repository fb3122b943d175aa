"""Changes to the plan that are too slow for the page's thread. They land in order."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from minimax.dashboard.runtime.task import Task, Tasks
from minimax.dashboard.state.towns import too_few_towns
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.plan import Plan
from minimax.plots.arrays.base_map import Projection, base_map_layers, home_extent
from minimax.plots.arrays.canvas import Canvas, display_outline


class EditResult(NamedTuple):
    """A changed plan that brings something with it for the page to record."""

    plan: Plan
    #: Called on the page's thread just before the plan is committed, and never if it is not.
    record: Callable[[], object] = lambda: None


class Edit(NamedTuple):
    """A change to the plan, and what to do when it lands or fails."""

    #: It runs on a worker thread, perhaps more than once, so it must write to nothing.
    change: Callable[[Plan], Plan | EditResult]
    label: str
    failed: Callable[[InputError], object]
    #: Called with the plan as it was, once the change has landed.
    done: Callable[[Plan], object] = lambda before: None
    #: A later edit on the same topic takes the place of this one.
    topic: object = None


class EditQueue:
    """Works out edits in the background, one at a time.

    An edit is committed only once it has proved sound, so one that fails changes nothing.
    """

    def __init__(
        self, tasks: Tasks, present: Callable[[], Plan], commit: Callable[[Plan, str], None]
    ) -> None:
        self._task, self._present, self._commit = Task(tasks), present, commit
        self._waiting: list[Edit] = []

    def submit(self, edit: Edit) -> None:
        self.drop(edit.topic)
        self._waiting.append(edit)
        self._go_on()

    def drop(self, topic: object) -> None:
        if topic is None or not self._waiting:
            return
        if self._waiting[0].topic == topic:
            self._task.cancel()
        self._waiting = [edit for edit in self._waiting if edit.topic != topic]
        self._go_on()

    def _go_on(self) -> None:
        if self._waiting and not self._task.running:
            change, base = self._waiting[0].change, self._present()
            self._task.start(lambda *_: _apply(change, base), partial(self._land, base), self._fail)

    def _land(self, base: Plan, result: EditResult) -> None:
        if self._present() is base:  # Otherwise something else came first: try again on that.
            edit = self._waiting.pop(0)
            result.record()
            self._commit(result.plan, edit.label)
            edit.done(base)
        self._go_on()

    def _fail(self, error: InputError) -> None:
        self._waiting.pop(0).failed(error)
        self._go_on()


def _apply(change: Callable[[Plan], Plan | EditResult], base: Plan) -> EditResult:
    result = change(base)
    if isinstance(result, Plan):
        result = EditResult(result)
    prepare(result.plan)
    return result


def check_brief(brief: Brief) -> None:
    """Raise `InputError` if the inputs conflict, which a brief finds out only when it is used."""
    _ = brief.space, brief.notes, brief.used_population, brief.monitors.among_highest


def prepare(plan: Plan) -> None:
    """Check a plan, and fill the caches that showing it needs."""
    brief, region = plan.brief, plan.brief.region
    check_brief(brief)
    if region.outline is not None:
        _ = region.area, region.sea_share, display_outline(region), brief.worst_today
        too_few_towns(region)
    canvas = Canvas(region)
    if projection := Projection.of(canvas):
        base_map_layers(projection, home_extent(canvas))
