"""Hold a population's total against the atlas's towns: nobody can check it by eye."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely

from minimax.atlas.towns import Towns, towns_in
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import PeopleNote
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.readers.roles import POPULATION_DENSITY

#: A town's people are taken to fill a disc at this many to a km², and only its share in the region
#: counts, for this many of the largest. Chosen, as thinner than most cities.
TOWN_DENSITY, TOWNS_AS_DISCS = 3000, 100
#: Towns with fewer people than this in all say too little. Chosen.
LEAST_IN_TOWNS = 10_000
#: A total is too low under this share of the towns' people; or, if it may be of one group such as
#: infants, under the second. Chosen: the atlas counts some cities twice.
LEAST_SHARE, LEAST_GROUP_SHARE = 0.2, 0.01
#: It is too high at this many times the people of the towns in and round the region. Chosen: in
#: the most rural countries, about a tenth of the people live in the atlas's towns.
MOST_TIMES = 30
#: With fewer towns than this, there may also be this many people to a km² in the country, and this
#: many in one place that the atlas lacks. Chosen, as above the fullest farmland.
MANY_TOWNS, RURAL_DENSITY, UNKNOWN_TOWN = 30, 2000, 500_000
#: Densities are suggested only if that would change the total by this factor. Chosen.
LEAST_GAIN = 2

_TOTAL_KINDS = PeopleNote.TOO_FEW_PEOPLE, PeopleNote.TOO_MANY_PEOPLE, PeopleNote.ONLY_WEIGHTS


def _surely_inside(towns: Towns, region: Region) -> float:
    """The people of the towns in a region, less those who may well live beyond its border."""
    towns = towns.subset(region.contains(towns.coordinates))
    large, small = np.split(towns.people, [TOWNS_AS_DISCS])
    centres = shapely.points(region.to_map(towns.coordinates[: len(large)]))
    discs = shapely.buffer(centres, np.sqrt(large / (np.pi * TOWN_DENSITY)), quad_segs=2)
    assert region.outline is not None
    outline = region.outline.simplify(region.scale / 200)
    shares = shapely.area(shapely.intersection(discs, outline)) / shapely.area(discs)
    return min(float(large @ shares + small.sum()), TOWN_DENSITY * region.area)


def _are_weights(people: np.ndarray) -> bool:
    """Whether values look like shares, percentages or ones."""
    return people.max() <= 1 or math.isclose(people.sum(), 100, rel_tol=0.005)


def with_total_checked(
    population: Population,
    region: Region,
    *,
    values: np.ndarray | None = None,
    may_be_group: bool = False,
    as_densities: Callable[[], float | None] = lambda: None,
) -> Population:
    """The population, with a note if its total in the region is far from that of the towns.

    `values` are those in the file, if they were spread. `as_densities` gives the factor by which
    the total would change if they were read as people per km², or None if they cannot be.
    """
    notes = without_kind(population.notes, *_TOTAL_KINDS, PeopleNote.TRY_DENSITY)
    if notes != population.notes:
        population = replace(population, notes=notes)
    if not region.on_earth or not len(population.people):
        return population
    local = slice(None) if population.is_spread else region.holds(population.coordinates)
    groups = population.groups.values() or [population.people]
    total = max(float(people[local].sum()) for people in groups)
    if not total:
        return population
    near = towns_in(region.window)
    near = near.subset(near.people > 0)
    inside = _surely_inside(near, region)
    most = MOST_TIMES * float(near.people.sum()) + UNKNOWN_TOWN
    if np.count_nonzero(region.contains(near.coordinates)) < MANY_TOWNS:
        most += RURAL_DENSITY * region.area
    least = inside * (LEAST_GROUP_SHARE if may_be_group else LEAST_SHARE)
    if total <= most and (total >= least or inside < LEAST_IN_TOWNS):
        return population
    if total < least and _are_weights(population.people if values is None else values):
        return replace(population, notes=(*notes, Note(PeopleNote.ONLY_WEIGHTS, total=total)))
    kind = PeopleNote.TOO_FEW_PEOPLE if total < least else PeopleNote.TOO_MANY_PEOPLE
    doubts = [Note(kind, total=total, towns=float(f"{inside:.2g}"), region=region.name)]
    factor = as_densities() or 1
    helps = LEAST_GAIN < factor <= most / total if total < least else factor < 1 / LEAST_GAIN
    if helps:
        doubts.append(Note(PeopleNote.TRY_DENSITY, option=POPULATION_DENSITY.name))
    return replace(population, notes=(*notes, *doubts))
