"""What all methods share: their signature, and the threads that they work on."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, Self, TypeVar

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


class Stopped(Exception):
    """The caller asked for the run to end."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """The threads of one run. Tasks share no state, so results do not depend on their number."""

    def __init__(self, threads: int | None = None, stop: threading.Event | None = None) -> None:
        self.threads = threads or cores()
        self._stop = stop or threading.Event()
        self._pool = ThreadPoolExecutor(self.threads, "minimax")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def check(self) -> None:
        if self._stop.is_set():
            raise Stopped

    def map(self, task: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Run a task on each item. The calling thread works too, which saves a hand-over."""
        numbered = list(enumerate(items))
        queue = iter(numbered)
        results: list[Any] = [None] * len(numbered)

        def drain() -> None:
            for index, item in queue:
                self.check()
                results[index] = task(item)

        others = [self._pool.submit(drain) for _ in range(min(self.threads, len(results)) - 1)]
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
