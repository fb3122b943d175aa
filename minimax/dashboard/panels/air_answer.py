"""What the design in hand does to the knowledge of the air: its closures, and the map's error."""

from functools import partial
from typing import NamedTuple

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, View, follow
from minimax.model.air.checks import Check, cautions, check_of
from minimax.model.air.effects import Closure, MapError
from minimax.model.design import Design
from minimax.model.note import Note, Notes, of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.plan import Plan
from minimax.writers.air_words import map_error_rows

#: The cautions that stand in plain sight, and those that stand with the map error's limits.
_GRAVE = AirNote.ESTIMATES_USELESS, AirNote.DISTANCE_TELLS_NOTHING, AirNote.STATED_ERROR_IS_OFF
_SLIGHT = AirNote.UNDER_A_YEAR, AirNote.STATIONS_WITH_FEW_DAYS
#: The notes of a design that are said here, as they are for the plan's present readings.
SAID_HERE = *_GRAVE, *_SLIGHT, AirNote.HIGH_STATION_CLOSED, AirNote.CLOSED_BY_READINGS
#: The most closures that are listed. Chosen: the report has them all.
MOST_CLOSURES = 50


class AirFigures(NamedTuple):
    """The `closures` begin with the highest level. `unit` is that of every figure."""

    closures: list[Closure]
    closure_error: float | None
    map_error: MapError | None
    unit: str
    check: Check | None
    #: In plain sight, and one click away.
    warnings: Notes
    limits: Notes


def _measure(plan: Plan, in_hand: Design) -> AirFigures:
    design = plan.informed(in_hand)
    monitors, air = design.brief.monitors, plan.brief.readings or plan.brief.pollution
    assert air is not None
    closures = sorted(design.closures, key=lambda each: -(each.level or 0))
    high = [each.name for each in closures if each.among_highest]
    doubts = cautions(monitors.kriging) if monitors.kriging else ()
    grave = (*_GRAVE, AirNote.UNDER_A_YEAR) if closures else _GRAVE
    warnings = of_kind(doubts, *grave)
    limits = Note(AirNote.MAP_ERROR_LIMITS), *(note for note in doubts if note not in warnings)
    if high:
        warnings = Note(AirNote.HIGH_STATION_CLOSED, stations=high), *warnings
    check = check_of(monitors.kriging) if monitors.kriging else None
    figures = design.closure_error, design.map_error, monitors.unit, check
    return AirFigures(closures, *figures, warnings, limits)


class AirAnswer(View):
    """Its figures are slow, so they are made in the background, and never for a drag."""

    look = "stack"
    map_error_rows = staticmethod(map_error_rows)
    MOST_CLOSURES = MOST_CLOSURES

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task, self._measured = Task(store.tasks), RedrawGuard()
        self.figures: AirFigures | None = None
        follow(store, self._follow_plan, "plan")

    def _follow_plan(self) -> None:
        plan, design = self.store.plan, self.store.design
        brief = plan.brief
        stations = (design.network.tobytes(), design.brief.stations.names) if design else ()
        air = brief.readings, brief.pollution
        if not self._measured.changed(
            stations, *air, brief.region, brief.existing, plan.population
        ):
            return
        self.task.cancel()
        self.figures = self.task.error = None
        if design is None:
            return
        has_days = brief.readings is not None and brief.readings.are_daily
        if (any(air) and design.brief.closed) or (has_days and len(design.sites)):
            self.task.start(lambda *_: _measure(plan, design), partial(setattr, self, "figures"))

    @property
    def is_asked(self) -> bool:
        """Whether the design in hand only closes stations, and the readings chose them."""
        design = self.store.design
        if design is None or len(design.sites) or self.store.search.running:
            return False
        has_error = self.figures.closure_error is not None if self.figures else self.task.running
        return has_error and bool(of_kind(design.notes, AirNote.CLOSED_BY_READINGS))

    @property
    def is_simulated(self) -> bool:
        air = self.store.brief.readings or self.store.brief.pollution
        return air is not None and bool(of_kind(air.notes, AirNote.SIMULATED))
