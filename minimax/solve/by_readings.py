"""Close the stations that the rest can best stand in for, under the rules and the limit."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.methods.closing import Closed, ClosingSearch
from minimax.methods.registry import CONSTRAINED_SEARCH, METHODS, title_of
from minimax.methods.workers import Stopped, Workers
from minimax.model.air.checks import cautions, column_means
from minimax.model.air.closure_errors import ClosureErrors
from minimax.model.brief import Brief
from minimax.model.design import Design, measured
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import PROOF_KINDS, AirNote, DesignNote
from minimax.solve.driver import run
from minimax.solve.fewest import Target
from minimax.solve.identity import inheriting
from minimax.solve.request import Request

#: Of more stations, only those that are best estimated alone are considered: this many, or so many
#: for each closure. Chosen, to bound the memory.
SHORTLIST, SHORTLIST_EACH = 150, 2
#: The most sets for which new sites are sought afresh, to see whether the rules can be kept. Tuned.
MOST_SEARCHES = 8


def judged_rows(brief: Brief) -> Ints:
    """The rows of the open stations that have enough readings for estimates."""
    return brief.existing_rows[brief.monitors.kriged[brief.existing_rows] >= 0]


def _closable_rows(brief: Brief) -> Ints:
    return np.intersect1d(judged_rows(brief), brief.existing_rows[brief.closable])


def closes_by_readings(request: Request) -> bool:
    """Whether the readings decide the closures. If they are asked to and cannot, it is an error."""
    brief, settings = request.brief, request.settings
    if not settings.close or settings.close_by == "goal":
        return False
    if brief.readings is None:
        if settings.close_by:
            missing = Note(
                DesignNote.NEEDS_OPTION, what="Closing by the readings", option="readings"
            )
            raise InputError(missing, "close_by", remedy={"close_by": "goal"})
        return False
    most = max(min(len(_closable_rows(brief)), len(judged_rows(brief)) - 1), 0)
    if settings.close > most and settings.close_by:
        facts = {"most": most, "close": settings.close, "option": "close_by"}
        message = Note(AirNote.CANNOT_CLOSE_BY_READINGS, **facts)
        raise InputError(message, "close_by", remedy={"close_by": "goal"})
    return settings.close <= most


class _Choice:
    """The search for one request. Its sets are of positions in `rows`, which may close."""

    def __init__(self, request: Request, workers: Workers) -> None:
        brief, settings = request.brief, request.settings
        kriging, kriged = brief.monitors.kriging, brief.monitors.kriged
        assert kriging is not None
        self.request, self.rows = request, _closable_rows(brief)
        most = max(SHORTLIST, SHORTLIST_EACH * settings.close)
        if len(self.rows) > most:
            alone = column_means(np.square(kriging.left_out.estimates - kriging.values))
            self.rows = self.rows[np.argsort(alone[kriged[self.rows]], kind="stable")[:most]]
        errors = ClosureErrors(kriging, np.sort(kriged[judged_rows(brief)]), kriged[self.rows])
        self.search = ClosingSearch(errors, settings.close, workers)
        self.target = Target(settings.max_radius or math.inf)
        #: New sites that keep the rules with each set, or None for one that is given up.
        self.sites: dict[Closed, Floats | None] = {}
        self._latest = np.empty((0, 2))
        self._searches = 0

    def brief_without(self, closed: Closed) -> Brief:
        brief = self.request.brief
        return brief.closing(brief.closed | set(self.rows[list(closed)].tolist()))

    def _keeps_rules(self, closed: Closed, sites: Floats) -> bool:
        brief = self.brief_without(closed)
        design = measured(brief, CONSTRAINED_SEARCH, brief.new_stations_at(sites))
        return self.target.met_by(replace(design, settings=self.request.settings))

    def _sites_for(self, closed: Closed) -> Floats | None:
        """The latest sites that kept the rules if they still do, and else a few fresh tries."""
        n = self.request.settings.n
        if len(self._latest) == n and self._keeps_rules(closed, self._latest):
            return self._latest
        if not n or self._searches >= MOST_SEARCHES:
            return None
        self._searches += 1
        rough = self.request.for_worst_case().with_options(close=0).rough()
        found = run(replace(rough, brief=self.brief_without(closed), start=None, progress=None))
        if found.stopped:
            raise Stopped
        return found.sites if self.target.met_by(found) else None

    def is_allowed(self, closed: Closed) -> bool:
        if closed not in self.sites:
            self.sites[closed] = self._sites_for(closed)
        sites = self.sites[closed]
        if sites is not None:
            self._latest = sites
        return sites is not None

    def within_rules(self, by_goal: Callable[[], Design]) -> Closed | None:
        """The best set that is allowed; None if only stations with no readings can close so."""
        best = self.search.best()
        if best is not None and self.is_allowed(best):
            return best
        if not self.request.settings.n and (best := self.search.best(self.is_allowed)):
            return best
        sound = by_goal()
        if sound.stopped:
            raise Stopped
        self._latest = sound.sites
        closed = frozenset(np.flatnonzero(np.isin(self.rows, list(sound.brief.closed))).tolist())
        options = []
        if len(closed) == self.search.count:
            self.sites[closed] = sound.sites
            options.append(self.search.swapped(closed, self.is_allowed))
        options += filter(None, [self.search.best(self.is_allowed)])
        return min(options, key=lambda each: self.search.errors.of_set(sorted(each)), default=None)


def after_closures(request: Request, by_goal: Callable[[], Design]) -> Request | None:
    """The request for the new sites, once the closures are chosen; None if they cannot be.

    `by_goal` gives a design that keeps the rules, or raises the refusal. Under rules, the request
    starts from sites that keep them.
    """
    settings, start = request.settings, request.start
    is_ruled = bool(request.rules) and not settings.radius  # The fewest sites mend any gap.
    with Workers(1, request.stop) as workers:
        choice = _Choice(request, workers)
        closed = choice.within_rules(by_goal) if is_ruled else choice.search.best()
    if closed is None:
        return None
    brief, sites = choice.brief_without(closed), choice.sites.get(closed)
    if start is not None and start.brief.closed != brief.closed:
        start = measured(brief, start.method, start.new_stations)
    is_sound = start is not None and choice.target.met_by(replace(start, settings=settings))
    if sites is not None and len(sites) and not is_sound:
        found = measured(brief, CONSTRAINED_SEARCH, brief.new_stations_at(sites))
        start = found if start is None else inheriting(start, found)
    limit = None if settings.objective.is_radius else settings.max_radius
    return replace(request.with_options(close=0, max_radius=limit), brief=brief, start=start)


def without_new_sites(request: Request) -> Design:
    """The design of closures alone."""
    brief = request.brief
    design = measured(brief, CONSTRAINED_SEARCH, brief.new_stations_at(np.empty((0, 2))))
    stages = {"readings": design.radius}
    return replace(design, stages=stages, title=title_of(METHODS[CONSTRAINED_SEARCH], stages))


def as_answer_to(asked: Request, design: Design) -> Design:
    """A design that was made after the closures. Any proof was only of its new sites."""
    brief, own = asked.brief, design.settings or asked.settings
    limit = own.max_radius or asked.settings.max_radius
    notes = list(without_kind(design.notes, *PROOF_KINDS))
    if design.closure_error is not None:
        facts = {"error": design.closure_error, "unit": brief.monitors.unit}
        notes.append(Note(AirNote.CLOSED_BY_READINGS, **facts))
    assert brief.monitors.kriging is not None
    notes += cautions(brief.monitors.kriging)
    settings = own.replace(close=asked.settings.close, max_radius=limit)
    return replace(design, settings=settings, optimal=None, notes=tuple(notes)).rechecked()
