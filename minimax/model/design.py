"""What a run reports: snapshots on the way, and a design at the end."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.model.brief import Brief
from minimax.model.region import Region
from minimax.model.settings import Settings

STAGES = {
    "start": "Scattering first layouts",
    "clustering": "Spreading out (mMc-PSO)",
    "post-processing": "Closing the worst gap (mMc-PSO)",
    "polish": "Exact polish (beyond the paper)",
    "minimaxpro": "Spreading the projections (miniMaxPro)",
    "lloyd": "Moving to the means (Lloyd)",
    "ward": "Merging clusters (Ward)",
    "covering": "Choosing among the candidates",
    "maxpro": "Spreading the projections (MaxPro)",
}
TITLES = {
    "mmc-pso": "mMc-PSO",
    "minimaxpro": "miniMaxPro",
    "mmc": "mMc",
    "principal-points": "Principal points",
    "fff": "FFF",
    "bip": "BIP",
    "maxpro": "MaxPro",
    "given": "Given sites",
    "edited": "Edited by hand",
}


class Record(NamedTuple):
    """One point of the convergence chart."""

    stage: str
    seconds: float
    radius: float


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The best sites at one moment of a run. `fraction` is the share of the run that is done.

    `nearest_site` counts the new `sites` and then the `existing` ones, as `network` does.
    """

    stage: str
    step: int
    fraction: float
    seconds: float
    sites: Floats
    radius: float
    farthest_point: Floats
    nearest_site: int
    existing: Floats

    @property
    def network(self) -> Floats:
        return np.vstack([self.sites, self.existing])


@dataclass(frozen=True, eq=False)
class Design:
    """Sites in a region, and the largest distance from a point of the region to its nearest site.

    On Earth, coordinates are [longitude, latitude] and `radius` is geodesic, in km. `radius` is
    the distance from `farthest_point` to `network[nearest_site]`; unless `exact`, a farther
    point may exist. `sites` are the new ones, and `network` has the `existing` ones after them.
    `stages` holds the radius after each stage of the method. `before` is the design
    that miniMaxPro started from. `optimal` says, for a choice among listed points, whether it is
    proven best.
    """

    brief: Brief = field(repr=False)
    method: str
    sites: Floats = field(repr=False)
    radius: float
    exact: bool
    farthest_point: Floats = field(repr=False)
    nearest_site: int = field(repr=False)
    seconds: float = field(default=0.0, repr=False)
    stopped: bool = field(default=False, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    stages: dict[str, float] = field(default_factory=dict, repr=False)
    history: tuple[Record, ...] = field(default=(), repr=False)
    settings: Settings | None = field(default=None, repr=False)
    radius_seconds: float = field(default=0.0, repr=False)
    optimal: bool | None = field(default=None, repr=False)
    before: "Design | None" = field(default=None, repr=False)
    pinned: tuple[int, ...] = field(default=(), repr=False)
    labels: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        self.sites.setflags(write=False)
        self.farthest_point.setflags(write=False)

    def _repr_png_(self) -> bytes:
        """In a notebook, a design shows itself as its red-line plot."""
        from minimax.plots.comparison_figures import design_picture

        return design_picture(self)

    @property
    def region(self) -> Region:
        return self.brief.region

    @property
    def existing(self) -> Floats:
        return self.brief.used_existing.coordinates.copy()

    @property
    def network(self) -> Floats:
        return self.brief.network(self.sites)

    @property
    def unit(self) -> str | None:
        return self.region.unit

    @property
    def title(self) -> str:
        """The method, as figures and tables name it."""
        if self.method != "mmc-pso" or not {"polish", "covering"} & self.stages.keys():
            return TITLES[self.method]
        swarmed = {"clustering", "post-processing"} & self.stages.keys()
        return "mMc-PSO + polish" if swarmed else "Polish of given sites"

    @cached_property
    def mean_distance(self) -> float:
        """The distance to the nearest site, averaged over 20,000 points of the region."""
        points = self.region.from_space(self.brief.space.sample(20_000))
        return float(self.region.nearest(points, self.network)[0].mean())

    @cached_property
    def lower_bound(self) -> float:
        """A radius that no design with this many sites can beat. The best may be well above it."""
        if self.optimal:
            return self.radius
        return min(self.brief.lower_bound(len(self.sites)), self.radius)

    @property
    def names(self) -> list[str]:
        """What each station of the `network` is called in tables and files."""
        labels = self.labels or [""] * len(self.sites)
        new = [label or f"Station {i + 1}" for i, label in enumerate(labels)]
        old = enumerate(self.brief.used_existing.names)
        return new + [name or f"Existing {i + 1}" for i, name in old]


def measured(
    brief: Brief, method: str, sites: Floats, notes: Sequence[str] = (), quick: bool = False
) -> Design:
    """The design that has these new sites."""
    began = time.perf_counter()
    radius, point, site, exact = brief.worst(sites, quick)
    return Design(
        brief,
        method,
        sites.copy(),
        radius,
        exact,
        point,
        site,
        radius_seconds=time.perf_counter() - began,
        notes=(*brief.notes, *notes),
    )
