"""The existing stations of a plan, each with its readings if it has any."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.model.air.kriging import Kriging, kriging_of
from minimax.model.air.readings import Readings
from minimax.model.identifiers import ids_of
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import AirNote
from minimax.model.points import Points
from minimax.model.region import Region

if TYPE_CHECKING:
    from minimax.model.brief import Brief

#: Two files mean one station if they put it within this many km; or within so many, if they also
#: give it one id or name. Chosen: a datum or rounding moves a place by up to the first.
SAME_SITE_KM, SAME_LABEL_KM = 0.25, 5.0
#: On a plain plane, this share of the region's radius stands for a km. Chosen.
PLANE_KM = 0.004
#: The readings' stations that are tried for each existing one. Chosen.
NEAREST_TRIED = 8
#: A level is high if no more than this share of the stations are above it. Chosen.
HIGHEST_SHARE = 0.25


def _labels(points: Points) -> list[set[str]]:
    """Each one's id and name, without case, punctuation or leading zeros."""
    both = zip(points.names, ids_of(points.columns, len(points.names)), strict=True)
    return [{re.sub(r"^0+|\W", "", x.casefold()) for x in each} - {""} for each in both]


def matched(existing: Points, readings: Readings, region: Region) -> Ints:
    """For each existing station its column of the readings, or −1. No two have the same."""
    places, km = readings.stations.coordinates, 1.0 if region.on_earth else PLANE_KM * region.scale
    ranks = list(range(1, 1 + min(NEAREST_TRIED, len(places))))
    near = KDTree(region.to_space(places)).query(region.to_space(existing.coordinates), ranks)[1]
    apart = region.distance(existing.coordinates[:, None], places[near]) / km
    own, theirs = _labels(existing), _labels(readings.stations)
    offers = []
    for row, rank in zip(*np.nonzero(apart <= SAME_LABEL_KM), strict=True):
        column = near[row, rank]
        agree = bool(own[row] & theirs[column])
        if agree or apart[row, rank] <= SAME_SITE_KM:
            offers.append((apart[row, rank] > 0, not agree, apart[row, rank], row, column))
    columns, taken = np.full(len(existing.names), -1), set()
    for *_, row, column in sorted(offers):
        if columns[row] < 0 and column not in taken:
            columns[row] = column
            taken.add(column)
    return columns


class Monitors:
    """Arrays with an item for each row of a brief's `stations`."""

    def __init__(self, brief: "Brief") -> None:
        self._brief, self._readings = brief, brief.readings

    @cached_property
    def columns(self) -> Ints:
        """Each one's column of the readings, or −1."""
        brief = self._brief
        if brief.existing is None or self._readings is None:
            return np.full(len(brief.stations), -1)
        return matched(brief.existing, self._readings, brief.region)

    @cached_property
    def measured_levels(self) -> Floats:
        """The mean of each one's readings, or NaN."""
        levels = np.empty(0) if self._readings is None else self._readings.levels
        return np.append(levels, np.nan)[self.columns]

    @cached_property
    def levels(self) -> Floats:
        """Those or, if there are no readings, the levels of the pollution surface."""
        brief = self._brief
        if brief.readings or brief.pollution is None or not len(brief.stations):
            return self.measured_levels
        return brief.pollution.at(brief.stations.coordinates)

    @property
    def unit(self) -> str:
        """That of `levels`."""
        source = self._readings or self._brief.pollution
        return source.unit if source else ""

    @cached_property
    def among_highest(self) -> Flags:
        """Which are in the highest quarter of those in the region that have a level."""
        levels, brief = self.levels, self._brief
        known = np.isfinite(levels)
        if known.any():
            known &= brief.region.holds(brief.stations.coordinates)
        ranked = np.sort(levels[known])
        if not len(ranked) or ranked[0] == ranked[-1]:
            return np.zeros(len(levels), bool)
        return known & (levels >= ranked[-int(np.ceil(HIGHEST_SHARE * len(ranked)))])

    @property
    def notes(self) -> Notes:
        """A note on the stations in the region that the readings leave out."""
        brief = self._brief
        if self._readings is None or not len(brief.stations):
            return ()
        silent = np.flatnonzero((self.columns < 0) & brief.region.holds(brief.stations.coordinates))
        names = brief.stations.named("Existing").take(silent).names
        return (Note(AirNote.NO_READINGS_FOR, stations=list(names)),) if names else ()

    @cached_property
    def kriging(self) -> Kriging | None:
        """None unless the readings allow estimates."""
        if self._readings is None:
            return None
        kriging = kriging_of(self._readings, self._brief.region)
        return kriging if kriging.variogram else None

    @cached_property
    def kriged(self) -> Ints:
        """Each one's row among the stations of the kriging, or −1."""
        if self.kriging is None:
            return np.full(len(self.columns), -1)
        rows = np.full(len(self.kriging.readings.levels) + 1, -1)
        rows[self.kriging.columns] = np.arange(len(self.kriging.columns))
        return rows[self.columns]
