"""The state's work on designs. None of it touches the page, so it may run in the background."""

import threading
from collections.abc import Callable

import pandas as pd

from minimax.dashboard.runner import Progress
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot

#: Called with `progress=` and `stop=`, as `minimax.design` is.
Search = Callable[..., Design]


def only_closes(brief: Brief, baseline: Brief) -> bool:
    return brief.same_siting(baseline)


def tabulate(design: Design) -> pd.DataFrame:
    # On the page's thread, the bound and the service areas would hold up other tabs too.
    if len(design.sites):
        _ = design.lower_bound
    return design.station_table()


def recorded(
    search: Search,
    began: float,
    records: list[tuple[str, float, float]],
    progress: Progress,
    stop: threading.Event,
) -> tuple[Design, pd.DataFrame]:
    """The main run. It adds to `records`, which carry on from the time `began`."""

    def record(snapshot: Snapshot) -> None:
        # A search for the fewest stations is many runs, each with its own clock.
        if records and not began and snapshot.seconds < records[-1][1]:
            records.clear()
        records.append((snapshot.stage, began + snapshot.seconds, snapshot.radius))
        progress(snapshot)

    design = search(progress=record, stop=stop)
    return design, tabulate(design)
