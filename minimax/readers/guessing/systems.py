"""The coordinate systems in PROJ's database, and how commonly each is used."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pyproj
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from minimax.arrays import Flags, Floats
from minimax.atlas.catalogue import key_of
from minimax.geo.crs import longitude_span

#: The commonest systems, under the names that people know them by.
USUAL_SYSTEMS = {
    "EPSG:4326": "Longitude and latitude (WGS 84, GPS)",
    "EPSG:3857": "Web Mercator (Google Maps, OpenStreetMap)",
}
WORLD_MERCATOR = "EPSG:3395"
#: The systems in which countries and continents publish their data.
_NATIONAL = {
    f"EPSG:{code}"
    for codes in (
        "3035 27700 2157 29903 2154 28992 31370 2169 2056 21781 31287 25830 25832 25833",
        "31467 31468 3006 3067 3301 3059 3346 2180 5514 23700 3844 3765 3794 2100 3763 3003",
        "5070 3310 3347 3978 3005 6372 9377 3116 2193 3577 3414 2326 3826 5179 5186 2039",
    )
    for code in codes.split()
} | {"ESRI:54009"}
#: How often data are in a system, as a power of ten, beside any other that serves their place: a
#: usual or national one; a UTM zone or a state plane; and the same on another datum. Chosen.
NATIONAL, ZONE, OTHER_DATUM = 1.5, 1.0, 0.2
#: A point must come back this near, in the system's units, or it lies off its map. Chosen.
ROUND_TRIP = 100


class System(NamedTuple):
    """A coordinate reference system in PROJ's database."""

    code: str
    name: str
    #: All the words by which it is found, each after a hyphen.
    words: str
    #: West, south, east and north of its area of use.
    bounds: tuple[float, float, float, float]
    projected: bool

    def serves(self, lonlat: Floats, margin: float = 0) -> Flags:
        """Which places lie in its area of use, or at most `margin` degrees outside it."""
        west, south, _, north = self.bounds
        along = (lonlat[..., 0] - west + margin) % 360 <= self.width + 2 * margin
        return along & (south - margin <= lonlat[..., 1]) & (lonlat[..., 1] <= north + margin)

    @property
    def width(self) -> float:
        """The degrees of longitude that its area of use spans."""
        return longitude_span(self.bounds[0], self.bounds[2])

    @property
    def commonness(self) -> float:
        if self.code in USUAL_SYSTEMS or self.code in _NATIONAL:
            return NATIONAL
        if not re.search("-(utm-zone|mga-zone|state-plane)-", self.words):
            return 0.0
        return ZONE if re.match("(WGS 84|NAD83|GDA94) /", self.name) else OTHER_DATUM

    def could_hold(self, point: Floats, margin: float) -> bool:
        """Whether a point is in its area of use: a quick test, to pass over most systems."""
        x, y = point.tolist()
        if not self.projected:
            return abs(x) <= 360 and abs(y) <= 90
        if (projection := _projection(self.code)) is None:
            return False
        lonlat = np.array(projection(x, y, inverse=True))
        return bool(np.isfinite(lonlat).all() and self.serves(lonlat, margin))

    def to_degrees(self, xy: Floats) -> Floats | None:
        """Longitudes and latitudes, or None if a point is off its map.

        The datum is left aside: it moves nothing far, and is slow to look up.
        """
        if not self.projected:
            return xy if np.all(np.abs(xy) <= [360, 90]) else None
        if (projection := _projection(self.code)) is None:
            return None
        lonlat = projection(xy[:, 0], xy[:, 1], inverse=True)
        back = np.array(projection(*lonlat)).T
        return np.array(lonlat).T if np.all(np.abs(back - xy) < ROUND_TRIP) else None


@cache
def _projection(code: str) -> pyproj.Proj | None:
    try:
        return pyproj.Proj(code)
    except ProjError:
        return None


@cache
def systems() -> dict[str, System]:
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
            words = f"-{key_of(f'{name} {code}{aliases}')}-"
            found[code] = System(code, name, words, area.bounds, info.type == PJType.PROJECTED_CRS)
    return found


@cache
def plausible_systems() -> list[System]:
    """The projected systems that are tried unasked, the commonest first.

    Of those that differ only by a datum, one is enough. A map of the world must be a common one.
    """
    distinct: dict[object, System] = {}
    for system in sorted(systems().values(), key=lambda x: (-x.commonness, len(x.code), x.code)):
        listed = system.code.startswith("EPSG") and (system.width < 360 or "olar" in system.name)
        if system.projected and (
            listed or system.code == WORLD_MERCATOR or system.commonness == NATIONAL
        ):
            grid = system.name.rpartition(" / ")[2]
            distinct.setdefault((grid, *map(round, system.bounds)), system)
    return list(distinct.values())
