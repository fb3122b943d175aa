"""Spaces whose farthest point is found by climbing from many starts."""

from abc import abstractmethod

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.kernels.climb import Peaks
from minimax.spaces.space import Farthest, Space


class AscentSpace(Space):
    @abstractmethod
    def starts(self, sites: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Points of the space that are worth climbing from."""

    @abstractmethod
    def peaks(self, sites: Floats, starts: Floats) -> Peaks:
        """A locally farthest point for each start."""

    def best_of(self, points: Floats, sites: Floats, exact: bool) -> Farthest:
        distances = KDTree(sites).query(points)[0]
        point = self.project(points[[distances.argmax()]])[0]
        return Farthest(float(np.linalg.norm(sites - point, axis=1).min()), point, exact)

    def _survey(self, sites: Floats, rounds: int) -> Peaks:
        rng = np.random.default_rng(0)
        return self.peaks(sites, np.vstack([self.starts(sites, 256, rng) for _ in range(rounds)]))

    def search(self, sites: Floats, rounds: int) -> Farthest:
        """The best of 256 climbs a round."""
        peaks = self._survey(sites, rounds)
        return self.best_of(peaks.point[[peaks.distance.argmax()]], sites, False)

    def estimate(self, sites: Floats) -> Farthest:
        return self.search(sites, 2)

    def farthest(self, sites: Floats) -> Farthest:
        return self.search(sites, 40)

    def error_margin(self, radius: float) -> float:
        return 0.004 * radius

    def reaches(self, sites: Floats) -> Floats:
        peaks, reaches = self._survey(sites, 16), np.zeros(len(sites))
        np.maximum.at(reaches, peaks.sites, peaks.distance[:, None] * (peaks.weights != 0))
        # A site with no peak of its own still serves somewhere.
        return np.where(reaches > 0, reaches, reaches.mean())
