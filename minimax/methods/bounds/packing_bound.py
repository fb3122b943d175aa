"""Prove that some number of sites cannot reach a radius, by putting weights on points.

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
from minimax.methods.covering.set_cover import coverage_matrix
from minimax.methods.workers import Workers
from minimax.spaces.polygon import Polygon, in_three
from minimax.spaces.siting import DemandPoints

#: Chosen: discs count as larger by this share, which is far more than any rounding.
SAFETY = 1e-9
#: Chosen: a point is tested for being in a disc if its first coordinate is within so many radii.
STRIP = 1.001
#: Chosen: the most points along an edge, and the widest spacing of those that are tried as centres.
EDGE_POINTS = 20_000
MOST_SLACK = 1e-3
#: Chosen: a point that is farther than this from the allowed area is outside it.
OUTSIDE_BY = 1e-9
#: Derived: a hemisphere's chord is √2 of the sphere's radius. From a little less, a disc is taken
#: to hold everything.
NEARLY_A_HEMISPHERE = 1.3

#: Tuned: the pool has the corners of an outline that is simplified to the radius over the first
#: of these, and points of the edge that are the radius over the second apart.
CORNER_DETAIL, EDGE_DETAIL = 300, 20
#: Tuned: it has so many points inside for each squared radius of area, within limits.
INSIDE_DENSITY = 500
FEWEST_INSIDE, MOST_INSIDE = 1000, 150_000
#: Chosen: the most that it takes from a list of demand points.
MOST_LISTED = 200_000

#: Tuned: steps of the program's solver in a round.
STEPS = 150
#: Tuned: how much more slowly the weights move than the discs' prices. Quick ones would crowd into
#: whichever discs are not yet rows.
CAUTION = 0.1
#: Chosen: a weight or a price below this is as good as none.
NOTHING = 1e-6
#: Tuned: a disc joins the program if it holds over the first weight. One with no price stays while
#: it holds over the second.
DISC_JOINS, DISC_STAYS = 1.0005, 0.95
#: Tuned: a point joins if its reduced cost is over the first. One with no weight stays while its
#: reduced cost is over the second.
POINT_JOINS, POINT_STAYS = 0.003, -0.01
#: Tuned: in a round, one disc joins for each square of a grid with so many squares to a radius.
SQUARES_PER_RADIUS = 12


def disc_weights(points: Floats, weights: Floats, centres: Floats, radius: float) -> Floats:
    """The weight within a distance of each centre."""
    order = np.argsort(points[:, 0])
    columns = np.ascontiguousarray(np.c_[in_three(points), weights][order].T)
    spans = np.searchsorted(columns[0], centres[:, :1] + np.array([-STRIP, STRIP]) * radius)
    return weights_within(columns, in_three(centres), spans, radius)


class HeaviestDisc:
    """The maximal covering problem for one site, which finds the program's most broken rows.

    maximise  Σ wⱼ over the points j with ‖xⱼ − c‖ ≤ r,  for c where a site may go
    """

    def __init__(self, space: Polygon) -> None:
        self.space = space
        # The edge of the allowed area is tried at close points, with discs larger by the `slack`.
        if space.candidates is None:
            self.slack = min(space.shape.length / EDGE_POINTS, MOST_SLACK)
            self.edge = space.fence(self.slack)
        else:
            self.slack = 0.0
            self.edge = space.candidates

    def out_of_reach(self, points: Floats) -> Floats:
        """For each point, a distance within which no site may go."""
        distances = np.zeros(len(points))
        barred = np.linalg.norm(self.space.project(points) - points, axis=1) > OUTSIDE_BY
        distances[barred] = KDTree(self.edge).query(points[barred])[0] - self.slack
        return distances

    def heaviest(
        self, points: Floats, weights: Floats, radius: float
    ) -> tuple[Floats, Floats, Floats]:
        """The weights, centres and radii of some discs. No allowed one is heavier than them all.

        The heaviest has its centre on the edge of the allowed area, or two points on its rim, or
        is round a point that has no other near.
        """
        space = self.space
        reach = radius * (1 + SAFETY)
        if reach * space.curvature > NEARLY_A_HEMISPHERE:
            return weights.sum(keepdims=True), self.edge[:1], np.full(1, np.inf)
        found = disc_weights(points, weights, self.edge, reach + self.slack)
        radii = np.full(len(found), reach + self.slack)
        if space.candidates is not None:
            return found, self.edge, radii
        order = np.argsort(points[:, 0])
        more, centres = heaviest_discs(
            in_three(points[order]), weights[order], reach, space.outline
        )
        centres = np.vstack([self.edge, centres[:, : space.width]])
        return np.r_[found, more], centres, np.r_[radii, np.full(len(more), reach)]


def _solve_roughly(
    held: sparse.csr_array, weights: Floats, prices: Floats, workers: Workers
) -> tuple[Floats, Floats]:
    """Better weights and prices, by the primal-dual method of Chambolle and Pock.

    `held` has a row for each disc, with the points in it. Returns the mean of the later steps.
    """
    rows = held.astype(np.float32)
    columns = rows.T.tocsr()
    points_per_disc = np.diff(rows.indptr).clip(1).astype(np.float32)
    discs_per_point = np.diff(columns.indptr).clip(1).astype(np.float32)
    w, y = weights.astype(np.float32), prices.astype(np.float32)
    sum_w, sum_y = np.zeros(len(w)), np.zeros(len(y))
    later = STEPS // 2
    for step in range(STEPS):
        workers.check()
        last = w
        w = np.maximum(w + CAUTION * (1 - columns @ y) / discs_per_point, 0)
        y = np.maximum(y + (rows @ (2 * w - last) - 1) / (CAUTION * points_per_disc), 0)
        if step >= STEPS - later:
            sum_w, sum_y = sum_w + w, sum_y + y
    return sum_w / later, sum_y / later


def point_pool(target: Polygon, radius: float) -> Floats:
    """The points that may get a weight: the target's corners, edge and, less closely, inside."""
    if isinstance(target, DemandPoints):
        return target.sample(min(len(target.chart), MOST_LISTED))
    rings = shapely.simplify(target.rings, radius / CORNER_DETAIL, preserve_topology=False)
    edge = target.fence(max(radius / EDGE_DETAIL, target.shape.length / EDGE_POINTS))
    wanted = INSIDE_DENSITY * target.volume / radius**2
    inside = target.sample(int(np.clip(wanted, FEWEST_INSIDE, MOST_INSIDE)))
    return np.vstack([target.from_chart(shapely.get_coordinates(rings)), edge, inside])


