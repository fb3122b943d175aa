"""From a request to its answer. A design that breaks a rule is returned only if it was stopped."""

import math
import time
from dataclasses import replace

from minimax.methods.workers import Stopped
from minimax.model.design import Design
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import AirNote, DesignNote
from minimax.solve.advice import refusal_of_count, refusal_of_fewest
from minimax.solve.apart import moved_apart
from minimax.solve.by_readings import (
    after_closures,
    as_answer_to,
    closes_by_readings,
    without_new_sites,
)
from minimax.solve.driver import is_legal, run, with_stations_of
from minimax.solve.fewest import Target, fewest
from minimax.solve.next_aim import with_next_aim
from minimax.solve.phases import in_phases
from minimax.solve.refusals import refuse_numbers
from minimax.solve.request import Request

#: The share of a search for the demand that goes on a first design within the rules. Tuned.
OPENING = 0.2
#: With more demand points, measuring the start again costs more than it could gain. Tuned.
MOST_COMPARED = 100_000


def solve(request: Request) -> Design:
    """The best n sites for the request's objective, or the fewest that meet its radius."""
    refuse_numbers(request)
    for rule in request.rules:
        rule.refuse_if_hopeless()
    design = _closing_by_readings(request) if closes_by_readings(request) else None
    if design is None:
        design = with_next_aim(request, _for_goal(request))
        settings = request.settings
        if settings.close and request.brief.readings and settings.close_by != "goal":
            design = replace(design, notes=(*design.notes, Note(AirNote.CLOSED_BY_GOAL)))
    return in_phases(request, moved_apart(design))


def _closing_by_readings(request: Request) -> Design | None:
    """None if it is stopped early, or if the rules let only stations with no readings close."""
    began, worst_case = time.perf_counter(), replace(request.for_worst_case(), start=None)
    try:
        rest = after_closures(
            request, lambda: _within_rules(request, [worst_case.rough(), worst_case])
        )
    except Stopped:
        return None
    if rest is None:
        return None
    choosing = time.perf_counter() - began
    if rest.settings.n or rest.settings.radius:
        design = with_next_aim(rest, _for_goal(rest))
    else:
        design = without_new_sites(rest)
    return replace(as_answer_to(request, design), seconds=choosing + design.seconds)


def _for_goal(request: Request) -> Design:
    settings = request.settings
    if not settings.objective.is_radius:
        if settings.radius:
            return _fewest_for_demand(request, settings.radius)
        return _best_for_demand(request)
    if settings.radius:
        return _fewest_within_rules(request, Target(settings.radius))
    shortest = request.for_worst_case()
    return _within_rules(request, [shortest, shortest.rough()])


def _fewest_within_rules(request: Request, target: Target) -> Design:
    design = fewest(target, request)
    if design.stopped or target.met_by(design):
        return design
    try:
        raise refusal_of_fewest(request, target, design)
    except Stopped:
        return replace(design, stopped=True)


def _within_rules(asked: Request, attempts: list[Request]) -> Design:
    """The first design of some attempts at a short radius that keeps the rules `asked` for.

    The attempts include a rough one and a full one, so what an error advises will work.
    """
    target = Target(asked.settings.max_radius or math.inf)
    tried: list[Design] = []
    for attempt in {each.settings: each for each in attempts}.values():
        design = run(attempt)
        design = replace(design, seconds=design.seconds + sum(miss.seconds for miss in tried))
        if design.stopped or target.met_by(design):
            return design
        tried.append(design)
    try:
        raise refusal_of_count(asked, tried)
    except Stopped:
        return replace(min(tried, key=target.miss), stopped=True)


def _sound_start(request: Request) -> Design | None:
    """The request's start, if it keeps every rule and so can be fallen back on."""
    start, settings = request.start, request.settings
    if start is None or not is_legal(start):
        return None
    # Its closures must be chosen before it can be judged.
    if len(start.brief.closed) != len(request.brief.closed) + settings.close:
        return None
    return None if replace(start, settings=settings).breaches else start


def _best_for_demand(request: Request) -> Design:
    """Under rules, the search starts from a design of a short radius that keeps them."""
    settings, sound = request.settings, _sound_start(request)
    if sound is None and request.rules:
        opening = request.for_worst_case().part(0, OPENING)
        sound = _within_rules(request, [opening.rough(), opening])
        if sound.stopped:
            return replace(sound, settings=settings, optimal=None).rechecked()
        request = replace(request.part(OPENING, 1), start=sound)
        if settings.time_limit:
            left = max(settings.time_limit - sound.seconds, settings.time_limit / 2)
            request = request.with_options(time_limit=left)
    found = replace(run(request), settings=settings)
    # The search judges by merged demand on a sphere, and the objective by the true measure.
    objective = settings.objective
    demand = objective.demand(request.brief)
    if sound and (found.breaches or (demand and len(demand.people) <= MOST_COMPARED)):
        return min(found, with_stations_of(sound, found), key=objective.rank)
    return found


def _fewest_for_demand(request: Request, radius: float) -> Design:
    """The fewest sites for the radius, which then serve the demand as well as that allows."""
    settings = request.settings
    limit = min(radius, settings.max_radius or radius)
    target = Target(limit, "radius" if limit == radius else "max_radius")
    least = _fewest_within_rules(request.for_worst_case(), target)
    if least.stopped or not (len(least.sites) or settings.close):
        return least
    limited = request.for_count(len(least.sites)).with_options(max_radius=limit)
    found = _best_for_demand(replace(limited, start=least))
    said = of_kind(least.notes, DesignNote.FEWEST, DesignNote.EXISTING_ARE_ENOUGH)
    return replace(found, notes=(*found.notes, *said))
