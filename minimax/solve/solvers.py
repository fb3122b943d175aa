"""How each goal is pursued. A design that breaks a rule is returned only if it was stopped."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from minimax.model.design import Design
from minimax.model.goal import FewestSites, ForPeople, Goal, WorstCase
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import Kind
from minimax.solve.driver import is_legal, with_stations_of
from minimax.solve.fewest import fewest, narrow_down
from minimax.solve.refusals import (
    not_met,
    refuse_hopeless_zones,
    refuse_numbers,
    refuse_out_of_reach,
)
from minimax.solve.request import Request
from minimax.solve.under_rules import search, shortest, with_ties_broken

#: The share of a search for people that goes on a first design within the rules.
OPENING = 0.2
#: With more points of people than this, measuring the start again costs more than it could gain.
MOST_COMPARED = 100_000


def _within_rules(request: Request, n: int, limit: float | None, rough_first: bool) -> Design:
    """A design of a short worst case that keeps the zones' rules and the `limit`, or an error.

    Both the rough search and the full one are tried, so a number that an error advises will work.
    """
    rough = request.settings(n, effort="quick", time_limit=None)
    order = [rough, request.settings(n)]
    goal = FewestSites(limit or math.inf)
    tried: list[Design] = []
    for settings in dict.fromkeys(order if rough_first else order[::-1]):
        design = shortest(request, settings)
        design = replace(design, seconds=design.seconds + sum(miss.seconds for miss in tried))
        if design.stopped or goal.met_by(design):
            return design
        tried.append(design)
    nearest = min(tried, key=WorstCase(n).rank)
    if nearest.breaches:
        afresh = replace(request, start=None)
        enough = narrow_down(
            goal,
            request.brief,
            lambda k: shortest(afresh, afresh.settings(k, effort="quick", time_limit=None)),
            n,
        )
        if enough.stopped:
            return replace(nearest, stopped=True)
        raise not_met(nearest, Note(Kind.COUNT_WORKS, count=len(enough.sites)))
    limited = replace(nearest, settings=replace(rough, goal="mean", max_radius=limit))
    works = {"limit": "max_radius", "works": nearest.radius, "unit": nearest.unit or ""}
    raise not_met(limited, Note(Kind.LIMIT_WORKS, **works))


def _shortest_worst_case(goal: WorstCase, request: Request) -> Design:
    return with_ties_broken(request, _within_rules(request, goal.n, None, rough_first=False))


def _best_for_people(goal: ForPeople, request: Request) -> Design:
    settings, start = request.settings(goal.n), request.start
    if limit := settings.max_radius:
        refuse_out_of_reach(request.brief, limit, "max_radius")
    # A start must have its closures chosen before it can be judged, or fallen back on.
    closures = len(request.brief.closed) + settings.close
    if start and len(start.brief.closed) == closures and is_legal(start):
        sound = None if replace(start, settings=settings).breaches else start
    else:
        sound = None
    if sound is None and (limit or request.brief.zones):
        opening = request.for_worst_case().part(0, OPENING)
        start = sound = _within_rules(opening, goal.n, limit, rough_first=True)
        if start.stopped:
            return replace(start, settings=settings, optimal=None).rechecked()
        request = request.part(OPENING, 1)
        if seconds := settings.time_limit:
            settings = replace(settings, time_limit=max(seconds - start.seconds, seconds / 2))
    found = replace(search(request, settings, start), settings=request.settings(goal.n))
    # The search judges by merged people on a sphere; this is the true measure.
    people = request.brief.used_population
    if sound and (found.breaches or (people and len(people.people) <= MOST_COMPARED)):
        return min(found, with_stations_of(sound, found), key=goal.rank)
    return found


def _fewest_sites(goal: FewestSites, request: Request) -> Design:
    """With a goal about people, the fewest sites then serve them as well as the radius allows."""
    settings = request.settings(1)
    if not settings.for_people:
        return with_ties_broken(request, fewest(goal, request))
    limit = min(goal.radius, settings.max_radius or goal.radius)
    least = fewest(FewestSites(limit), request.for_worst_case())
    if least.stopped or not (len(least.sites) or settings.close):
        return least
    options = {**request.options, "max_radius": limit}
    found = _best_for_people(
        ForPeople.of(request.settings(len(least.sites))),
        replace(request, options=options, start=least),
    )
    said = of_kind(least.notes, Kind.FEWEST, Kind.EXISTING_ARE_ENOUGH)
    return replace(found, notes=(*found.notes, *said))


SOLVERS: dict[type[Goal], Callable[[Any, Request], Design]] = {
    WorstCase: _shortest_worst_case,
    FewestSites: _fewest_sites,
    ForPeople: _best_for_people,
}


def solve(request: Request) -> Design:
    goal = request.goal
    n = goal.n if isinstance(goal, WorstCase | ForPeople) else 1
    refuse_numbers(request.brief, request.settings(n))
    refuse_hopeless_zones(request.brief)
    return SOLVERS[type(goal)](goal, request)
