"""Who each station serves: the places and people that are nearer to it than to any other."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.rings import polygons_of
from minimax.model.brief import within as inside
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.settings import check
from minimax.readers.people import read_population
from minimax.spaces.polygon import Polygon

if TYPE_CHECKING:
    import pandas as pd


def service_areas(design: Design) -> list[shapely.Geometry]:
    """Each station's share of a planar region, in map coordinates; empty for a duplicate."""
    region, space = design.region, design.region.space
    assert isinstance(space, Polygon)
    areas = []
    for cell in space.cells(region.to_space(design.network)):
        share = shapely.MultiPolygon(polygons_of(cell & space.shape))
        areas.append(shapely.transform(share, lambda xy: xy * region.scale + region.origin))
    return areas


def worst_distances(design: Design) -> Floats:
    """For each station, the distance to the farthest point that it serves."""
    region, space, stations = design.region, design.brief.space, design.network
    assert isinstance(space, Polygon)
    gaps = space.target.gaps(region.to_space(stations))
    points = region.from_space(gaps.point[:, : space.width])
    worst = np.zeros(len(stations))
    np.maximum.at(worst, gaps.sites, region.nearest(points, stations)[0][:, None])
    return worst


def radii_if_closed(design: Design) -> Floats:
    """For each station, the network's radius without it; infinite if it is the only one."""
    stations = design.network
    if len(stations) == 1:
        return np.array([np.inf])
    others = (np.delete(stations, index, axis=0) for index in range(len(stations)))
    return np.array([design.brief.worst_of(rest).radius for rest in others])


def station_table(design: Design) -> "pd.DataFrame":
    """One row for each station: its name and coordinates and, on a map, what it serves."""
    import pandas as pd

    table = pd.DataFrame(design.network, columns=design.region.axes)
    table.insert(0, "station", design.names, allow_duplicates=True)
    if len(design.existing):
        table["status"] = ["new"] * len(design.sites) + ["existing"] * len(design.existing)
    if design.region.outline is not None:
        table["area"] = [design.region.area_of(area) for area in service_areas(design)]
        table["worst_distance"] = worst_distances(design)
    return table


@dataclass(frozen=True, eq=False)
class Service:
    """`table` has a row for each station. The other figures need a population.

    `mean_distance` is for a person, and `share_within` is the share of people, from 0 to 1, who
    are no farther than `within` from a station.
    """

    table: "pd.DataFrame"
    people: float | None = None
    mean_distance: float | None = None
    within: float | None = None
    share_within: float | None = None
    notes: tuple[str, ...] = ()


def service(
    design: Design,
    population: Any = None,
    *,
    within: float | None = None,
    population_column: str | None = None,
) -> Service:
    """Each station's area, its own worst distance, and the network's radius if it closed.

    With `population`, a table of points and their people, also the people that each one serves.
    """
    region = design.region
    if region.outline is None:
        raise InputError(
            f"Service areas need a two-dimensional region, which {region.name} is not."
        )
    table = station_table(design)
    table["radius_if_closed"] = radii_if_closed(design)
    if population is None:
        if within is not None:
            raise InputError("A share within a distance needs a population. Give one.", "within")
        return Service(table)
    if not isinstance(population, Population):
        population = read_population(population, region, population_column)
    local = inside(region, population.coordinates)
    people, notes = population.people[local], population.notes
    if not people.sum():
        raise InputError(f"Nobody in the population table lives in {region.name}. Check it.")
    if not local.all():
        notes += (f"Left out {population.people[~local].sum():,.0f} people outside the region.",)
    distances, nearest = region.nearest(population.coordinates[local], design.network)
    table["people"] = np.bincount(nearest, people, len(table))
    mean = float(np.average(distances, weights=people))
    share = (
        None
        if within is None
        else float(np.average(distances <= check("within", within), weights=people))
    )
    return Service(table, float(people.sum()), mean, within, share, notes)
