"""Where cases run. Each executor yields a case with its result as soon as it has one."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from multiprocessing.connection import Connection
from multiprocessing.context import SpawnContext, SpawnProcess
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from threadpoolctl import threadpool_limits

from minimax.errors import InputError
from minimax.studies.cases import Case, Result, failure, run_case
from minimax.text import listing

Results = Generator[tuple[Case, Result], None, None]

#: Windows can wait on no more processes than this at once.
MOST_ON_WINDOWS = 61
#: Seconds to wait for a cluster's first worker.
PATIENCE = 60


def _start_worker(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it lets go or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1)

    def watch() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


class _Worker(SpawnProcess):
    """A new process that does not run the caller's script again. A case needs nothing from it."""

    def start(self) -> None:
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = script


class _WorkerContext(SpawnContext):
    Process = _Worker


def on_this_machine(cases: Sequence[Case], workers: int) -> Results:
    context, waiting = _WorkerContext(), list(reversed(cases))
    if sys.platform == "win32":
        workers = min(workers, MOST_ON_WINDOWS)
    while waiting:  # Round again only if a process dies, which breaks its pool.
        lifeline, held = context.Pipe(duplex=False)
        running: dict[Future[Result], Case] = {}
        # Closed in reverse: letting go of the lifeline first spares a wait for running cases.
        with ProcessPoolExecutor(workers, context, _start_worker, (lifeline,)) as pool, held:
            broken = False
            while running or (waiting and not broken):
                # No more than can run, so that a death is blamed on as few cases as can be.
                while waiting and not broken and len(running) < workers:
                    try:
                        running[pool.submit(run_case, waiting[-1])] = waiting[-1]
                        waiting.pop()
                    except BrokenExecutor:
                        broken = True
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    error = future.exception()
                    yield running.pop(future), failure(error) if error else future.result()


def _check_cluster(client: Any, address: str) -> None:
    """Dask would wait for ever on a cluster that has no worker, or that cannot load a case."""
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        message = f"No worker has joined {address}. Start one with 'dask worker {address}'."
        raise InputError(message, "scheduler") from None
    # The function is the standard library's, so that it can be sent where this package is not.
    probe = resolve_name, "minimax.studies.cases:__name__"
    answers = client.run(*probe, on_error="return")
    try:
        client.run_on_scheduler(*probe)
    except ImportError as error:
        answers["the scheduler"] = error
    if lacking := [name for name, answer in answers.items() if isinstance(answer, Exception)]:
        raise InputError(
            f"Minimax Siting cannot be loaded on {listing(lacking, 5)} ({answers[lacking[0]]}). "
            "Install the same release there, and start it again.",
            "scheduler",
        )


def on_cluster(cases: Sequence[Case], address: str) -> Results:
    """Dask runs the cases of a lost worker again elsewhere."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "A cluster needs Dask. Install it with: pip install 'dask[distributed]'", "scheduler"
        ) from None
    if not cases:
        return
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answered at {address} ({error}). Start one with 'dask scheduler'.",
            "scheduler",
        ) from None
    with client:
        _check_cluster(client, address)
        futures = client.map(run_case, cases, key=[f"minimax-{case.key}" for case in cases])
        case_of = {future.key: case for future, case in zip(futures, cases, strict=True)}
        for future in as_completed(futures, loop=client.loop):
            try:
                result = future.result()
            except Exception as error:
                if future.cancelled():
                    raise InputError(
                        f"The scheduler at {address} was lost. Run the study again to resume it."
                    ) from None
                result = failure(error)
            yield case_of[future.key], result
            future.release()
