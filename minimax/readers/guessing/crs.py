"""Coordinate systems to choose from, each with where it would put the data and at what size."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pyproj
import shapely
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from minimax.arrays import Floats
from minimax.atlas import gazetteer
from minimax.atlas.basemap import on_land
from minimax.atlas.catalogue import entries, key_of, with_parents
from minimax.atlas.landmarks import best_known_town
from minimax.atlas.towns import town
from minimax.geo.crs import in_area_of_use, longitude_span
from minimax.geo.frames import WGS84
from minimax.model.region import Region
from minimax.model.units import Unit

#: The commonest systems, under the names that people know them by.
USUAL_SYSTEMS = {
    "EPSG:4326": "Longitude and latitude (WGS 84, GPS)",
    "EPSG:3857": "Web Mercator (Google Maps, OpenStreetMap)",
}
#: How many systems are tried on the data, and how many are offered. Both are chosen.
MOST_TRIED = 70
MOST_SHOWN = 5
#: At most this many systems are tried for their name alone, beside a place's own. Chosen.
MOST_NAMED = 30
#: Systems are ranked by how far they put the data from a place, in bands of this many metres.
#: Chosen, so that those within a few hundred km keep their order.
DISTANCE_BAND = 300_000
#: A point is "in" a town up to the first of these km, and "near" it up to the second. Chosen.
IN_TOWN_KM = 15
NEAR_TOWN_KM = 150
#: The atlas's coast is coarse, so a point this near to a town is never called at sea. Chosen.
COAST_KM = 10


class Footprint(NamedTuple):
    """Some points of the data in its own coordinates, and its area in them if it has one."""

    points: Floats
    area: float = 0.0


class System(NamedTuple):
    """A coordinate reference system in PROJ's database."""

    code: str
    name: str
    #: All the words by which it is found, each after a hyphen.
    words: str
    #: West, south, east and north of its area of use.
    bounds: tuple[float, float, float, float]

    def serves(self, place: Floats) -> bool:
        """Whether a longitude and latitude lie in its area of use."""
        west, south, _, north = self.bounds
        longitude, latitude = place
        return (longitude - west) % 360 <= self.width and south <= latitude <= north

    @property
    def width(self) -> float:
        """The degrees of longitude that its area of use spans."""
        return longitude_span(self.bounds[0], self.bounds[2])


class CrsCandidate(NamedTuple):
    """A system that the data may be in, with where and how large they would then be."""

    code: str
    name: str
    #: Longitude and latitude, or None if the data do not fit on Earth.
    centre: Floats | None = None
    km2: float = 0.0
    #: Why it is probably wrong.
    doubts: tuple[str, ...] = ("The data do not fit it",)
    place: str = ""

    def words(self, unit: Unit) -> str:
        size = unit.area(self.km2) if self.km2 else ""
        return " · ".join(filter(None, [self.place, size, *self.doubts]))


@cache
def _systems() -> dict[str, System]:
    found = {}
    for info in query_crs_info(pj_types=[PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]):
        if info.auth_name in ("EPSG", "ESRI") and (area := info.area_of_use):
            code = f"{info.auth_name}:{info.code}"
            name = USUAL_SYSTEMS.get(code, info.name)
            aliases = ""
            if "(ft" in name:
                aliases += " feet"
            if "(USA) - " in str(area.name):
                aliases += " state plane"
            found[code] = System(code, name, f"-{key_of(f'{name} {code}{aliases}')}-", area.bounds)
    return found


def system_name(code: str) -> str | None:
    """The name of a listed system. Other text must not reach PROJ, which can open files."""
    if code == "none":
        return "A plain plane"
    system = _systems().get(code)
    return system.name if system else None


