"""Spaces whose farthest point is found by climbing from many starts."""

from abc import abstractmethod

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks, Walls
from minimax.spaces.space import Farthest, Space

#: Chosen: the climbs in one round of an ascent.
CLIMBS = 256
#: Tuned: the rounds for a quick estimate of the radius, for the sites' reaches, and for the radius
#: that is reported.
ESTIMATE_ROUNDS = 2
REACH_ROUNDS = 16
FARTHEST_ROUNDS = 40
#: Tuned: the share of the radius by which an ascent may fall short of it.
SHORTFALL = 0.004
#: Chosen: peaks that agree to this many decimals are the same.
DECIMALS = 12


class AscentSpace(Space):
    """A space whose radius is estimated by a multistart ascent of the distance to the sites.

    Each climb ends at a locally farthest point, a *peak*. The highest peak can only understate the
    radius.
    """

    #: What bounds it, if it is convex. Its peaks can then be followed by compiled code.
    walls: Walls | None = None

    @abstractmethod
    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Points of the space that are worth climbing from."""

    @abstractmethod
    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        """A locally farthest point for each start."""

    def farthest_of(self, points: Floats, sites: Floats, exact: bool) -> Farthest:
        """Of some points, the farthest from the sites, moved into the space if need be."""
        distances = KDTree(sites).query(points)[0]
        point = self.project(points[[distances.argmax()]])[0]
        return Farthest(float(np.linalg.norm(sites - point, axis=1).min()), point, exact)

    def _climb_rounds(self, sites: Floats, rounds: int) -> Peaks:
        rng = np.random.default_rng(0)
        starts = [self.starts(sites, CLIMBS, rng) for _ in range(rounds)]
        return self.peaks(sites, np.vstack(starts))

    def ascend(self, sites: Floats, rounds: int) -> Farthest:
        """The highest peak that some rounds of climbs reach."""
        peaks = self._climb_rounds(sites, rounds)
        return self.farthest_of(peaks.point[[peaks.distance.argmax()]], sites, exact=False)

    def estimate(self, sites: Floats) -> Farthest:
        return self.ascend(sites, ESTIMATE_ROUNDS)

    def farthest(self, sites: Floats) -> Farthest:
        return self.ascend(sites, FARTHEST_ROUNDS)

    def far_points(self, sites: Floats) -> tuple[Floats, Floats]:
        peaks = self._climb_rounds(sites, REACH_ROUNDS)
        distinct = np.unique(peaks.point.round(DECIMALS), axis=0, return_index=True)[1]
        return peaks.point[distinct].round(DECIMALS), peaks.distance[distinct]

    def error_margin(self, radius: float) -> float:
        return SHORTFALL * radius

    def reaches(self, sites: Floats) -> Floats:
        peaks = self._climb_rounds(sites, REACH_ROUNDS)
        reaches = np.zeros(len(sites))
        distances = np.where(peaks.weights != 0, peaks.distance[:, None], 0.0)
        np.maximum.at(reaches, peaks.sites, distances)
        # A site with no peak of its own still serves somewhere.
        return np.where(reaches > 0, reaches, reaches.mean())
