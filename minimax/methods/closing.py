"""Choose the set of stations that the rest of a network can best stand in for.

They are judged together, since two twins each look redundant alone. Small cases try every set.
Others take a greedy choice, and then swap while that gains.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from math import comb

import numpy as np

from minimax.methods.workers import Workers
from minimax.model.air.closure_errors import ClosureErrors

#: Every set is tried if they can be formed from at most this many of one station fewer. Tuned.
MOST_STEMS = 150
#: A swap must lower the error by this share. Chosen, as well above rounding.
LEAST_GAIN = 1e-9
#: The most rounds in which each closed station is offered a swap. Chosen.
MOST_ROUNDS = 10

Closed = frozenset[int]
#: Whether a set may be closed.
Allowed = Callable[[Closed], bool]


class ClosingSearch:
    """Sets of `count` positions among the closable stations of some `errors`."""

    def __init__(self, errors: ClosureErrors, count: int, workers: Workers) -> None:
        self.errors, self.count, self.workers = errors, count, workers

    def _extensions(self, stem: Closed) -> Iterator[tuple[float, Closed]]:
        """Each set with one more station, the best first."""
        self.workers.check()
        totals = self.errors.with_each_added(sorted(stem))
        for added in np.argsort(totals, kind="stable")[: np.isfinite(totals).sum()].tolist():
            yield float(totals[added]), stem | {added}

    def _best_of_all(self, allowed: Allowed) -> Closed | None:
        stems = map(frozenset, combinations(range(len(self.errors)), self.count - 1))
        totals = {closed: total for stem in stems for total, closed in self._extensions(stem)}
        return next(filter(allowed, sorted(totals, key=totals.__getitem__)), None)

    def _greedy(self, allowed: Allowed) -> Closed | None:
        closed: Closed | None = frozenset()
        while closed is not None and len(closed) < self.count:
            closed = next((each for _, each in self._extensions(closed) if allowed(each)), None)
        return closed

    def swapped(self, closed: Closed, allowed: Allowed) -> Closed:
        """The set after swaps of one station for another, while any is allowed and gains."""
        record = self.errors.of_set(sorted(closed))
        for _ in range(MOST_ROUNDS):
            before = closed
            for leaving in sorted(before):
                for total, other in self._extensions(closed - {leaving}):
                    if total >= record * (1 - LEAST_GAIN):
                        break
                    if allowed(other):
                        record, closed = total, other
                        break
            if closed == before:
                break
        return closed

    def best(self, allowed: Allowed = lambda closed: True) -> Closed | None:
        """None if no set was found that is allowed."""
        if comb(len(self.errors), self.count - 1) <= MOST_STEMS:
            return self._best_of_all(allowed)
        greedy = self._greedy(allowed)
        return None if greedy is None else self.swapped(greedy, allowed)
