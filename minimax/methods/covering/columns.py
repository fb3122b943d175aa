"""The variables of a 0-1 location program, and the rows that cover an area with them.

There is a variable yⱼ for each candidate and each closable station, which is 1 if it is open.
Distances are true ones.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.methods.search.constrained.problem import Problem
from minimax.model.rules import MinSpacing
from minimax.spaces.polygon import Polygon

#: What a value is scaled to, so that HiGHS's absolute tolerances do not matter. Chosen.
VALUE_SCALE = 1e5
#: The points from which the number of entries is estimated. Chosen.
ESTIMATE_POINTS = 1000
#: An area's cover begins with about twice this many points. After each choice it gains up to so
#: many, from the gaps of at least this share of the widest. Tuned.
FIRST_POINTS, NEW_POINTS, WIDE_SHARE = 100, 60, 0.7


class Rows(NamedTuple):
    """Constraints of the form low ≤ matrix · variables ≤ high."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats | float = np.inf


class FacilityColumns:
    """The listed places and the fixed stations, in the user's coordinates.

    The first `new` places are candidates: all of them, or those that `among` picks.
    """

    def __init__(self, problem: Problem, among: Ints | None) -> None:
        assert problem.candidates is not None
        brief, chart = problem.brief, problem.candidates.chart
        self.problem, self.region = problem, problem.region
        existing = brief.used_existing.coordinates
        self.among = np.arange(len(chart)) if among is None else np.sort(among)
        self.new = len(self.among)
        listed = brief.listed[self.among] if brief.listed is not None else existing[:0]
        self.places = np.vstack([listed, existing[problem.can_close]])
        self.fixed = existing[~problem.can_close]
        self.tree = KDTree(self.region.to_space(self.places))
        self.chart = np.vstack([chart[self.among], problem.closable.chart])

    def flags(self, rows: Floats) -> Flags:
        """Which places a layout opens."""
        problem, flags = self.problem, np.zeros(len(self.places), bool)
        assert problem.candidates is not None
        flags[np.searchsorted(self.among, problem.candidates.nearest(rows[: problem.n]))] = True
        flags[self.new + problem.closable.nearest(rows[problem.n :])] = True
        return flags

    def from_fixed(self, points: Floats) -> Floats:
        """The distance from each point to the nearest station that is sure to stay."""
        if not len(self.fixed):
            return np.full(len(points), np.inf)
        return self.region.nearest(points, self.fixed)[0]

    def pairs(self, points: Floats, distance: float) -> int:
        """About how many pairs of a point and a place are within a distance."""
        some = self.region.to_space(points[:: 1 + len(points) // ESTIMATE_POINTS])
        counts = self.tree.query_ball_point(some, self.region.chord(distance), return_length=True)
        return int(counts.mean() * len(points))

    def coverage(self, points: Floats, distance: float) -> sparse.csr_array:
        """A row for each point, with a 1 for each place that is within a distance of it."""
        limit = self.problem.limit(self.problem.space, distance)
        near = KDTree(self.region.to_space(points)).sparse_distance_matrix(
            self.tree, limit.surely_beyond, output_type="ndarray"
        )
        keep, unsure = np.ones(len(near), bool), near["v"] > limit.surely_within
        true = self.region.distance(points[near["i"][unsure]], self.places[near["j"][unsure]])
        keep[unsure] = true <= distance
        entries = np.ones(keep.sum()), (near["i"][keep], near["j"][keep])
        return sparse.csr_array(entries, (len(points), len(self.places)))

    def apart(self, distance: float) -> Rows:
        """Rows that keep each candidate at least a distance from every other open station.

        They are yᵢ + yⱼ ≤ 1 for a pair of places that are nearer, and yᵢ ≤ 0 by a fixed station.
        """
        reach = self.problem.limit(self.problem.space, distance).surely_beyond
        pairs = self.tree.query_pairs(reach, output_type="ndarray")
        pairs = pairs[pairs[:, 0] < self.new]
        between = self.region.distance(self.places[pairs[:, 0]], self.places[pairs[:, 1]])
        pairs = pairs[~MinSpacing.allows(between, distance)]
        barred = ~MinSpacing.allows(self.from_fixed(self.places), distance)
        barred[self.new :] = False
        entries = np.ones(pairs.size), pairs.ravel(), np.arange(0, pairs.size + 1, 2)
        matrix = sparse.csr_array(entries, (len(pairs), len(self.places)))
        matrix = sparse.vstack([matrix, sparse.csr_array(barred[None].astype(float))], "csr")
        return Rows(matrix, np.zeros(len(pairs) + 1), np.r_[np.ones(len(pairs)), 0])


class AreaCover:
    """Set covering rows, Σ yⱼ ≥ 1 over the places j within a distance of a point.

    An area has too many points, so each is added when a choice is found to leave it too far.
    """

    def __init__(self, columns: FacilityColumns, area: Polygon, distance: float) -> None:
        self.columns, self.area, self.distance = columns, area, distance
        self.points = columns.region.from_space(area.landmarks(FIRST_POINTS))

    def radius(self, chosen: Flags) -> float:
        """The area's true radius with some places chosen. Points that are too far are added."""
        columns, region = self.columns, self.columns.region
        stations = np.vstack([columns.places[chosen], columns.fixed])
        gaps = self.area.gaps(region.to_space(stations), WIDE_SHARE)
        points = region.from_space(gaps.point[:, : self.area.width])
        distances = region.nearest(points, stations)[0]
        widest = np.argsort(-distances)[:NEW_POINTS]
        self.points = np.vstack([self.points, points[widest[distances[widest] > self.distance]]])
        return float(distances.max())

    def rows(self) -> Rows:
        uncovered = self.points[self.columns.from_fixed(self.points) > self.distance]
        return Rows(self.columns.coverage(uncovered, self.distance), np.ones(len(uncovered)))
