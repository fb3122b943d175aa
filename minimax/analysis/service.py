"""Who each station serves: the places and people that are nearer to it than to any other."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.methods.workers import Workers
from minimax.model.design import Design
from minimax.model.features import Features, geodataframe
from minimax.model.note import Notes
from minimax.model.points import Population, figures
from minimax.model.settings import check
from minimax.model.source import ColumnNames, Length, PeopleInput, ReadingOption
from minimax.readers.inputs import read_brief, refuse_unknown
from minimax.readers.roles import ROLES
from minimax.spaces.polygon import Polygon

if TYPE_CHECKING:
    import geopandas
    import pandas as pd

#: A distance in the space times this is surely longer than the true one. Chosen, as well above the
#: sphere's scale error.
MARGIN = 1.01


@dataclass(frozen=True)
class Group:
    """The figures for one column of people; `_before`, with today's stations, if there are any."""

    name: str
    people: float
    mean_distance: float | None
    share_within: float | None
    mean_distance_before: float | None
    share_within_before: float | None


@dataclass(frozen=True, eq=False)
class Service(Features):
    """`table` has a row for each station. The other figures need a population.

    `mean_distance` is for a person, and `share_within` is the share of people, from 0 to 1, who
    are no farther than `within` from a station. `groups` has these, before and after, for each
    column of the population.
    """

    table: "pd.DataFrame"
    people: float | None = None
    mean_distance: float | None = None
    within: float | None = None
    share_within: float | None = None
    notes: Notes = ()
    design: Design = field(kw_only=True, repr=False)
    _population: Population | None = field(default=None, kw_only=True, repr=False)
    _distances: Floats | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        people, brief = self._population, self.design.brief
        if people is None:
            return ()
        today = brief.closing(()).used_existing.coordinates
        before = brief.region.nearest(people.coordinates, today)[0] if len(today) else None
        return tuple(
            Group(
                name,
                float(counts.sum()),
                *figures(self._distances, counts, self.within),
                *figures(before, counts, self.within),
            )
            for name, counts in (people.groups or {"people": people.people}).items()
        )

    def to_geodataframe(self) -> "geopandas.GeoDataFrame":
        """The table, with the area that each station serves: in WGS84 degrees, if on Earth."""
        region = self.design.region
        areas = map(region.shape_from_map, region.service_areas(self.design.network))
        return geodataframe(self.table.copy(), areas, region.on_earth)


def radii_if_closed(design: Design, worst: Floats, stop: threading.Event | None = None) -> Floats:
    """For each station, the network's radius without it; infinite if it is the only one.

    `worst` is each station's own worst distance. Closing one changes only what it served, and
    only its neighbours can take that over, so each is a small problem.
    """
    region, space, stations = design.region, design.brief.space, design.network
    assert isinstance(space, Polygon)
    if len(stations) == 1:
        return np.array([np.inf])
    placed = region.to_space(stations)
    tree = KDTree(placed)
    served = MARGIN * worst / region.scale
    reach = 2 * served + MARGIN * tree.query(placed, [2])[0][:, 0]

    def without(index: int) -> float:
        others = [i for i in tree.query_ball_point(placed[index], reach[index]) if i != index]
        gaps = space.target.gaps(placed[others]).point[:, : space.width]
        gaps = region.from_space(
            gaps[np.linalg.norm(gaps - placed[index], axis=1) <= served[index]]
        )
        if not len(gaps):
            return design.radius
        distances = region.nearest(gaps, np.delete(stations, index, axis=0))[0]
        return max(design.radius, float(distances.max()))

    with Workers(1, stop) as workers:
        return np.array(workers.map(without, range(len(stations))))


def measure_service(
    design: Design,
    people: Population | None,
    within: float | None,
    stop: threading.Event | None = None,
) -> Service:
    """`service` for people who are known to be in the region. Raises `Stopped` on `stop`."""
    region = design.region
    if region.outline is None:
        raise InputError(
            f"Service areas need a two-dimensional region, which {region.name} is not."
        )
    table = design.station_table()
    # The figures stay together, before the place.
    after = list(table).index("worst_distance") + 1
    worst = table["worst_distance"].to_numpy()
    table.insert(after, "radius_if_closed", radii_if_closed(design, worst, stop))
    if people is None:
        return Service(table, design=design)
    distances, nearest = design.nearest_to(people)
    table.insert(after + 1, "people", np.bincount(nearest, people.people, len(table)))
    total = float(people.people.sum())
    mean, share = figures(distances, people.people, within)
    return Service(
        table,
        total,
        mean,
        within,
        share,
        people.account,
        design=design,
        _population=people,
        _distances=distances,
    )


def service(
    design: Design,
    population: PeopleInput | None = None,
    *,
    within: Length | None = None,
    population_column: ColumnNames = None,
    **reading: ReadingOption,
) -> Service:
    """Each station's area, its own worst distance, and the network's radius if it closed.

    With `population`, a table of points and their people, also the people that each one serves.
    It and `within` default to those that the design was made with. `reading` may hold
    `population_where`, `population_layer`, `population_crs`, `population_columns`,
    `population_density`, and `population_areas` with its own four.
    """
    refuse_unknown(reading, ROLES["population"].keywords)
    about_people = {"population": population, "population_column": population_column}
    people = read_brief(design.brief, about_people | reading).used_population
    if within is not None and people is None:
        raise InputError("A share within a distance needs a population. Give one.", "within")
    if within is None and people and design.settings:
        within = design.settings.within
    near = None if within is None else check("within", within, design.region.on_earth)
    return measure_service(design, people, near)
