"""One comparison as the page sees it: what was asked, and what is finished."""

import threading
from dataclasses import dataclass, field, replace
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

ABOUT = {name: method.about for name, method in METHODS.items()} | {
    PAPER: "The paper’s method: a swarm of clusterings that weigh far points by the power q.",
    DEFAULT_METHOD: "A short mMc-PSO, and then our search on the exact worst case.",
}


#: Radii within this share of the shortest are tied with it.
TIE = 1e-6


class MethodChoice(NamedTuple):
    """A key of `RIVALS`, and a q of its own if several are compared."""

    method: str
    q: float | None = None

    @property
    def name(self) -> str:
        return self.method if self.q is None else f"{self.method}-{self.q:g}"

    @property
    def title(self) -> str:
        title = RIVALS[self.method]
        return title if self.q is None else f"{title}, q = {self.q:g}"


#: A number of sites, and the method that places them.
Case = tuple[int, MethodChoice]


class ComparisonProgress(NamedTuple):
    """The task's progress, and the design in the making."""

    stage: str
    fraction: float
    case: Case
    snapshot: Snapshot


@dataclass(eq=False)
class ComparisonRun:
    """Each chosen method at each size, on one region, and the designs that are finished."""

    region: Region
    sizes: list[int]
    choices: list[MethodChoice]
    #: The worker replaces this and never changes it, so the page may read it at any time.
    finished: dict[Case, Design] = field(default_factory=dict)

    def run(self, options: dict[str, Any], report: Report, stop: threading.Event) -> None:
        """Compare one case at a time, so that each design can be shown as soon as it is done."""
        cases = [(size, each) for size in self.sizes for each in self.choices]

        def relay(index: int, snapshot: Snapshot) -> None:
            size, choice = cases[index]
            stage = f"{choice.title}, n = {size:,}: {activity_of(snapshot.stage)}"
            report(
                ComparisonProgress(
                    stage, (index + snapshot.fraction) / len(cases), cases[index], snapshot
                )
            )

        for index, (size, choice) in enumerate(cases):
            progress = partial(relay, index)
            own = options | ({} if choice.q is None else {"q": choice.q})
            one = compare(
                self.region, size, methods=[choice.method], progress=progress, stop=stop, **own
            )
            if one.stopped:
                return
            design = replace(one.designs[0], title=choice.title)
            _ = design.mean_distance  # Cached here, off the page's thread.
            self.finished = self.finished | {(size, choice): design}

    def wins(self, design: Design) -> bool:
        """Whether it has rivals of its size, and none of them has a shorter worst case."""
        rivals = self.designs(len(design.sites)).designs
        return len(rivals) > 1 and design.radius <= min(x.radius for x in rivals) * (1 + TIE)

    def designs(self, size: int | None = None) -> Comparison:
        """The finished designs, of one size or of all."""
        return Comparison(tuple(d for (n, _), d in self.finished.items() if size in (None, n)))
