"""The bar that starts, shows and stops a tab's own search."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.runtime.workarounds import insist
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import STARTING, View, button, html, waiting
from minimax.methods.registry import activity_of


class TaskBar(View):
    """A start button, Stop, and the progress of a task whose progress has a `fraction`.

    Its `stage`, a key of `STAGES` or plain words, is shown above the bar.
    """

    def __init__(self, store: Store, task: Task, label: str, on_start: Callable[[], None]) -> None:
        super().__init__(store)
        self._task = task
        look: dict[str, Any] = {
            "size": "medium",
            "sizing_mode": None,
            "height": 40,
            "align": "center",
            "sx": {"whiteSpace": "nowrap"},
        }
        self._start = button(label, on_start, primary=True, **look)
        self._stop = button("Stop", task.stop, **look)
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
        self.follow(self._draw, "running", "place", "stopping", "progress", "error", of=task)
        self.follow(self._draw, "compiling", of=store.tasks)

    def _draw(self) -> None:
        task = self._task
        insist(self._start, disabled=task.running)
        insist(self._stop, disabled=not task.running)
        fraction = getattr(task.progress, "fraction", None)
        self._bar.param.update(
            visible=task.running,
            variant="indeterminate" if fraction is None else "determinate",
            value=round(100 * min(max(fraction or 0, 0), 1)),
        )
        problem = self.store.voice.explain(task.error) if task.error else ""
        kind = 'class="problem" role="alert"' if problem else 'class="muted" role="status"'
        self._words.object = f"<p {kind}>{escape(problem or self._activity())}</p>"

    def _activity(self) -> str:
        task = self._task
        if task.stopping:
            return "Stopping…" if task.running else "Stopped."
        if not task.running:
            return ""
        if task.place:
            return waiting(task.place)
        if stage := getattr(task.progress, "stage", ""):
            return f"{activity_of(stage)}…"
        if self.store.tasks.compiling:
            return "Compiling the solver, which is slow only the first time."
        return STARTING
