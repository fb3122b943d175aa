"""What counts as the best design. One that breaks a rule is worse than any that keeps them all."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from minimax.model.design import Design
from minimax.model.settings import Settings


class Goal(ABC):
    """`solve.solvers` says how each goal is pursued."""

    @abstractmethod
    def rank(self, design: Design) -> tuple[float, ...]:
        """A key by which the better design sorts first."""

    def prefers(self, design: Design, other: Design) -> bool:
        """Whether the first is strictly the better."""
        return self.rank(design) < self.rank(other)


@dataclass(frozen=True)
class WorstCase(Goal):
    """The shortest worst-case distance for n sites: the paper's goal."""

    n: int

    def rank(self, design: Design) -> tuple[float, ...]:
        return (bool(design.breaches), design.radius)


@dataclass(frozen=True)
class FewestSites(Goal):
    """The fewest sites that bring every point within `radius`."""

    radius: float

    def met_by(self, design: Design) -> bool:
        return design.radius <= self.radius and not design.breaches

    def rank(self, design: Design) -> tuple[float, ...]:
        return (len(design.sites) if self.met_by(design) else math.inf, design.radius)


@dataclass(frozen=True)
class ForPeople(Goal):
    """With n sites, the most people `within` a distance; if that is None, their least mean one."""

    n: int
    within: float | None

    @classmethod
    def of(cls, settings: Settings) -> "ForPeople":
        return cls(settings.n, settings.within if settings.goal == "within" else None)

    def cost(self, design: Design) -> float:
        """The share of people who are too far, or their mean distance."""
        people = design.brief.used_population
        assert people is not None
        distances = design.nearest_to_people[0]
        costs = distances if self.within is None else distances > self.within
        return float(np.average(costs, weights=people.people))

    def rank(self, design: Design) -> tuple[float, ...]:
        return (bool(design.breaches), self.cost(design), design.radius)
