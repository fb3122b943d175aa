"""Changes to the design by hand, and the way back. It draws nothing."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import param
from numpy.typing import ArrayLike

from minimax.analysis import whatif
from minimax.dashboard.state import State
from minimax.errors import InputError
from minimax.model.design import Design

UNDO_STEPS = 200


class Editor(param.Parameterized):
    """Stations are counted as in `Design.network`. An edit that fails changes nothing."""

    steps = param.Integer(0, doc="How many changes can be undone.")
    problem = param.String("", doc="Why the last edit was refused, as plain text.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._past: deque[Design] = deque(maxlen=UNDO_STEPS)
        self._current: Design | None = state.design
        state.param.watch(self._record, ["design", "region"])

    @property
    def ready(self) -> bool:
        """Whether the map shows a finished design, and no other tool has the mouse."""
        state = self.state
        idle = state.mode == "ask" and not state.running and not state.looking_back
        return idle and state.design is not None and state.region.outline is not None

    def move(self, index: int, point: ArrayLike) -> None:
        self._edit(whatif.move, index, point)

    def add(self, point: ArrayLike) -> None:
        self._edit(whatif.add, point)

    def delete(self, index: int) -> None:
        self._edit(whatif.delete, index)

    def pin(self, index: int) -> None:
        """Pin a new station, or unpin it."""
        self._edit(_toggle_pin, index)

    def dismiss(self) -> None:
        self.problem = ""

    def undo(self) -> None:
        if self._past and not self.state.running:
            self._current = self._past.pop()
            self.param.update(steps=len(self._past), problem="")
            self.state.show(self._current)

    def optimise(self) -> None:
        """Search on from the unpinned new stations, as the main run."""
        if not self.ready:
            return
        design = self.state.design
        if len(design.pinned) == len(design.sites):
            self.problem = "Every station is pinned or existing. Unpin one, or add one."
        elif (arguments := self.state.arguments()) is not None:
            self.problem = ""
            options = {name: arguments[name] for name in ("q", "seed", "effort")}
            options = {name: value for name, value in options.items() if value is not None}
            self.state.run(partial(whatif.reoptimise, design, **options))

    def _edit(self, change: Callable[..., Design], *arguments: Any) -> None:
        if not self.ready:
            return
        try:
            after = change(self.state.design, *arguments)
        except InputError as error:
            self.problem = str(error)
            return
        self.state.show(after)

    def _record(self, *events: object) -> None:
        # Runs and scenarios are recorded too, or one press of Run would lose every edit.
        state, before = self.state, self._current
        self._current = state.design
        if before is not None and before is not state.design:
            self._past.append(before)
        if self._past and self._past[-1].region is not state.region:
            self._past.clear()
        self.param.update(steps=len(self._past), problem="")


def _toggle_pin(design: Design, index: int) -> Design:
    if index >= len(design.sites):
        raise InputError("An existing station always stays in place, so it needs no pin.")
    return whatif.pin(design, index, index not in design.pinned)
