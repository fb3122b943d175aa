"""One comparison as the page sees it: what was asked, and what is finished."""

import threading
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from minimax.analysis.comparison import Comparison, compare
from minimax.dashboard.runtime.task import Report
from minimax.methods.registry import DEFAULT_METHOD, METHODS, PAPER, activity_of
from minimax.model.design import Design, Snapshot
from minimax.model.region import Region

#: Titles by name. The other methods come before the paper's own, as in its figure.
RIVALS = (
    {name: method.title for name, method in METHODS.items() if not method.polishes}
    | {
        PAPER: METHODS[DEFAULT_METHOD].title,
        DEFAULT_METHOD: f"{METHODS[DEFAULT_METHOD].title} + polish",
    }
    | {name: method.title for name, method in METHODS.items() if method.refines}
)

#: A number of sites, and a key of `RIVALS`.
Heat = tuple[int, str]


class Live(NamedTuple):
    """Progress for a `TaskBar`, and the design in the making."""

    stage: str
    fraction: float
    case: Heat
    snapshot: Snapshot


@dataclass(eq=False)
class Contest:
    region: Region
    sizes: list[int]
    methods: list[str]
    #: The worker replaces this and never changes it, so the page may read it at any time.
    finished: dict[Heat, Design] = field(default_factory=dict)

    def run(self, options: dict[str, Any], report: Report, stop: threading.Event) -> None:
        """Compare one case at a time, so that each design can be shown as soon as it is done."""
        cases = [(size, name) for size in self.sizes for name in self.methods]

        def relay(index: int, snapshot: Snapshot) -> None:
            size, name = cases[index]
            stage = f"{RIVALS[name]}, n = {size:,}: {activity_of(snapshot.stage)}"
            report(Live(stage, (index + snapshot.fraction) / len(cases), cases[index], snapshot))

        for index, (size, name) in enumerate(cases):
            progress = partial(relay, index)
            one = compare(
                self.region, size, methods=[name], progress=progress, stop=stop, **options
            )
            if one.stopped:
                return
            _ = one.designs[0].mean_distance  # Cached here, off the page's thread.
            self.finished = self.finished | {(size, name): one.designs[0]}

    def designs(self, size: int | None = None) -> Comparison:
        """The finished designs, of one size or of all."""
        return Comparison(tuple(d for (n, _), d in self.finished.items() if size in (None, n)))