def _candidate(system: System, footprint: Footprint) -> CrsCandidate:
    """Where the data would lie, and their area, if they were in this system."""
    crs = pyproj.CRS(system.code)
    middle = np.median(footprint.points, axis=0)
    step = np.ptp(footprint.points, axis=0).max() / 100 or 1
    square = middle + step * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    lonlat = np.vstack([square, footprint.points])
    if crs.is_projected:
        try:  # The datum is left aside: it moves nothing far, and is slow to look up.
            lonlat = np.column_stack(pyproj.Proj(crs)(lonlat[:, 0], lonlat[:, 1], inverse=True))
        except ProjError:
            return CrsCandidate(system.code, system.name)
    if not np.all(np.abs(lonlat) <= [360, 90]):
        return CrsCandidate(system.code, system.name)
    km2 = abs(WGS84.polygon_area_perimeter(*lonlat[:4].T)[0]) / 1e6 * footprint.area / step**2
    doubts: tuple[str, ...] = ()
    if not in_area_of_use(crs, lonlat[0, 0], lonlat[0, 1], margin=1):
        doubts = ("Outside its area of use",)
    return CrsCandidate(system.code, system.name, lonlat[0], km2, doubts)


def describe_place(centre: Floats) -> tuple[str, bool]:
    """Such as "Kanpur, India", and whether the point is at sea."""
    near = town(best_known_town(centre, IN_TOWN_KM))
    country = with_parents(near.home)
    where = f"{near.name}, {country[1 if country[0].kind == 'US county' else -1].label}"
    km = WGS84.inv(near.longitude, near.latitude, *centre)[2] / 1000
    at_sea = km > COAST_KM and not on_land(centre[None])[0]
    if km > NEAR_TOWN_KM:
        return f"Far from {where}", at_sea
    if km > IN_TOWN_KM:
        return f"Near {where}", at_sea
    return where, at_sea


def _place_named(text: str) -> Floats | None:
    """The longitude and latitude of the place that some text most likely names, if any."""
    places = gazetteer.matching(text, 1)
    if not places:
        return None
    if places[0] < 0:
        return np.array(town(~places[0])[2:4])
    outline = shapely.GeometryCollection(entries()[places[0]].outlines)
    return shapely.get_coordinates(outline.point_on_surface())[0]


def _worth_trying(text: str, place: Floats | None) -> list[System]:
    """The systems that the text names, and those meant for a place, the most local first."""
    systems = _systems()
    key = key_of(text)
    if code := re.fullmatch(r"(?:epsg|esri)?-?(\d{4,6})", key):
        return [x for x in systems.values() if x.code.endswith(f":{code[1]}")]
    named = [
        x for x in systems.values() if key and all(f"-{word}" in x.words for word in key.split("-"))
    ]
    named.sort(key=lambda x: (f"-{key}-" not in x.words, "WGS 84" not in x.name, len(x.name)))
    usual = [systems[code] for code in USUAL_SYSTEMS]
    if place is None:
        return named if key else usual
    local = [x for x in systems.values() if x.serves(place) and x.code.startswith("EPSG")]
    local.sort(key=lambda x: ("WGS 84 / UTM" not in x.name, x.width))
    return list(dict.fromkeys([*usual, *named[:MOST_NAMED], *local]))


def crs_candidates(text: str, footprint: Footprint, region: Region) -> list[CrsCandidate]:
    """The likeliest systems for a code, a name or a place; with no text, for the region."""
    place = _place_named(text) if text.strip() else None
    if not text.strip() and region.on_earth:
        place = region.from_map([0, 0])[0]
    found = [_candidate(system, footprint) for system in _worth_trying(text, place)[:MOST_TRIED]]

    def rank(candidate: CrsCandidate) -> tuple[bool, bool, float]:
        if candidate.centre is None or place is None:
            return candidate.centre is None, bool(candidate.doubts), 0
        metres = WGS84.inv(*place, *candidate.centre)[2]
        return False, bool(candidate.doubts), metres // DISTANCE_BAND

    shown: dict[object, CrsCandidate] = {}
    for candidate in sorted(found, key=rank):
        if candidate.centre is not None:  # Of those that differ only by a datum, one is enough.
            shown.setdefault(tuple(candidate.centre.round(1)), candidate)
        elif not shown:
            shown[candidate.code] = candidate
    return [_with_place(candidate) for candidate in list(shown.values())[:MOST_SHOWN]]


def _with_place(candidate: CrsCandidate) -> CrsCandidate:
    """The candidate with the name of the place where it puts the data."""
    if candidate.centre is None:
        return candidate
    place, at_sea = describe_place(candidate.centre)
    doubts = candidate.doubts
    if at_sea:
        doubts += ("In the sea",)
    return candidate._replace(place=place, doubts=doubts)
