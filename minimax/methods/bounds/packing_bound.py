"""Prove that some number of sites cannot reach a radius, by weighing points.

If no disc of that radius round a place where a site may go holds more than a weight of 1, at least
as many sites are needed as the points weigh in all. A linear program makes the total large. Each
round solves it roughly, and gives it the heaviest discs as rows and the points that its discs cover
most thinly as columns. The total is divided by the heaviest disc of all, which is found exactly, so
nothing rests on how well the program was solved.
"""

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.kernels.discs import heaviest_discs, weights_within
from minimax.methods.covering.set_cover import within
from minimax.methods.workers import Workers
from minimax.spaces.polygon import Polygon, in_three
from minimax.spaces.siting import DemandPoints

#: Discs are weighed as if larger by this share, which is far more than any rounding.
SAFETY = 1e-9
#: Steps of the program's solver in a round.
STEPS = 150
#: How much more slowly the weights move than the discs' prices. Quick ones would crowd into
#: whichever discs are not yet rows.
CAUTION = 0.1
#: A weight or a price below this is as good as none.
NOTHING = 1e-6


def weigh(points: Floats, weights: Floats, centres: Floats, radius: float) -> Floats:
    """The weight within a distance of each centre."""
    order = np.argsort(points[:, 0])
    columns = np.ascontiguousarray(np.c_[in_three(points), weights][order].T)
    spans = np.searchsorted(columns[0], centres[:, :1] + np.array([-1.001, 1.001]) * radius)
    return weights_within(columns, in_three(centres), spans, radius)


class HeaviestDisc:
    """Finds the heaviest discs, among those round the places where a site may go."""

    def __init__(self, space: Polygon) -> None:
        self.space = space
        # The edge of the allowed area is tried at close points, with discs larger by the `slack`.
        if space.candidates is None:
            self.slack = min(space.shape.length / 20_000, 1e-3)
            self.edge = space.fence(self.slack)
        else:
            self.slack, self.edge = 0.0, space.candidates

    def out_of_reach(self, points: Floats) -> Floats:
        """For each point, a distance within which no site may go."""
        distances = np.zeros(len(points))
        barred = np.linalg.norm(self.space.project(points) - points, axis=1) > 1e-9
        distances[barred] = KDTree(self.edge).query(points[barred])[0] - self.slack
        return distances

    def heaviest(
        self, points: Floats, weights: Floats, radius: float
    ) -> tuple[Floats, Floats, Floats]:
        """The weights, centres and radii of some discs. No allowed one is heavier than them all.

        The heaviest has its centre on the edge of the allowed area, or two points on its rim, or
        is round a point that has no other near.
        """
        space, reach = self.space, radius * (1 + SAFETY)
        if reach * space.curvature > 1.3:  # Nearly a hemisphere, which may hold everything.
            return weights.sum(keepdims=True), self.edge[:1], np.full(1, np.inf)
        found = weigh(points, weights, self.edge, reach + self.slack)
        radii = np.full(len(found), reach + self.slack)
        if space.candidates is not None:
            return found, self.edge, radii
        order = np.argsort(points[:, 0])
        more, centres = heaviest_discs(
            in_three(points[order]), weights[order], reach, space.outline
        )
        centres = np.vstack([self.edge, centres[:, : space.width]])
        return np.r_[found, more], centres, np.r_[radii, np.full(len(more), reach)]


def _improve(
    held: sparse.csr_array, weights: Floats, prices: Floats, workers: Workers
) -> tuple[Floats, Floats]:
    """Steps of the primal-dual method of Chambolle and Pock. Returns the mean of the later ones."""
    rows = held.astype(np.float32)
    columns = rows.T.tocsr()
    across, down = (np.diff(x.indptr).clip(1).astype(np.float32) for x in (rows, columns))
    w, y = weights.astype(np.float32), prices.astype(np.float32)
    sum_w, sum_y, later = np.zeros(len(w)), np.zeros(len(y)), STEPS // 2
    for step in range(STEPS):
        workers.check()
        last, w = w, np.maximum(w + CAUTION * (1 - columns @ y) / down, 0)
        y = np.maximum(y + (rows @ (2 * w - last) - 1) / (CAUTION * across), 0)
        if step >= STEPS - later:
            sum_w, sum_y = sum_w + w, sum_y + y
    return sum_w / later, sum_y / later


