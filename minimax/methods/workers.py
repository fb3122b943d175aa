"""The threads that a run works on, and how it is stopped."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, Self, TypeVar

from minimax.methods import calls

T = TypeVar("T")
R = TypeVar("R")

#: Chosen: how often a run that waits for a call looks whether it has been stopped.
POLL_SECONDS = 0.02


class Stopped(Exception):
    """The caller asked for the run to end."""


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Host(Protocol):
    """A scheduler that shares the cores between several runs, such as those of a server."""

    def threads(self) -> int:
        """How many threads the run may use just now."""

    def give_way(self) -> None:
        """Wait here if it is another run's turn."""


#: The host of the runs that are begun on this thread.
HOST: ContextVar[Host | None] = ContextVar("host", default=None)


class Workers:
    """The threads of one run. Tasks share no state, so results do not depend on their number."""

    def __init__(
        self,
        threads: int | None = None,
        stop: threading.Event | None = None,
        seconds: float | None = None,
    ) -> None:
        self._deadline = None if seconds is None else time.perf_counter() + seconds
        self._counting_work = False
        self.threads = threads or cores()
        self._host = HOST.get()
        self._owner = threading.get_ident()
        self._stop = stop or threading.Event()
        self._pool = ThreadPoolExecutor(self.threads, "minimax")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    @property
    def time_left(self) -> float | None:
        """Seconds until the run's time limit, if it has one and is to fill it."""
        return None if self._deadline is None or self._counting_work else self.until_limit

    @property
    def until_limit(self) -> float:
        """Seconds until the time limit; infinite if there is none."""
        return math.inf if self._deadline is None else self._deadline - time.perf_counter()

    @contextmanager
    def counting_work(self) -> Iterator[None]:
        """Let the stages do their usual work, and the time limit only cut them short."""
        self._counting_work = True
        try:
            yield
        finally:
            self._counting_work = False

    @property
    def late(self) -> bool:
        """Whether the time limit has passed."""
        return self.until_limit <= 0

    def check(self) -> None:
        """Raise `Stopped` if the run is to end, and wait if the host wants it to."""
        if self._stop.is_set():
            raise Stopped
        if self._host and threading.get_ident() == self._owner:
            self._host.give_way()

    def wait_for(self, task: Callable[[], R]) -> R:
        """Wait for a call that cannot be interrupted. A stopped run leaves it to end by itself."""
        outcome = calls.start(task)
        while not wait([outcome], POLL_SECONDS).done:
            self.check()
        return outcome.result()

    def map(self, task: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Run a task on each item. The calling thread works too, which saves a hand-over."""
        numbered = list(enumerate(items))
        queue = iter(numbered)
        results: list[Any] = [None] * len(numbered)

        def drain() -> None:
            for index, item in queue:
                self.check()
                results[index] = task(item)

        threads = min(self.threads, len(results))
        if self._host:
            threads = min(threads, self._host.threads())
        others = [self._pool.submit(drain) for _ in range(threads - 1)]
        try:
            drain()
        finally:
            for _ in queue:  # After a failure, leave the other threads nothing more to do.
                pass
            wait(others)
        for other in others:
            other.result()
        return results