class PackingProgram:
    """The packing linear program, solved by generating both rows and columns.

        maximise    Σ wⱼ
        subject to  Σ wⱼ over the points j in D  ≤  1   for each allowed disc D of radius r
                    w ≥ 0

    It is the dual of set covering with parts of sites. So a disc's price is the part of a site at
    its centre, and a point's reduced cost is how much of a site it lacks. At any time the program
    has only some discs, and only the `active` points of the `pool`.
    """

    def __init__(self, discs: HeaviestDisc, pool: Floats, workers: Workers) -> None:
        self.discs, self.pool, self.workers = discs, pool, workers
        self.active, self.weights = np.zeros(0, np.int64), np.zeros(0)
        self.centres, self.radii, self.prices = pool[:0], np.zeros(0), np.zeros(0)
        #: The pairs of a disc and a point in it that have been worked on.
        self.work = 0
        #: The largest reduced cost of a usable point that was not active.
        self.reduced_cost = 1.0
        self._radius = 0.0
        self._rng = np.random.default_rng(0)

    def round(self, radius: float, usable: Flags) -> tuple[Ints, Floats]:
        """Indices of `usable` points of the pool, and weights that put at most 1 in any disc."""
        self.radii = self.radii + radius - self._radius
        self._radius = radius
        self._renew_points(usable)
        if not len(self.active):
            return self.active, self.weights
        points = self.pool[self.active]
        held = coverage_matrix(self.centres, points, self.radii * (1 + SAFETY))
        # A point that is in no disc would take any weight at all.
        loose = points[held.sum(axis=0) == 0]
        if len(loose):
            self._add_discs(loose, np.full(len(loose), radius))
            held = sparse.vstack([held, coverage_matrix(loose, points, radius)], "csr")
        self.weights, self.prices = _solve_roughly(held, self.weights, self.prices, self.workers)
        self.work += held.nnz
        self._keep_discs((self.prices > NOTHING) | (held @ self.weights > DISC_STAYS))
        used = self.weights > NOTHING
        found, centres, radii = self.discs.heaviest(points[used], self.weights[used], radius)
        new = self._best_in_each_square(centres, found - DISC_JOINS, radius / SQUARES_PER_RADIUS)
        self._add_discs(centres[new], radii[new])
        return self.active[used], self.weights[used] / max(found.max(), NOTHING)

    def _renew_points(self, usable: Flags) -> None:
        """Drop the points that are of no use, and take in the most thinly covered ones."""
        reduced_costs = 1 - disc_weights(self.centres, self.prices, self.pool, self._radius)
        useful = (self.weights > NOTHING) | (reduced_costs[self.active] > POINT_STAYS)
        keep = usable[self.active] & useful
        reduced_costs[self.active] = 0
        reduced_costs[~usable] = 0
        self.reduced_cost = reduced_costs.max()
        new = self._best_in_each_square(self.pool, reduced_costs - POINT_JOINS, self._radius)
        self.active = np.r_[self.active[keep], new]
        self.weights = np.r_[self.weights[keep], np.zeros(len(new))]

    def _keep_discs(self, keep: Flags) -> None:
        self.centres, self.radii = self.centres[keep], self.radii[keep]
        self.prices = self.prices[keep]

    def _add_discs(self, centres: Floats, radii: Floats) -> None:
        self.centres, self.radii = np.r_[self.centres, centres], np.r_[self.radii, radii]
        self.prices = np.r_[self.prices, np.zeros(len(radii))]

    def _best_in_each_square(self, points: Floats, scores: Floats, side: float) -> Ints:
        """In each square of a grid, the point with the highest score, if that is above 0."""
        good = np.flatnonzero(scores > 0)
        good = good[np.argsort(-scores[good], kind="stable")]
        cells = np.floor(points[good, :2] / side + self._rng.random(2)) @ [1, 1j]
        return good[np.unique(cells, return_index=True)[1]]
