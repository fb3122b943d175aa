"""How well the rest of a network would reproduce the readings of a set of closed stations."""

from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.model.air.kriging import Kriging, days_of

#: The most numbers that are held for all days together. Beyond it, only some days count. Chosen.
MOST_NUMBERS = 30_000_000


class ClosureErrors:
    """The errors when any of some `closable` stations of a `network` are left out together.

    Both are rows of the kriging's stations, and sets are given by positions in `closable`.
    """

    def __init__(self, kriging: Kriging, network: Ints, closable: Ints) -> None:
        count = len(closable)
        values = kriging.anomalies[:, network]
        position = np.full(len(network), -1)
        position[np.searchsorted(network, closable)] = np.arange(count)
        values = values[np.isfinite(values[:, position >= 0]).any(axis=1)]
        most_days = max(MOST_NUMBERS // count**2, 1)
        if len(values) > most_days:  # At random, as some stations sample every third day.
            values = values[np.sort(np.random.default_rng(0).permutation(len(values))[:most_days])]
        # A station with no reading has a row of the identity, and so an error of 0.
        self._precision = np.tile(np.eye(count), (len(values), 1, 1))
        self._residuals = np.zeros((len(values), count))
        self._days = np.zeros(count)
        for day in days_of(kriging.semivariances[np.ix_(network, network)], values):
            among = np.flatnonzero(position[day.present] >= 0)
            own = position[day.present[among]]
            self._precision[np.ix_(day.rows, own, own)] = day.block(among)
            residuals = day.times(values[np.ix_(day.rows, day.present)])
            self._residuals[np.ix_(day.rows, own)] = residuals[:, among]
            self._days[own] += len(day.rows)
        self._days[self._days == 0] = np.nan

    def __len__(self) -> int:
        return len(self._days)

    def _solved(self, closed: list[int], sides: Floats) -> Floats:
        return np.asarray(np.linalg.solve(self._precision[:, closed][:, :, closed], sides), float)

    def of_each(self, closed: Sequence[int]) -> Floats:
        """The root mean square error of each of a set."""
        rows = list(closed)
        errors = self._solved(rows, self._residuals[:, rows, None])[:, :, 0]
        return np.sqrt(np.square(errors).sum(axis=0) / self._days[rows])

    def of_set(self, closed: Sequence[int]) -> float:
        """The root mean square of those, in which each station counts the same."""
        return float(np.sqrt(np.mean(np.square(self.of_each(closed)))))

    def with_each_added(self, closed: Sequence[int]) -> Floats:
        """`of_set` with each station in turn closed too; infinite for those that are already."""
        rows, others = list(closed), np.setdiff1d(np.arange(len(self)), closed)
        across = self._precision[:, rows][:, :, others]
        solved = self._solved(
            rows, np.concatenate([self._residuals[:, rows, None], across], axis=2)
        )
        errors, shifts = solved[:, :, :1], solved[:, :, 1:]
        # Block elimination: the added station's own error, and then its effect on the others'.
        pivots = self._precision[:, others, others] - np.sum(across * shifts, axis=1)
        added = (self._residuals[:, others] - np.sum(across * errors, axis=1)) / pivots
        earlier = np.square(errors - shifts * added[:, None]).sum(axis=0) / self._days[rows, None]
        squares = earlier.sum(axis=0) + np.square(added).sum(axis=0) / self._days[others]
        totals = np.full(len(self), np.inf)
        totals[others] = np.sqrt(np.nan_to_num(squares, nan=np.inf) / (len(rows) + 1))
        return totals
