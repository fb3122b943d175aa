"""The one kind of background work, which keeps the server's thread free for every page.

A worker thread never touches Panel or the store. It leaves its newest progress and its outcome
behind, and the page collects them at its own pace.
"""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import param
from param.parameterized import batch_call_watchers

from minimax.dashboard.runtime.pool import POOL, RestingSeat, Seat
from minimax.errors import InputError
from minimax.methods.workers import HOST, Stopped
from minimax.solve import warmup

log = logging.getLogger(__name__)

T = TypeVar("T")
Report = Callable[[Any], None]
#: Called as `work(report, stop)`. It may pass progress to `report`, and should heed `stop`.
Work = Callable[[Report, threading.Event], T]

#: The niceness of a search's thread, from 0 for the usual priority to 19 for the lowest.
SEARCH_NICENESS = 10


class Tasks(param.Parameterized):
    """The tasks of one browser tab."""

    busy = param.Boolean(False, doc="Whether any of them is under way.")
    compiling = param.Boolean(False, doc="Whether searches must still wait for the compiler.")

    def __init__(self) -> None:
        super().__init__(compiling=not warmup.ready())
        self._running: list[Task] = []

    def watch(self, task: "Task") -> None:
        if task not in self._running:
            self._running.append(task)
        self.busy = True

    def poll(self) -> bool:
        """Collect whatever the background has done since the last call. True if there was news."""
        news = [task.poll() for task in list(self._running)]
        compiled = self.compiling and warmup.ready()
        self._running = [task for task in self._running if task.running]
        self.param.update(busy=bool(self._running), compiling=self.compiling and not compiled)
        return any(news) or compiled

    def stop_searches(self) -> None:
        """End the long work, because nobody is left to see it. Safe from any thread."""
        for task in list(self._running):
            if task.is_search:
                task.interrupt()


class Task(param.Parameterized):
    """One piece of work at a time, on the shared pool. The last request wins.

    A search is long: it waits for the compiler, and takes turns with other visitors' searches.
    A replay is made on its own, and yields to all searches.
    """

    running = param.Boolean(False)
    place = param.Integer(0, doc="Its place in line for a worker; 0 unless it is waiting.")
    stopping = param.Boolean(False, doc="Whether the current or last work was asked to stop.")
    progress: Any = param.Parameter(doc="The newest value that was reported; None when idle.")
    held_until = param.Number(0.0, doc="Progress is held back until this `time.monotonic`.")
    error: Any = param.Parameter(doc="The `InputError` that says why there is no result, or None.")

    def __init__(self, tasks: Tasks, is_search: bool = False, is_replay: bool = False) -> None:
        super().__init__()
        self._tasks, self.is_search, self._is_replay = tasks, is_search, is_replay
        self._attempt: Attempt | None = None

    def start(
        self,
        work: Work[T],
        done: Callable[[T], object],
        failed: Callable[[InputError], object] | None = None,
    ) -> None:
        """Run `work` in place of any earlier work. `done` or `failed` runs on the page's thread.

        Work that raises `Stopped` ends quietly.
        """
        self.interrupt()
        self._attempt = Attempt(work, self.is_search, self._is_replay)
        self._done, self._failed = done, failed
        self._tasks.watch(self)
        self.param.update(**_IDLE | {"running": True, "stopping": False, "error": None})

    def stop(self) -> None:
        """Ask the work to end with what it has."""
        self.interrupt()
        if self.running:
            self.stopping = True

    def cancel(self) -> None:
        """Stop the work and drop its result."""
        if self._attempt is not None:
            self.interrupt()
            self._attempt = None
            self.param.update(**_IDLE, stopping=False)

    def interrupt(self) -> None:
        """Like `stop`, but safe from any thread, because it leaves the page alone."""
        if attempt := self._attempt:
            attempt.stop.set()

    def poll(self) -> bool:
        """Take up the work's progress or its outcome. True if either is new."""
        if (attempt := self._attempt) is None:
            return False
        if not attempt.ended.is_set():
            place, progress = self.place, self.progress
            self.place = attempt.seat.place
            if attempt.progress is not progress and time.monotonic() >= self.held_until:
                self.progress = attempt.progress
            return self.place != place or self.progress is not progress
        self._attempt = None
        # Watchers hear of the end only once its result is in place.
        with batch_call_watchers(self):
            self.param.update(**_IDLE, error=attempt.error)
            if attempt.returned:
                self._done(attempt.result)
            elif attempt.error and self._failed:
                self._failed(attempt.error)
        return True


_IDLE = {"running": False, "place": 0, "progress": None, "held_until": 0.0}


class Attempt:
    """One call of some work, on a thread of its own, begun when the pool has a seat for it."""

    def __init__(self, work: Work[Any], is_search: bool, is_replay: bool) -> None:
        self.progress: Any = None
        self.result: Any = None
        #: Whether the work returned: it may also fail, or be stopped before it has a result.
        self.returned = False
        self.error: InputError | None = None
        self.stop, self.ended = threading.Event(), threading.Event()
        self.seat = Seat(POOL.searches if is_search else POOL.errands, self.stop)
        if is_replay and not is_search:
            self.seat = RestingSeat(POOL.replays, self.stop, POOL.searches)
        threading.Thread(target=self._run, args=(work, is_search), daemon=True).start()

    def _run(self, work: Work[Any], is_search: bool) -> None:
        try:
            if is_search:
                self._wait_for_compiler()
                _lower_priority()
            with self.seat:
                HOST.set(self.seat)
                self.result = work(partial(setattr, self, "progress"), self.stop)
            self.returned = True
        except Stopped:
            pass
        except InputError as error:
            self.error = error
        except Exception as error:
            log.exception("A background task failed")
            cause = type(error).__name__
            self.error = InputError(f"That failed ({cause}); the server's log has details.")
        finally:
            self.ended.set()

    def _wait_for_compiler(self) -> None:
        # Compiling cannot be interrupted, but waiting for it can, so Stop still answers.
        warmup.start()
        while not warmup.ready():
            if self.stop.wait(0.05):
                raise Stopped


def _lower_priority() -> None:
    """Let the thread that serves the pages go first. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), SEARCH_NICENESS)
