"""What a run reports: snapshots on the way, and a design at the end."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from minimax.arrays import Floats, Ints
from minimax.atlas.landmarks import Landmark, landmarks
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.features import Features, geodataframe
from minimax.model.note import Note, Notes, without_kind
from minimax.model.objectives import Objective
from minimax.model.points import Population
from minimax.model.recording import Recording
from minimax.model.region import Region
from minimax.model.rules import Rule, breach_kinds, rules_of
from minimax.model.settings import Settings
from minimax.model.site_checks import SITE_KINDS, site_notes
from minimax.model.stations import Stations, Status
from minimax.model.units import KM, Unit
from minimax.model.zones import ZoneResult

if TYPE_CHECKING:
    import geopandas
    import holoviews
    import pandas as pd

#: The titles of the designs that no method made.
BY_HAND = {"given": "Given sites", "edited": "Edited by hand"}


class Record(NamedTuple):
    """One point of the convergence chart."""

    stage: str
    seconds: float
    radius: float


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The best sites at one moment of a run. `fraction` is the share of the run that is done.

    `nearest_site` counts the new `sites` and then the `existing` ones, as `network` does.
    `for_people` is about the mean distance or the share within, while that is the goal.
    `particles` has the sites of each design that is being tried, if the method has several.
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
    for_people: float | None = None
    particles: Floats | None = field(default=None, repr=False)

    @property
    def network(self) -> Floats:
        return np.vstack([self.sites, self.existing])


@dataclass(frozen=True, eq=False)
class Design(Features):
    """Sites in a region, and the largest distance from a point of the region to its nearest site.

    On Earth, coordinates are [longitude, latitude] and `radius` is geodesic, in km. `radius` is
    the distance from `farthest_point` to `network[nearest_site]`; unless `exact`, a farther
    point may exist. `sites` are the new ones, and `network` has the `existing` ones after them.
    `stages` holds the radius after each stage of the method. `before` is the design
    that miniMaxPro started from. `optimal` says, for a choice among listed points or a cover of
    them, whether it is proven best for the `goal`. `proof` is what `minimax.prove` found.
    """

    brief: Brief = field(repr=False)
    method: str
    new_stations: Stations = field(repr=False)
    radius: float
    exact: bool
    farthest_point: Floats = field(repr=False)
    nearest_site: int = field(repr=False)
    #: The method, as figures and tables name it.
    title: str = field(repr=False)
    seconds: float = field(default=0.0, repr=False)
    stopped: bool = field(default=False, repr=False)
    notes: Notes = field(default=(), repr=False)
    stages: dict[str, float] = field(default_factory=dict, repr=False)
    history: tuple[Record, ...] = field(default=(), repr=False)
    settings: Settings | None = field(default=None, repr=False)
    radius_seconds: float = field(default=0.0, repr=False)
    optimal: bool | None = field(default=None, repr=False)
    before: "Design | None" = field(default=None, repr=False)
    proof: Proof | None = field(default=None, repr=False)
    recording: Recording = field(default=(), repr=False)

    def __post_init__(self) -> None:
        self.farthest_point.setflags(write=False)

    def _repr_png_(self) -> bytes:
        """In a notebook, a design shows itself as its red-line plot."""
        from minimax.plots.print.comparisons import design_picture

        return design_picture(self)

    def plot(self) -> "holoviews.Overlay":
        """The red-line plot, as a HoloViews object. Above two dimensions it is a scatter matrix.

        On Earth, its coordinates are longitude and latitude.
        """
        from minimax.plots.interactive.results import plot_design

        return plot_design(self)

    @property
    def region(self) -> Region:
        return self.brief.region

    @cached_property
    def all_stations(self) -> Stations:
        """The stations of the `network`, in its order, and then the closed ones."""
        return self.new_stations.named("Station") + self.brief.used_stations

    @property
    def sites(self) -> Floats:
        return self.new_stations.coordinates

    @property
    def existing(self) -> Floats:
        return self.brief.used_existing.coordinates.copy()

    @property
    def network(self) -> Floats:
        return self.brief.network(self.sites)

    @property
    def _closed_stations(self) -> Stations:
        return self.all_stations.take(self.all_stations.rows_of(Status.CLOSED))

    @property
    def closed(self) -> Floats:
        """The existing stations that this design closes. They are not among `existing`."""
        return self._closed_stations.coordinates.copy()

    @property
    def closed_names(self) -> list[str]:
        return list(self._closed_stations.names)

    @property
    def pinned(self) -> tuple[int, ...]:
        """The rows of `sites` that further searches leave in place."""
        return tuple(row for row, pinned in enumerate(self.new_stations.pinned) if pinned)

    @property
    def objective(self) -> Objective:
        """What it was made for. One that no search made is judged by its radius."""
        return (self.settings or Settings()).objective

    @property
    def goal(self) -> str:
        return self.objective.name

    @property
    def rules(self) -> list[Rule]:
        return rules_of(self.brief, self.settings or Settings())

    @cached_property
    def zones(self) -> tuple[ZoneResult, ...]:
        return tuple(zone.result(self.network) for zone in self.brief.used_zones)

    @property
    def broken_rules(self) -> dict[Rule, Note]:
        """Each rule that it breaks, with the note that says how."""
        breaches = {rule: rule.breach(self) for rule in self.rules}
        return {rule: note for rule, note in breaches.items() if note}

    @property
    def breaches(self) -> Notes:
        return tuple(self.broken_rules.values())

    def rechecked(self) -> "Design":
        """The design with its notes about broken rules, lakes and islets brought up to date."""
        others = without_kind(self.notes, *breach_kinds(), *SITE_KINDS)
        about_sites = site_notes(self.brief, self.sites, self.site_names, self.radius)
        return replace(self, notes=(*self.breaches, *others, *about_sites))

    @property
    def unit(self) -> str | None:
        return self.region.unit

    @cached_property
    def mean_distance(self) -> float:
        """The distance to the nearest site, averaged over 20,000 points of the region."""
        points = self.region.from_space(self.brief.space.sample(20_000))
        return float(self.region.nearest(points, self.network)[0].mean())

    @cached_property
    def nearest_to_people(self) -> tuple[Floats, Ints]:
        """For each point of the brief's population, the distance and the station that serves it."""
        people = self.brief.used_population
        assert people is not None
        return self.region.nearest(people.coordinates, self.network)

    def nearest_to(self, people: Population) -> tuple[Floats, Ints]:
        """The same for any people."""
        if people is self.brief.used_population:
            return self.nearest_to_people
        return self.region.nearest(people.coordinates, self.network)

    @cached_property
    def lower_bound(self) -> float:
        """A radius that no design with this many sites can beat. The best may be well above it."""
        if self.optimal and self.objective.is_radius:
            return self.radius
        n = len(self.sites)
        proven = self.proof.bound_for(n) if self.proof else 0.0
        return min(max(self.open_brief.lower_bound(n), proven), self.radius)

    @property
    def open_brief(self) -> Brief:
        """The brief that a bound is for. If the search chose the closures, it must allow others."""
        return self.brief.closing(()) if self.settings and self.settings.close else self.brief

    @property
    def names(self) -> list[str]:
        """What each station of the `network` is called in tables and files."""
        return list(self.all_stations.names[: len(self.network)])

    @property
    def site_names(self) -> list[str]:
        """The names of the new stations."""
        return list(self.new_stations.named("Station").names)

    @cached_property
    def _landmarks(self) -> list[Landmark]:
        points = np.vstack([self.network, self.farthest_point])
        return landmarks(points, self.region.contains)

    def places_in(self, unit: Unit) -> list[str]:
        """Where each station of the `network` is, and then the farthest point; blank off Earth."""
        if not self.region.on_earth:
            return [""] * (len(self.network) + 1)
        decimals = 1 if self.radius < 10 else 0
        return [mark.words(unit.symbol, unit.factor, decimals) for mark in self._landmarks]

    @property
    def places(self) -> list[str]:
        """For each of `names`, a phrase such as "6 km NE of Dalton, Whitfield County"."""
        return self.places_in(KM)[:-1]

    @property
    def farthest_place(self) -> str:
        return self.places_in(KM)[-1]

    def station_table(self) -> "pd.DataFrame":
        """One row for each station: its name and coordinates and, on a map, what it serves."""
        import pandas as pd

        region, network = self.region, self.network
        table = pd.DataFrame(network, columns=region.axes)
        table.insert(0, "station", self.names, allow_duplicates=True)
        if len(self.existing):
            table["status"] = [status.value for status in self.all_stations.statuses[: len(table)]]
        if region.outline is not None:
            table["area"] = [region.area_of(area) for area in region.service_areas(network)]
            table["worst_distance"] = self.brief.worst_distances(network)
        if region.on_earth:
            table["place"] = self.places
        return table

    def to_geodataframe(self) -> "geopandas.GeoDataFrame":
        """A point for each station, new and then existing: in WGS84 degrees, if on Earth."""
        region = self.region
        if region.dimension != 2:
            raise InputError(f"Sites in {region.name} are not points on a map. Use `sites`.")
        table = self.station_table().drop(columns=region.axes)
        return geodataframe(table, shapely.points(self.network), region.on_earth)


def measured(
    brief: Brief, method: str, new: Stations, notes: Sequence[Note] = (), quick: bool = False
) -> Design:
    """The design that has these new stations."""
    began = time.perf_counter()
    radius, point, site, exact = brief.worst(new.coordinates, quick)
    return Design(
        brief,
        method,
        new,
        radius,
        exact,
        point,
        site,
        BY_HAND.get(method, method),
        radius_seconds=time.perf_counter() - began,
        notes=(*brief.notes, *notes),
    ).rechecked()


def today_of(brief: Brief) -> Design | None:
    """The existing stations alone, if any of them count."""
    if (worst := brief.worst_today) is None:
        return None
    return Design(
        brief,
        "given",
        Stations.at(np.empty((0, brief.region.dimension))),
        worst.radius,
        worst.exact,
        worst.point,
        worst.site,
        BY_HAND["given"],
        notes=brief.notes,
    ).rechecked()
