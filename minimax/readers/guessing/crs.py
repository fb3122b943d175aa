"""Coordinate systems to choose from, each with where it would put the data and at what size."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.atlas import gazetteer
from minimax.atlas.basemap import on_land
from minimax.atlas.catalogue import entries, key_of, with_parents
from minimax.atlas.landmarks import best_known_town
from minimax.atlas.towns import town
from minimax.geo.frames import WGS84
from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.readers.guessing import evidence
from minimax.readers.guessing.evidence import Clues
from minimax.readers.guessing.fitting import fitting_systems, same_place
from minimax.readers.guessing.systems import USUAL_SYSTEMS, System, plausible_systems, systems

#: How many systems are looked at closely, offered on the page, and named in a message. Chosen.
MOST_EXAMINED, MOST_SHOWN, MOST_ADVISED = 12, 5, 3
#: At most this many systems are tried for their name alone. Chosen.
MOST_NAMED = 300
#: A message names no system whose evidence is this many powers of ten below the best. Chosen.
ADVISED_WITHIN = 1.5
#: Outside a system's area of use, evidence is this much less; this many degrees out, there is a
#: doubt. Both are chosen.
OUTSIDE_COST, DOUBTFUL_MARGIN = 1.0, 1
#: Systems are ranked by how far they put the data from a place, in bands of this many metres.
#: Chosen, so that those within a few hundred km keep their order.
DISTANCE_BAND = 300_000
#: A point is "in" a town up to the first of these km, and "near" it up to the second. Chosen.
IN_TOWN_KM = 15
NEAR_TOWN_KM = 150
#: The atlas's coast is coarse, so a point this near to a town is never called at sea. Chosen.
COAST_KM = 10
#: The doubt about a place at sea, and its cost in evidence, which is chosen.
AT_SEA, SEA_COST = "In the sea", 1.0


class Footprint(NamedTuple):
    """Some points of the data in its own coordinates, and its area in them if it has one."""

    points: Floats
    area: float = 0.0
    clues: Clues = Clues()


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
    #: How likely it is, as a power of ten.
    evidence: float = 0.0

    def words(self, unit: Unit) -> str:
        size = unit.area(self.km2) if self.km2 else ""
        return " · ".join(filter(None, [self.place, size, *self.doubts]))


def system_name(code: str) -> str | None:
    """The name of a listed system. Other text must not reach PROJ, which can open files."""
    if code == "none":
        return "A plain plane"
    system = systems().get(code)
    return system.name if system else None


def _candidates(tried: Sequence[System], footprint: Footprint, asked: bool) -> list[CrsCandidate]:
    """Where the data would lie in each system that can place them, and the evidence for that.

    Only a system that was `asked` for may put them well outside its area of use.
    """
    low, high = np.percentile(footprint.points, [2, 98], axis=0)
    step = (high - low).max() / 100 or 1
    square = (low + high) / 2 + step * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    xy = np.vstack([square, low, high])
    if not asked:
        tried = [x for x in tried if x.could_hold(square[0], DOUBTFUL_MARGIN)]
    placed = {x: lonlat for x in tried if (lonlat := x.to_degrees(xy)) is not None}
    if not placed:
        return []
    lonlats = np.array(list(placed.values()))
    centres = lonlats[:, 0]
    radii = WGS84.inv(*lonlats[:, 4].T, *lonlats[:, 5].T)[2] / 2000
    scores = evidence.for_systems(footprint.clues, list(placed))
    scores += evidence.for_people(centres, radii)
    scores += evidence.for_names(footprint.clues, centres, radii)
    found = []
    for (system, lonlat), score in zip(placed.items(), scores.tolist(), strict=True):
        km2 = abs(WGS84.polygon_area_perimeter(*lonlat[:4].T)[0]) / 1e6 * footprint.area / step**2
        doubts: tuple[str, ...] = ()
        if not system.serves(lonlat[0]):
            score -= OUTSIDE_COST
            if not system.serves(lonlat[0], DOUBTFUL_MARGIN):
                doubts = ("Outside its area of use",)
        found.append(CrsCandidate(system.code, system.name, lonlat[0], km2, doubts, "", score))
    return found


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
    """The systems that the text names, and those meant for a place."""
    listed = systems()
    key = key_of(text)
    if code := re.fullmatch(r"(?:epsg|esri)?-?(\d{4,6})", key):
        return [x for x in listed.values() if x.code.endswith(f":{code[1]}")]
    if not key:
        return [listed["EPSG:4326"], *plausible_systems()]
    named = [x for x in listed.values() if all(f"-{word}" in x.words for word in key.split("-"))]
    named.sort(key=lambda x: (f"-{key}-" not in x.words, -x.commonness, len(x.name)))
    if place is None:
        return named[:MOST_NAMED]
    local = [x for x in plausible_systems() if x.serves(place)]
    usual = [listed[code] for code in USUAL_SYSTEMS]
    return list(dict.fromkeys([*usual, *named[:MOST_NAMED], *local]))


def crs_candidates(text: str, footprint: Footprint, region: Region | None) -> list[CrsCandidate]:
    """The likeliest systems for a code, a name or a place.

    With no text, they are those that put the data in the region, or else the likeliest anywhere.
    """
    place = _place_named(text) if text.strip() else None
    tried = _worth_trying(text, place)
    if not text.strip() and region is not None and region.on_earth:
        fits = fitting_systems(footprint.points, region)
        tried = [fit.system for fit in fits if not fit.swapped] or tried

    def rank(candidate: CrsCandidate) -> tuple[bool, float, float]:
        metres = 0
        if place is not None and candidate.centre is not None:
            metres = WGS84.inv(*place, *candidate.centre)[2]
        return bool(candidate.doubts), metres // DISTANCE_BAND, -round(candidate.evidence, 1)

    distinct: list[CrsCandidate] = []
    for candidate in sorted(_candidates(tried, footprint, bool(text.strip())), key=rank):
        if not any(same_place(candidate.centre, other.centre) for other in distinct):
            distinct.append(_with_place(candidate))
        if len(distinct) == MOST_EXAMINED:
            break
    if not distinct and text.strip():
        return [CrsCandidate(x.code, x.name) for x in tried[:1]]
    # The middle of a group of islands is at sea too, so that only decides between near equals.
    distinct.sort(key=lambda x: rank(x._replace(doubts=tuple(set(x.doubts) - {AT_SEA}))))
    return distinct[:MOST_SHOWN]


def _with_place(candidate: CrsCandidate) -> CrsCandidate:
    """The candidate with the name of the place where it puts the data."""
    assert candidate.centre is not None
    place, at_sea = describe_place(candidate.centre)
    if not at_sea:
        return candidate._replace(place=place)
    doubts = (*candidate.doubts, AT_SEA)
    return candidate._replace(place=place, doubts=doubts, evidence=candidate.evidence - SEA_COST)


def likely_systems(footprint: Footprint) -> list[CrsCandidate]:
    """The few systems that a message may suggest for data that could be anywhere."""
    found = crs_candidates("", footprint, None)
    sound = [x for x in found if not x.doubts and not x.place.startswith("Far from")]
    return [x for x in sound if x.evidence > found[0].evidence - ADVISED_WITHIN][:MOST_ADVISED]
