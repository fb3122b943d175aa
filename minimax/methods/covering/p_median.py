"""The p-median problem, as Benders cuts for HiGHS."""

import numpy as np
from scipy import sparse

from minimax.arrays import Floats
from minimax.methods.covering.columns import VALUE_SCALE, FacilityColumns, Rows
from minimax.methods.search.constrained.tiles import tile_order

#: The most groups that the demand is split into. Tuned.
MOST_GROUPS = 400
#: Sums of variables that differ by less than this count as equal.
ROUNDING = 1e-9


class PMedianProgram:
    """Minimise the weighted distance from each demand point to its nearest open place.

        minimise Σ θ_g, over groups g of demand points that lie together
        so that  θ_g ≥ Σᵢ wᵢ [Dᵢ − Σⱼ max(0, Dᵢ − dᵢⱼ) yⱼ], over the points i of g, for any Dᵢ.

    Such a cut is tight where Dᵢ is the distance to the nearest open place. They are too many, so
    each is added when a solution breaks it. The θ follow the places' variables, with the `costs`.
    """

    def __init__(self, columns: FacilityColumns, points: Floats, weights: Floats) -> None:
        order = tile_order(columns.region.to_map(points))
        points, weights = points[order], weights[order]
        to_places = columns.region.distance(points[:, None], columns.places)
        to_fixed = columns.from_fixed(points)
        self.distances = np.minimum(to_places, to_fixed[:, None])
        self.order = np.argsort(self.distances, axis=1)
        self.sorted = np.take_along_axis(self.distances, self.order, axis=1)
        #: The farthest that each point can be from a station.
        self.longest = np.minimum(to_fixed, to_places.max(axis=1))
        count, everyone = min(MOST_GROUPS, len(points)), np.arange(len(points))
        scaled = weights * VALUE_SCALE / (weights @ self.longest + 1e-300)
        self.groups = sparse.csr_array((scaled, (everyone * count // len(points), everyone)))
        self.costs = np.ones(count)
        self.rows: list[Rows] = []

    def _tangents(self, chosen: Floats) -> tuple[Floats, Floats]:
        """For each group, the level and the slopes of the cut that is tight at a solution."""
        enough = np.cumsum(chosen[self.order], axis=1) >= 1 - ROUNDING
        reached = self.sorted[np.arange(len(enough)), enough.argmax(axis=1)]
        level = np.where(enough[:, -1], reached, self.longest)
        return self.groups @ level, self.groups @ np.maximum(level[:, None] - self.distances, 0)

    def value(self, chosen: Floats) -> float:
        levels, slopes = self._tangents(chosen)
        return float(np.sum(levels - slopes @ chosen))

    def cut(self, chosen: Floats, claimed: Floats) -> None:
        """Add a cut for each group whose cost is more than was `claimed`."""
        levels, slopes = self._tangents(chosen)
        short = levels - slopes @ chosen > claimed + ROUNDING
        own = sparse.eye_array(len(levels), format="csr")[short]
        matrix = sparse.hstack([sparse.csr_array(slopes[short]), own], "csr")
        self.rows.append(Rows(matrix, levels[short]))
