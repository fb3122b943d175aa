"""The evidence that a distance cannot be reached with too few stations."""

from dataclasses import dataclass, field

from minimax.arrays import Floats


@dataclass(frozen=True, eq=False)
class Proof:
    """To bring every point within `radius` takes at least `necessary` new stations.

    The `points` are to be covered, and no existing station is within `radius` of one. A new station
    is that near to points whose `weights` add up to at most 1, wherever the rules let it go.
    `for_target` says that the radius was given, and not the number of stations.
    """

    radius: float
    necessary: int
    for_target: bool
    points: Floats = field(repr=False)
    weights: Floats = field(repr=False)

    def bound_for(self, n: int) -> float:
        """A radius that n new stations cannot reach; 0 if this shows none."""
        return self.radius if self.necessary > n else 0.0
