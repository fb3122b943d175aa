"""The steps that can be undone and redone. Plans are immutable, so a step is just the next one."""

from collections import deque
from typing import NamedTuple

from minimax.dashboard.state.sketch import Sketch
from minimax.model.plan import Plan

MOST_STEPS = 200


class Moment(NamedTuple):
    """One state of the work, which Undo or Redo can return to."""

    plan: Plan
    #: The step that led here, such as "load stations".
    label: str = ""
    #: The drawing in progress, if any.
    sketch: Sketch | None = None


class History:
    """The moments up to the present one, and those that were undone."""

    def __init__(self, plan: Plan) -> None:
        self._past, self._future = deque([Moment(plan)], MOST_STEPS + 1), list[Moment]()

    @property
    def present(self) -> Moment:
        return self._past[-1]

    @property
    def undo_label(self) -> str:
        """Blank if there is nothing to undo. During a drawing, Undo stops at its beginning."""
        if len(self._past) == 1 or (self.present.sketch and not self._past[-2].sketch):
            return ""
        return self.present.label

    @property
    def redo_label(self) -> str:
        return self._future[-1].label if self._future else ""

    def push(self, moment: Moment) -> None:
        self._past.append(moment)
        self._future.clear()

    def undo(self) -> None:
        if self.undo_label:
            self._future.append(self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self._future.pop())

    def forget_sketches(self) -> None:
        """End a drawing, so that one Undo takes back the finished area and not its last corner."""
        moments = list(self._past)
        self._past.clear()
        for moment in moments:
            if not self._past or moment.plan is not self.present.plan:
                self._past.append(moment._replace(sketch=None))
        self._future = [moment for moment in self._future if moment.sketch is None]
