"""What a design does to the knowledge of the air: its closures, and the error of the map."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from minimax.arrays import Floats
from minimax.geo.quadtree import merged
from minimax.model.air.closure_errors import ClosureErrors
from minimax.model.brief import Brief
from minimax.spaces.polygon import Polygon

if TYPE_CHECKING:
    from minimax.model.design import Design

#: The most stand-ins for a closure, and the least weight of any but the first. Chosen.
MOST_STAND_INS, LEAST_WEIGHT = 3, 0.1
#: The points at which the map's error is measured: for its mean, and along the border. Chosen.
MAP_POINTS, BORDER_POINTS = 3000, 500
#: With more stations than this, the map's error is not worked out. Chosen: it would take a minute.
MOST_MAPPED = 2500


@dataclass(frozen=True)
class Closure:
    """A closed station, its level, and how well the rest of today's network would estimate it.

    `stand_ins` are the stations that weigh most in that estimate. `error` is None without daily
    readings, and `level` without either readings or a surface.
    """

    name: str
    level: float | None
    among_highest: bool
    error: float | None = None
    stand_ins: tuple[str, ...] = ()


@dataclass(frozen=True)
class MapError:
    """The kriging deviation with today's stations and with a design's: its mean and its largest.

    The mean is for a person if `for_people`, and else for the area. It is typical, and no bound.
    """

    mean_before: float | None
    mean: float
    largest_before: float | None
    largest: float
    for_people: bool


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def closures_of(brief: Brief) -> tuple[Closure, ...]:
    """In the order of the rows. New stations have no readings yet, and so stand in for none."""
    closed, names = sorted(brief.closed), brief.stations.named("Existing").names
    if not closed:
        return ()
    monitors, kriged = brief.monitors, brief.monitors.kriged
    staying = [row for row in brief.existing_rows.tolist() if kriged[row] >= 0]
    judged = [row for row in closed if kriged[row] >= 0]
    estimates: dict[int, tuple[float | None, tuple[str, ...]]] = {}
    if monitors.kriging and staying and judged:
        network = np.sort(kriged[staying + judged])
        errors = ClosureErrors(monitors.kriging, network, kriged[judged]).of_each(
            range(len(judged))
        )
        staying.sort(key=kriged.__getitem__)
        among = np.isin(np.arange(len(monitors.kriging.columns)), kriged[staying])
        for row, error, weights in zip(
            judged, errors, monitors.kriging.weights(among, kriged[judged]), strict=True
        ):
            first, *others = np.argsort(-weights)[:MOST_STAND_INS]
            chosen = [first, *(other for other in others if weights[other] >= LEAST_WEIGHT)]
            estimates[row] = _number(error), tuple(names[staying[k]] for k in chosen)
    return tuple(
        Closure(
            names[row],
            _number(monitors.levels[row]),
            bool(monitors.among_highest[row]),
            *estimates.get(row, (None, ())),
        )
        for row in closed
    )


def reporting_stations(brief: Brief) -> Floats:
    """The places of the open existing stations that have readings of the pollutant."""
    return brief.used_existing.coordinates[brief.monitors.columns[brief.existing_rows] >= 0]


def error_at(brief: Brief, sites: Floats, points: Floats) -> Floats | None:
    """The map's error at some points, with new sites beside the stations that have readings."""
    kriging, stations = brief.monitors.kriging, np.vstack([sites, reporting_stations(brief)])
    if kriging is None or not 0 < len(stations) <= MOST_MAPPED:
        return None
    return kriging.deviations_at(points, stations)


def map_error_of(design: "Design") -> MapError | None:
    brief, region = design.brief, design.region
    if brief.monitors.kriging is None:
        return None
    assert isinstance(region.space, Polygon)
    people = brief.used_population
    area = region.from_space(region.space.sample(MAP_POINTS))
    served, weights = area, np.ones(len(area))
    if people is not None:
        some = people.people > 0
        xy, weights = merged(
            region.to_map(people.coordinates[some]), people.people[some], MAP_POINTS
        )
        served = region.from_map(xy)
    border = region.from_space(region.space.landmarks(BORDER_POINTS))
    points = np.vstack([served, area, border])

    def figures(own: Brief, sites: Floats) -> tuple[float, float] | None:
        stations = np.vstack([sites, reporting_stations(own)])
        if not len(stations):
            return None
        errors = error_at(own, sites, np.vstack([points, region.worst(stations).point]))
        if errors is None:
            return None
        return float(np.average(errors[: len(served)], weights=weights)), float(errors.max())

    after = figures(brief, design.sites)
    if after is None:
        return None
    before = figures(brief.closing(()), design.sites[:0]) or (None, None)
    return MapError(before[0], after[0], before[1], after[1], people is not None)
