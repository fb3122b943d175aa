"""What follows for a plan when its readings or its pollution surface come, change or go."""

from dataclasses import replace

import numpy as np

from minimax.dashboard.state.goals import without_idle_rules, without_options
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief
from minimax.model.design import BY_HAND, Design
from minimax.model.note import of_kind, without_kind
from minimax.model.note_kinds import PROOF_KINDS, AirNote
from minimax.model.plan import Plan
from minimax.text import counted, level_text
from minimax.writers.air_words import measure_of

#: The options that mean nothing without their surface, each as it is when it is off.
_OF_A_SURFACE = {"hot_spots": None, "weigh_by_pollution": False}


def with_their_stations(brief: Brief, old: Readings | None) -> Brief:
    """The brief with the stations of its readings as the existing ones, if it has no others.

    `old` are the same files as they were read before. Stations that came from those follow.
    """
    if brief.readings is None:
        return brief
    existing, stations = brief.existing, brief.readings.open_stations
    if existing is not None:
        came_from_old = old is not None and np.array_equal(
            existing.coordinates, old.open_stations.coordinates
        )
        if not came_from_old or np.array_equal(existing.coordinates, stations.coordinates):
            return brief
    return brief.with_input("existing", stations)


def _following_surface(plan: Plan, old: Surface | None) -> Plan:
    """The plan without the rules that were set for an `old` surface of something else."""
    new = plan.brief.pollution
    if old is None or (new is not None and measure_of(new) == measure_of(old)):
        return plan

    def released(design: Design) -> Design:
        made = design.settings
        if made is None or not any(made[name] for name in _OF_A_SURFACE):
            return design
        notes = without_kind(
            design.notes, AirNote.NO_HOT_SPOT, AirNote.WEIGHED_BY_POLLUTION, *PROOF_KINDS
        )
        settings = made.replace(**_OF_A_SURFACE)
        return replace(design, settings=settings, notes=notes, optimal=None).rechecked()

    scenarios = {name: released(design) for name, design in plan.scenarios.items()}
    plan = replace(plan, design=plan.design and released(plan.design), scenarios=scenarios)
    return without_options(plan, _OF_A_SURFACE)


def with_inputs(plan: Plan, brief: Brief) -> Plan:
    """The plan with another brief, and without the rules that needed what that lacks."""
    return without_idle_rules(_following_surface(plan.with_brief(brief), plan.brief.pollution))


def informing_edits(plan: Plan) -> Plan:
    """A design that no search made takes up the air, so that edits are held to its hot spots."""
    design = plan.design
    if design is None or design.method not in BY_HAND:
        return plan
    informed = plan.informed(design)
    own = tuple(note for note in informed.notes if note not in design.brief.notes)
    return replace(plan, design=replace(informed, notes=(*informed.brief.notes, *own)))


def air_line(air: Readings | Surface) -> str:
    """Such as "PM2.5 at 28 stations"."""
    if of_kind(air.notes, AirNote.SIMULATED):
        return "Simulated readings" if isinstance(air, Readings) else "Simulated surface"
    if isinstance(air, Readings):
        return f"{air.pollutant or 'Readings'} at {counted(len(air.levels), 'station')}"
    return f"{air.pollutant or 'Pollution'} surface"


def range_of(surface: Surface) -> str:
    """Such as "5.2 to 18 µg/m³"."""
    low, high = surface.extremes
    return f"{level_text(low)} to {level_text(high, surface.unit)}"
