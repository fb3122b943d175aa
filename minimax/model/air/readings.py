"""Concentrations at stations: one value for each station and day, or just a level for each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Flags, Floats, Ints
from minimax.model.note import Notes
from minimax.model.note_kinds import Reason
from minimax.model.points import Points
from minimax.model.tally import Accounted, Tally

#: A station has stopped if it is silent for the last so many days, which is longer than the break
#: between ozone seasons; or for the second half of a shorter period, if that is this many. Chosen.
LONGEST_SILENCE, SHORTEST_SILENCE = 183, 30


@dataclass(frozen=True, eq=False)
class Readings(Accounted):
    """One pollutant in one unit, either of which may be blank if its file does not say.

    `values` has a row for each of `days`, which are in order, and a column for each of `stations`,
    with NaN where there is none. Every station has a value. A file with one figure for each station
    has no days, and one row of values.
    """

    stations: Points
    days: NDArray[np.datetime64]
    values: Floats
    pollutant: str = ""
    unit: str = ""
    notes: Notes = ()
    tally: Tally | None = None

    @property
    def are_daily(self) -> bool:
        return len(self.days) > 0

    @cached_property
    def levels(self) -> Floats:
        """Each station's mean."""
        return np.nanmean(self.values, axis=0)

    @cached_property
    def day_counts(self) -> Ints:
        """The number of days on which each station has a value."""
        return np.isfinite(self.values[: len(self.days)]).sum(axis=0)

    @property
    def span(self) -> int:
        """The days from the first to the last, both counted."""
        return int((self.days[-1] - self.days[0]).astype(int)) + 1 if self.are_daily else 0

    @cached_property
    def last_days(self) -> NDArray[np.datetime64]:
        """Each station's last day with a value."""
        return self.days[len(self.days) - 1 - np.isfinite(self.values[::-1]).argmax(axis=0)]

    @cached_property
    def reporting(self) -> Flags:
        """Which stations have not stopped. The others inform estimates, but are not open."""
        if not self.are_daily:
            return np.ones(len(self.levels), bool)
        longest = min(LONGEST_SILENCE, max(self.span // 2, SHORTEST_SILENCE))
        return (self.days[-1] - self.last_days).astype(int) <= longest

    @cached_property
    def open_stations(self) -> Points:
        """Those that are still reporting, as today's network."""
        return self.stations.keep(self.reporting, Reason.STOPPED_REPORTING)
