"""The reports of a plan and of an assessment: the values that their templates show."""

from dataclasses import replace
from typing import NamedTuple

from minimax.analysis.air.assessment import Assessment, assessment_of
from minimax.analysis.service import Service, measure_service
from minimax.analysis.trade_off import Tradeoff
from minimax.atlas.bundle import CREDIT
from minimax.methods.registry import CONSTRAINED_SEARCH
from minimax.model.design import Design, today_of
from minimax.model.note import ReportFormatter, of_kind, without_kind
from minimax.model.note_kinds import PROOF_KINDS, AirNote, PeopleNote, RegionNote
from minimax.model.plan import Plan
from minimax.model.units import Unit, unit_for
from minimax.plots.arrays.map_arrays import census
from minimax.plots.print.station_map import half_page_figure, map_figure
from minimax.writers import plain_words
from minimax.writers.pages.air import assessed_network, design_effects
from minimax.writers.pages.rendering import design_on_a_map, embedded, render, station_entries

#: The most of a station's own columns that fit under its name. Chosen.
MOST_COLUMNS = 5


class Outcome(NamedTuple):
    """A design that the report gives figures for."""

    title: str
    design: Design
    served: Service


class UnitFormatter(ReportFormatter):
    """Notes with their lengths in the report's unit."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit

    def convert(self, length: float, unit: str) -> tuple[float, str]:
        if unit != "km" or self.unit.factor == 1:
            return length, unit
        return float(f"{length * self.unit.factor:.4g}"), self.unit.symbol


def _tradeoff_chart(tradeoff: Tradeoff, unit: Unit) -> str:
    from minimax.plots.interactive.printing import tradeoff_figure

    return embedded(tradeoff_figure(tradeoff, unit))


def report(plan: Plan, unit: Unit, tradeoff: Tradeoff | None = None) -> bytes:
    design = design_on_a_map(plan, "a report")
    assert plan.design is not None
    if (
        not design.objective.is_radius
        and design.brief.population is not plan.design.brief.population
    ):
        # What was proven for other people says nothing of these.
        design = replace(design, optimal=None, notes=without_kind(design.notes, *PROOF_KINDS))
    brief, region, unit = design.brief, design.region, unit_for(design.region, unit)

    def outcome(title: str, shown: Design) -> Outcome:
        served = measure_service(shown, plan.people_for(shown), plan.within)
        return Outcome(title, plan.informed(shown), served)

    def small_map(shown: Design) -> str:
        return embedded(half_page_figure(shown, unit, plan.people_for(shown)))

    today = today_of(plan.brief if plan.brief.region is region else brief.closing(()))
    proposes = len(design.sites) or (today and not today.brief.same_siting(brief)) or brief.closed
    proposal = outcome("The proposal" if proposes else "Today", design)
    before = outcome("Today", today) if today and proposes else None
    here = {name: other for name, other in plan.scenarios.items() if other.region is region}
    elsewhere = [
        f"The scenario “{name}” is left out, because it is for another region."
        for name in plan.scenarios
        if name not in here
    ]
    served, say = proposal.served, UnitFormatter(unit).say
    notes = dict.fromkeys([*brief.notes, *design.notes, *served.notes, *elsewhere])
    if tradeoff and not (tradeoff.designs and tradeoff.designs[0].region is region):
        tradeoff = None
    return render(
        "report.html",
        title=plan.title,
        region=region,
        brief=brief,
        design=design,
        unit=unit,
        census=census(design),
        headline=plain_words.headline(design, before and before.design, unit),
        asked=plain_words.what_was_asked(design, unit),
        gained=plain_words.what_was_gained(before.served, served, unit) if before else [],
        cost=plain_words.what_it_cost(served, unit),
        page_map=embedded(map_figure(design, unit, plan.people_for(design))),
        small_map=small_map,
        before=before,
        proposal=proposal,
        scenarios=[outcome(name, other) for name, other in here.items()],
        served=served,
        stations=station_entries(design, unit),
        figures=served.table.to_dict("records"),
        most_columns=MOST_COLUMNS,
        phases=plain_words.phase_figures(design, unit),
        rules=plain_words.rule_outcomes(design, unit),
        breaches=list(map(say, design.breaches)),
        tradeoff=tradeoff,
        tradeoff_chart=tradeoff and _tradeoff_chart(tradeoff, unit),
        constrained=design.method == CONSTRAINED_SEARCH,
        farthest_place=design.places_in(unit)[-1],
        credit=CREDIT,
        rough=of_kind(served.notes, PeopleNote.TOWNS_AS_PEOPLE),
        example=of_kind(brief.notes, RegionNote.EXAMPLE),
        simulated=of_kind(brief.notes, AirNote.SIMULATED),
        notes=list(map(say, notes)),
        assessed=assessed_network(assessment_of(brief), unit, say) if brief.readings else None,
        effects=design_effects(design, say),
    )


def assessment_report(assessment: Assessment, unit: Unit) -> bytes:
    say = UnitFormatter(unit).say
    assessed = assessed_network(assessment, unit, say)
    notes = [note for note in map(say, assessment.notes) if note not in assessed.cautions]
    return render(
        "assessment.html",
        title=assessment.brief.title,
        region=assessment.brief.region,
        unit=unit,
        assessed=assessed,
        notes=notes,
    )
