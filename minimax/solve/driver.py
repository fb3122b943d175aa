"""Drive a method once: relay its progress, stop it on request, and measure what it found."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from minimax.arrays import Floats
from minimax.methods.registry import (
    CONSTRAINED_SEARCH,
    METHODS,
    STAGES,
    Method,
    generator,
    title_of,
)
from minimax.methods.steps import Algorithm, Sequel, Step
from minimax.methods.workers import Stopped, Workers
from minimax.model.brief import Brief
from minimax.model.design import Design, Record, Snapshot, measured
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import AirNote, DesignNote, PeopleNote
from minimax.model.objectives import DemandObjective
from minimax.model.recording import joined_recording
from minimax.model.stations import Stations
from minimax.solve.identity import inheriting
from minimax.solve.recorder import Recorder, shown_particles
from minimax.solve.request import Request
from minimax.solve.warmup import compile_for

#: Seconds between snapshots: at least this, so many times what measuring one took, and this share
#: of the run so far. Tuned: measuring on the ellipsoid costs more than many steps do.
INTERVAL, REST_FACTOR, REST_SHARE = 0.05, 20, 1 / 200


def run(request: Request) -> Design:
    """One run for n sites, from the request's start if it has one.

    The design may break a rule, and then says so.
    """
    compile_for(request.brief.space, request.method.kernels)
    with Workers(request.threads, request.stop, request.settings.time_limit) as workers:
        steps = _steps(request, workers)
        design = Observer(request).follow(steps, workers)
    if request.start is None:
        return design
    return joined(request.start, _never_worse(request, request.start, design))


def _steps(request: Request, workers: Workers) -> Iterator[Step]:
    brief, settings, method, start = request.brief, request.settings, request.method, request.start
    rng = np.random.default_rng(settings.seed)
    if method.name == CONSTRAINED_SEARCH:
        given = None if start is None else (start.sites, start.brief.closed)
        return generator(method.algorithm)(brief, settings, request.rules, given, rng, workers)
    if start is None:
        algorithm: Algorithm = generator(method.algorithm)
        return algorithm(brief.space, settings, rng, workers)
    assert method.sequel is not None
    sequel: Sequel = generator(method.sequel)
    sites = brief.space.project(brief.region.to_space(start.sites))
    return sequel(brief.space, sites, settings, rng, workers)


class Observer:
    """Follows one run's steps. It records them, measures a few, and keeps the best for a Stop."""

    def __init__(self, request: Request) -> None:
        self.request, self.method = request, request.method
        self.began = time.perf_counter()
        self.history: list[Record] = []
        self.next_report = 0.0
        self.best: tuple[Step, Snapshot] | None = None
        self._closing = lru_cache(1)(request.brief.closing)
        self.recorder = Recorder(request.brief.region, self._existing)

    def _brief(self, step: Step) -> Brief:
        return self.request.brief if step.closed is None else self._closing(step.closed)

    def _existing(self, step: Step) -> Floats:
        return self._brief(step).used_existing.coordinates

    def _for_people(self, step: Step) -> float | None:
        objective = self.request.settings.objective
        if step.value is None or not isinstance(objective, DemandObjective):
            return None
        return objective.figure(step.value)

    def _particles(self, step: Step) -> Floats | None:
        """In the user's coordinates, if there are any and someone is following the run."""
        region, particles = self.request.brief.region, shown_particles(step)
        if not (len(particles) and self.request.progress):
            return None
        points = region.from_space(particles.reshape(-1, particles.shape[2]))
        return points.reshape(len(particles), -1, region.dimension)

    def report(self, step: Step) -> None:
        """Measure a step roughly, add it to the history, and pass it on as progress."""
        brief, began = self._brief(step), time.perf_counter()
        sites = brief.region.from_space(step.sites)
        radius, point, site, _ = brief.worst(sites, quick=True)
        others = self._existing(step), self._for_people(step), self._particles(step)
        now = time.perf_counter()
        seconds = now - self.began
        self.history.append(Record(step.stage, seconds, radius))
        self.next_report = now + max(INTERVAL, REST_FACTOR * (now - began), REST_SHARE * seconds)
        when = step.stage, step.step, step.fraction, seconds
        snapshot = Snapshot(*when, sites, radius, point, site, *others)
        if self.best is None or radius <= self.best[1].radius:
            self.best = step, snapshot
        if self.request.progress:
            self.request.progress(snapshot)

    def _about_goal(self) -> Notes:
        brief, settings = self.request.brief, self.request.settings
        objective, surface, level = settings.objective, brief.pollution, settings.hot_spots
        notes = []
        if isinstance(objective, DemandObjective) and objective.is_even(brief):
            whom = "the points to cover" if brief.cover else "the area"
            notes.append(Note(PeopleNote.SERVED_EVENLY, whom=whom))
        if surface and settings.weigh_by_pollution:
            notes.append(Note(AirNote.WEIGHED_BY_POLLUTION))
        if surface and level and level > surface.extremes[1]:
            facts = {"level": level, "peak": surface.extremes[1], "unit": surface.unit}
            notes.append(Note(AirNote.NO_HOT_SPOT, **facts))
        return tuple(notes)

    def _about_proof(self, step: Step) -> Notes:
        brief, objective = self.request.brief, self.request.settings.objective
        if step.optimal and not objective.is_radius:
            return (Note(DesignNote.PROVEN_FOR_GOAL, goal=objective.title),)
        if not len(step.sites):
            return (
                Note(DesignNote.CLOSURES_PROVEN if step.optimal else DesignNote.CLOSURES_UNPROVEN),
            )
        if brief.candidates:
            return (Note(DesignNote.PROVEN if step.optimal else DesignNote.UNPROVEN),)
        if step.optimal and brief.cover:
            return (Note(DesignNote.PROVEN_ANYWHERE),)
        return ()

    def measure(self, method: Method, step: Step, stopped: bool = False) -> Design:
        """A step as a finished design."""
        brief, seconds = self._brief(step), time.perf_counter() - self.began
        sites = self.request.brief.place(step.sites)
        notes = *step.notes, *self._about_goal(), *(() if stopped else self._about_proof(step))
        optimal: bool | None = step.optimal or None
        if brief.listed is not None or not len(sites):  # A choice is said to be proven or not.
            optimal = bool(step.optimal)
        stations = self.request.brief.new_stations_at(sites)
        design = measured(brief, method.name, stations, notes, quick=stopped)
        stages = {stage: radius for stage, _, radius in self.history if not STAGES[stage].opening}
        if step.stage in stages:
            stages[step.stage] = design.radius
        return replace(
            design,
            title=title_of(method, stages),
            seconds=seconds,
            stopped=stopped,
            optimal=optimal,
            stages=stages,
            history=tuple(self.history),
            settings=self.request.settings,
        ).rechecked()

    def follow(self, steps: Iterator[Step], workers: Workers) -> Design:
        """The design of the last step or, if the run is stopped, of the best one."""
        method, last, stopped = self.method, next(steps), True
        # Once a stage trades radius away: the design before that, and its last sound step.
        before, traded = None, None
        self.report(last)
        self.recorder.add(last)
        with suppress(Stopped):
            workers.check()
            for step in steps:
                stage, new_stage = STAGES[step.stage], step.stage != last.stage
                if new_stage and not STAGES[last.stage].opening:
                    self.report(last)
                if new_stage and stage.trades_radius and method.refines:
                    before = self.measure(METHODS[method.refines], last)
                if new_stage or time.perf_counter() >= self.next_report:
                    self.report(step)
                if stage.trades_radius and not step.provisional:
                    traded = step
                self.recorder.add(step)
                last = step
                workers.check()
            stopped = False
        self.report(last)
        if stopped and self.best:
            last = traded or self.best[0]
        design = replace(self.measure(method, last, stopped), recording=self.recorder.finish())
        if before is None:
            return design
        return replace(design, before=before, stages=design.stages | before.stages)


