"""What would work in place of a request that cannot be met. Every remedy is tried first.

A solver makes the same rough run before it gives up, so a remedy that worked here works there.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from minimax.errors import InputError
from minimax.methods.workers import Stopped
from minimax.model.design import Design
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import PROOF_KINDS, DesignNote
from minimax.model.rules import Remedy, out_of_reach
from minimax.model.settings import Settings
from minimax.model.typed_numbers import rounded_up
from minimax.solve.driver import run
from minimax.solve.fewest import Target, has_too_many, narrow_below, narrow_down
from minimax.solve.refusals import for_count, not_met
from minimax.solve.request import Request

#: So many numbers below the one that a rough search needs are tried with the full effort. Tuned.
MOST_FULL_TRIES = 3

#: A design that meets the target once some remedies are followed, if one is found.
Trial = Callable[[Sequence[Remedy]], Design | None]


class Adviser:
    """Tries other requests than the one `asked`, for the shortest radius and from no start.

    Its methods raise `Stopped` if the request is.
    """

    def __init__(self, asked: Request, target: Target, nearest: Design) -> None:
        self.asked, self.target, self.nearest = asked, target, nearest
        self._run = cache(self._run_once)

    def _run_once(self, settings: Settings) -> Design:
        design = run(replace(self.asked, settings=settings, start=None))
        if design.stopped:
            raise Stopped
        return design

    def _request(self, remedies: Sequence[Remedy], n: int) -> Request:
        changes = {name: value for remedy in remedies for name, value in remedy.changes.items()}
        return self.asked.for_worst_case().with_options(**changes).for_count(n)

    def _rough(self, remedies: Sequence[Remedy], n: int) -> Design:
        return self._run(self._request(remedies, n).rough().settings)

    def _if_met(self, design: Design | None) -> Design | None:
        return design if design and self.target.met_by(design) else None

    def with_same_count(self, remedies: Sequence[Remedy]) -> Design | None:
        n = self.asked.settings.n
        if not n and not self._request(remedies, n).settings.close:
            return None
        return self._if_met(self._rough(remedies, n))

    def with_any_count(self, remedies: Sequence[Remedy]) -> Design | None:
        """The fewest sites that a search for the fewest would begin with."""
        found = narrow_down(self.target, self.asked.brief, lambda n: self._rough(remedies, n))
        return self._if_met(found)

    def with_another_count(self, remedies: Sequence[Remedy]) -> Design | None:
        """With more sites or, if a rule that they make harder is broken, with fewer."""
        brief, n = self.asked.brief, self.asked.settings.n

        def rough(count: int) -> Design:
            return self._rough(remedies, count)

        if has_too_many(rough(n) if remedies and n else self.nearest):
            return narrow_below(self.target, rough, too_many=n)
        if n >= brief.most_sites:
            return None
        return self._if_met(narrow_down(self.target, brief, rough, too_few=n))

    def nearer_to_asked(self, found: Design) -> Design:
        """A full search may work with a number between a rough one's and the one asked for."""
        settings, count = self.asked.settings, len(found.sites)
        step = 1 if count < settings.n else -1
        if settings.time_limit is None:
            for n in range(count + step, settings.n, step)[:MOST_FULL_TRIES]:
                full = self._run(self._request([], n).settings)
                if not self.target.met_by(full):
                    break
                found = full
        return found

    def _fewer_closures(self) -> Iterator[Remedy]:
        close = self.asked.settings.close
        for count in sorted({close - 1, close - 2, close // 2, 0}, reverse=True):
            if 0 <= count < close:
                yield Remedy(Note(DesignNote.CLOSURES_WORK, count=count), {"close": count})

    def mildest(self, trial: Trial) -> tuple[list[Remedy], Design] | None:
        """The least loosening of the rules, and then of the closures, with which a trial works."""
        loosenings = [x for rule in self.asked.rules for x in rule.loosenings(self.nearest)]
        for closures in [], *([each] for each in self._fewer_closures()):
            # If it fails with the loosest rules, it fails with them all.
            if not (closures or loosenings) or not trial([*closures, *loosenings[-1:]]):
                continue
            ladder = [[*closures, each] for each in loosenings]
            if closures:
                ladder.insert(0, closures)
            rung = bisect_left(ladder, True, hi=len(ladder) - 1, key=lambda x: bool(trial(x)))
            remedies = ladder[rung]
            found = trial(remedies)
            assert found is not None  # The bisection ends on a rung that it has seen to work.
            return remedies, found
        return None


def _longer_limit(target: Target, design: Design) -> Remedy:
    facts = {"limit": target.keyword, "works": design.radius, "unit": design.unit or ""}
    return Remedy(
        Note(DesignNote.LIMIT_WORKS, **facts), {target.keyword: rounded_up(design.radius)}
    )


def _remedies_for_count(adviser: Adviser) -> tuple[list[Remedy], Design, list[Note]] | None:
    """Remedies that go together, the design that they give, and any other advice."""
    settings = adviser.asked.settings
    other = adviser.with_another_count([])
    other = other and adviser.nearer_to_asked(other)
    count = len(other.sites) if other else 0
    # Fewer stations than were asked for come second to a looser rule.
    if (other is None or count < settings.n) and (
        looser := adviser.mildest(adviser.with_same_count)
    ):
        return *looser, [Note(DesignNote.COUNT_WORKS_TOO, count=count)] if other else []
    if other:
        return (
            [Remedy(Note(DesignNote.COUNT_WORKS, count=count), for_count(settings, count))],
            other,
            [],
        )
    if looser := adviser.mildest(adviser.with_another_count):
        remedies, found = looser
        count = len(found.sites)
        placing = Remedy(Note(DesignNote.PLACE_COUNT, count=count), for_count(settings, count))
        return [*remedies, placing], found, []
    return None


def _judged_by(settings: Settings, design: Design) -> Design:
    notes = without_kind(design.notes, *PROOF_KINDS)
    return replace(design, settings=settings, optimal=None, notes=notes).rechecked()


def _breach_order(design: Design) -> float:
    return design.miss or math.inf  # A miss must show what it breaks.


def refusal_of_count(asked: Request, tried: Sequence[Design]) -> InputError:
    """The error for a request for n sites, none of whose designs kept the rules and the limit."""
    target = Target(asked.settings.max_radius or math.inf, "max_radius")
    nearest = min(tried, key=target.miss)
    shown = _judged_by(asked.settings, nearest)
    beyond = out_of_reach(asked.brief, target.radius) if asked.settings.max_radius else None
    remarks = [Note(DesignNote.BEYOND_REACH, place=beyond["place"])] if beyond else []
    if within_rules := [design for design in tried if not design.breaches]:
        shortest = min(within_rules, key=lambda design: design.radius)
        return not_met(shown, [_longer_limit(target, shortest)], *remarks)
    unlimited = replace(target, radius=math.inf)
    for aim in [unlimited] if beyond else dict.fromkeys([target, unlimited]):
        if advice := _remedies_for_count(Adviser(asked, aim, nearest)):
            remedies, found, others = advice
            if found.radius > target.radius:
                remedies.append(_longer_limit(target, found))
            if aim != target:  # Another number alone might miss the limit.
                others = []
            if (len(found.sites), len(found.closed)) == (len(shown.sites), len(shown.closed)):
                # A search under a looser rule may come nearer to the one that was asked for.
                shown = min(shown, _judged_by(asked.settings, found), key=_breach_order)
            return not_met(shown, remedies, *others, *remarks)
    return not_met(shown, [], *remarks)


def refusal_of_fewest(asked: Request, target: Target, nearest: Design) -> InputError:
    """The error for a radius that no number of sites was found to meet within the rules."""
    brief, adviser = asked.brief, Adviser(asked, target, nearest)
    if len(nearest.sites) == brief.most_sites and not nearest.breaches:
        facts = {"most": brief.most_sites, "works": nearest.radius, "unit": nearest.unit or ""}
        remedy = {target.keyword: rounded_up(nearest.radius)}
        message = Note(DesignNote.TOO_MANY_NEEDED, **facts)
        return InputError(message, target.keyword, remedy=remedy, nearest=nearest)
    looser = adviser.mildest(adviser.with_any_count)
    too_far = []
    if nearest.radius > target.radius:
        facts = {"radius": nearest.radius, "limit": target.radius, "unit": nearest.unit or ""}
        too_far.append(Note(DesignNote.LIMIT_BROKEN, **facts))
    return not_met(nearest, looser[0] if looser else [], missed=too_far)
