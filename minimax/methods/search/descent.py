"""From any layout on a plane down to a local best, in passes from soft to sharp."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.kernels.demand import DemandTiles
from minimax.kernels.descent import descend
from minimax.kernels.outline import Outline
from minimax.kernels.penalties import PenaltyTerms
from minimax.methods.workers import Workers


class Pass(NamedTuple):
    """One call of L-BFGS. Lengths are in r₀, the radius that a hexagonal pattern would have."""

    softness: float  # μ / n
    detail: float  # how far the outline may be simplified
    patience: float  # the gain, beside the softness, under which the pass ends
    margin: float  # the share by which a start may trail the value to beat, and still go on


#: The passes of every descent, and those that only the best layout gets. Tuned.
PASSES = (
    Pass(0.3, 0.03, 0.01, 0.06),
    Pass(0.03, 0.01, 0.003, 0.02),
    Pass(0.004, 0.002, 0.005, 0.003),
    Pass(3e-4, 2e-4, 0.01, 0.0),
)
LAST_DIGITS = (Pass(3e-5, 0.0, 0.002, np.inf), Pass(1e-6, 0.0, 0.002, np.inf))
#: The passes to begin from with a given design: a soft one may reshape it, and a firm one will not.
SOFT_AND_FIRM = 0, 2
#: The fewest evaluations between two checks for a Stop. Tuned.
SHORTEST_BURST = 30


class PassArguments(NamedTuple):
    """What the kernel `descend` is told about one pass. It explains these."""

    target: Outline | None
    allowed: Outline | None
    terms: PenaltyTerms | None
    demand: DemandTiles | None
    softness: float
    stride: float
    reach: float
    tolerance: float


class PlanarDescent(ABC):
    """Runs the passes. A subclass says what each one minimises."""

    #: The most evaluations in a pass, the most evaluations times stations between two checks for a
    #: Stop, and what a call from Python is worth in evaluations.
    pass_evaluations: ClassVar[int]
    burst_size: ClassVar[int]
    call_work: ClassVar[int]

    def __init__(self, workers: Workers) -> None:
        self.workers = workers

    @abstractmethod
    def arguments(self, each: Pass) -> PassArguments: ...

    def is_hopeless(self, predicted_value: float, cutoff: float, each: Pass) -> bool:
        """Whether a descent that predicts this value after a pass will not beat the cutoff."""
        return predicted_value > cutoff * (1 + each.margin)

    def run(
        self,
        network: Floats,
        free: int,
        passes: Sequence[Pass],
        cutoff: float = np.inf,
        level: float = 0.0,
    ) -> tuple[Floats | None, int]:
        """Move the first `free` stations through some passes. `level` is a guess at the radius.

        Returns the stations, or None if they cannot beat the `cutoff`; and the work done.
        """
        work = 0
        burst = int(np.clip(self.burst_size / len(network), SHORTEST_BURST, self.pass_evaluations))
        for each in passes:
            arguments = self.arguments(each)
            for _ in range(self.pass_evaluations // burst):
                self.workers.check()
                network, predicted_value, level, evaluations = descend(
                    network, free, level, burst, *arguments
                )
                work += evaluations + self.call_work
                if evaluations < burst:
                    break
            if self.is_hopeless(predicted_value, cutoff, each):
                return None, work
        return network, work
