"""Hold what a goal has won, and let the stations that it cannot use serve the next aim.

After a goal about people comes the worst case. After the worst case come the people, and then the
area. Many choices of stations to close give the same radius, and the next aim picks among them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from minimax.methods.registry import CONSTRAINED_SEARCH, DEFAULT_METHOD
from minimax.model.brief import Brief
from minimax.model.design import Design, measured
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import DesignNote
from minimax.model.objectives import Cost, DemandObjective, PMedian
from minimax.model.points import Points, Population
from minimax.model.rules import KeepServed
from minimax.model.settings import Settings
from minimax.model.stations import Stations
from minimax.solve.apart import shares_a_place
from minimax.solve.driver import run, with_other_stations
from minimax.solve.identity import inheriting
from minimax.solve.request import Request
from minimax.solve.spare import (
    critical_for_radius,
    has_spare_for_radius,
    longest_tie,
    negligible,
    spare_for_demand,
)


def with_next_aim(request: Request, design: Design) -> Design:
    """The design with its spare stations put to use. It is as good for its own goal as it was."""
    settings = design.settings
    if settings is None or design.stopped or design.region.outline is None:
        return design
    if not settings.polish or design.method not in (DEFAULT_METHOD, CONSTRAINED_SEARCH):
        return design  # The paper's methods and their rivals stay as they are described.
    own = settings.replace(time_limit=None, phases=None, max_radius=None)
    request = replace(request, settings=own, start=None, progress=None)
    objective = settings.objective
    if isinstance(objective, DemandObjective):
        return _after_demand(request, design, objective)
    return _after_radius(request, design)


def _searched(request: Request, design: Design, free: Sequence[int]) -> Design:
    """The design after a search that moves only the `free` rows of its new stations.

    The request has the brief and the settings for the whole design. If the search breaks one of its
    rules, nothing changes.
    """
    held = np.delete(design.sites, free, axis=0)
    brief = request.brief.holding(held)
    closed = brief.closing(design.brief.closed)
    start = measured(closed, design.method, Stations.at(design.sites[list(free)]))
    found = run(replace(request.for_count(len(free)), brief=brief, start=start))
    design = replace(design, seconds=design.seconds + found.seconds, stopped=found.stopped)
    if found.breaches:
        return design
    sites = design.sites.copy()
    sites[list(free)] = found.sites
    whole = design.brief.closing(found.brief.closed)
    return with_other_stations(design, whole, whole.new_stations_at(sites))


def _noting(design: Design, earlier: Design, note: Note) -> Design:
    """The design with the names of the earlier one's stations, and with a note."""
    design = inheriting(earlier, design)
    return replace(design, notes=(*without_kind(design.notes, note.kind), note))


def _after_demand(request: Request, design: Design, objective: DemandObjective) -> Design:
    brief, count = design.brief, len(design.sites)
    demand = objective.demand(brief)
    value = partial(objective.value_for, demand=demand)
    spare = spare_for_demand(design, objective, demand)
    # A station that has its people within a threshold may also move without losing one.
    cost, threshold = objective.kernel_parameters
    may_slide = cost is Cost.UNCOVERED and brief.listed is None and count > 0
    if not spare and not (may_slide and value(design) == 0):
        return design
    request = replace(request.for_worst_case().with_options(close=0), brief=brief)
    found = design
    if spare:
        found = _searched(request.rough() if may_slide else request, design, spare)
    if may_slide and not found.stopped:
        served = (design.nearest_to(demand)[0] <= threshold) & (demand.people > 0)
        if served.any():
            rule = KeepServed.round(brief, demand.coordinates[served], threshold)
            request = replace(request, own_rules=(rule,))
        slid = _searched(request, found, range(count))
        if value(slid) <= value(found) and slid.radius <= found.radius:
            found = slid
    no_loss = 2 * negligible(objective, brief.region)
    if found.breaches or value(found) > value(design) + no_loss:
        return replace(design, seconds=found.seconds, stopped=found.stopped)
    return _noting(found, design, Note(DesignNote.SPARE_STATIONS, aim="the worst case"))


def _after_radius(request: Request, design: Design) -> Design:
    found, brief = design, design.brief
    whom = "people" if brief.population else "the area"
    if request.settings.close:
        tied = _among_tied_closures(request, design)
        found = design = _noting(tied, design, Note(DesignNote.TIES_BROKEN, whom=whom))
    if design.stopped or not len(design.sites):
        return design
    if not (shares_a_place(design) or has_spare_for_radius(design)):
        return design
    request = replace(request.rough().with_options(close=0), brief=design.brief)
    free = list(range(len(design.sites)))
    if brief.listed is None:
        free = np.flatnonzero(~critical_for_radius(design)).tolist()
    for demand in filter(None, [brief.used_population, brief.area_demand]):
        if not free or found.stopped:
            break
        found = _searched(_for_mean(request, found, demand, free, longest_tie(design)), found, free)
        spare = spare_for_demand(found, PMedian(Settings()), demand)
        free = sorted(set(free) & set(spare))
    if found.breaches or found.radius > longest_tie(design):
        return replace(design, seconds=found.seconds, stopped=found.stopped)
    return _noting(found, design, Note(DesignNote.SPARE_STATIONS, aim=whom))


def _serving(brief: Brief, demand: Population) -> Brief:
    return brief if demand is brief.used_population else replace(brief, population=demand)


def _for_mean(
    request: Request, design: Design, demand: Population, free: Sequence[int], limit: float
) -> Request:
    """The request for the least mean distance with which the `free` rows keep a limit."""
    held = design.brief.network(np.delete(design.sites, free, axis=0))
    is_kept_anyway = len(held) and design.brief.worst_of(held).radius <= limit
    request = request.with_options(goal=PMedian.name, max_radius=None if is_kept_anyway else limit)
    return replace(request, brief=_serving(request.brief, demand))


def _among_tied_closures(request: Request, design: Design) -> Design:
    """Of the closures that give this worst case, those that people, or the area, miss least."""
    brief, count = request.brief, len(design.sites)
    brief = _serving(brief, brief.used_population or brief.area_demand)
    if count and brief.candidates is None:  # Free sites stay where they are.
        brief = replace(brief, candidates=Points(design.sites, ("",) * count))
        if brief.most_sites < count:  # One of them is at another station's place.
            return design
    request = request.with_options(goal=PMedian.name, max_radius=longest_tie(design))
    return _searched(replace(request, brief=brief), design, range(count))