def is_legal(design: Design) -> bool:
    """Whether its new sites are where its brief allows them."""
    placed = design.region.to_space(design.sites)
    return not len(placed) or np.allclose(design.brief.space.project(placed), placed, 0, 1e-12)


def _never_worse(request: Request, start: Design, design: Design) -> Design:
    if request.method.name == CONSTRAINED_SEARCH:  # Its solver compares them, by the objective.
        return design
    if request.method.refines:
        return replace(design, before=start)
    if is_legal(start) and start.exact >= design.exact and design.radius >= start.radius:
        # Nudging sites off the boundary can cost a millionth where the search gained nothing.
        return with_stations_of(start, design)
    return design


def with_stations_of(other: Design, design: Design) -> Design:
    """A run's design, with the stations of another in place of its own."""
    kept = "new_stations", "radius", "exact", "farthest_point", "nearest_site"
    stages = dict.fromkeys(design.stages, other.radius)
    changes = {name: getattr(other, name) for name in kept}
    brief = design.brief.closing(other.brief.closed)
    return replace(design, brief=brief, stages=stages, **changes).rechecked()


def with_other_stations(design: Design, brief: Brief, stations: Stations) -> Design:
    """A run's design after a later step, which may have moved stations or closed other ones."""
    radius, point, site, exact = brief.worst(stations.coordinates, quick=design.stopped)
    own_notes = [note for note in design.notes if note not in design.brief.notes]
    recording = design.recording
    if recording:
        last, region = recording[-1], design.region
        sites = region.to_chart(region.to_space(stations.coordinates)).astype(np.float32)
        end = last._replace(step=last.step + 1, sites=sites, particles=last.particles[:0])
        recording = *recording, end._replace(existing=brief.used_existing.coordinates, value=None)
    return replace(
        design,
        brief=brief,
        new_stations=stations,
        radius=radius,
        exact=exact,
        farthest_point=point,
        nearest_site=site,
        notes=(*brief.notes, *own_notes),
        stages=design.stages | dict.fromkeys(list(design.stages)[-1:], radius),
        recording=recording,
    ).rechecked()


def joined(start: Design, design: Design) -> Design:
    """Put the starting design's history before this one's, and give its stations their names."""
    later = (record._replace(seconds=start.seconds + record.seconds) for record in design.history)
    stages = start.stages | design.stages
    earlier = start.recording if start.region is design.region else ()
    return replace(
        inheriting(start, design),
        title=title_of(METHODS[design.method], stages),
        seconds=start.seconds + design.seconds,
        stages=stages,
        history=(*start.history, *later),
        recording=joined_recording(earlier, design.recording),
        proof=start.proof if design.settings and not design.settings.close else None,
    )
