"""Many choices of stations to close give the same radius. This picks among them."""

from dataclasses import replace

import numpy as np

from minimax.model.design import Design, measured
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.objectives import PMedian
from minimax.model.points import Points, Population
from minimax.solve.driver import run, with_stations_of
from minimax.solve.request import Request

#: Radii that differ by a smaller share tie. Chosen.
TIE = 1e-9
#: The points that stand for the area where there are no people. Chosen.
AREA_POINTS = 4000


def with_ties_broken(request: Request, design: Design) -> Design:
    """Of the closures that give this worst case, those that people, or the area, miss least."""
    brief, settings = request.brief, design.settings
    if settings is None or not settings.close or design.stopped:
        return design
    whom = "people" if brief.population else "the area"
    if brief.population is None:
        points = brief.region.from_space(brief.space.sample(AREA_POINTS))
        brief = replace(brief, population=Population(points, np.ones(len(points))))
    if settings.n and brief.candidates is None:  # Free sites stay where they are.
        brief = replace(brief, candidates=Points(design.sites, ("",) * settings.n))
    limit = design.radius * (1 + TIE) + 1e-300
    settings = settings.replace(goal=PMedian.name, max_radius=limit, time_limit=None)
    found = run(replace(request, brief=brief, settings=settings, start=design, progress=None))
    if found.breaches:
        return design
    best = measured(request.brief.closing(found.brief.closed), design.method, found.new_stations)
    own_notes = [note for note in design.notes if note not in design.brief.notes]
    notes = *best.brief.notes, *own_notes, Note(Kind.TIES_BROKEN, whom=whom)
    design = replace(design, seconds=found.seconds, stopped=found.stopped, notes=notes)
    return with_stations_of(best, design)
