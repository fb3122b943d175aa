"""Ties a tab's tasks to its page: collects their results, and stops them when the tab goes."""

from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.document import Document

from minimax.dashboard.runtime.task import Tasks
from minimax.dashboard.runtime.workarounds import send_together

PERIOD_MS = 50


class Heartbeat:
    """A timer that runs only while there is something to wait for, so an idle tab costs nothing."""

    def __init__(self, tasks: Tasks, document: Document, then: Callable[[], None]) -> None:
        self._tasks, self._then = tasks, then
        self._document = document
        self._timer: Any = None
        tasks.param.watch(self._follow, ["busy", "compiling"])
        document.on_session_destroyed(lambda context: tasks.stop_searches())
        pn.state.onload(self._follow)

    def _follow(self, *events: object) -> None:
        waiting = self._tasks.busy or self._tasks.compiling
        if waiting and self._timer is None:
            self._timer = self._document.add_periodic_callback(self._beat, PERIOD_MS)
        elif not waiting and self._timer is not None:
            self._document.remove_periodic_callback(self._timer)
            self._timer = None

    def _beat(self) -> None:
        # Bokeh destroys a session up to half a minute after its tab has closed.
        session = getattr(self._document.session_context, "session", None)
        if session is not None and session.connection_count == 0:
            self._tasks.stop_searches()
        send_together(self._document, self._collect)

    def _collect(self) -> None:
        if self._tasks.poll():
            self._then()
