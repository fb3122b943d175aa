"""A concentration at every place, from a model or a satellite."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from minimax.arrays import Floats
from minimax.model.note import Notes
from minimax.model.region import Region
from minimax.model.tally import Accounted, Tally


class Patch(NamedTuple):
    """A connected part of a region where the level is high: its shape on the map, and its peak."""

    shape: shapely.MultiPolygon
    #: In the user's coordinates.
    peak: Floats
    level: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface(Accounted, ABC):
    """The part of a surface in and round one `region`. `pollutant` and `unit` may be blank."""

    region: Region
    pollutant: str = ""
    unit: str = ""
    notes: Notes = ()
    tally: Tally | None = None

    @abstractmethod
    def at(self, points: Floats) -> Floats:
        """The level at points in the user's coordinates; NaN where the surface has none."""

    @abstractmethod
    def patches(self, level: float) -> list[Patch]:
        """Each connected part of the region at or above a level, the highest peak first.

        Cells that touch at a corner are connected.
        """

    @property
    @abstractmethod
    def extremes(self) -> tuple[float, float]:
        """Its lowest and its highest level in the region."""
