"""A brief and its goal in the chart: the stations, the people, the limits, and a layout's score.

A layout's rows are the n new sites, and then those of the closable stations that stay open.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.geo.quadtree import merged
from minimax.geo.rings import polygons_of
from minimax.kernels.gaps import find_gaps
from minimax.kernels.outline import INSIDE, classify
from minimax.kernels.residents import TILE, Residents, serve
from minimax.methods.search.tournament import Layout
from minimax.model.brief import Brief
from minimax.model.settings import Settings
from minimax.model.zones import MappedZone
from minimax.spaces.polygon import Polygon, lift
from minimax.spaces.space import distinct

#: More people than this, or than so many for each station, are merged into cells for the search.
MOST_CELLS, CELLS_EACH = 4000, 40
#: A layout that breaks a rule scores more than this, and more the farther it is from keeping it.
BROKEN = 100.0


class Limit(NamedTuple):
    """No point of an area may be farther than a true `distance` from a station."""

    area: Polygon
    distance: float
    #: Distances in the space that are surely within that, and surely beyond it.
    within: float
    beyond: float


class Quota(NamedTuple):
    """A zone's least number of stations, and the `room` in it where new ones may go."""

    zone: MappedZone
    area: Polygon
    room: Polygon
    need: int


def tile_order(points: Floats) -> Ints:
    """An order in which each `TILE` points in turn are close together."""
    order, pending = np.arange(len(points)), [(0, len(points))]
    while pending:
        start, end = pending.pop()
        if end - start > TILE:
            some = points[order[start:end]]
            half = TILE * -(-(end - start) // (2 * TILE))
            along = some[:, np.ptp(some, axis=0).argmax()]
            order[start:end] = order[start:end][np.argsort(along, kind="stable")]
            pending += [(start, start + half), (start + half, end)]
    return order


def tiled(lifted: Floats, weights: Floats, within: float) -> Residents:
    """Residents from lifted points that are in `tile_order`."""
    spare = -len(lifted) % TILE
    points = np.pad(lifted, ((0, spare), (0, 0)), "edge").reshape(-1, TILE, 3)
    shares = np.pad(weights / weights.sum(), (0, spare)).reshape(-1, TILE)
    centres = (points.min(axis=1) + points.max(axis=1)) / 2
    radii = np.linalg.norm(points - centres[:, None], axis=2).max(axis=1)
    at = np.concatenate([points.transpose(0, 2, 1), shares[:, None]], axis=1)
    tiles = np.column_stack([centres, radii, shares.sum(axis=1)])
    return Residents(np.ascontiguousarray(at), tiles, within)


class Places:
    """Points of the chart that stations are chosen among."""

    def __init__(self, chart: Floats) -> None:
        self.chart, self.tree = chart, KDTree(chart)

    def nearest(self, points: Floats) -> Ints:
        """For each point a different one of these, the nearest if it is free."""
        if not len(points):
            return np.empty(0, np.int64)
        found = self.tree.query(points)[1].astype(np.int64)
        return found if len(set(found.tolist())) == len(found) else distinct(self.chart, points)


class Problem:
    def __init__(self, brief: Brief, settings: Settings) -> None:
        region, space = brief.region, brief.space
        assert isinstance(space, Polygon)
        self.brief, self.region, self.space, self.settings = brief, region, space, settings
        self.n, stations = settings.n, brief.used_existing.coordinates
        self.can_close = brief.closable if settings.close else np.zeros(len(stations), bool)
        self.closable = Places(self.to_chart(stations[self.can_close]))
        self.fixed = self.to_chart(stations[~self.can_close])
        self.staying = len(self.closable.chart) - settings.close
        listed = brief.listed if self.n else np.empty((0, 2))
        #: None if new sites may go anywhere.
        self.candidates = None if listed is None else Places(self.to_chart(listed))
        zones = brief.used_zones
        self.limits = [self.limit(z.part, z.max_distance) for z in zones if z.max_distance]
        if settings.max_radius:
            self.limits.append(self.limit(space.target, settings.max_radius))
        self.quotas = [quota for z in zones if z.min_stations and (quota := self._quota(z))]
        self.people, self.weights = self._cells()
        within = 0.0
        if settings.goal == "within" and settings.within:
            near = self.limit(space.target, settings.within)
            within = (near.within + near.beyond) / 2 if self.candidates else near.within
        self.residents = tiled(self.lift(self.people), self.weights, within)

    def to_chart(self, points: Floats) -> Floats:
        return np.ascontiguousarray(
            (self.region.to_map(points) - self.region.origin) / self.region.scale
        )

    def lift(self, chart: Floats) -> Floats:
        return lift(chart, self.space.curvature)

    def limit(self, area: Polygon, distance: float) -> Limit:
        chord = self.region.chord(distance)
        # On Earth, a free site may yet be nudged inside the user's own outline.
        nudge = 2e-5 if self.region.on_earth and not self.candidates else 1e-10
        error_margin = chord * self.region.scale_error + min(nudge, chord / 10)
        return Limit(area, distance, chord - error_margin, chord + error_margin)

    def _quota(self, zone: MappedZone) -> Quota | None:
        """None if stations that cannot close are enough."""
        stations = self.brief.used_existing.coordinates[~self.can_close]
        if (standing := zone.holds(stations)).sum() >= zone.min_stations:
            return None
        area, room = (
            Polygon(shapely.MultiPolygon(polygons_of(zone.chart & shape)), self.space.curvature)
            for shape in (shapely.box(-1, -1, 1, 1), self.space.shape)
        )
        # An outline knows nothing beyond the chart's own square.
        unseen = int(np.sum(standing & (np.abs(self.fixed).max(axis=1) >= 1)))
        return Quota(zone, area, area if room.shape.is_empty else room, zone.min_stations - unseen)

    def _cells(self) -> tuple[Floats, Floats]:
        """Few enough weighted points for the people; with none, they are spread over the area."""
        if (people := self.brief.used_population) is None:
            chart = self.space.to_chart(self.space.sample(1000))
            weights = np.ones(len(chart))
        else:
            some = people.people > 0
            # A cell must be small beside the distance that counts as near.
            most = MOST_CELLS * (3 if self.settings.goal == "within" else 1)
            most = max(most, CELLS_EACH * (self.n + len(self.can_close)))
            chart, weights = merged(
                self.to_chart(people.coordinates[some]), people.people[some], most
            )
        order = tile_order(chart)
        return chart[order], weights[order]

    def network(self, rows: Floats) -> Floats:
        """A layout's rows, and then the stations that cannot close."""
        return np.concatenate([rows, self.fixed])

    def closed(self, rows: Floats) -> frozenset[int]:
        """The rows of the brief's existing stations that are closed in a layout."""
        closable = self.brief.existing_rows[self.can_close]
        return self.brief.closed | set(
            np.delete(closable, self.closable.nearest(rows[self.n :])).tolist()
        )

    def stations(self, rows: Floats) -> Floats:
        """A layout's whole network, in the user's coordinates."""
        existing, new = self.brief.used_existing.coordinates, self.space.from_chart(rows[: self.n])
        staying = existing[self.can_close][self.closable.nearest(rows[self.n :])]
        return np.vstack([self.brief.place(new), staying, existing[~self.can_close]])

    def _radius(self, area: Polygon, network: Floats) -> float:
        gaps, count = find_gaps(area.outline, network, 1.0)
        return float(gaps.distance[:count].max())

    def excess(self, rows: Floats) -> float:
        """How far a layout is from keeping every rule; 0 if it does."""
        network, total = self.network(rows), 0.0
        for quota in self.quotas:
            inside = int(np.sum(classify(quota.area.outline, network, 0.0) == INSIDE))
            total += 0.1 * max(0, quota.need - inside)
        for area, distance, within, beyond in self.limits:
            radius = self._radius(area, network)
            if radius > beyond or (
                radius > within
                and self.region.worst(self.stations(rows), part=area).radius > distance
            ):
                total += radius - within
        return total

    def measure(self, rows: Floats) -> Layout:
        """Legal rows with their score: the radius, the mean distance, or the share too far."""
        if excess := self.excess(rows):
            return Layout(BROKEN * (1 + 1e4 * excess), rows)
        if self.settings.for_people:
            return Layout(serve(self.residents, self.lift(self.network(rows)))[0], rows)
        return Layout(self._radius(self.space.target, self.network(rows)), rows)