def points_to_weigh(target: Polygon, radius: float) -> Floats:
    """Points of what is to be covered: its corners, its edge and, less closely, its inside."""
    if isinstance(target, DemandPoints):
        return target.sample(min(len(target.chart), 200_000))
    rings = shapely.simplify(target.rings, radius / 300, preserve_topology=False)
    edge = target.fence(max(radius / 20, target.shape.length / 20_000))
    inside = target.sample(int(np.clip(500 * target.volume / radius**2, 1000, 150_000)))
    return np.vstack([target.from_chart(shapely.get_coordinates(rings)), edge, inside])


class PackingProgram:
    """The program as it stands: some `rows` of a pool of points, and some discs."""

    def __init__(self, scales: HeaviestDisc, pool: Floats, workers: Workers) -> None:
        self.scales, self.pool, self.workers = scales, pool, workers
        self.rows, self.weights = np.zeros(0, np.int64), np.zeros(0)
        self.centres, self.radii, self.prices = pool[:0], np.zeros(0), np.zeros(0)
        #: The pairs of a disc and a point in it that have been worked on.
        self.work = 0
        #: By how much the discs fall short of covering the most thinly covered point.
        self.lack = 1.0
        self._radius, self._rng = 0.0, np.random.default_rng(0)

    def round(self, radius: float, usable: Flags) -> tuple[Ints, Floats]:
        """Some `usable` rows of the pool, and weights of which no allowed disc holds over 1."""
        self.radii, self._radius = self.radii + radius - self._radius, radius
        self._renew_points(usable)
        if not len(points := self.pool[self.rows]):
            return self.rows, self.weights
        held = within(self.centres, points, self.radii * (1 + SAFETY))
        # A point that is in no disc would take any weight at all.
        if len(loose := points[held.sum(axis=0) == 0]):
            self._add_discs(loose, np.full(len(loose), radius))
            held = sparse.vstack([held, within(loose, points, radius)], "csr")
        self.weights, self.prices = _improve(held, self.weights, self.prices, self.workers)
        self.work += held.nnz
        keep = (self.prices > NOTHING) | (held @ self.weights > 0.95)
        self.centres, self.radii, self.prices = (
            column[keep] for column in (self.centres, self.radii, self.prices)
        )
        used = self.weights > NOTHING
        found, centres, radii = self.scales.heaviest(points[used], self.weights[used], radius)
        new = self._best_in_each_square(centres, found - 1.0005, radius / 12)
        self._add_discs(centres[new], radii[new])
        return self.rows[used], self.weights[used] / max(found.max(), NOTHING)

    def _renew_points(self, usable: Flags) -> None:
        lack = 1 - weigh(self.centres, self.prices, self.pool, self._radius)
        keep = usable[self.rows] & ((self.weights > NOTHING) | (lack[self.rows] > -0.01))
        lack[self.rows], lack[~usable] = 0, 0
        self.lack = lack.max()
        new = self._best_in_each_square(self.pool, lack - 0.003, self._radius)
        self.rows = np.r_[self.rows[keep], new]
        self.weights = np.r_[self.weights[keep], np.zeros(len(new))]

    def _add_discs(self, centres: Floats, radii: Floats) -> None:
        self.centres, self.radii = np.r_[self.centres, centres], np.r_[self.radii, radii]
        self.prices = np.r_[self.prices, np.zeros(len(radii))]

    def _best_in_each_square(self, points: Floats, scores: Floats, side: float) -> Ints:
        """In each square of a grid, the point with the highest score, if that is above 0."""
        good = np.flatnonzero(scores > 0)
        good = good[np.argsort(-scores[good], kind="stable")]
        cells = np.floor(points[good, :2] / side + self._rng.random(2)) @ [1, 1j]
        return good[np.unique(cells, return_index=True)[1]]
