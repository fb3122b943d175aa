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
from minimax.geo.crs import in_area_of_use
from minimax.geo.frames import WGS84
from minimax.model.region import Region
from minimax.model.units import Unit

#: The commonest systems, under the names that people know them by.
USUAL_SYSTEMS = {
    "EPSG:4326": "Longitude and latitude (WGS 84, GPS)",
    "EPSG:3857": "Web Mercator (Google Maps, OpenStreetMap)",
}
MOST_TRIED, MOST_SHOWN = 70, 5


class Footprint(NamedTuple):
    """Some points of the data in its own coordinates, and its area in them if it has one."""

    points: Floats
    area: float = 0.0


class System(NamedTuple):
    code: str
    name: str
    #: All the words by which it is found, each after a hyphen.
    words: str
    #: West, south, east and north of its area of use.
    bounds: tuple[float, float, float, float]

    def serves(self, place: Floats) -> bool:
        west, south, east, north = self.bounds
        longitude, latitude = place
        return (longitude - west) % 360 <= ((east - west) % 360 or 360) and (
            south <= latitude <= north
        )


class CrsCandidate(NamedTuple):
    """What a system makes of the data."""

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
            aliases = " feet" * ("(ft" in name) + " state plane" * ("(USA) - " in str(area.name))
            found[code] = System(code, name, f"-{key_of(f'{name} {code}{aliases}')}-", area.bounds)
    return found


def system_name(code: str) -> str | None:
    """The name of a listed system. Other text must not reach PROJ, which can open files."""
    return "A plain plane" if code == "none" else getattr(_systems().get(code), "name", None)


def _landing(system: System, footprint: Footprint) -> CrsCandidate:
    crs, middle = pyproj.CRS(system.code), np.median(footprint.points, axis=0)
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
    doubts = ("Outside its area of use",) * (not in_area_of_use(crs, lonlat[0, 0], lonlat[0, 1], 1))
    return CrsCandidate(system.code, system.name, lonlat[0], km2, doubts)


def describe_place(centre: Floats) -> tuple[str, bool]:
    """Such as "Kanpur, India", and whether the point is at sea."""
    near = town(best_known_town(centre, 15))
    country = with_parents(near.home)
    where = f"{near.name}, {country[1 if country[0].kind == 'US county' else -1].label}"
    km = WGS84.inv(near.longitude, near.latitude, *centre)[2] / 1000
    at_sea = km > 10 and not on_land(centre[None])[0]
    return f"Far from {where}" if km > 150 else f"Near {where}" if km > 15 else where, at_sea


def _place_named(text: str) -> Floats | None:
    if not (places := gazetteer.matching(text, 1)):
        return None
    if places[0] < 0:
        return np.array(town(~places[0])[2:4])
    outline = shapely.GeometryCollection(entries()[places[0]].outlines)
    return shapely.get_coordinates(outline.point_on_surface())[0]


def _worth_trying(text: str, place: Floats | None) -> list[System]:
    """Those that the text names, and those that are meant for a place: the most local first."""
    systems, key = _systems(), key_of(text)
    if code := re.fullmatch(r"(?:epsg|esri)?-?(\d{4,6})", key):
        return [x for x in systems.values() if x.code.endswith(f":{code[1]}")]
    named = [
        x for x in systems.values() if key and all(f"-{word}" in x.words for word in key.split("-"))
    ]
    named.sort(key=lambda x: (f"-{key}-" not in x.words, "WGS 84" not in x.name, len(x.name)))
    if place is None:
        return named or [systems[code] for code in USUAL_SYSTEMS] * (not key)
    local = [x for x in systems.values() if x.serves(place) and x.code.startswith("EPSG")]
    local.sort(
        key=lambda x: ("WGS 84 / UTM" not in x.name, (x.bounds[2] - x.bounds[0]) % 360 or 360)
    )
    return list(dict.fromkeys([*(systems[code] for code in USUAL_SYSTEMS), *named[:30], *local]))


def crs_candidates(text: str, footprint: Footprint, region: Region) -> list[CrsCandidate]:
    """The likeliest systems for a code, a name or a place; with no text, for the region."""
    place = _place_named(text) if text.strip() else None
    if not text.strip() and region.on_earth:
        place = region.from_map([0, 0])[0]
    found = [_landing(system, footprint) for system in _worth_trying(text, place)[:MOST_TRIED]]

    def rank(landing: CrsCandidate) -> tuple[bool, bool, float]:
        if landing.centre is None or place is None:
            return landing.centre is None, bool(landing.doubts), 0
        # Systems that put the data within a few hundred km of the place keep their order.
        return False, bool(landing.doubts), WGS84.inv(*place, *landing.centre)[2] // 300_000

    shown: dict[object, CrsCandidate] = {}
    for landing in sorted(found, key=rank):
        if landing.centre is not None:  # Of those that differ only by a datum, one is enough.
            shown.setdefault(tuple(landing.centre.round(1)), landing)
        elif not shown:
            shown[landing.code] = landing
    return [_with_place(landing) for landing in list(shown.values())[:MOST_SHOWN]]


def _with_place(landing: CrsCandidate) -> CrsCandidate:
    if landing.centre is None:
        return landing
    place, at_sea = describe_place(landing.centre)
    return landing._replace(place=place, doubts=landing.doubts + ("In the sea",) * at_sea)
