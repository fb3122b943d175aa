"""The rows of a 0-1 program with a variable for each candidate and each closable station.

Those that would make it exact are too many, so they are added as solutions break them: for a limit,
a point that must be covered; for the mean distance, a Benders cut. Distances are true ones.
"""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.methods.search.constrained.problem import Problem, tile_order
from minimax.spaces.polygon import Polygon

#: The most groups that the people's mean distance is split into.
GROUPS = 400
#: What a goal's value is scaled to, so that the solver's absolute tolerances do not matter.
UNITS = 1e5

Rows = tuple[sparse.csr_array, Floats]


class FacilityColumns:
    """The listed places and the fixed stations, in the user's coordinates."""

    def __init__(self, problem: Problem, among: Ints | None) -> None:
        assert problem.candidates is not None
        brief, self.problem, self.region = problem.brief, problem, problem.region
        existing, chart = brief.used_existing.coordinates, problem.candidates.chart
        self.among = np.arange(len(chart)) if among is None else np.sort(among)
        self.new = len(self.among)
        listed = brief.listed[self.among] if brief.listed is not None else existing[:0]
        self.places = np.vstack([listed, existing[problem.can_close]])
        self.fixed = existing[~problem.can_close]
        self.tree = KDTree(self.region.to_space(self.places))
        self.chart = np.vstack([chart[self.among], problem.closable.chart])

    def flags(self, rows: Floats) -> Flags:
        problem, flags = self.problem, np.zeros(len(self.places), bool)
        assert problem.candidates is not None
        flags[np.searchsorted(self.among, problem.candidates.nearest(rows[: problem.n]))] = True
        flags[self.new + problem.closable.nearest(rows[problem.n :])] = True
        return flags

    def from_fixed(self, points: Floats) -> Floats:
        if not len(self.fixed):
            return np.full(len(points), np.inf)
        return self.region.nearest(points, self.fixed)[0]

    def pairs(self, points: Floats, distance: float) -> int:
        """About how many pairs of a point and a place are within a distance."""
        some = self.region.to_space(points[:: 1 + len(points) // 1000])
        counts = self.tree.query_ball_point(some, self.region.chord(distance), return_length=True)
        return int(counts.mean() * len(points))

    def reach(self, points: Floats, distance: float) -> sparse.csr_array:
        """For each point, the places that are within a true distance of it."""
        limit = self.problem.limit(self.problem.space, distance)
        near = KDTree(self.region.to_space(points)).sparse_distance_matrix(
            self.tree, limit.beyond, output_type="ndarray"
        )
        keep, unsure = np.ones(len(near), bool), near["v"] > limit.within
        true = self.region.distance(points[near["i"][unsure]], self.places[near["j"][unsure]])
        keep[unsure] = true <= distance
        entries = np.ones(keep.sum()), (near["i"][keep], near["j"][keep])
        return sparse.csr_array(entries, (len(points), len(self.places)))


class Cover:
    """The points of an area that are known to need a station within a distance."""

    def __init__(self, columns: FacilityColumns, area: Polygon, distance: float) -> None:
        self.columns, self.area, self.distance = columns, area, distance
        self.points = columns.region.from_space(area.landmarks(100))

    def radius(self, chosen: Flags) -> float:
        """The area's true radius with some places chosen. Points that are too far are added."""
        columns, region = self.columns, self.columns.region
        stations = np.vstack([columns.places[chosen], columns.fixed])
        gaps = self.area.gaps(region.to_space(stations), 0.7)
        points = region.from_space(gaps.point[:, : self.area.width])
        distances = region.nearest(points, stations)[0]
        widest = np.argsort(-distances)[:60]
        self.points = np.vstack([self.points, points[widest[distances[widest] > self.distance]]])
        return float(distances.max())

    def rows(self) -> Rows:
        open_ = self.points[self.columns.from_fixed(self.points) > self.distance]
        return self.columns.reach(open_, self.distance), np.ones(len(open_))


class MaximalCoveringProgram:
    """The people who are too far: a variable for each place where some may be."""

    def __init__(
        self, columns: FacilityColumns, points: Floats, people: Floats, within: float
    ) -> None:
        open_ = columns.from_fixed(points) > within
        self.near, self.costs = (
            columns.reach(points[open_], within),
            people[open_] * UNITS / people.sum(),
        )
        self.cuts: list[Rows] = [
            (
                sparse.hstack([self.near, sparse.eye_array(len(self.costs))], "csr"),
                np.ones(len(self.costs)),
            )
        ]

    def value(self, chosen: Floats) -> float:
        return float(self.costs @ np.maximum(0, 1 - self.near @ chosen))

    def cut(self, chosen: Floats, claimed: Floats) -> None:
        """Its rows are exact from the start."""


class PMedianProgram:
    """The mean distance: a variable for each group of people, which cuts hold up from below."""

    def __init__(self, columns: FacilityColumns, points: Floats, people: Floats) -> None:
        order = tile_order(columns.region.to_map(points))
        points, people = points[order], people[order]
        apart = columns.region.distance(points[:, None], columns.places)
        self.apart = np.minimum(apart, columns.from_fixed(points)[:, None])
        self.order = np.argsort(self.apart, axis=1)
        self.sorted = np.take_along_axis(self.apart, self.order, axis=1)
        self.cap = np.minimum(columns.from_fixed(points), apart.max(axis=1))
        count, everyone = min(GROUPS, len(points)), np.arange(len(points))
        weights = people * UNITS / (people @ self.cap + 1e-300)
        self.groups = sparse.csr_array((weights, (everyone * count // len(points), everyone)))
        self.costs = np.ones(count)
        self.cuts: list[Rows] = []

    def _tangents(self, chosen: Floats) -> tuple[Floats, Floats]:
        """For each group, a level and the slopes of a plane that touches its cost from below."""
        enough = np.cumsum(chosen[self.order], axis=1) >= 1 - 1e-9
        reached = self.sorted[np.arange(len(enough)), enough.argmax(axis=1)]
        level = np.where(enough[:, -1], reached, self.cap)
        return self.groups @ level, self.groups @ np.maximum(level[:, None] - self.apart, 0)

    def value(self, chosen: Floats) -> float:
        levels, slopes = self._tangents(chosen)
        return float(np.sum(levels - slopes @ chosen))

    def cut(self, chosen: Floats, claimed: Floats) -> None:
        """Add a cut for each group whose cost is more than was `claimed`."""
        levels, slopes = self._tangents(chosen)
        short = levels - slopes @ chosen > claimed + 1e-9
        own = sparse.eye_array(len(levels), format="csr")[short]
        self.cuts.append(
            (sparse.hstack([sparse.csr_array(slopes[short]), own], "csr"), levels[short])
        )
