"""A design in sentences for a report: what was asked, what was gained, and what it cost."""

import math
from typing import NamedTuple

from minimax.analysis.service import Service
from minimax.model.design import Design
from minimax.model.note import of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.rules import MinSpacing
from minimax.model.units import Unit
from minimax.text import counted


class Figure(NamedTuple):
    """One line of a headline. `before` is today's, and it and `proof` may be blank."""

    heading: str
    before: str
    after: str
    proof: str


def _share(share: float) -> str:
    return f"{100 * share:.1f} %"


def _change(before: str, after: str, rises: bool) -> str:
    if before == after:
        return f"stays at {after}"
    return f"{'rises' if rises else 'falls'} from {before} to {after}"


def what_was_asked(design: Design, unit: Unit) -> list[str]:
    """Nothing for a design that no search made."""
    settings = design.settings
    if settings is None:
        return []
    acts, rules = [], dict.fromkeys(rule.sentence(unit) for rule in design.rules)
    if settings.close:
        acts.append(f"close {counted(settings.close, 'existing station')}")
    if acts and of_kind(design.notes, AirNote.CLOSED_BY_READINGS):
        acts[0] += " whose readings the rest can best stand in for"
        if not len(design.sites):
            return [f"The request was to {acts[0]}.", *rules]
        acts[0] += ","
    if len(design.sites):
        acts.append(f"place {counted(len(design.sites), 'new station')}")
    aim = design.objective.sentence(design.brief, unit)
    if len(design.phases) > 1:
        acts[-1] += f" in {len(design.phases)} phases"
    return [f"The request was to {' and '.join(acts)}, so that {aim}.", *rules]


def what_was_gained(today: Service, proposal: Service, unit: Unit) -> list[str]:
    """Each figure beside today's, whether it gains or loses."""
    lengths = {"The worst-case distance": (today.design.radius, proposal.design.radius)}
    if today.mean_distance is not None and proposal.mean_distance is not None:
        lengths["The mean distance for a person"] = today.mean_distance, proposal.mean_distance
    sentences = [
        f"{what} {_change(unit.length(before), unit.length(after), after > before)}."
        for what, (before, after) in lengths.items()
    ]
    before, after = today.share_within, proposal.share_within
    if proposal.within and before is not None and after is not None:
        change = _change(_share(before), _share(after), after > before)
        sentences.append(f"The share of people within {unit.length(proposal.within)} {change}.")
    return sentences


def what_it_cost(served: Service, unit: Unit) -> list[str]:
    """The price of serving people: the worst case, beside the shortest that the search met."""
    design = served.design
    if design.objective.is_radius:
        return []
    now = unit.length(design.radius)
    others = [
        radius
        for stage, radius in design.stages.items()
        if stage in ("polish", "covering", "rules")
    ]
    if not others:
        return [
            f"The worst case is {now}. With as many stations it can be no less than "
            f"{unit.at_least(design.lower_bound)}; a trade-off shows what a shorter one would cost."
        ]
    least = unit.length(min(others))
    if min(others) >= design.radius or least == now:
        return ["This goal did not lengthen the worst case."]
    return [
        f"The price is a worst case of {now}, where a layout made for the worst case alone "
        f"has {least} or less."
    ]


def what_is_proven(design: Design, unit: Unit) -> str:
    """How much better a layout could be, if at all."""
    count, proof, least = len(design.sites), design.proof, design.lower_bound
    noun = "new station" if len(design.existing) else "station"
    if proof and proof.for_target:
        needed = f"at least {counted(proof.necessary, noun)}"
        sentence = f"Proven: {unit.length(proof.radius)} needs {needed}."
        if proof.necessary == count and design.radius <= proof.radius:
            sentence += " So this is the fewest possible."
        return sentence
    bound = f"layout of {counted(count, noun)} can do better than {unit.at_least(least)}."
    if not (proof and least):
        return f"No {bound}"
    excess = 100 * (design.radius / least - 1)
    percent = math.ceil(excess) if excess >= 10 else max(math.ceil(10 * excess), 1) / 10
    return f"Proven within {percent:g} % of the best possible: no {bound}"


def what_is_optimal(design: Design) -> str:
    """What `optimal` claims, which is about the goal's figure alone; blank if it claims nothing."""
    if not design.optimal:
        return ""
    if not len(design.sites):
        return "Proven optimal: no other choice of stations to close does better."
    noun = "stations" if design.brief.listed is None else "candidates"
    return f"Proven optimal: no other choice of as many {noun} does better."


def headline(design: Design, today: Design | None, unit: Unit) -> list[Figure]:
    """The goal's figure and, if that is another, the worst case. Each has only its own proof."""
    goal = design.objective
    bound = what_is_proven(design, unit) if len(design.sites) and design.lower_bound else ""
    proof = what_is_optimal(design)
    if goal.is_radius and (design.proof or not proof):
        proof = bound
    before = goal.shown(goal.value(today), unit) if today else ""
    after = goal.shown(goal.value(design), unit)
    figures = [Figure(goal.heading(design.brief, unit), before, after, proof)]
    if not goal.is_radius:
        before = unit.length(today.radius) if today else ""
        proof = bound if design.proof else ""
        figures.append(Figure("Worst-case distance", before, unit.length(design.radius), proof))
    return figures


def phase_figures(design: Design, unit: Unit) -> list[dict[str, str]]:
    """For each phase, the figures of the headline once it is built, by their headings."""
    goal, rows = design.objective, []
    for phase in design.phases:
        row = {}
        if not goal.is_radius:
            value = goal.value(design.after_phase(phase.number))
            row[goal.heading(design.brief, unit)] = goal.shown(value, unit)
        row["Worst-case distance"] = unit.length(phase.radius)
        if goal.is_radius and phase.mean_distance is not None:
            row["Mean distance a person"] = unit.length(phase.mean_distance)
        rows.append(row)
    return rows


def rule_outcomes(design: Design, unit: Unit) -> list[str]:
    """Each rule that was asked for, and whether the design keeps it."""
    broken = {rule.sentence(unit) for rule in design.broken_rules}
    outcomes = {}
    for rule in design.rules:
        sentence = rule.sentence(unit)
        outcomes[sentence] = "This is not kept." if sentence in broken else "This is kept."
        if isinstance(rule, MinSpacing) and math.isfinite(design.closest_pair.distance):
            apart = unit.at_least(design.closest_pair.distance)
            outcomes[sentence] += f" The nearest two are {apart} apart."
    return [f"{sentence} {outcome}" for sentence, outcome in outcomes.items()]
