"""Calls that cannot be interrupted, each on a thread that a stopped run can leave behind.

Python kills a daemon thread that comes back from compiled code while the interpreter is ending. In
HiGHS's C++ that aborts the whole process, so the interpreter must not end while a call is running.
"""

import atexit
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

R = TypeVar("R")

_running: set[Future[Any]] = set()
_starting, _ending = threading.Lock(), threading.Event()


def start(task: Callable[[], R]) -> Future[R]:
    outcome: Future[R] = Future()

    def work() -> None:
        try:
            outcome.set_result(task())
        except Exception as error:
            outcome.set_exception(error)
        finally:
            _running.discard(outcome)

    with _starting:
        if _ending.is_set():
            raise RuntimeError("Python is ending.")
        _running.add(outcome)
        threading.Thread(target=work, name="minimax-call", daemon=True).start()
    return outcome


def any_running() -> bool:
    return bool(_running)


@atexit.register
def _let_them_end() -> None:
    """Ctrl-C ends the wait."""
    with _starting:
        _ending.set()
    with suppress(KeyboardInterrupt):
        wait(_running.copy())
