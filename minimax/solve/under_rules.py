"""One search for people, zones or closures, and the shortest worst case that the rules allow."""

from dataclasses import replace

import numpy as np

from minimax.methods.search.constrained.method import search_under_rules
from minimax.methods.workers import Workers
from minimax.model.design import Design, measured
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.points import Points, Population
from minimax.model.settings import Settings
from minimax.solve.driver import Observer, drive, joined, with_stations_of
from minimax.solve.request import Request
from minimax.solve.warmup import compile_for

#: Worst cases that differ by a smaller share tie.
TIE = 1e-9


def search(request: Request, settings: Settings, start: Design | None) -> Design:
    """One run for the goal in the `settings`. Its design may break a rule, and then says so."""
    brief, rng = request.brief, np.random.default_rng(settings.seed)
    compile_for(brief.space, ["siting"])
    given = None if start is None else (start.sites, start.brief.closed)
    with Workers(request.threads, request.stop, settings.time_limit) as workers:
        steps = search_under_rules(brief, settings, given, rng, workers)
        design = Observer(request, settings).follow(steps, workers)
    return design if start is None else joined(start, design)


def shortest(request: Request, settings: Settings) -> Design:
    """The shortest worst case that one run finds. It may break a zone's rule, and then says so."""
    if request.brief.zones or settings.close:
        return search(request, settings, request.start)
    return drive(request, settings)


def with_ties_broken(request: Request, design: Design) -> Design:
    """Of the closures that give this worst case, those that people, or the area, miss least."""
    brief, settings = request.brief, design.settings
    if settings is None or not settings.close or design.stopped:
        return design
    whom = "people" if brief.population else "the area"
    if brief.population is None:
        points = brief.region.from_space(brief.space.sample(4000))
        brief = replace(brief, population=Population(points, np.ones(len(points))))
    if settings.n and brief.candidates is None:  # Free sites stay where they are.
        brief = replace(brief, candidates=Points(design.sites, ("",) * settings.n))
    limit = design.radius * (1 + TIE) + 1e-300
    settings = replace(settings, goal="mean", max_radius=limit, time_limit=None)
    found = search(replace(request, brief=brief, progress=None), settings, design)
    if found.breaches:
        return design
    best = measured(request.brief.closing(found.brief.closed), design.method, found.sites)
    notes = *design.notes, Note(Kind.TIES_BROKEN, whom=whom)
    notes = (*best.brief.notes, *(note for note in notes if note not in design.brief.notes))
    design = replace(design, seconds=found.seconds, stopped=found.stopped, notes=notes)
    return with_stations_of(best, design)
