"""Runs a search off the server's thread, so that every page stays responsive.

The worker never touches Panel or the state. It leaves its newest snapshot and its outcome here,
and the page collects them at its own pace.
"""

import logging
import threading
from collections.abc import Callable

import pandas as pd

from minimax import Design, InputError, warmup
from minimax.planning.service import station_table
from minimax.result import Snapshot

log = logging.getLogger(__name__)


class Run:
    """One call of `search(progress=..., stop=...)` in the background, begun at once.

    Its history carries on from that of `past`.
    """

    def __init__(self, search: Callable[..., Design], past: Design | None = None) -> None:
        self._began = past.seconds if past else 0.0
        self.latest: Snapshot | None = None
        self.history: list[tuple[str, float, float]] = list(past.history) if past else []
        self.design: Design | None = None
        self.table: pd.DataFrame | None = None
        self.error: Exception | None = None
        self.stop = threading.Event()
        self.done = threading.Event()
        threading.Thread(target=self._work, args=(search,), name="minimax-run", daemon=True).start()

    def _work(self, search: Callable[..., Design]) -> None:
        try:
            if self._wait_for_compiler():
                design = search(progress=self._record, stop=self.stop)
                # Cutting a detailed outline into service areas would hold up other tabs too.
                self.design, self.table = design, station_table(design)
        except InputError as error:
            self.error = error
        except Exception as error:
            log.exception("The run failed")
            self.error = error
        finally:
            self.done.set()

    def _wait_for_compiler(self) -> bool:
        # Compiling cannot be interrupted, but waiting for it can, so Stop still answers.
        warmup.start()
        while not warmup.ready():
            if self.stop.wait(0.05):
                return False
        return True

    def _record(self, snapshot: Snapshot) -> None:
        self.history.append((snapshot.stage, self._began + snapshot.seconds, snapshot.radius))
        self.latest = snapshot
