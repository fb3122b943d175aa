"""Beating a radius, as set covering: the points to cover, and the places that would cover them."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax.arrays import Floats, Ints
from minimax.kernels.discs import enclosing_centres, peak_arcs
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon, in_three
from minimax.spaces.siting import DemandPoints
from minimax.spaces.space import distinct

#: The most pairs of a point and a place near it that HiGHS is given.
MAX_PAIRS = 100_000


def within(points: Floats, places: Floats, limit: Floats | float) -> sparse.csr_array:
    """A row for each point, with the places that are within a distance of it, or of its own."""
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


class Demand(ABC):
    """Some points of a space, which must all be nearer to a site than a falling limit."""

    #: Where sites may go, and a row for each point with those of them that would cover it.
    places: Floats
    covers: sparse.csr_array

    def __init__(self, space: Finite | Polygon) -> None:
        self.space, self.limit = space, np.inf
        self.points, self.weights = np.empty((0, space.width)), np.empty(0, np.int64)
        self._rows: dict[bytes, int] = {}

    def add(self, points: Floats, urgent: bool) -> None:
        """Take in those that are new. Urgent ones become as heavy as any."""
        known = len(self._rows)
        rows = np.array([self._rows.setdefault(x.tobytes(), len(self._rows)) for x in points], int)
        different, first = np.unique(rows, return_index=True)
        self.points = np.vstack([self.points, points[first[different >= known]]])
        self.weights = np.r_[self.weights, np.ones(len(self._rows) - known, np.int64)]
        if urgent:
            self.weights[rows] = self.weights.max(initial=1) + 1

    def hardest(self) -> Ints:
        """The points most often left uncovered. What cannot cover these cannot cover all."""
        order = np.argsort(-self.weights, kind="stable")
        fit = np.searchsorted(np.diff(self.covers.indptr)[order].cumsum(), MAX_PAIRS)
        return order[: max(1, min(fit, np.count_nonzero(self.weights > 1)))]

    @abstractmethod
    def at_first(self, n: int) -> int:
        """How many points of a list it can afford to begin with."""

    @abstractmethod
    def tighten(self, limit: float, sites: Floats) -> Ints:
        """Bring `places` and `covers` up to date. Returns the places most like some sites."""

    def sites_at(self, chosen: Ints) -> Floats:
        return self.places[chosen]

    @property
    def conclusive(self) -> sparse.csr_array:
        """Like `covers`, with any other columns that a proof must rule out too."""
        return self.covers


class FromCandidates(Demand):
    def __init__(self, space: Finite | Polygon, candidates: Floats) -> None:
        super().__init__(space)
        self.places = candidates
        self._columns, self._distances = np.empty(0, np.int32), np.empty(0)
        self._starts = np.zeros(1, np.int64)

    def at_first(self, n: int) -> int:
        return 1_000_000 * n // len(self.places)

    def tighten(self, limit: float, sites: Floats) -> Ints:
        if limit < self.limit:
            keep, self.limit = self._distances < limit, limit
            self._starts = np.r_[0, keep.cumsum()][self._starts]
            self._columns, self._distances = self._columns[keep], self._distances[keep]
        step = 1 + 2_000_000 // len(self.places)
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


class FromAnywhere(Demand):
    """Sites may go anywhere that is allowed, and what is to be covered is a list of points.

    The circles round the points cut the plane into faces. A face that lies inside every circle on
    its rim covers points that no other face covers all of, and only such faces are needed.
    """

    space: Polygon

    def __init__(self, space: Polygon, dots: DemandPoints) -> None:
        super().__init__(space)
        self._dots, self._fence = dots, None

    def at_first(self, n: int) -> int:
        return 12 * n + 100

    def _faces(self) -> Floats:
        """A point in each face that is needed: the nearest to all the points round it."""
        points = in_three(self.points[np.argsort(self.points[:, 0])])
        keys = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, len(points))
        arcs, count = np.empty((0, 3), np.int64), 30 * len(points)
        while count > len(arcs):
            arcs = np.empty((count, 3), np.int64)
            count = peak_arcs(points, keys, self.limit, self.space.curvature, arcs)
        owners, faces, ends = arcs[np.argsort(arcs[:count, 1])].T
        starts = np.flatnonzero(np.r_[True, faces[1:] != faces[:-1]])
        sizes, enclosed = np.diff(starts, append=count), np.add.reduceat(ends, starts) == 0
        rims = points[owners[np.repeat(enclosed, sizes)]]
        centres = enclosing_centres(rims, np.r_[0, sizes[enclosed].cumsum()])
        return self.space.from_chart(self.space.to_chart(centres))

    def tighten(self, limit: float, sites: Floats) -> Ints:
        space, self.limit = self.space, limit
        self._ideal = self._faces()
        self.places = space.project(self._ideal)
        self._barred = np.linalg.norm(self.places - self._ideal, axis=1) > 1e-12
        if self._barred.any():  # The best that is allowed is then often on the edge.
            edge = space.fence(limit / 20)
            near = KDTree(self._ideal[self._barred]).query(edge)[0] < limit
            self.places = np.vstack([self.places, edge[near], sites])
        self.covers = within(self.points, self.places, limit * (1 + 1e-12))
        served = within(self.points, sites, limit * 1.0001).astype(np.int32)
        return np.asarray((served.T @ self.covers.astype(np.int32)).argmax(axis=1), np.int64)

    def sites_at(self, chosen: Ints) -> Floats:
        """Each site moves to the middle of the points that it serves, for as long as that helps."""
        space, sites = self.space, self.places[chosen]
        for _ in range(6):
            gaps = space.gaps(sites, 0.0 if len(self._dots.chart) < 100 * len(sites) else 0.7)
            mixed = np.random.default_rng(0).permutation(
                np.flatnonzero(gaps.sites[:, 0] < len(sites))
            )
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
        barred = within(self.points, self._ideal[self._barred], self.limit * (1 + 1e-12))
        return sparse.hstack([self.covers, barred], "csr")
