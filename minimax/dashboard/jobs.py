"""Short pieces of work, such as reading a file, done off the thread that serves every tab."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

import param

from minimax.errors import InputError

log = logging.getLogger(__name__)


class _Job(NamedTuple):
    outcome: Future
    done: Callable[[Any], None]
    failed: Callable[[InputError], None]


class Jobs(param.Parameterized):
    """One tab's jobs. Their callbacks run in `poll`, so they may touch the page."""

    busy = param.Boolean(False)

    def __init__(self) -> None:
        super().__init__()
        self._jobs: dict[object, _Job] = {}

    def submit(
        self,
        topic: object,
        work: Callable[[], Any],
        done: Callable[[Any], None],
        failed: Callable[[InputError], None],
    ) -> None:
        """Start `work`. An earlier job on the same topic is forgotten: the last request wins."""
        outcome: Future = Future()
        self._jobs[topic] = _Job(outcome, done, failed)
        threading.Thread(target=_work, args=(work, outcome), daemon=True).start()
        self.busy = True

    def pending(self, topic: object) -> bool:
        return topic in self._jobs

    def forget(self, topic: object) -> None:
        self._jobs.pop(topic, None)

    def poll(self) -> None:
        for topic, job in list(self._jobs.items()):
            if job.outcome.done() and self._jobs.get(topic) is job:
                del self._jobs[topic]
                try:
                    result = job.outcome.result()
                except InputError as error:
                    job.failed(error)
                else:
                    job.done(result)
        self.busy = bool(self._jobs)


def _work(work: Callable[[], Any], outcome: Future) -> None:
    try:
        outcome.set_result(work())
    except InputError as error:
        outcome.set_exception(error)
    except Exception as error:
        log.exception("A background job failed")
        message = f"That failed ({type(error).__name__}); the server's log has details."
        outcome.set_exception(InputError(message))
