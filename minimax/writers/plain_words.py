"""A design in sentences for a report: what was asked, what was gained, and what it cost."""

import math

from minimax.analysis.service import Service
from minimax.model.design import Design
from minimax.model.units import Unit
from minimax.text import counted, quote


def _share(share: float) -> str:
    return f"{100 * share:.1f} %"


def _change(before: str, after: str, rises: bool) -> str:
    if before == after:
        return f"stays at {after}"
    return f"{'rises' if rises else 'falls'} from {before} to {after}"


def what_was_asked(design: Design, unit: Unit) -> list[str]:
    """Nothing for a design that no search made."""
    if (settings := design.settings) is None:
        return []
    people = design.brief.population
    whom = (
        f"people counted under {quote(next(iter(people.groups)))}"
        if people and people.groups
        else "people"
    )
    aim = "the point that is farthest from any station is as near to one as it can be"
    if settings.goal == "mean":
        aim = f"the {whom} are, on average, as near to a station as they can be"
    elif settings.goal == "within" and settings.within:
        near = unit.length(settings.within)
        aim = f"as many as possible of the {whom} live within {near} of a station"
    acts = [f"close {counted(settings.close, 'existing station')}"] * bool(settings.close)
    acts += [f"place {counted(len(design.sites), 'new station')}"] * bool(len(design.sites))
    sentences = [f"The request was to {' and '.join(acts)}, so that {aim}."]
    if settings.max_radius:
        sentences.append(
            f"No point may be more than {unit.length(settings.max_radius)} from a station."
        )
    if design.zones:
        sentences.append("Each zone must keep its own rule.")
    return sentences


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
    if not (design.settings and design.settings.for_people):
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
    if min(others) >= design.radius or (least := unit.length(min(others))) == now:
        return ["Serving people did not lengthen the worst case."]
    return [
        f"The price is a worst case of {now}, where a layout made for the worst case alone "
        f"has {least} or less."
    ]


def what_is_proven(design: Design, unit: Unit) -> str:
    """How much better a layout could be, if at all."""
    count, proof, least = len(design.sites), design.proof, design.lower_bound
    noun = "new station" if len(design.existing) else "station"
    if proof and proof.for_target:
        fewest = "So this is the fewest possible." * (
            proof.necessary == count and design.radius <= proof.radius
        )
        needed = f"at least {counted(proof.necessary, noun)}"
        return f"Proven: {unit.length(proof.radius)} needs {needed}. {fewest}".strip()
    bound = f"layout of {counted(count, noun)} can do better than {unit.at_least(least)}."
    if not (proof and least):
        return f"No {bound}"
    excess = 100 * (design.radius / least - 1)
    percent = math.ceil(excess) if excess >= 10 else max(math.ceil(10 * excess), 1) / 10
    return f"Proven within {percent:g} % of the best possible: no {bound}"
