"""What a run reports: snapshots on the way, and a design at the end."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from minimax.arrays import Floats
from minimax.geo.region import Region
from minimax.settings import Settings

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
}


class Record(NamedTuple):
    """One point of the convergence chart."""

    stage: str
    seconds: float
    radius: float


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The best sites at one moment of a run. `fraction` is the share of the run that is done."""

    stage: str
    step: int
    fraction: float
    seconds: float
    sites: Floats
    radius: float
    farthest_point: Floats
    nearest_site: int


@dataclass(frozen=True, eq=False)
class Design:
    """Sites in a region, and the largest distance from a point of the region to its nearest site.

    On Earth, coordinates are [longitude, latitude] and `radius` is geodesic, in km. `radius` is
    the distance from `farthest_point` to `sites[nearest_site]`; unless `exact`, a farther point
    may exist. `stages` holds the radius after each stage of the method. `before` is the design
    that miniMaxPro started from. `optimal` says, for a choice among listed points, whether it is
    proven best.
    """

    region: Region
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
    labels: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        self.sites.setflags(write=False)
        self.farthest_point.setflags(write=False)

    @property
    def unit(self) -> str | None:
        return self.region.unit

    @property
    def title(self) -> str:
        """The method, as figures and tables name it."""
        polished = self.method == "mmc-pso" and "polish" in self.stages
        return TITLES[self.method] + " + polish" * polished

    @cached_property
    def mean_distance(self) -> float:
        """The distance to the nearest site, averaged over 20,000 points of the region."""
        points = self.region.from_space(self.region.space.sample(20_000))
        return float(self.region.nearest(points, self.sites)[0].mean())

    @cached_property
    def lower_bound(self) -> float:
        """A radius that no design with this many sites can beat. The best may be well above it."""
        if self.optimal:
            return self.radius
        return min(self.region.lower_bound(len(self.sites)), self.radius)

    @property
    def names(self) -> list[str]:
        """What each site is called in tables and files."""
        labels = self.labels or [""] * len(self.sites)
        return [label or f"Station {i + 1}" for i, label in enumerate(labels)]
