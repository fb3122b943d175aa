"""A planner's whole question: a region, its stations and people, and the rules for new sites."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.errors import InputError
from minimax.geo.rings import polygons_of
from minimax.model.air.hot_spots import hot_spot_zones
from minimax.model.air.monitors import Monitors
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.lines import LinePoints, Lines
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Reason, RegionNote
from minimax.model.points import Points, Population
from minimax.model.region import SAG, SAME_PLACE, Region, Worst
from minimax.model.settings import MOST_SITES
from minimax.model.stations import Stations, Status
from minimax.model.tally import Tally
from minimax.model.zones import MappedZone, Zones
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.conditional import Conditional
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints, SitingSpace
from minimax.spaces.space import Space, distinct

#: Marks an input that only informs. With another in its place, a design still answers the question.
INFORMS = {"informs": True}
#: These are dear to work out, and do not depend on what the plan says of its stations.
_SAME_FOR_ANY_STATIONS = {
    "used_population",
    "used_zones",
    "used_cover",
    "used_candidates",
    "exclusion",
    "area_demand",
    "area_check",
    "_candidate_stations",
    "_cover_points",
    "monitors",
    "even_demand",
}
#: Those of them that change when there are more stations.
_OF_THE_SAME_ROWS = {"used_candidates", "_candidate_stations", "monitors"}
#: The table of a brief that is to make its own.
_FROM_EXISTING: Any = None
#: A station across the border counts up to this many of today's radii away, and never beyond so
#: many of the region's own. The first is derived: a station that is farther stays idle even if its
#: neighbours close. The second is chosen.
REACH_IN_RADII, REACH_IN_SCALES = 2, 3
#: The points that stand for the area where there are no people: in a search, and in its result's
#: figure. Chosen.
AREA_POINTS, CHECK_POINTS = 10_000, 20_000
#: The most characters in a title. Chosen.
LONGEST_TITLE = 200


def checked_title(title: object) -> str:
    """A title on one line, or an InputError."""
    if not isinstance(title, str) or len(title) > LONGEST_TITLE:
        raise InputError(
            f"A title is text of at most {LONGEST_TITLE} characters. Shorten it.", "title"
        )
    return " ".join(title.split())


def _evenly(points: Floats) -> Population:
    return Population(points, np.ones(len(points)))


@dataclass(frozen=True, eq=False)
class Brief:
    """The inputs as they were given. The `used_` properties are what remains of them.

    `stations` has a row for each of `existing`, with what the plan says of it, such as "closed".
    """

    region: Region
    existing: Points | None = None
    excluded: tuple[Region, ...] = ()
    candidates: Points | None = None
    cover: Points | None = None
    across_border: bool = True
    population: Population | None = field(default=None, metadata=INFORMS)
    zones: Zones | None = None
    stations: Stations = _FROM_EXISTING
    title: str = field(default="", metadata=INFORMS)
    readings: Readings | None = field(default=None, metadata=INFORMS)
    pollution: Surface | None = field(default=None, metadata=INFORMS)

    def __post_init__(self) -> None:
        if self.stations is _FROM_EXISTING:
            given = self.existing or Points(np.empty((0, self.region.dimension)), ())
            object.__setattr__(self, "stations", Stations.of(given, Status.EXISTING))
        about_air = self.readings or self.pollution
        about_sites = self.excluded or self.candidates or self.cover
        needs_map = self.population or self.zones or about_air or about_sites
        if needs_map and self.region.outline is None:
            raise InputError(
                "Excluded areas, candidates, points to cover, zones, people, readings and "
                "pollution need a two-dimensional region with an outline, which "
                f"{self.region.name} is not."
            )
        zones = [zone.area for zone in self.zones.items] if self.zones else []
        for keyword, noun, areas in (
            ("exclude", "an excluded area", self.excluded),
            ("zones", "a zone", zones),
        ):
            if any(area.on_earth != self.region.on_earth for area in areas):
                raise InputError(
                    f"The region and {noun} must both be on Earth, or both on a plain plane. "
                    "Give the area's coordinate system.",
                    keyword,
                )

    @property
    def plain(self) -> bool:
        """Whether sites may go anywhere in the region, and must cover all of it alone."""
        return not (self.existing or self.excluded or self.candidates or self.cover)

    @property
    def along_lines(self) -> set[str]:
        """The names of the inputs that are lines, such as "cover"."""
        return {each.name for each in fields(self) if isinstance(getattr(self, each.name), Lines)}

    def with_input(self, name: str, item: Any) -> "Brief":
        """The brief with another value in one field. Other existing stations are all open."""
        if name == "existing":
            return replace(self, existing=item, stations=_FROM_EXISTING)
        if getattr(self, name) is item:
            return self
        return replace(self, **{name: item})

    @cached_property
    def closed(self) -> frozenset[int]:
        """The rows of `stations` that are closed."""
        return frozenset(self.stations.rows_of(Status.CLOSED))

    def closing(self, rows: Iterable[int]) -> "Brief":
        """The brief with just these rows of `stations` closed."""
        closed = frozenset(rows)
        if closed == self.closed:
            return self
        reopened = self.stations.with_cells(self.closed, statuses=Status.EXISTING)
        return self.with_stations(reopened.with_cells(closed, statuses=Status.CLOSED))

    @cached_property
    def kept(self) -> frozenset[int]:
        """The rows of `stations` that are kept open."""
        return frozenset(row for row, pinned in enumerate(self.stations.pinned) if pinned)

    def keeping(self, rows: Iterable[int]) -> "Brief":
        """The brief with these rows of `stations` kept open too."""
        changes = {"pinned": True, "statuses": Status.EXISTING}
        return self.with_stations(self.stations.with_cells(rows, **changes))

    def with_stations(self, stations: Stations) -> "Brief":
        """The brief with something else said of the same existing stations."""
        other = replace(self, stations=stations)
        for name in vars(self).keys() & _SAME_FOR_ANY_STATIONS:
            vars(other)[name] = vars(self)[name]
        return other

    def holding(self, sites: Floats) -> "Brief":
        """The brief for a search that must leave some new sites where they are.

        They follow the existing stations, as if they stood already and were kept open.
        """
        if not len(sites):
            return self
        held = Stations.at(sites).with_cells(
            range(len(sites)), statuses=Status.EXISTING, pinned=True
        )
        stations = self.stations + held
        other = replace(
            self, existing=Points(stations.coordinates, stations.names), stations=stations
        )
        for name in vars(self).keys() & _SAME_FOR_ANY_STATIONS - _OF_THE_SAME_ROWS:
            vars(other)[name] = vars(self)[name]
        return other

    @property
    def information(self) -> dict[str, Any]:
        """The inputs that only inform, by their fields."""
        names = [each.name for each in fields(self) if each.metadata.get("informs")]
        return {name: getattr(self, name) for name in names}

    def same_siting(self, other: "Brief") -> bool:
        """Whether they differ at most in their `information` and in what they say of `stations`."""
        names = {each.name for each in fields(self)} - {"stations", *self.information}
        return all(getattr(self, name) == getattr(other, name) for name in names)

    @cached_property
    def _open_rows(self) -> Ints:
        return np.array(self.stations.rows_of(Status.EXISTING), np.int64)

    @cached_property
    def existing_rows(self) -> Ints:
        """The row of `existing` that each of `used_existing` is."""
        region, rows = self.region, self._open_rows
        if self.existing is None or not len(rows):
            return rows
        stations = self.existing.coordinates[rows]
        if self.across_border and region.is_experiment:
            return rows
        keep = region.holds(stations)
        if self.across_border and not keep.all():
            today = region.worst(stations).radius
            reach = min(REACH_IN_RADII * today, REACH_IN_SCALES * region.scale)
            keep = region.distance_outside(stations) <= reach
        return rows[keep]

    @cached_property
    def used_existing(self) -> Points:
        if self.existing is None:
            return Points(np.empty((0, self.region.dimension)), ())
        still_open = replace(self.existing, names=self.stations.names).keep(
            np.isin(range(len(self.existing.names)), self._open_rows), Reason.CLOSED_IN_PLAN
        )
        reason = Reason.TOO_FAR if self.across_border else Reason.ACROSS_BORDER
        return still_open.keep(np.isin(self._open_rows, self.existing_rows), reason)

    @cached_property
    def used_stations(self) -> Stations:
        """The rows of `stations` that count, and then the closed ones. Each has a name."""
        return self.stations.named("Existing").take(self.used_rows)

    @property
    def used_rows(self) -> list[int]:
        """The row of `stations` that each of `used_stations` is."""
        return [*self.existing_rows.tolist(), *sorted(self.closed)]

    @property
    def _at_home(self) -> Flags:
        stations = self.used_existing.coordinates
        return self.region.holds(stations) if len(stations) else np.zeros(0, bool)

    @property
    def closable(self) -> Flags:
        """Which of `used_existing` a search may close. Those abroad are a neighbour's."""
        return self._at_home & ~np.isin(self.existing_rows, list(self.kept))

    @cached_property
    def used_cover(self) -> Points | None:
        if self.cover is None:
            return None
        used = self.cover.in_region(self.region)
        if not len(used.coordinates):
            raise InputError(f"Nothing to cover is in {self.region.name}. Check it.", "cover")
        return used

    @cached_property
    def used_candidates(self) -> Points | None:
        if self.candidates is None:
            return None
        region, used = self.region, self.candidates.in_region(self.region)
        if self.excluded:
            barred = shapely.intersects_xy(self.exclusion, *region.to_map(used.coordinates).T)
            used = used.keep(~barred, Reason.EXCLUDED)
        if not len(used.coordinates):
            message = f"No candidate is in {region.name} and outside the excluded areas. Add some."
            raise InputError(message, "candidates")
        first = np.zeros(len(used.coordinates), bool)
        first[np.unique(used.coordinates @ [1, 1j], return_index=True)[1]] = True
        used = used.keep(first, Reason.SAME_PLACE)
        return used.keep(self._is_free(used.coordinates), Reason.AT_A_STATION)

    @cached_property
    def _candidate_stations(self) -> Stations:
        """A row for each of `used_candidates`, or for each line that they are on."""
        listed = self.candidates if isinstance(self.candidates, Lines) else self.used_candidates
        assert listed is not None
        return Stations.of(listed, Status.NEW)

    def new_stations_at(self, sites: Floats) -> Stations:
        """New stations at places that `place` gave. A candidate brings its name and columns."""
        used = self.used_candidates
        if used is None or not len(sites):
            return Stations.at(sites)
        rows = used.tree.query(sites)[1]
        if isinstance(used, LinePoints):
            return self._candidate_stations.take(used.line[rows]).moved(used.coordinates[rows])
        return self._candidate_stations.take(rows)

    @cached_property
    def used_population(self) -> Population | None:
        if (given := self.population) is None:
            return None
        local = self.region.holds(given.coordinates)
        if not given.people[local].sum():
            message = f"Nobody in the population lives in {self.region.name}. Check the file."
            raise InputError(message, "population")
        if local.all():
            return given
        # The tally of areas or cells is not one of these points.
        tally = None if given.is_spread else given.tally
        tally = (tally or Tally(len(local), "point", "Population")).less_outside(
            np.count_nonzero(~local), given.people[~local].sum()
        )
        return replace(given.subset(local), tally=tally)

    @cached_property
    def even_demand(self) -> Population:
        """What is served in place of people: the points to cover, or else the area."""
        return self.area_demand if self.used_cover is None else _evenly(self.used_cover.coordinates)

    @cached_property
    def area_demand(self) -> Population:
        return _evenly(self.region.from_space(self.region.space.sample(AREA_POINTS)))

    @cached_property
    def area_check(self) -> Population:
        """Other points of the area, on which to measure a design that was fitted to those."""
        sample = self.region.space.sample(CHECK_POINTS, np.random.default_rng(1))
        return _evenly(self.region.from_space(sample))

    @cached_property
    def exclusion(self) -> shapely.Geometry:
        """The excluded areas as one shape, in the region's map coordinates."""
        region = self.region
        shapes = [region.outline_of(area) for area in self.excluded]
        if region.on_earth:  # Mapped edges stray a little, and must not let a site in.
            strays = [2 * SAG * (area.scale + region.scale) for area in self.excluded]
            shapes = [x.buffer(by, quad_segs=1) for x, by in zip(shapes, strays, strict=True)]
        return shapely.union_all(shapes)

    @cached_property
    def used_zones(self) -> tuple[MappedZone, ...]:
        if self.zones is None:
            return ()
        mapped = (MappedZone(zone, self.region) for zone in self.zones.items)
        if not (used := tuple(zone for zone in mapped if zone.in_region)):
            raise InputError(f"No zone reaches into {self.region.name}. Check them.", "zones")
        return used

    def zones_with(self, hot_spots: float | None) -> tuple[MappedZone, ...]:
        """The zones, and then the patches of the pollution surface at or above a level."""
        if hot_spots is None or self.pollution is None:
            return self.used_zones
        return *self.used_zones, *hot_spot_zones(self.pollution, hot_spots)

    @cached_property
    def monitors(self) -> Monitors:
        return Monitors(self)

    @cached_property
    def notes(self) -> Notes:
        """What was assumed or left out. The notes about people go with the figures about them."""
        inputs = self.used_existing, self.used_candidates, self.used_cover
        notes = [*self.region.notes, *(note for item in inputs if item for note in item.account)]
        notes += [note for area in self.excluded for note in area.notes]
        if zones := self.zones:
            tally = zones.tally or Tally(len(zones.items), "feature", "Zones")
            outside = len(zones.items) - len(self.used_zones)
            notes += [*tally.less(outside, Reason.OUTSIDE).notes, *zones.notes]
        if self.excluded and not self.exclusion.intersects(self.region.outline):
            notes.append(Note(RegionNote.EXCLUSION_OUTSIDE))
        notes += [note for air in (self.readings, self.pollution) if air for note in air.account]
        notes += self.monitors.notes
        abroad = int(np.sum(~self._at_home))
        if abroad:
            kind = (
                RegionNote.RUNS_OUTSIDE if self.region.is_experiment else RegionNote.COUNTED_ABROAD
            )
            notes.append(Note(kind, count=abroad))
        return tuple(dict.fromkeys(notes))

    @cached_property
    def _cover_points(self) -> DemandPoints:
        region, whole = self.region, self.region.space
        assert self.used_cover is not None and isinstance(whole, Polygon)
        return DemandPoints(
            whole.to_chart(region.to_space(self.used_cover.coordinates)), whole.curvature
        )

    @cached_property
    def space(self) -> Space:
        region, whole = self.region, self.region.space
        if self.plain:
            return whole
        fixed = region.to_space(self.used_existing.coordinates)
        if isinstance(whole, AscentSpace):
            return Conditional(whole, fixed)
        if isinstance(whole, Finite):
            assert self.listed is not None
            return whole.beside(fixed, region.to_space(self.listed))
        assert isinstance(whole, Polygon)
        allowed = whole
        target = self._cover_points if self.used_cover else whole
        if not self.exclusion.is_empty:
            left = shapely.MultiPolygon(polygons_of(whole.shape - region.in_chart(self.exclusion)))
            if left.area < 1e-9 * whole.shape.area:
                raise InputError(
                    "The excluded areas leave no room for a station. Shrink them.", "exclude"
                )
            allowed = Polygon(left, whole.curvature)
        candidates = None
        if self.listed is not None and len(self.listed):
            candidates = region.to_space(self.listed)
        return SitingSpace(allowed, target, fixed, candidates)

    @cached_property
    def listed(self) -> Floats | None:
        """The points that sites must be chosen from, if any."""
        if self.used_candidates:
            return self.used_candidates.coordinates
        points = self.region.listed
        return None if points is None else points[self._is_free(points)]

    def _is_free(self, places: Floats) -> Flags:
        """Which places have no station yet."""
        if not len(self.stations):
            return np.ones(len(places), bool)
        standing = KDTree(self.region.to_space(self.stations.coordinates))
        return standing.query(self.region.to_space(places))[0] > SAME_PLACE

    @property
    def most_sites(self) -> int:
        """The most new sites that can be placed."""
        return MOST_SITES if self.listed is None else min(MOST_SITES, len(self.listed))

    def place(self, sites: Floats) -> Floats:
        """Sites of the space in the user's coordinates, and sure to obey the rules."""
        if not len(sites):
            return np.empty((0, self.region.dimension))
        if self.listed is not None:
            return self.listed[distinct(self.region.to_space(self.listed), sites)]
        return self.region.place(sites if self.plain else self.space.project(sites), self.space)

    def network(self, sites: Floats) -> Floats:
        """New sites, and then the existing stations."""
        return np.vstack([sites, self.used_existing.coordinates])

    def worst(self, sites: Floats, quick: bool = False) -> Worst:
        """The red line of the network that has these new sites."""
        return self.worst_of(self.network(sites), quick)

    def worst_of(self, stations: Floats, quick: bool = False) -> Worst:
        if not len(stations):
            raise InputError("There is no station to measure from. Add one.")
        region = self.region
        if self.used_cover is None:
            return region.worst(stations, quick)
        # On the ellipsoid, any point within the sphere's scale error may be the worst.
        gaps = self._cover_points.gaps(region.to_space(stations), 1 - region.scale_error - 1e-9)
        points = self.used_cover.coordinates[self._cover_points.rows_of(gaps.point)]
        distances, near = region.nearest(points, stations)
        top = distances.argmax()
        return Worst(float(distances[top]), points[top], int(near[top]), True)

    @cached_property
    def worst_today(self) -> Worst | None:
        """The red line of the existing stations alone, if any of them count."""
        stations = self.used_existing.coordinates
        return self.worst_of(stations) if len(stations) else None

    def worst_distances(self, stations: Floats) -> Floats:
        """For each station on a map, the distance to the farthest point that it serves."""
        region, space = self.region, self.space
        assert isinstance(space, Polygon)
        gaps = space.target.gaps(region.to_space(stations))
        points = region.from_space(gaps.point[:, : space.width])
        worst = np.zeros(len(stations))
        np.maximum.at(worst, gaps.sites, region.nearest(points, stations)[0][:, None])
        return worst

    def lower_bound(self, n: int) -> float:
        """A radius that no n new sites can beat."""
        if self.plain:
            return self.region.lower_bound(n)
        return self.space.lower_bound(n) * self.region.scale * (1 - self.region.scale_error)

    def floor(self, part: Polygon | None = None) -> tuple[float, Floats] | None:
        """The radius with a station wherever one may go, and the point that sets it; if not 0.

        It is that of what is to be covered, or else of a `part` of the region's space.
        """
        region, space = self.region, self.space
        cover = None if part else self.used_cover
        if self.listed is not None:
            stations = self.network(self.listed)
            return (region.worst(stations, part=part) if part else self.worst_of(stations))[:2]
        if not isinstance(space, SitingSpace) or not (self.excluded or cover):
            return None
        if cover:
            points = cover.coordinates
        else:
            barred = polygons_of((part or space.target).shape - space.shape)
            if not barred or sum(part.area for part in barred) < 1e-12:
                return None
            # The farthest point from a close fence of stations is near the true one.
            fence = shapely.get_coordinates(
                shapely.segmentize(space.shape, space.shape.length / 4000)
            )
            fence = fence[:: 1 + len(fence) // 20_000]
            inside = Polygon(shapely.MultiPolygon(barred), space.curvature)
            standing = region.to_space(self.used_existing.coordinates)
            stations = np.vstack([space.from_chart(fence), standing])
            points = region.from_space(inside.gaps(stations, 0.99).point[:, : space.width])
        placed = region.to_space(points)
        distances = region.distance(points, region.from_space(space.project(placed)))
        if len(space.fixed):
            distances = np.minimum(
                distances, region.nearest(points, self.used_existing.coordinates)[0]
            )
        return float(distances.max()), points[distances.argmax()]
