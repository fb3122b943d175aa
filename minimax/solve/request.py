"""All that a solver is told."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from minimax.methods.registry import CONSTRAINED_SEARCH, METHODS, Method
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.model.objectives import PCentre
from minimax.model.rules import Rule, needs_constrained_search, rules_of
from minimax.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Request:
    """A question, the design to go on from if any, and the way to follow and stop the work."""

    brief: Brief
    settings: Settings
    start: Design | None = None
    threads: int | None = None
    progress: Callable[[Snapshot], object] | None = None
    stop: threading.Event | None = None
    #: Rules that a solver adds for one search of its own. No design is judged by them.
    own_rules: tuple[Rule, ...] = ()

    @property
    def rules(self) -> list[Rule]:
        return [*rules_of(self.brief, self.settings), *self.own_rules]

    @property
    def method(self) -> Method:
        """The method that will answer it."""
        if self.own_rules or needs_constrained_search(self.brief, self.settings):
            return METHODS[CONSTRAINED_SEARCH]
        return METHODS[self.settings.method]

    def with_options(self, **changes: Any) -> "Request":
        return replace(self, settings=self.settings.replace(**changes))

    def for_count(self, n: int) -> "Request":
        """The same request for n sites, in place of another number or of the fewest."""
        return self.with_options(n=n, radius=None, phases=None)

    def rough(self) -> "Request":
        """The same request with little work."""
        return self.with_options(effort="quick", time_limit=None)

    def for_worst_case(self) -> "Request":
        """The same request for the shortest radius, which then needs no limit."""
        return self.with_options(goal=PCentre.name, max_radius=None, weigh_by_pollution=False)

    def part(self, start: float, end: float) -> "Request":
        """The request for one part of a longer job, whose progress runs between these shares."""
        progress = self.progress
        if progress is None:
            return self

        def relay(snapshot: Snapshot) -> None:
            progress(replace(snapshot, fraction=start + (end - start) * snapshot.fraction))

        return replace(self, progress=relay)
