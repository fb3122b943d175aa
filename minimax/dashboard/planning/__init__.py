"""The inputs of a planning meeting: existing stations, rules, a population and a target."""

from minimax.dashboard.planning.before_after import BeforeAfter
from minimax.dashboard.planning.step import PlanningStep

__all__ = ["BeforeAfter", "PlanningStep"]
