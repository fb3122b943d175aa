"""Areas with a rule of their own: a longest distance, a least number of stations, or both."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.geo.rings import polygons_of
from minimax.model.air.surface import Patch
from minimax.model.note import Notes
from minimax.model.region import Region
from minimax.model.tally import Tally
from minimax.spaces.polygon import Polygon

#: Two areas that overlap by a smaller share than this only have a border in common. Chosen.
LEAST_OVERLAP = 1e-4


class Zone(NamedTuple):
    """An area, the longest distance from it to a station, and the least stations in it."""

    area: Region
    max_distance: float | None
    min_stations: int


@dataclass(frozen=True, eq=False)
class Zones:
    """The zones of one input, with the account of how they were read."""

    items: tuple[Zone, ...]
    notes: Notes = ()
    tally: Tally | None = None

    def replacing(self, old: Zone, new: Zone) -> "Zones":
        return replace(self, items=tuple(new if zone is old else zone for zone in self.items))


@dataclass(frozen=True)
class ZoneResult:
    """How a design serves a zone: its worst-case distance there, and the stations in it."""

    name: str
    radius: float
    stations: int
    max_distance: float | None
    min_stations: int

    @property
    def too_far(self) -> bool:
        return self.max_distance is not None and self.radius > self.max_distance

    @property
    def too_few(self) -> bool:
        return self.stations < self.min_stations

    @property
    def kept(self) -> bool:
        return not (self.too_far or self.too_few)


class MappedZone:
    """A zone on a region's map. Its distance holds for its `part` in the region.

    Every station in its whole `shape` counts towards its number. It was `given` as a zone, or is
    a patch of a pollution surface.
    """

    def __init__(self, given: Zone | Patch, region: Region, name: str = "") -> None:
        assert isinstance(region.space, Polygon)
        self.given, self.region = given, region
        if isinstance(given, Zone):
            self.name, self.shape = given.area.name, region.outline_of(given.area)
            self.max_distance, self.min_stations = given.max_distance, given.min_stations
        else:
            self.name, self.shape = name, given.shape
            self.max_distance, self.min_stations = None, 1
        self.chart = region.in_chart(self.shape)
        inside = shapely.MultiPolygon(polygons_of(self.chart & region.space.shape))
        self.part = Polygon(inside, region.space.curvature)

    @property
    def in_region(self) -> bool:
        """One that only shares a border with the region is not."""
        smaller = min(self.chart.area, self.region.space.volume)
        return self.part.shape.area > LEAST_OVERLAP * smaller

    def holds(self, points: Floats) -> Flags:
        return shapely.intersects_xy(self.shape, *self.region.to_map(points).T)

    def result(self, stations: Floats) -> ZoneResult:
        radius = self.region.worst(stations, part=self.part).radius
        count = int(np.count_nonzero(self.holds(stations)))
        return ZoneResult(self.name, radius, count, self.max_distance, self.min_stations)
