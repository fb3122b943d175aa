"""The maximal covering location problem, as rows for HiGHS."""

import numpy as np
from scipy import sparse

from minimax.arrays import Floats
from minimax.methods.covering.columns import VALUE_SCALE, FacilityColumns, Rows


class MaximalCoveringProgram:
    """Leave as little demand as possible with no open place within a threshold.

        minimise Σᵢ wᵢ uᵢ
        so that  uᵢ + Σ yⱼ ≥ 1, over the places j within the threshold of the demand point i.

    The uᵢ follow the places' variables, with the `costs`. Points that a fixed station covers have
    none.
    """

    def __init__(
        self, columns: FacilityColumns, points: Floats, weights: Floats, threshold: float
    ) -> None:
        uncovered = columns.from_fixed(points) > threshold
        self.near = columns.coverage(points[uncovered], threshold)
        self.costs = weights[uncovered] * VALUE_SCALE / weights.sum()
        matrix = sparse.hstack([self.near, sparse.eye_array(len(self.costs))], "csr")
        self.rows = [Rows(matrix, np.ones(len(self.costs)))]

    def value(self, chosen: Floats) -> float:
        return float(self.costs @ np.maximum(0, 1 - self.near @ chosen))

    def cut(self, chosen: Floats, claimed: Floats) -> None:
        """Its rows are exact from the start, so it needs no cuts."""
