"""A design as the answer to a question: the goal that it is judged by, its figures and breaches."""

from typing import NamedTuple

from minimax.dashboard.state.goals import question_of
from minimax.errors import InputError
from minimax.model.design import Design, today_of
from minimax.model.note import Note
from minimax.model.objectives import Objective
from minimax.model.plan import Plan
from minimax.model.rules import RadiusLimit, Rule, rules_of
from minimax.model.settings import Settings


class Figures(NamedTuple):
    """The objective's value for a network, and its worst case."""

    value: float
    radius: float


class Answer(NamedTuple):
    """The figures of a design, of today's network, and of each phase by its number."""

    after: Figures
    today: Figures | None
    phases: dict[int, Figures]


def _asked(plan: Plan) -> Settings:
    """The settings on the page; the defaults if its question is not yet whole."""
    if plan.brief.region.outline is None:
        return Settings(radius=plan.options.get("radius"))
    try:
        return Settings(**plan.options | question_of(plan) | {"samples": None})
    except InputError:
        return Settings()


def objective_for(plan: Plan, design: Design | None) -> Objective:
    """What a design was made for. One that no search made is judged by the goal on the page."""
    return design.objective if design and design.settings else _asked(plan).objective


def broken_rules(plan: Plan, design: Design) -> dict[Rule, Note]:
    """As `Design.broken_rules`. One that was edited by hand is held to the rules on the page."""
    if design.method != "edited":
        return design.broken_rules
    settings = _asked(plan)
    try:
        rules = rules_of(design.brief, settings)
    except InputError:  # There are too many hot spots, which their own line says.
        rules = rules_of(design.brief, settings.replace(hot_spots=None))
    if settings.radius:
        rules.append(RadiusLimit(design.brief, settings.radius))
    breaches = [(rule, note) for rule in rules if (note := rule.breach(design))]
    return dict(sorted(breaches, key=lambda breach: -breach[0].miss(design)))


def measure_answer(plan: Plan, objective: Objective) -> Answer:
    """The figures of the design in hand, for the plan's people. It is slow if they are many."""
    assert plan.design is not None
    design, today = plan.informed(plan.design), today_of(plan.brief)

    def figures(network: Design) -> Figures:
        return Figures(objective.value(network), network.radius)

    numbers = sorted(set(design.phase)) if len(set(design.phase)) > 1 else []
    phases = {number: figures(design.after_phase(number)) for number in numbers}
    return Answer(figures(design), figures(today) if today else None, phases)
