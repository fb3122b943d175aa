"""How many stations bring every point within a given distance?"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.goal import FewestSites
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.solve.refusals import not_met, refuse_out_of_reach
from minimax.solve.request import Request
from minimax.solve.under_rules import shortest

#: A miss by a smaller share than this earns another attempt, twice at most.
NEAR = 0.01


def fewest(goal: FewestSites, request: Request) -> Design:
    """The design with the fewest sites that is found to meet the goal."""
    began, today = time.perf_counter(), today_of(request.brief)
    if request.options["close"]:
        staying = len(request.brief.closable) - request.options["close"]
        today = shortest(request, request.settings(0)) if staying else None
    if today and goal.met_by(today):
        return replace(today, notes=(*today.notes, Note(Kind.EXISTING_ARE_ENOUGH)))
    refuse_out_of_reach(request.brief, goal.radius, "radius")
    # At quick effort, a rough attempt and the first full one are the same run.
    run = cache(partial(shortest, request))

    def rough(n: int) -> Design:
        return run(request.settings(n, effort="quick", time_limit=None))

    def full(n: int, attempt: int) -> Design:
        return run(request.settings(n, seed=(request.options["seed"] + attempt) % 2**32))

    design = narrow_down(goal, request.brief, rough)
    if not design.stopped:
        design = _try_fewer(goal, design, full)
    noun = "new station" if len(design.existing) else "station"
    target = {"target": goal.radius, "unit": design.unit or ""}
    note = (
        Note(Kind.FEWEST, count=len(design.sites), noun=noun, **target)
        if goal.met_by(design)
        else Note(Kind.STOPPED_SHORT, **target)
    )
    return replace(design, notes=(*design.notes, note), seconds=time.perf_counter() - began)


def narrow_down(
    goal: FewestSites, brief: Brief, rough: Callable[[int], Design], too_few: int = 0
) -> Design:
    """The fewest sites with which a rough search meets the goal. More than `too_few` are tried."""
    p, fixed, most = brief.space.dimension, len(brief.used_existing.coordinates), brief.most_sites
    # Between `too_few` and `enough`, the radius goes about as n^(−1/p).
    n, enough = too_few + 1 + fixed // 4, None
    while enough is None or len(enough.sites) > too_few + 1:
        design = rough(min(n, most))
        n = len(design.sites)
        if design.stopped:
            return replace(enough or design, stopped=True)
        if goal.met_by(design):
            enough = design
        elif n == most and design.breaches:
            raise not_met(design, Note(Kind.FEWER_CLOSURES))
        elif n == most:
            facts = {"most": most, "works": design.radius, "unit": design.unit or ""}
            raise InputError(Note(Kind.TOO_MANY_NEEDED, **facts), "radius")
        else:
            too_few = n
        growth = min(design.radius / goal.radius, 1e3) ** p
        guess = round(min((n + fixed / 2) * growth - fixed / 2, 10 * n))
        if brief.zones and guess <= too_few:  # The zones decide, and the radius is no guide.
            guess = (too_few + len(enough.sites)) // 2 if enough else 2 * n
        n = max(too_few + 1, min(guess, len(enough.sites) - 1 if enough else most))
    return enough


def _try_fewer(goal: FewestSites, rough: Design, full: Callable[[int, int], Design]) -> Design:
    """A full search may succeed where a rough one failed. If not, it improves the rough design."""
    best = latest = rough
    for n in range(len(rough.sites) - 1, 0, -1):
        for attempt in range(3):
            latest = full(n, attempt)
            near_miss = goal.radius < latest.radius < goal.radius * (1 + NEAR)
            if latest.stopped or latest.optimal or not near_miss:
                break
        if latest.stopped or not goal.met_by(latest):
            break
        best = latest
    if best is rough and not latest.stopped:
        latest = full(len(rough.sites), 0)
        best = min(rough, latest, key=goal.rank)
    return replace(best, stopped=latest.stopped)
