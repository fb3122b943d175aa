"""The page's menu of goals, and the options that go with each.

The menu has each objective for n stations, and then the fewest stations for a distance.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from minimax.dashboard.state.fields import DEFAULTS, is_typed, page_options, value_in
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.design import Design
from minimax.model.objectives import OBJECTIVES, Objective, PCentre
from minimax.model.options import Part
from minimax.model.plan import Plan
from minimax.model.rules import needs_constrained_search
from minimax.model.settings import OPTIONS, Settings
from minimax.model.typed_numbers import rounded_up
from minimax.model.units import Unit
from minimax.readers.roles import roles_held

FEWEST = "fewest"
#: A first radius to meet, and a first distance that counts as near, as shares of the region's own
#: radius. Chosen.
FIRST_RADIUS, FIRST_WITHIN = 1 / 5, 1 / 25
#: The options about the air. The list of rules has lines of their own kind for them.
AIR_OPTIONS = "close_by", "hot_spots", "weigh_by_pollution"


def goal_titles() -> dict[str, str]:
    titles = {name: objective.title for name, objective in OBJECTIVES.items()}
    return titles | {FEWEST: "Fewest stations for a distance"}


def goal_of(options: dict[str, Any]) -> str:
    """The entry of the menu that some options stand for."""
    return FEWEST if "radius" in options else options.get("goal", PCentre.name)


def objective_of(goal: str) -> type[Objective]:
    return PCentre if goal == FEWEST else OBJECTIVES[goal]


def _for_other_goals(goal: str) -> set[str]:
    """The options that go with some objective, but not with this goal's."""
    listed = {name for objective in OBJECTIVES.values() for name in objective.options}
    return listed - set(objective_of(goal).options)


def for_closures(goal: str) -> set[str]:
    """The options that go with this goal only while stations are to close."""
    if goal == FEWEST:  # Its distance is a limit already.
        return {"close_by"}
    return {"close_by", "max_radius"} - set(objective_of(goal).options)


def offered_options(plan: Plan) -> list[str]:
    """The options of the question that apply to a plan, besides how many and the goal."""
    goal, readings = goal_of(plan.options), plan.brief.readings
    left_out = {"n", "radius", "goal", "close_by"} | _for_other_goals(goal)
    if plan.options.get("close") and plan.brief.existing:
        left_out -= for_closures(goal)
    if readings is None or not readings.are_daily:
        left_out.add("close_by")
    if goal == FEWEST:
        left_out.add("phases")
    if plan.brief.region.outline is None:
        left_out |= {"min_spacing", "phases"}
    held = roles_held(plan.brief)
    return [
        name
        for name, option in page_options().items()
        if option.part is Part.QUESTION
        and name not in left_out
        and (option.needs is None or option.needs.role in held)
    ]


def rule_options(plan: Plan) -> list[str]:
    """Those of them that are rules: about the air, or else typed and not needed by the goal."""
    needed = objective_of(goal_of(plan.options)).needs
    return [
        name
        for name in offered_options(plan)
        if name in AIR_OPTIONS or (is_typed(name) and name not in needed)
    ]


def without_options(plan: Plan, names: Collection[str]) -> Plan:
    if not plan.options.keys() & names:
        return plan
    return replace(plan, options={key: v for key, v in plan.options.items() if key not in names})


def without_idle_rules(plan: Plan) -> Plan:
    """The plan without the rules whose input or closures have gone, lest they come back unasked."""
    dependent = {"close", "max_radius", *AIR_OPTIONS}
    return without_options(plan, dependent.difference(offered_options(plan)))


def _round(length: float, unit: Unit) -> float:
    """About this length, but 1, 2 or 5 times a power of ten in the unit on show."""
    shown = length * unit.factor
    power = 10.0 ** math.floor(math.log10(shown))
    step = min((1, 2, 5, 10), key=lambda step: abs(math.log(step * power / shown)))
    return step * power / unit.factor


def with_goal(plan: Plan, goal: str, unit: Unit) -> Plan:
    """The plan with another goal, and a distance to begin from if that goal needs one."""
    size, dropped = plan.brief.region.scale, {"goal", "radius"} | _for_other_goals(goal)
    if plan.options.get("close"):
        dropped -= for_closures(goal)
    options = {name: value for name, value in plan.options.items() if name not in dropped}
    if goal == FEWEST:
        options.pop("n", None)
        options.pop("phases", None)
        options["radius"] = _round(FIRST_RADIUS * size, unit)
    elif "radius" in plan.options:
        found = len(plan.design.sites) if plan.design else 0
        options["n"] = found or DEFAULTS["n"]
    if goal not in (FEWEST, PCentre.name):
        options["goal"] = goal
    within = plan.within
    if within is None and "within" in objective_of(goal).needs:
        within = _round(FIRST_WITHIN * size, unit)
    return replace(plan, options=options, within=within)


def asking_for(plan: Plan, design: Design) -> Plan:
    """The plan with a design that was picked from a chart, and the question that gives it."""
    # Existing stations may have been renamed since the chart was made.
    said = plan.brief.closing(design.brief.closed).stations
    if (said.names, said.remarks) != (design.brief.stations.names, design.brief.stations.remarks):
        design = replace(design, brief=design.brief.with_stations(said))
    plan, made = plan.with_design(design), design.settings
    if made is None:
        return plan
    asked = made.changed(Part.QUESTION)
    within = asked.pop("within", plan.within)
    if made.max_radius:
        asked["max_radius"] = rounded_up(made.max_radius)
    question = {name for name, option in OPTIONS.items() if option.part is Part.QUESTION}
    tuning = {name: value for name, value in plan.options.items() if name not in question}
    return replace(plan, options=tuning | asked, within=within)


def question_of(plan: Plan) -> dict[str, Any]:
    """What is wanted, as arguments of `minimax.design`."""
    goal = goal_of(plan.options)
    arguments: dict[str, Any] = {"goal": objective_of(goal).name}
    if goal == FEWEST:
        arguments["radius"] = plan.options["radius"]
    else:
        arguments["n"] = plan.options.get("n", 0)
    for name in offered_options(plan):
        value = value_in(plan, name)
        arguments[name] = OPTIONS[name].default if value is None else value
    return arguments


def goal_arguments(plan: Plan) -> dict[str, Any]:
    """The question, and the only method that can answer it if there is just one."""
    arguments = question_of(plan)
    if needs_constrained_search(plan.brief, Settings(**arguments)):
        arguments |= {"method": DEFAULT_METHOD, "polish": True}
    return arguments
