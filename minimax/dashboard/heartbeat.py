"""Ties a state to its browser tab: polls it while there is work, and stops it when the tab goes."""

from typing import Any

import panel as pn
from bokeh.document import Document

from minimax.dashboard.state import State

PERIOD_MS = 100


class Heartbeat:
    """A timer that runs only while the state waits for something, so an idle tab costs nothing."""

    def __init__(self, state: State, document: Document) -> None:
        self._state = state
        self._document = document
        self._timer: Any = None
        state.param.watch(self._follow, ["running", "tasks_running", "compiling"])
        state.jobs.param.watch(self._follow, "busy")
        document.on_session_destroyed(lambda context: state.close())
        pn.state.onload(self._follow)

    def _follow(self, *events: object) -> None:
        state = self._state
        waiting = state.running or state.tasks_running or state.compiling or state.jobs.busy
        if waiting and self._timer is None:
            self._timer = self._document.add_periodic_callback(self._beat, PERIOD_MS)
        elif not waiting and self._timer is not None:
            self._document.remove_periodic_callback(self._timer)
            self._timer = None

    def _beat(self) -> None:
        # Bokeh destroys a session up to half a minute after its tab has closed.
        session = getattr(self._document.session_context, "session", None)
        if session is not None and session.connection_count == 0:
            self._state.close()
        # Panel queues a click's updates while the socket is busy, and ours would overtake them:
        # a short run would then read "Starting…" for ever. The queue has no public name.
        if getattr(pn.io.document, "_WRITE_MSGS", {}).get(self._document):
            return
        # Bokeh's own hold, unlike Panel's, stays quiet when the tab closes in mid-frame.
        self._document.hold("combine")
        try:
            self._state.poll()
        finally:
            self._document.unhold()
