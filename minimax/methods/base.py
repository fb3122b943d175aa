"""What all methods share: their signature, and the threads that they work on."""

import os
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from minimax.arrays import Floats
from minimax.settings import Settings
from minimax.spaces.base import Space

T = TypeVar("T")
R = TypeVar("R")


class Step(NamedTuple):
    """A method's best sites so far. It must not change them after yielding them."""

    stage: str
    step: int
    fraction: float
    sites: Floats
    #: Whether it is proven that no sites do better; None where no proof is sought.
    optimal: bool | None = None
    note: str = ""
    #: Sites that may yet turn out to break the method's promise.
    provisional: bool = False


class Stopped(Exception):
    """The caller asked for the run to end."""


class Budget:
    """How long a stage goes on: for some seconds if they are given, else for an amount of work."""

    def __init__(self, work: float, seconds: float | None = None) -> None:
        self.work, self.seconds = work, seconds
        self.spent = 0.0
        self._began = time.perf_counter()

    def spend(self, work: float) -> None:
        self.spent += work

    @property
    def fraction(self) -> float:
        if self.seconds is None:
            return min(1.0, self.spent / self.work) if self.work else 1.0
        return min(1.0, (time.perf_counter() - self._began) / max(self.seconds, 1e-9))

    @property
    def left(self) -> float:
        """The work that remains, judged under a time limit by the pace so far."""
        return self.spent * (1 / self.fraction - 1) if self.spent else self.work

    def __iter__(self) -> Iterator[int]:
        """Count from 1, a unit of work at a time, until the budget is used."""
        while self.fraction < 1:
            self.spend(1)
            yield int(self.spent)


def rescale(steps: Iterator[Step], start: float, end: float) -> Generator[Step, None, Floats]:
    """Pass on a stage's steps as one part of a longer run, and return its last sites."""
    for step in steps:
        yield step._replace(fraction=start + (end - start) * step.fraction)
    return step.sites


def count_or_time(count: int | None, workers: "Workers", share: float = 1.0) -> Budget:
    """A given number of iterations, or else a share of the time that is left."""
    return Budget(count) if count is not None else Budget(0, share * (workers.time_left or 0.0))


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Host(Protocol):
    """Something that runs share their cores through, as those of a server do."""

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
        self.threads = threads or cores()
        self._host, self._owner = HOST.get(), threading.get_ident()
        self._stop = stop or threading.Event()
        self._pool = ThreadPoolExecutor(self.threads, "minimax")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    @property
    def time_left(self) -> float | None:
        """Seconds until the run's time limit, if it has one."""
        return None if self._deadline is None else self._deadline - time.perf_counter()

    @property
    def late(self) -> bool:
        return self._deadline is not None and time.perf_counter() >= self._deadline

    def check(self) -> None:
        if self._stop.is_set():
            raise Stopped
        if self._host and threading.get_ident() == self._owner:
            self._host.give_way()

    def wait_for(self, task: Callable[[], R]) -> R:
        """Wait for a call that cannot be interrupted. A stopped run leaves it to end by itself."""
        outcome: Future[R] = Future()

        def work() -> None:
            try:
                outcome.set_result(task())
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=work, name="minimax-call", daemon=True).start()
        while not wait([outcome], 0.02).done:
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

        threads = min(
            self.threads, len(results), self._host.threads() if self._host else self.threads
        )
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


Method = Callable[[Space, Settings, np.random.Generator, Workers], Iterator[Step]]
#: A stage that begins with given sites.
Sequel = Callable[[Space, Floats, Settings, np.random.Generator, Workers], Iterator[Step]]
