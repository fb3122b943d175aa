"""What a run reports: snapshots on the way, and a design at the end."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.model.air.effects import Closure, MapError, closures_of, map_error_of
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.descriptions import Descriptions
from minimax.model.features import Features, geodataframe
from minimax.model.note import Note, Notes, without_kind
from minimax.model.objectives import Objective
from minimax.model.points import Population, figures
from minimax.model.recording import Recording
from minimax.model.region import Pair, Region
from minimax.model.rules import Rule, breach_kinds, rules_of
from minimax.model.settings import Settings
from minimax.model.site_checks import SITE_KINDS, site_notes
from minimax.model.stations import Stations, Status
from minimax.model.units import KM, Unit
from minimax.model.zones import MappedZone, ZoneResult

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


@dataclass(frozen=True)
class Phase:
    """The number of `stations` that one phase builds, and the figures once they stand.

    Closures count from the first phase. The last two figures are for people, if there are any.
    """

    number: int
    stations: int
    radius: float
    mean_distance: float | None = None
    share_within: float | None = None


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
    def stations(self) -> "pd.DataFrame":
        """A row for each station, the closed ones too, with the columns of the user's files."""
        import pandas as pd

        table = self.all_stations
        columns = {
            "station": list(table.names),
            "id": list(table.ids),
            "status": [status.value for status in table.statuses],
            "phase": pd.array([phase or None for phase in table.phases], "Int64"),
            "pinned": list(table.pinned),
            "remark": list(table.remarks),
            "place": self.station_places(KM),
            **self.levels,
        }
        frame = pd.DataFrame(columns | table.own_columns([*columns, *self.region.axes]))
        for at, (axis, values) in enumerate(
            zip(self.region.axes, table.coordinates.T, strict=True)
        ):
            frame.insert(1 + at, axis, values, allow_duplicates=True)
        return frame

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
    def phase(self) -> list[int]:
        """The phase in which each of `sites` is built, from 1."""
        return [phase or 1 for phase in self.new_stations.phases]

    def after_phase(self, number: int) -> "Design":
        """The design as it stands once this phase is built."""
        built = self.new_stations.named("Station").take(
            row for row, phase in enumerate(self.phase) if phase <= number
        )
        if len(built) == len(self.sites):
            return self
        radius, point, site, exact = self.brief.worst(built.coordinates)
        facts = self.brief, self.method, built, radius, exact, point, site, self.title
        return Design(*facts, settings=self.settings)

    @cached_property
    def phases(self) -> tuple[Phase, ...]:
        """Each phase with its figures; none if the stations are built all at once."""
        if not any(self.new_stations.phases):
            return ()
        people = self.brief.used_population
        within = self.settings.within if self.settings else None
        phases = []
        for number in sorted(set(self.phase)):
            built = self.after_phase(number)
            served = figures(built.nearest_to_people[0], people.people, within) if people else ()
            phases.append(Phase(number, self.phase.count(number), built.radius, *served))
        return tuple(phases)

    def reordered(self, order: Iterable[int]) -> "Design":
        """The same design with its new stations in another order."""
        rows, nearest = list(order), self.nearest_site
        if nearest < len(rows):
            nearest = rows.index(nearest)
        return replace(self, new_stations=self.new_stations.take(rows), nearest_site=nearest)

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
    def closest_pair(self) -> Pair:
        """The nearest two stations of the `network`, of which at least one is new."""
        return self.region.closest_pair(self.network, len(self.sites))

    @cached_property
    def zones(self) -> tuple[ZoneResult, ...]:
        return tuple(zone.result(self.network) for zone in self.mapped_zones)

    @property
    def mapped_zones(self) -> tuple[MappedZone, ...]:
        """The brief's zones, and then any hot spots that it was asked to have a station in."""
        return self.brief.zones_with(self.settings.hot_spots if self.settings else None)

    @cached_property
    def levels(self) -> dict[str, Floats]:
        """For each of `all_stations`: its readings' mean, and its level on the pollution surface.

        They are under "level" and "surface_level", if there are such inputs, with NaN for none.
        """
        brief, levels = self.brief, {}
        if brief.readings:
            measured = brief.monitors.measured_levels[brief.used_rows]
            levels["level"] = np.concatenate([np.full(len(self.sites), np.nan), measured])
        if brief.pollution:
            levels["surface_level"] = brief.pollution.at(self.all_stations.coordinates)
        return levels

    @cached_property
    def closures(self) -> tuple[Closure, ...]:
        """Each closed station with its level, and with readings its error and its stand-ins."""
        return closures_of(self.brief)

    @property
    def closure_error(self) -> float | None:
        """The root mean square of the closures' errors, if the readings give any."""
        errors = [each.error for each in self.closures if each.error is not None]
        return float(np.sqrt(np.mean(np.square(errors)))) if errors else None

    @cached_property
    def map_error(self) -> MapError | None:
        """None unless there are readings that allow estimates."""
        return map_error_of(self)

    @property
    def broken_rules(self) -> dict[Rule, Note]:
        """Each rule that it breaks, the worst missed first, with the note that says how."""
        breaches = {rule: note for rule in self.rules if (note := rule.breach(self))}
        worst_first = sorted(breaches, key=lambda rule: -rule.miss(self))
        return {rule: breaches[rule] for rule in worst_first}

    @property
    def miss(self) -> float:
        """The length by which it misses the rule that it breaks worst; 0 if it keeps them all."""
        return max((rule.miss(self) for rule in self.broken_rules), default=0.0)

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
    def _descriptions(self) -> Descriptions:
        points = np.vstack([self.all_stations.coordinates, self.farthest_point])
        return Descriptions(self.region, points)

    def _phrases(self, unit: Unit) -> list[str]:
        count = len(self.all_stations)
        if not self.region.on_earth:
            return [""] * (count + 1)
        return self._descriptions.in_unit(unit, 1 if self.radius < 10 else 0, count)

    def station_places(self, unit: Unit) -> list[str]:
        """Where each of `all_stations` is; blank off Earth."""
        return self._phrases(unit)[:-1]

    def places_in(self, unit: Unit) -> list[str]:
        """Where each station of the `network` is, and then the farthest point; blank off Earth."""
        phrases = self._phrases(unit)
        return [*phrases[: len(self.network)], phrases[-1]]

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
