"""The workers that all visitors share.

A task needs a seat. Seats go in order of arrival, and a search that has held one for a while gives
it up to whoever is waiting and goes to the back, so that no long search starves the rest.
"""

import os
import threading
import time
from typing import Self

from minimax.methods.workers import Stopped, cores

#: Seconds that a run keeps its seat while others wait. Most runs end within one turn.
TURN = 5.0
#: Seats for short work, for each worker. There are more, because a slow file cannot give way.
ERRANDS_PER_WORKER = 4
#: Seconds between the looks that a waiting task takes at whether it was stopped.
STOP_CHECK = 0.2
#: During a search, work that yields to it rests this many times as long as it works. Chosen.
REST_FACTOR = 8


class Queue:
    """Some seats, and who has or wants them."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.changed = threading.Condition()
        #: Those who are seated, and then those who wait.
        self.seats: list[Seat] = []


class Pool:
    """The queues of the whole server: for searches, for short work, and for replays.

    They are apart so that reading a file never waits for a search.
    """

    def __init__(self, workers: int) -> None:
        self.searches = Queue(workers)
        self.errands = Queue(ERRANDS_PER_WORKER * workers)
        # Making a replay holds the GIL, so a second at once would only slow the searches more.
        self.replays = Queue(1)


class Seat:
    """One task's claim on a line, for the length of a `with` block."""

    def __init__(self, line: Queue, stop: threading.Event) -> None:
        self._line, self._stop = line, stop
        self._since = 0.0

    @property
    def place(self) -> int:
        """1 for the next to be seated, and so on; 0 if it is not waiting."""
        seats = self._line.seats.copy()
        return max(0, seats.index(self) + 1 - self._line.size) if self in seats else 0

    def __enter__(self) -> Self:
        with self._line.changed:
            self._line.seats.append(self)
            while self.place:
                if self._stop.is_set():
                    self.__exit__()
                    raise Stopped
                self._line.changed.wait(STOP_CHECK)
        self._since = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        with self._line.changed:
            if self in self._line.seats:
                self._line.seats.remove(self)
            self._line.changed.notify_all()

    def threads(self) -> int:
        """The whole pool for a run that is alone, and otherwise its share."""
        return max(1, min(self._line.size, cores()) // max(1, len(self._line.seats)))

    def give_way(self) -> None:
        if len(self._line.seats) > self._line.size and time.monotonic() - self._since > TURN:
            self.__exit__()
            self.__enter__()


class RestingSeat(Seat):
    """A seat whose work mostly rests while there is any search."""

    def __init__(self, line: Queue, stop: threading.Event, searches: Queue) -> None:
        super().__init__(line, stop)
        self._searches = searches
        #: The processor time that its thread had used at its last rest.
        self._worked = 0.0

    def give_way(self) -> None:
        if self._searches.seats:
            self._stop.wait(min(REST_FACTOR * (time.thread_time() - self._worked), STOP_CHECK))
        self._worked = time.thread_time()
        super().give_way()


def _size() -> int:
    wanted = os.environ.get("MINIMAX_WORKERS", "")
    return int(wanted) if wanted.isdecimal() and int(wanted) > 0 else max(2, cores())


POOL = Pool(_size())
