"""A view's own long work, and the bar that starts, shows and stops it."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from minimax.dashboard.ordering import in_order
from minimax.dashboard.runner import Run, Work
from minimax.dashboard.state import State
from minimax.dashboard.view import STARTING, View, html, waiting
from minimax.methods.registry import activity_of


class Task(param.Parameterized):
    """One piece of work at a time. It ends with the browser tab, and with the region."""

    running = param.Boolean(False)
    place = param.Integer(0, doc="Its place in line for a worker; 0 unless it is waiting.")
    stopping = param.Boolean(False, doc="Whether the current or last work was asked to stop.")
    snapshot = param.Parameter(doc="The newest value given to `progress`; None outside a run.")
    painting = param.Boolean(False, doc="Holds back snapshots; see `frames.pace`.")
    problem = param.String("", doc="Why the last work gave no result, as plain text.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._current: tuple[Run, Callable[[Any], None]] | None = None
        state.tasks.append(self)
        state.param.watch(lambda event: self.abandon(), "region")

    def start(self, work: Work, done: Callable[[Any], None]) -> None:
        """Run `work(progress, stop)` in the background, in place of any earlier work.

        `done` gets what it returns, on the page's thread. Work that raises `Stopped` ends quietly.
        """
        self.interrupt()
        self._current = Run(work), done
        self.param.update(
            running=True, place=0, stopping=False, painting=False, snapshot=None, problem=""
        )
        self.state.tasks_running = True

    def stop(self) -> None:
        """Ask the work to end with what it has."""
        self.interrupt()
        if self.running:
            self.stopping = True

    def interrupt(self) -> None:
        """Like `stop`, but safe from any thread, because it leaves the page alone."""
        if current := self._current:
            current[0].stop.set()

    def abandon(self) -> None:
        """Stop the work and drop its result."""
        self.interrupt()
        self._current = None
        self.param.update(running=False, place=0, stopping=False, snapshot=None, problem="")

    def poll(self) -> None:
        if self._current is None:
            return
        run, done = self._current
        if run.done.is_set():
            self._current = None
            self.param.update(running=False, place=0, snapshot=None, problem=run.problem)
            if run.returned:
                done(run.result)
            return
        if (place := run.place) != self.place:
            self.place = place
        if run.latest is not self.snapshot and not self.painting:
            self.snapshot = run.latest


class TaskBar(View):
    """A start button, Stop, and the progress of a task whose snapshots have a `fraction`.

    A snapshot's `stage`, a key of `STAGES` or plain words, is shown above the bar.
    """

    def __init__(self, task: Task, label: str, on_start: Callable[[], None]) -> None:
        super().__init__(task.state)
        self._task = task
        look = {"disable_elevation": True, "margin": 0, "height": 40, "align": "center"}
        self._start = pmui.Button(
            label=label,
            variant="contained",
            on_click=lambda event: in_order(on_start),
            sx={"whiteSpace": "nowrap"},
            **look,
        )
        # Out of order, "Stopping…" can reach the browser after "Stopped.", and stay there.
        self._stop = pmui.Button(
            label="Stop", variant="outlined", on_click=lambda event: in_order(task.stop), **look
        )
        self._words = html(css_classes=["task-status"])
        self._bar = pmui.LinearProgress(sizing_mode="stretch_width", margin=(4, 0, 0, 0), value=0)
        self.layout = pn.Row(
            self._start,
            self._stop,
            pn.Column(
                self._words,
                self._bar,
                sizing_mode="stretch_width",
                align="center",
                margin=(0, 0, 0, 8),
                styles={"min-width": "0"},
            ),
            sizing_mode="stretch_width",
            margin=0,
            styles={"gap": "8px"},
        )
        self.follow(self._draw, "running", "place", "stopping", "snapshot", "problem", of=task)
        self.follow(self._draw, "compiling")
        # A Material widget can send back an older value after two quick updates.
        for control in (self._start, self._stop):
            control.param.watch(lambda event: self._enable(), "disabled")

    def _enable(self) -> None:
        self._start.disabled = self._task.running
        self._stop.disabled = not self._task.running

    def _draw(self) -> None:
        task = self._task
        self._enable()
        fraction = getattr(task.snapshot, "fraction", None)
        self._bar.param.update(
            visible=task.running,
            variant="indeterminate" if fraction is None else "determinate",
            value=round(100 * min(max(fraction or 0, 0), 1)),
        )
        kind = 'class="problem" role="alert"' if task.problem else 'class="muted" role="status"'
        self._words.object = f"<p {kind}>{escape(task.problem or self._activity())}</p>"

    def _activity(self) -> str:
        task = self._task
        if task.stopping:
            return "Stopping…" if task.running else "Stopped."
        if not task.running:
            return ""
        if task.place:
            return waiting(task.place)
        if stage := getattr(task.snapshot, "stage", ""):
            return f"{activity_of(stage)}…"
        if self.state.compiling:
            return "Compiling the solver, which is slow only the first time."
        return STARTING
