"""A whole meeting's work."""

from dataclasses import asdict, dataclass, field
from typing import Any

from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.points import Population

PLAN_FORMAT, PLAN_VERSION = "minimax-siting-plan", 1


MAX_SCENARIOS = 100


@dataclass(frozen=True, eq=False)
class Plan:
    """The question, the design in hand, named alternatives, and the people to be served.

    `options` are keyword arguments of `minimax.design`, such as n, q and seed.
    """

    brief: Brief = field(repr=False)
    design: Design | None = None
    scenarios: dict[str, Design] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    population: Population | None = field(default=None, repr=False)
    within: float | None = None

    @classmethod
    def of(cls, design: Design) -> "Plan":
        chosen = asdict(design.settings) if design.settings else {}
        options = {key: chosen[key] for key in ("n", "q", "seed", "effort", "polish") if chosen}
        return cls(design.brief, design, options=options)
