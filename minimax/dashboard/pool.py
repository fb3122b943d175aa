"""The workers that all visitors share.

A run needs a seat. Seats go in order of arrival, and a run that has held one for a while gives it
up to whoever is waiting and goes to the back, so that no long run starves the rest.
"""

import os
import threading
import time
from typing import Self

from minimax.methods.workers import Stopped, cores

#: Seconds that a run keeps its seat while others wait. Most runs end within one turn.
TURN = 5.0


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self.changed = threading.Condition()
        #: Those who are seated, and then those who wait.
        self.line: list[Seat] = []


class Seat:
    """One run's claim on the pool, for the length of a `with` block."""

    def __init__(self, pool: Pool, stop: threading.Event) -> None:
        self._pool, self._stop = pool, stop
        self._since = 0.0

    @property
    def place(self) -> int:
        """1 for the next to be seated, and so on; 0 if it is not waiting."""
        line = self._pool.line.copy()
        return max(0, line.index(self) + 1 - self._pool.size) if self in line else 0

    def __enter__(self) -> Self:
        with self._pool.changed:
            self._pool.line.append(self)
            while self.place:
                if self._stop.is_set():
                    self.__exit__()
                    raise Stopped
                self._pool.changed.wait(0.2)
        self._since = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        with self._pool.changed:
            if self in self._pool.line:
                self._pool.line.remove(self)
            self._pool.changed.notify_all()

    def threads(self) -> int:
        """The whole pool for a run that is alone, and otherwise its share."""
        return max(1, min(self._pool.size, cores()) // max(1, len(self._pool.line)))

    def give_way(self) -> None:
        if len(self._pool.line) > self._pool.size and time.monotonic() - self._since > TURN:
            self.__exit__()
            self.__enter__()


def _size() -> int:
    wanted = os.environ.get("MINIMAX_WORKERS", "")
    return int(wanted) if wanted.isdecimal() and int(wanted) > 0 else max(2, cores())


POOL = Pool(_size())
