"""All that a solver is told, and the settings that follow from it."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from minimax.errors import InputError
from minimax.methods.registry import Method
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.model.goal import Goal
from minimax.model.settings import EFFORTS, GOALS, Settings, check

#: Samples, particles, iterations and post-iterations. The polish needs only a fair start, and
#: makes better use of the time; without it, they go by the effort.
POLISHED_COUNTS = 10_000, 4, 20, 20
PAPER_COUNTS = {
    "quick": (20_000, 5, 50, 100),
    "standard": (50_000, 10, 100, 250),
    "thorough": (100_000, 10, 500, 1000),
}
MAY_BE_NONE = "iterations", "post_iterations", "time_limit", "within", "max_radius"


@dataclass(frozen=True, eq=False)
class Request:
    brief: Brief
    goal: Goal
    method: Method
    #: The fields of `Settings` as the caller gave them, but for n. A count may be None.
    options: Mapping[str, Any]
    start: Design | None = None
    threads: int | None = None
    progress: Callable[[Snapshot], object] | None = None
    stop: threading.Event | None = None

    def settings(self, n: int, **changes: Any) -> Settings:
        return make_settings(self.method, n, **{**self.options, **changes})

    def part(self, start: float, end: float) -> "Request":
        """The request for one part of a longer job, whose progress runs between these shares."""
        if (progress := self.progress) is None:
            return self
        return replace(
            self,
            progress=lambda at: progress(replace(at, fraction=start + (end - start) * at.fraction)),
        )

    def for_worst_case(self) -> "Request":
        """The same request, with no thought for people."""
        return replace(self, options={**self.options, "goal": GOALS[0], "max_radius": None})


def make_settings(method: Method, n: int, polish: bool, effort: str, **given: Any) -> Settings:
    """Check a caller's options, and choose the paper's counts where they are None."""
    if effort not in EFFORTS:
        raise InputError(f"There is no effort '{effort}'. Use {', '.join(EFFORTS)}.", "effort")
    n = 0 if n == 0 and given.get("close") else int(check("n", n))
    polish = bool(polish) and method.polishes
    samples, particles, iterations, post = POLISHED_COUNTS if polish else PAPER_COUNTS[effort]
    defaults: dict[str, Any] = {
        "samples": method.samples(n, EFFORTS[effort]) if method.samples else max(samples, 40 * n),
        "particles": particles,
    }
    if polish or given["time_limit"] is None:
        defaults |= {"iterations": iterations, "post_iterations": post}
    for name, value in given.items():
        if value is None and name in defaults:
            given[name] = defaults[name]
        elif name != "goal" and (value is not None or name not in MAY_BE_NONE):
            given[name] = check(name, value)
    return Settings(n=n, polish=polish, effort=effort, **given)
