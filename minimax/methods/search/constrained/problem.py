"""A question in the chart of its region: the stations, the demand, the rules and a layout's score.

A layout's rows are the n new sites, and then those of the closable stations that stay open.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.geo.quadtree import merged
from minimax.geo.rings import polygons_of
from minimax.kernels.demand import DemandTiles, serve
from minimax.kernels.gaps import find_gaps
from minimax.kernels.outline import INSIDE, classify
from minimax.kernels.penalties import least_spacing
from minimax.methods.search.constrained.tiles import tile_order, tiled
from minimax.methods.search.tournament import Layout
from minimax.model.brief import Brief
from minimax.model.objectives import Cost
from minimax.model.rules import MinSpacing, Rule
from minimax.model.settings import Settings
from minimax.model.zones import MappedZone
from minimax.spaces.polygon import Polygon, lift
from minimax.spaces.space import distinct

#: More demand points than this, or than so many for each station, are merged into cells. Covering
#: gets so many times the cells, which must be small beside its threshold. Tuned.
MOST_CELLS, CELLS_EACH, FINER_FOR_COVERING = 4000, 40, 3
#: The points that stand for the area where there is no demand. Tuned.
AREA_POINTS = 1000
#: A layout that breaks a rule scores more than this. Derived: no sound score passes the chart's
#: width of 2. It rises by this factor with the excess, and a station that a zone lacks counts as
#: so much excess. Tuned.
BROKEN, EXCESS_FACTOR, MISSING_STATION = 100.0, 1e4, 0.1
#: How far a free site may yet be nudged to be inside the user's own outline: on Earth, and by
#: rounding. Derived: `Region.place` tries nudges of a few times the outline's sag.
NUDGE_ON_EARTH, NUDGE_BY_ROUNDING = 2e-5, 1e-10


class Limit(NamedTuple):
    """No point of an area may be farther than a true `distance` from a station."""

    area: Polygon
    distance: float
    #: Distances in the space that are surely within that, and surely beyond it.
    surely_within: float
    surely_beyond: float


class Quota(NamedTuple):
    """An area's least number of stations, and the `room` in it where new ones may go."""

    area: Polygon
    room: Polygon
    need: int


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
    """Choose n new sites, and which closable stations stay, to minimise a `cost` under rules.

    Each rule adds its terms to `limits`, `quotas` and `spacing`, by the methods of `Penalties`.
    """

    def __init__(self, brief: Brief, settings: Settings, rules: Sequence[Rule]) -> None:
        region, space = brief.region, brief.space
        assert isinstance(space, Polygon)
        self.brief, self.region, self.space = brief, region, space
        self.n, self.close = settings.n, settings.close
        objective = settings.objective
        self.cost, self.threshold = objective.kernel_parameters
        self.demand = objective.demand(brief)

        stations = brief.used_existing.coordinates
        self.can_close = brief.closable if self.close else np.zeros(len(stations), bool)
        self.closable = Places(self.to_chart(stations[self.can_close]))
        self.fixed = self.to_chart(stations[~self.can_close])
        self.staying = len(self.closable.chart) - self.close
        listed = brief.listed if self.n else np.empty((0, 2))
        #: None if new sites may go anywhere.
        self.candidates = None if listed is None else Places(self.to_chart(listed))

        self.rules = rules
        self.limits: list[Limit] = []
        self.quotas: list[Quota] = []
        #: The least distance from a new site to any other station.
        self.spacing: Limit | None = None
        for rule in self.rules:
            rule.add_penalty(self)

        self.cells, self.weights = self._cells()
        self.tiles = self._tiles()

    def limit_distance(self, area: Polygon, distance: float) -> None:
        self.limits.append(self.limit(area, distance))

    def keep_apart(self, distance: float) -> None:
        if self.n:
            self.spacing = self.limit(self.space, distance, nudged=2)

    def require_stations(self, zone: MappedZone, least: int) -> None:
        standing = zone.holds(self.brief.used_existing.coordinates[~self.can_close])
        if standing.sum() >= least:
            return
        area = self._part_of(zone, shapely.box(-1, -1, 1, 1))
        room = self._part_of(zone, self.space.shape)
        # An outline knows nothing beyond the chart's own square.
        unseen = int(np.sum(standing & (np.abs(self.fixed).max(axis=1) >= 1)))
        self.quotas.append(Quota(area, area if room.shape.is_empty else room, least - unseen))

    def _part_of(self, zone: MappedZone, shape: shapely.Geometry) -> Polygon:
        return Polygon(shapely.MultiPolygon(polygons_of(zone.chart & shape)), self.space.curvature)

    def to_chart(self, points: Floats) -> Floats:
        return np.ascontiguousarray(
            (self.region.to_map(points) - self.region.origin) / self.region.scale
        )

    def lift(self, chart: Floats) -> Floats:
        return lift(chart, self.space.curvature)

    def limit(self, area: Polygon, distance: float, nudged: int = 1) -> Limit:
        """A true distance in the space, between ends of which so many may yet be `nudged`."""
        chord = self.region.chord(distance)
        free_on_earth = self.region.on_earth and not self.candidates
        nudge = NUDGE_ON_EARTH if free_on_earth else NUDGE_BY_ROUNDING
        error_margin = chord * self.region.scale_error + min(nudged * nudge, chord / 10)
        return Limit(area, distance, chord - error_margin, chord + error_margin)

    def _cells(self) -> tuple[Floats, Floats]:
        """Few enough weighted points for the demand; with none, they are spread over the area."""
        if self.demand is None:
            chart = self.space.to_chart(self.space.sample(AREA_POINTS))
            weights = np.ones(len(chart))
        else:
            some = self.demand.people > 0
            most = MOST_CELLS * FINER_FOR_COVERING if self.cost is Cost.UNCOVERED else MOST_CELLS
            most = max(most, CELLS_EACH * (self.n + len(self.can_close)))
            chart = self.to_chart(self.demand.coordinates[some])
            chart, weights = merged(chart, self.demand.people[some], most)
        order = tile_order(chart)
        return chart[order], weights[order]

    def _tiles(self) -> DemandTiles:
        if self.cost is not Cost.UNCOVERED:
            return tiled(self.lift(self.cells), self.weights)
        near = self.limit(self.space.target, self.threshold)
        threshold = near.surely_within
        if self.candidates:  # They cannot slide to make sure of anyone, so take the likeliest.
            threshold = (near.surely_within + near.surely_beyond) / 2
        return tiled(self.lift(self.cells), self.weights, threshold)

    def network(self, rows: Floats) -> Floats:
        """A layout's rows, and then the stations that cannot close."""
        return np.concatenate([rows, self.fixed])

    def closed(self, rows: Floats) -> frozenset[int]:
        """The rows of the brief's stations that are closed in a layout."""
        closable = self.brief.existing_rows[self.can_close]
        staying = self.closable.nearest(rows[self.n :])
        return self.brief.closed | set(np.delete(closable, staying).tolist())

    def stations(self, rows: Floats) -> Floats:
        """A layout's whole network, in the user's coordinates."""
        existing = self.brief.used_existing.coordinates
        new = self.brief.place(self.space.from_chart(rows[: self.n]))
        staying = existing[self.can_close][self.closable.nearest(rows[self.n :])]
        return np.vstack([new, staying, existing[~self.can_close]])

    def _radius(self, area: Polygon, network: Floats) -> float:
        gaps, count = find_gaps(area.outline, network, 1.0)
        return float(gaps.distance[:count].max())

    def _breaks(self, limit: Limit, radius: float, rows: Floats) -> bool:
        """Whether a layout with this radius in the space breaks a limit in true distances."""
        if radius <= limit.surely_within:
            return False
        if radius > limit.surely_beyond:
            return True
        return self.region.worst(self.stations(rows), part=limit.area).radius > limit.distance

    def _crowding(self, spacing: Limit, rows: Floats) -> float:
        """By how much a layout breaks the spacing in true distances; 0 if it keeps it."""
        apart = least_spacing(self.lift(self.network(rows)), self.n)
        if apart >= spacing.surely_beyond:
            return 0.0
        if apart >= spacing.surely_within:
            closest = self.region.closest_pair(self.stations(rows), self.n)
            if MinSpacing.allows(closest.distance, spacing.distance):
                return 0.0
        return spacing.surely_beyond - apart

    def excess(self, rows: Floats) -> float:
        """How far a layout is from keeping every rule; 0 if it does."""
        network, total = self.network(rows), 0.0
        for quota in self.quotas:
            inside = int(np.sum(classify(quota.area.outline, network, 0.0) == INSIDE))
            total += MISSING_STATION * max(0, quota.need - inside)
        for limit in self.limits:
            radius = self._radius(limit.area, network)
            if self._breaks(limit, radius, rows):
                total += radius - limit.surely_within
        if self.spacing:
            total += self._crowding(self.spacing, rows)
        return total

    def measure(self, rows: Floats) -> Layout:
        """Legal rows with their score: their cost in the space, or more than `BROKEN`."""
        excess = self.excess(rows)
        if excess:
            return Layout(BROKEN * (1 + EXCESS_FACTOR * excess), rows)
        if self.cost is Cost.RADIUS:
            return Layout(self._radius(self.space.target, self.network(rows)), rows)
        return Layout(serve(self.tiles, self.lift(self.network(rows)))[0], rows)

    def value_of(self, score: float) -> float:
        """About the objective's value for a sound layout with this score."""
        return score if self.cost is Cost.UNCOVERED else score * self.region.scale
