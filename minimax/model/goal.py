"""What counts as the best design."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from minimax.model.design import Design, Snapshot


class Goal(ABC):
    """`solve.solvers` says how each goal is pursued."""

    @abstractmethod
    def rank(self, design: Design | Snapshot) -> tuple[float, ...]:
        """A key by which the better design sorts first."""

    def prefers(self, design: Design | Snapshot, other: Design | Snapshot) -> bool:
        """Whether the first is strictly the better."""
        return self.rank(design) < self.rank(other)


@dataclass(frozen=True)
class WorstCase(Goal):
    """The shortest worst-case distance for n sites: the paper's goal."""

    n: int

    def rank(self, design: Design | Snapshot) -> tuple[float, ...]:
        return (design.radius,)


@dataclass(frozen=True)
class FewestSites(Goal):
    """The fewest sites that bring every point within `radius`."""

    radius: float

    def met_by(self, design: Design | Snapshot) -> bool:
        return design.radius <= self.radius

    def rank(self, design: Design | Snapshot) -> tuple[float, ...]:
        return (len(design.sites) if self.met_by(design) else math.inf, design.radius)
