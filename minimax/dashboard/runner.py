"""Runs long work off the server's thread, so that every page stays responsive.

The worker never touches Panel or the state. It leaves its newest progress and its outcome here,
and the page collects them at its own pace.
"""

import logging
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from minimax.dashboard.pool import POOL, Seat
from minimax.errors import InputError
from minimax.methods.workers import HOST, Stopped
from minimax.solve import warmup

log = logging.getLogger(__name__)

Progress = Callable[[Any], None]
Work = Callable[[Progress, threading.Event], Any]


def _step_back() -> None:
    """Let the thread that serves the pages go first. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


class Run:
    """One call of `work(progress, stop)` in the background, begun when the pool has a seat."""

    def __init__(self, work: Work) -> None:
        self.latest: Any = None
        self.result: Any = None
        #: Whether the work returned: it may also fail, or be stopped before it has a result.
        self.returned = False
        self.error: Exception | None = None
        self.stop = threading.Event()
        self.done = threading.Event()
        self._seat = Seat(POOL, self.stop)
        threading.Thread(target=self._work, args=(work,), name="minimax-run", daemon=True).start()

    @property
    def place(self) -> int:
        """Its place among the runs that are waiting; 0 if it is not."""
        return self._seat.place

    @property
    def problem(self) -> str:
        """Why the work failed, as plain text for the user."""
        if self.error is None:
            return ""
        if isinstance(self.error, InputError):
            return str(self.error)
        return f"The run failed ({type(self.error).__name__}); the server's log has details."

    def _work(self, work: Work) -> None:
        try:
            self._wait_for_compiler()
            _step_back()
            with self._seat:
                HOST.set(self._seat)
                self.result = work(self._record, self.stop)
            self.returned = True
        except Stopped:
            pass
        except InputError as error:
            self.error = error
        except Exception as error:
            log.exception("The run failed")
            self.error = error
        finally:
            self.done.set()

    def _wait_for_compiler(self) -> None:
        # Compiling cannot be interrupted, but waiting for it can, so Stop still answers.
        warmup.start()
        while not warmup.ready():
            if self.stop.wait(0.05):
                raise Stopped

    def _record(self, value: Any) -> None:
        self.latest = value
