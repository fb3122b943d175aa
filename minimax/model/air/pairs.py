"""How the daily readings of each two stations compare, on the days that both have."""

from functools import cached_property

import numpy as np

from minimax.arrays import Floats

#: A pair needs this many shared days, and so does a station. Chosen.
LEAST_DAYS = 30
#: A variance under this share of the mean square is that of a constant series. Chosen.
CONSTANT = 1e-12


class Pairs:
    """Square matrices for the columns of some `values`, with NaN where too few days are shared."""

    def __init__(self, values: Floats) -> None:
        self._present = np.isfinite(values).astype(float)
        # A common shift changes no figure, and spares the sums of squares their rounding.
        self._values = np.nan_to_num(values - np.nanmean(values))
        self.days = (self._present.T @ self._present).round().astype(int)
        self._shared = np.where(self.days >= LEAST_DAYS, self.days, np.nan)

    def _mean(self, first: Floats, second: Floats) -> Floats:
        return first.T @ second / self._shared

    @cached_property
    def _squares(self) -> Floats:
        """The mean square of the row's station, on the days that it shares with the column's."""
        return self._mean(self._values**2, self._present)

    @cached_property
    def _products(self) -> Floats:
        return self._mean(self._values, self._values)

    @cached_property
    def semivariance(self) -> Floats:
        """Half the mean squared daily difference."""
        return np.maximum(self._squares + self._squares.T - 2 * self._products, 0) / 2

    @cached_property
    def correlation(self) -> Floats:
        """Pearson's r."""
        means = self._mean(self._values, self._present)
        variances = self._squares - means**2
        variances = np.where(variances > CONSTANT * self._squares, variances, np.nan)
        return np.clip((self._products - means * means.T) / np.sqrt(variances * variances.T), -1, 1)

    @cached_property
    def mean_difference(self) -> Floats:
        """The mean absolute daily difference."""
        values, present = self._values.T.copy(), self._present.T.copy()
        sums = np.zeros(self.days.shape)
        for row in range(len(values)):
            differences = np.abs(values[row + 1 :] - values[row]) * present[row + 1 :]
            sums[row, row + 1 :] = differences @ present[row]
        return (sums + sums.T) / self._shared
