"""The atlas's towns and lakes, as inputs in place of a file."""

from dataclasses import replace

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.atlas.basemap import lakes_near
from minimax.atlas.bundle import Window
from minimax.atlas.catalogue import entries
from minimax.atlas.towns import Town, town, towns_in
from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason, RegionNote
from minimax.model.outlines import earth_region
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.people.towns import EVEN_SHARE, spread_towns, tell_where_people_live
from minimax.readers.roles import Role
from minimax.readers.tables.filters import select
from minimax.text import quote

TOWNS, LAKES = "bundled:towns", "bundled:lakes"
#: The bundled layer for each kind of input that has one.
LAYER_FOR = {"points": TOWNS, "people": TOWNS, "area": LAKES}


def is_bundled_layer(data: object) -> bool:
    return isinstance(data, str) and data.strip().lower().startswith("bundled:")


def read_bundled_layer(
    role: Role, source: Source, region: Region | None
) -> Points | Population | Region:
    """The bundled towns or lakes in and round a region, in the form that the role needs."""
    name = str(source.data).strip().lower()
    if region is None or name != LAYER_FOR.get(role.holds):
        raise InputError(
            f"{quote(name)} cannot be the {role.title.lower()}. Use {TOWNS} for people or points, "
            f"and {LAKES} as an excluded area.",
            role.name,
        )
    if not region.on_earth:
        raise InputError(f"{name} needs a region on Earth, which {region.name} is not.", role.name)
    allowed = {"where"} if name == TOWNS else set()
    if unused := source.options.keys() - allowed:
        raise InputError(
            f"{name} takes no {' or '.join(sorted(unused))}. Leave that out.", role.name
        )
    return _lakes(region) if name == LAKES else _towns(role, source, region)


def _lakes(region: Region) -> Region:
    lakes = lakes_near(region.window)
    if not lakes:  # The brief then notes that the exclusion changes nothing.
        everywhere = lakes_near(Window(-180, -90, 180, 90))
        places = shapely.get_coordinates(shapely.point_on_surface(everywhere))
        lakes = [everywhere[region.distance(places, region.from_map([0, 0])).argmin()]]
    # The corners of a continent's window reach farther than one map can hold.
    reach = [np.linalg.norm(region.to_map(lake.exterior.coords), axis=1).min() for lake in lakes]
    lakes = [x for x, km in zip(lakes, reach, strict=True) if km <= max(region.scale, min(reach))]
    area = earth_region("Lakes", lakes, pyproj.CRS(DEGREES))
    return replace(area, notes=(Note(RegionNote.BUNDLED_LAKES),))


def _own_towns(region: Region) -> list[Town]:
    near = towns_in(region.window)
    # A coarse coast leaves many a port at sea, while a town across a land border is a neighbour's.
    rows = np.flatnonzero(region.holds(near.coordinates))
    towns = [town(number) for number in near.numbers[rows]]
    own = region.contains(near.coordinates[rows])
    homes = {each.home for each, inside in zip(towns, own, strict=True) if inside}
    return [each for each in towns if each.home in homes]


def towns_are_enough(region: Region) -> bool:
    """Whether the atlas knows enough of a region for its towns to stand in for a census."""
    if not region.on_earth:
        return False
    return tell_where_people_live(np.array([x.people for x in _own_towns(region)], float), region)


def _as_people(coordinates: Floats, people: Floats, tally: Tally, region: Region) -> Population:
    if not people.sum():
        raise InputError("The atlas has no people for those towns. Choose others.", "where")
    notes = [Note(PeopleNote.TOWNS_AS_PEOPLE), Note(PeopleNote.TOWNS_SPREAD, even=EVEN_SHARE)]
    if not tell_where_people_live(people, region):
        notes.append(Note(PeopleNote.TOO_FEW_TOWNS, region=region.name))
    return Population(*spread_towns(coordinates, people, region), tuple(notes), tally)


def _towns(role: Role, source: Source, region: Region) -> Points | Population:
    towns = _own_towns(region)
    columns = {
        "name": [each.name for each in towns],
        "population": [str(each.people) for each in towns],
        "district": [entries()[each.home].short_name for each in towns],
    }
    people = np.array([each.people for each in towns], float)
    if not len(towns) or (role.holds == "people" and not people.sum()):
        message = f"The atlas has no town with people in {region.name}. Use a file of your own."
        raise InputError(message, role.name)
    kept = select(columns, source.where, len(towns))
    coordinates = np.array([(each.longitude, each.latitude) for each in towns])
    tally = Tally(len(towns), "town", role.title)
    if role.holds == "people":
        tally = tally.less(np.count_nonzero(~kept), Reason.FILTER)
        return _as_people(coordinates[kept], people[kept], tally, region)
    points = Points(
        coordinates, tuple(columns["name"]), columns, (Note(RegionNote.BUNDLED_TOWNS),), tally
    )
    return points.keep(kept, Reason.FILTER)
