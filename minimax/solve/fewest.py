"""The location set covering problem: how few stations bring every point within a distance?"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.rules import MoreStations, refuse_out_of_reach
from minimax.model.settings import MOST_SEED, Settings
from minimax.solve.driver import run
from minimax.solve.refusals import refuse_without_candidates
from minimax.solve.request import Request

#: A miss by a smaller share than this earns another seed, up to so many in all. Tuned.
NEAR_MISS, ATTEMPTS = 0.01, 3
#: For the first guess, so many existing stations call for one more new one. Later, each counts as
#: this much of a new one. Tuned.
EXISTING_A_GUESS, EXISTING_WORTH = 4, 0.5
#: A guess is at most so many times the last. The ratio of radii is capped to stay finite. Chosen.
MOST_GROWTH, MOST_RATIO = 10, 1e3
#: More sites are of no use if so many times as many leave over this share of the miss. Chosen.
HOPELESS_GROWTH, HOPELESS_SHARE = 8, 0.99


@dataclass(frozen=True)
class Target:
    """A `radius` to be met, with every rule kept."""

    radius: float
    #: The option that asks for it.
    keyword: str = "radius"

    def met_by(self, design: Design) -> bool:
        return design.radius <= self.radius and not design.breaches

    def miss(self, design: Design) -> float:
        """The longest distance by which a design misses the radius or a rule."""
        return max(design.radius - self.radius, design.miss)

    def rank(self, design: Design) -> tuple[float, ...]:
        """A key by which the better design sorts first."""
        return len(design.sites) if self.met_by(design) else math.inf, design.radius


def has_too_many(design: Design) -> bool:
    """Whether it breaks a rule that more stations would only make harder to keep."""
    return any(rule.more_stations is MoreStations.HURT for rule in design.broken_rules)


def _without_new_sites(request: Request) -> Design | None:
    """The existing stations after any closures, if they keep the request's rules."""
    brief, settings = request.brief, request.settings
    if settings.close:
        return run(request.for_count(0)) if len(brief.closable) > settings.close else None
    today = today_of(brief)
    return None if today is None or replace(today, settings=settings).breaches else today


def fewest(target: Target, request: Request) -> Design:
    """The design with the fewest sites that is found to meet the target, or else the nearest."""
    began, brief, settings = time.perf_counter(), request.brief, request.settings
    today = _without_new_sites(request)
    if today and target.met_by(today):
        return replace(today, notes=(*today.notes, Note(DesignNote.EXISTING_ARE_ENOUGH)))
    refuse_without_candidates(brief)
    refuse_out_of_reach(brief, target.radius, target.keyword)

    @cache  # At quick effort, a rough attempt and the first full one are the same run.
    def run_with(own: Settings) -> Design:
        return run(replace(request, settings=own))

    def rough(n: int) -> Design:
        return run_with(request.for_count(n).rough().settings)

    def full(n: int, attempt: int) -> Design:
        seed = (settings.seed + attempt) % (MOST_SEED + 1)
        return run_with(request.for_count(n).with_options(seed=seed).settings)

    design = narrow_down(target, brief, rough)
    if not design.stopped:
        if not target.met_by(design):
            return design
        design = _try_fewer(target, design, full)
    facts = {"target": target.radius, "unit": design.unit or ""}
    if target.met_by(design):
        noun = "new station" if len(design.existing) else "station"
        note = Note(DesignNote.FEWEST, count=len(design.sites), noun=noun, **facts)
    else:
        note = Note(DesignNote.STOPPED_SHORT, **facts)
    return replace(design, notes=(*design.notes, note), seconds=time.perf_counter() - began)


def _guess(target: Target, design: Design) -> int:
    """How many sites should just meet the target, since the radius goes about as n^(−1/p)."""
    n, worth = len(design.sites), EXISTING_WORTH * len(design.existing)
    growth = min(design.radius / target.radius, MOST_RATIO) ** design.brief.space.dimension
    return round(min((n + worth) * growth - worth, MOST_GROWTH * n))


def narrow_down(
    target: Target, brief: Brief, rough: Callable[[int], Design], too_few: int = 0
) -> Design:
    """The fewest sites, over `too_few`, with which a rough search meets the target.

    If no number does, it is the design that came nearest.
    """
    most = brief.most_sites
    n = too_few + 1 + len(brief.used_existing.coordinates) // EXISTING_A_GUESS
    enough: Design | None = None
    crowded: Design | None = None
    misses: list[Design] = []
    while True:
        design = rough(min(n, most))
        n = len(design.sites)
        if design.stopped:
            return replace(enough or design, stopped=True)
        if target.met_by(design):
            enough, most = design, n - 1
        elif has_too_many(design) and enough is None:
            crowded, most = design, n - 1
        else:
            too_few = n
        misses.append(design)
        if too_few >= most or (enough is None and _is_hopeless(target, misses)):
            break
        guess = _guess(target, design)
        if design is crowded or (design.rules and guess <= too_few):
            # The rules decide, and the radius is no guide.
            guess = (too_few + most + 1) // 2 if enough or crowded else 2 * n
        n = max(too_few + 1, min(guess, most))
    return enough or min(reversed(misses), key=target.miss)


def _is_hopeless(target: Target, misses: list[Design]) -> bool:
    """Whether closures leave a gap that no new site may fill, which only trying can show."""
    last = misses[-1]
    if not (last.settings and last.settings.close and last.brief.excluded):
        return False

    def total(design: Design) -> float:
        broken = sum(rule.miss(design) for rule in design.broken_rules)
        return broken + max(design.radius - target.radius, 0)

    far_fewer = (each for each in misses if HOPELESS_GROWTH * len(each.sites) <= len(last.sites))
    return any(total(last) > HOPELESS_SHARE * total(each) for each in far_fewer)


def narrow_below(target: Target, rough: Callable[[int], Design], too_many: int) -> Design | None:
    """The most sites under `too_many` with which a rough search meets the target, by bisection."""
    too_few, best = 0, None
    while too_many - too_few > 1:
        design = rough((too_few + too_many) // 2)
        if design.stopped:
            return design
        if has_too_many(design):
            too_many = len(design.sites)
        else:
            too_few = len(design.sites)
        if target.met_by(design):
            best = design
    return best


def _try_fewer(target: Target, rough: Design, full: Callable[[int, int], Design]) -> Design:
    """A full search may succeed where a rough one failed. If not, it improves the rough design."""
    best = latest = rough
    for n in range(len(rough.sites) - 1, 0, -1):
        for attempt in range(ATTEMPTS):
            latest = full(n, attempt)
            near_miss = target.radius < latest.radius < target.radius * (1 + NEAR_MISS)
            if latest.stopped or latest.optimal or not near_miss:
                break
        if latest.stopped or not target.met_by(latest):
            break
        best = latest
    if best is rough and not latest.stopped:
        latest = full(len(rough.sites), 0)
        best = min(rough, latest, key=target.rank)
    return replace(best, stopped=latest.stopped)
