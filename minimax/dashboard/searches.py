"""The state's work on designs. None of it touches the page, so it may run in the background."""

import threading
from collections.abc import Callable

import numpy as np
import pandas as pd

from minimax.analysis.service import station_table
from minimax.dashboard.runner import Progress
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, measured

#: Called with `progress=` and `stop=`, as `minimax.design` is.
Search = Callable[..., Design]


def today_of(brief: Brief) -> Design | None:
    """The existing stations alone, if any of them count."""
    if not len(brief.used_existing.coordinates):
        return None
    return measured(brief, "given", np.empty((0, brief.region.dimension)))


def only_closes(brief: Brief, baseline: Brief) -> bool:
    """Whether `brief` is the baseline with some of its existing stations closed."""
    same = "region", "candidates", "cover", "excluded", "across_border"
    if baseline.existing is None or any(getattr(brief, k) != getattr(baseline, k) for k in same):
        return False
    left = brief.existing.coordinates if brief.existing else np.empty((0, 2))
    return set(map(tuple, left)) < set(map(tuple, baseline.existing.coordinates))


def tabulate(design: Design) -> pd.DataFrame:
    # On the page's thread, the bound and the service areas would hold up other tabs too.
    if len(design.sites):
        _ = design.lower_bound
    return station_table(design)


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
