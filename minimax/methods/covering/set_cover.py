"""Beating a radius, as set covering: the points to cover, and the places that would cover them."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.kernels.cover import Incidence
from minimax.kernels.discs import enclosing_centres, peak_arcs
from minimax.spaces.polygon import Polygon, in_three
from minimax.spaces.siting import DemandPoints
from minimax.spaces.space import Space, distinct

#: Tuned: the most pairs of a point and a place near it that HiGHS is given.
MAX_PAIRS = 100_000

#: Tuned: among candidates, the first points make so many pairs with them for each site.
FIRST_PAIRS_PER_SITE = 1_000_000
#: Chosen: the most distances that are worked out at once.
CHUNK = 2_000_000

#: Tuned: with sites anywhere, the first points are so many for each site, and so many more.
FIRST_POINTS_PER_SITE, FIRST_POINTS = 12, 100
#: Chosen: the first guess at the arcs for each point. With more, they are listed again.
ARCS_PER_POINT = 30
#: Tuned: places on the edge of the allowed area are the limit over this apart.
EDGE_DETAIL = 20
#: Chosen: a distance, or a share of one, that is only rounding.
ROUNDING = 1e-12
#: Chosen: in matching sites to places, a site serves the points within this multiple of the limit.
SERVING_MARGIN = 1.0001
#: Tuned: the most times that sites move to the middle of their points. From so many points for each
#: site, only those that reach a share of the radius count.
CENTRING_ROUNDS = 6
MANY_PER_SITE, FAR_SHARE = 100, 0.7


def coverage_matrix(points: Floats, places: Floats, limit: Floats | float) -> sparse.csr_array:
    """Entry (i, j) is whether place j is within the limit of point i, which may have its own."""
    limits = np.broadcast_to(limit, len(points))
    pairs = KDTree(points).sparse_distance_matrix(
        KDTree(places), limits.max(initial=0), output_type="ndarray"
    )
    near = pairs["v"] <= limits[pairs["i"]]
    entries = (
        np.ones(near.sum(), bool),
        (pairs["i"][near].astype(np.int32), pairs["j"][near].astype(np.int32)),
    )
    return sparse.csr_array(entries, (len(points), len(places)))


def incidence(matrix: sparse.csr_array) -> Incidence:
    return Incidence(np.asarray(matrix.indptr, np.int32), np.asarray(matrix.indices, np.int32))


class SetCover(ABC):
    """The set-covering problem of whether n sites can beat a radius, the `limit`.

        find        xⱼ in {0, 1} for each place j
        subject to  Σ xⱼ over the places j nearer than the limit to i  ≥  1   for each point i
                    Σ xⱼ  ≤  n

    Its demand `points` are only some of those in the space: they are added as the limit falls. Each
    has a weight, which the local search raises whenever it leaves that point uncovered.
    """

    #: Where sites may go, and a row for each point with those of them that would cover it.
    places: Floats
    covers: sparse.csr_array

    def __init__(self, space: Space) -> None:
        self.space = space
        self.limit = np.inf
        self.points, self.weights = np.empty((0, space.width)), np.empty(0, np.int64)
        self._rows: dict[bytes, int] = {}

    def add(self, points: Floats, urgent: bool) -> None:
        """Add the demand points that are new. If `urgent`, all these become the heaviest."""
        known = len(self._rows)
        rows = np.array([self._rows.setdefault(x.tobytes(), len(self._rows)) for x in points], int)
        different, first = np.unique(rows, return_index=True)
        self.points = np.vstack([self.points, points[first[different >= known]]])
        self.weights = np.r_[self.weights, np.ones(len(self._rows) - known, np.int64)]
        if urgent:
            self.weights[rows] = self.weights.max(initial=1) + 1

    def hardest(self) -> Ints:
        """The rows most often left uncovered. If n sites cannot cover these, none cover all."""
        order = np.argsort(-self.weights, kind="stable")
        fit = np.searchsorted(np.diff(self.covers.indptr)[order].cumsum(), MAX_PAIRS)
        return order[: max(1, min(fit, np.count_nonzero(self.weights > 1)))]

    @abstractmethod
    def affordable_points(self, n: int) -> int:
        """How many points of a list the problem can afford to begin with, for n sites."""

    @abstractmethod
    def tighten(self, limit: float, sites: Floats) -> Ints:
        """Update `places` and `covers` for a limit. Returns the place most like each site."""

    def sites_at(self, chosen: Ints) -> Floats:
        """The design that some chosen places stand for."""
        return self.places[chosen]

    @property
    def conclusive(self) -> sparse.csr_array:
        """Like `covers`, with any other columns that a proof must rule out too."""
        return self.covers


class FromCandidates(SetCover):
    """Set covering for the vertex p-centre problem, in which the places are listed candidates."""

    def __init__(self, space: Space, candidates: Floats) -> None:
        super().__init__(space)
        self.places = candidates
        # The pairs that are nearer than the limit, row by row.
        self._columns, self._distances = np.empty(0, np.int32), np.empty(0)
        self._starts = np.zeros(1, np.int64)

    def affordable_points(self, n: int) -> int:
        return FIRST_PAIRS_PER_SITE * n // len(self.places)

    def tighten(self, limit: float, sites: Floats) -> Ints:
        if limit < self.limit:
            self.limit = limit
            keep = self._distances < limit
            self._starts = np.r_[0, keep.cumsum()][self._starts]
            self._columns, self._distances = self._columns[keep], self._distances[keep]
        # Then the rows of the points that are new.
        step = 1 + CHUNK // len(self.places)
        for first in range(len(self._starts) - 1, len(self.points), step):
            apart = cdist(self.points[first : first + step], self.places)
            near = apart < limit
            self._starts = np.r_[self._starts, self._starts[-1] + near.sum(axis=1).cumsum()]
            self._columns = np.r_[self._columns, np.nonzero(near)[1].astype(np.int32)]
            self._distances = np.r_[self._distances, apart[near]]
        entries = np.ones(len(self._columns), bool), self._columns, self._starts
        self.covers = sparse.csr_array(entries, (len(self.points), len(self.places)))
        return distinct(self.places, sites)

    def sites_at(self, chosen: Ints) -> Floats:
        places = self.places[chosen]
        repeats = len(np.unique(chosen)) < len(chosen)
        return self.places[distinct(self.places, places)] if repeats else places


class FromAnywhere(SetCover):
    """Set covering for the continuous p-centre problem: listed points, and sites anywhere allowed.

    The circles round the points cut the plane into faces. A face that lies inside every circle on
    its rim covers points that no other face covers all of, and only such faces are needed. There
    is a place for each, and they are found anew for each limit.
    """

    space: Polygon

    def __init__(self, space: Polygon, demand: DemandPoints) -> None:
        super().__init__(space)
        self._demand = demand

    def affordable_points(self, n: int) -> int:
        return FIRST_POINTS_PER_SITE * n + FIRST_POINTS

    def _faces(self) -> Floats:
        """For each face that is needed, the centre of the least circle round its rim's points."""
        points = in_three(self.points[np.argsort(self.points[:, 0])])
        # The sum of the random keys of the points that a face covers serves as its name.
        keys = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, len(points))
        arcs = np.empty((0, 3), np.int64)
        count = ARCS_PER_POINT * len(points)
        while count > len(arcs):
            arcs = np.empty((count, 3), np.int64)
            count = peak_arcs(points, keys, self.limit, self.space.curvature, arcs)
        owners, faces, ends = arcs[np.argsort(arcs[:count, 1])].T
        starts = np.flatnonzero(np.r_[True, faces[1:] != faces[:-1]])
        sizes = np.diff(starts, append=count)
        enclosed = np.add.reduceat(ends, starts) == 0
        rims = points[owners[np.repeat(enclosed, sizes)]]
        centres = enclosing_centres(rims, np.r_[0, sizes[enclosed].cumsum()])
        return self.space.from_chart(self.space.to_chart(centres))

    def tighten(self, limit: float, sites: Floats) -> Ints:
        space = self.space
        self.limit = limit
        self._ideal = self._faces()
        self.places = space.project(self._ideal)
        self._barred = np.linalg.norm(self.places - self._ideal, axis=1) > ROUNDING
        if self._barred.any():  # The best that is allowed is then often on the edge.
            edge = space.fence(limit / EDGE_DETAIL)
            near = KDTree(self._ideal[self._barred]).query(edge)[0] < limit
            self.places = np.vstack([self.places, edge[near], sites])
        self.covers = coverage_matrix(self.points, self.places, limit * (1 + ROUNDING))
        served = coverage_matrix(self.points, sites, limit * SERVING_MARGIN).astype(np.int32)
        return np.asarray((served.T @ self.covers.astype(np.int32)).argmax(axis=1), np.int64)

    def sites_at(self, chosen: Ints) -> Floats:
        """Each site moves to the middle of the points that it serves, for as long as that helps."""
        space = self.space
        sites = self.places[chosen]
        share = 0.0 if len(self._demand.chart) < MANY_PER_SITE * len(sites) else FAR_SHARE
        for _ in range(CENTRING_ROUNDS):
            gaps = space.gaps(sites, share)
            # The points that new sites serve, by site, and within that in a random order.
            of_new_sites = np.flatnonzero(gaps.sites[:, 0] < len(sites))
            mixed = np.random.default_rng(0).permutation(of_new_sites)
            rows = mixed[np.argsort(gaps.sites[mixed, 0], kind="stable")]
            if not len(rows):
                break
            busy, starts = np.unique(gaps.sites[rows, 0], return_index=True)
            centres = enclosing_centres(gaps.point[rows], np.r_[starts, len(rows)])
            moved = sites.copy()
            moved[busy] = space.project(centres[:, : space.width])
            if space.farthest(moved).radius >= gaps.distance.max():
                break
            sites = moved
        # If the limit is still broken, it must be at a point that the covering has yet to learn of.
        return sites if space.farthest(sites).radius < self.limit else self.places[chosen]

    @property
    def conclusive(self) -> sparse.csr_array:
        if not self._barred.any():
            return self.covers
        barred = coverage_matrix(
            self.points, self._ideal[self._barred], self.limit * (1 + ROUNDING)
        )
        return sparse.hstack([self.covers, barred], "csr")
