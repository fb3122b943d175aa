"""The goals in a planner's words, and the options that stand for each."""

import math
from dataclasses import replace
from typing import Any

from minimax.dashboard.state.fields import DEFAULTS
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.design import Design
from minimax.model.plan import Plan
from minimax.model.units import Unit

GOAL_TITLES = {
    "worst-case": "Nobody far from a station",
    "mean": "People near on average",
    "within": "Most people within a distance",
    "fewest": "Fewest stations for a distance",
}
FOR_PEOPLE = "mean", "within"


def goal_of(options: dict[str, Any]) -> str:
    return "fewest" if "radius" in options else options.get("goal", "worst-case")


def _round(length: float, unit: Unit) -> float:
    """About this length, but 1, 2 or 5 times a power of ten in the unit on show."""
    shown = length * unit.factor
    power = 10.0 ** math.floor(math.log10(shown))
    return (
        min((1, 2, 5, 10), key=lambda step: abs(math.log(step * power / shown)))
        * power
        / unit.factor
    )


def with_goal(plan: Plan, goal: str, unit: Unit) -> Plan:
    """The plan with another goal, and a distance to begin from if that goal needs one."""
    options, size = dict(plan.options), plan.brief.region.scale
    for name in ["goal", "radius"] + ["max_radius"] * (goal not in FOR_PEOPLE):
        options.pop(name, None)
    if goal == "fewest":
        options.pop("n", None)
        options["radius"] = _round(size / 5, unit)
    elif "radius" in plan.options:
        options["n"] = (plan.design and len(plan.design.sites)) or DEFAULTS["n"]
    if goal in FOR_PEOPLE:
        options["goal"] = goal
    within = plan.within or (_round(size / 25, unit) if goal == "within" else None)
    return replace(plan, options=options, within=within)


def asking_for(plan: Plan, design: Design) -> Plan:
    """The plan with a design that was picked from a chart, and the question that gives it."""
    plan, made = plan.with_design(design), design.settings
    if made is None:
        return plan
    options = {k: v for k, v in plan.options.items() if k not in ("radius", "goal", "max_radius")}
    if made.for_people:
        options["goal"] = made.goal
    if made.max_radius:
        step = 10.0 ** (math.floor(math.log10(made.max_radius)) - 3)
        options["max_radius"] = round(math.ceil(made.max_radius / step) * step, 12)
    return replace(plan, options=options | ({"n": made.n} if made.n else {}))


def goal_arguments(plan: Plan) -> dict[str, Any]:
    """What is wanted, as arguments of `minimax.design`."""
    options, goal = plan.options, goal_of(plan.options)
    arguments = {"radius": options["radius"]} if goal == "fewest" else {"n": options.get("n", 0)}
    if goal in FOR_PEOPLE:
        arguments |= {"goal": goal, "within": plan.within, "max_radius": options.get("max_radius")}
    if plan.brief.existing and options.get("close"):
        arguments["close"] = options["close"]
    if goal in FOR_PEOPLE or "close" in arguments or plan.brief.zones:
        arguments |= {"method": DEFAULT_METHOD, "polish": True}  # Nothing else can do these.
    return arguments
