"""Which stations to build first.

The finished network is the ordinary design. Each phase is the best choice for the goal among the
sites that remain, given the phases before. Optimising all phases together would shorten the early
ones, and leave the finished network 14 to 18 % longer for good.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from minimax.arrays import Ints
from minimax.geo.quadtree import merged
from minimax.methods.covering.p_centre import choose_among
from minimax.methods.workers import Stopped, Workers
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.objectives import DemandObjective
from minimax.model.options import Part
from minimax.model.points import Points, Population
from minimax.model.settings import Settings
from minimax.solve.driver import run
from minimax.solve.request import Request
from minimax.solve.warmup import compile_for
from minimax.spaces.space import distinct

#: More demand points than this are merged for the choice of a phase. Tuned.
MOST_DEMAND = 2000
#: The options of a question that are about the finished network, and that no phase need meet.
_FOR_THE_WHOLE = {"n", "radius", "max_radius", "close", "min_spacing", "phases", "hot_spots"}


def in_phases(request: Request, design: Design) -> Design:
    """The design with the phase of each new station, for the request's goal and phases."""
    began, sizes, count = time.perf_counter(), request.settings.phases, len(design.sites)
    phase = np.zeros(count, np.int64)
    if sizes:
        phase = _phase_of_each(request, design, sizes)
    stations = replace(design.new_stations, phases=tuple(phase.tolist()))
    design = replace(design, new_stations=stations)
    if not sizes:
        return design
    if request.start is None and design.before is None:  # Then the numbers go by phase.
        design = design.reordered(np.argsort(phase, kind="stable"))
    return replace(
        design,
        settings=design.settings and design.settings.replace(n=count, phases=sizes),
        seconds=design.seconds + time.perf_counter() - began,
        stopped=design.stopped or bool(request.stop and request.stop.is_set()),
    ).rechecked()


def _phase_of_each(request: Request, design: Design, sizes: Sequence[int]) -> Ints:
    question = request.settings.changed(Part.QUESTION)
    goal = {name: value for name, value in question.items() if name not in _FOR_THE_WHOLE}
    settings = Settings(**goal, effort="quick", seed=request.settings.seed)
    brief = _without_rules(design.brief, settings)
    phase = np.full(len(design.sites), len(sizes))
    for number, size in enumerate(sizes[:-1], 1):
        left = np.flatnonzero(phase == len(sizes))
        built = brief.holding(design.sites[phase < number])
        search = Request(built, settings, threads=request.threads, stop=request.stop)
        phase[left[_best_among(search, design.sites[left], size)]] = number
    return phase


def _without_rules(brief: Brief, settings: Settings) -> Brief:
    """The brief with no say in where stations go, and with few enough points of demand."""
    objective, region = settings.objective, brief.region
    people = None
    if isinstance(objective, DemandObjective):
        demand = objective.demand(brief)
        points, weights = demand.coordinates[demand.people > 0], demand.people[demand.people > 0]
        if len(points) > MOST_DEMAND:
            cells, weights = merged(region.to_map(points), weights, MOST_DEMAND)
            points = region.from_space(
                region.space.project(region.to_space(region.from_map(cells)))
            )
        people = Population(points, weights)
    return replace(
        brief, excluded=(), candidates=None, zones=None, population=people, pollution=None
    )


def _best_among(request: Request, sites: np.ndarray, size: int) -> list[int]:
    """The rows of the best few of some sites."""
    if request.brief.region.outline is None:
        return _best_runs(request, sites, size)
    names = tuple(map(str, range(len(sites))))
    # One that was put outside the region by hand can be no candidate, and so comes last.
    usable = request.brief.region.holds(sites)
    if usable.sum() > size:
        brief = replace(request.brief, candidates=Points(sites, names))
        if brief.most_sites > size:
            found = run(replace(request.for_count(size), brief=brief))
            return list(map(int, found.new_stations.names))
    return np.argsort(~usable, kind="stable")[:size].tolist()


def _best_runs(request: Request, sites: np.ndarray, size: int) -> list[int]:
    """The same where there is no map, and so no goal but the radius."""
    space, settings = request.brief.space, request.settings
    placed, rng = request.brief.region.to_space(sites), np.random.default_rng(settings.seed)
    compile_for(space, ["cover"])
    best = placed[:size]
    with Workers(request.threads, request.stop) as workers, suppress(Stopped):
        for step in choose_among(placed, space, best, settings, rng, workers):
            best = step.sites
            workers.check()
    return distinct(placed, best).tolist()
