"""What the search boxes find: bundled regions, and coordinate systems."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

from pyproj.database import query_crs_info
from pyproj.enums import PJType

from minimax.atlas import gazetteer
from minimax.atlas.catalogue import entries, key_of
from minimax.atlas.towns import Town, town
from minimax.dashboard.widgets.search_box import Found, Match
from minimax.model.boxes import KINDS, MAX_DIMENSION, SHAPES
from minimax.model.region import Region
from minimax.model.units import MILES
from minimax.readers.named_regions import chosen

SHOWN, PLACES_SHOWN = 60, 15
#: A key that begins so asks for a drawing, at the region that the rest of it names.
DRAW_AT = "draw:"
_TOWN = "town:"
PLANE = "Plain plane"

#: The commonest systems, under the names that people know them by.
USUAL_SYSTEMS = {
    "EPSG:4326": "Longitude and latitude (WGS 84, GPS)",
    "EPSG:3857": "Web Mercator (Google Maps, OpenStreetMap)",
}


def _words(text: str) -> str:
    """Lower-case words without accents, each after a space."""
    return "".join(f" {word}" for word in key_of(text).split("-") if word)


def _ranked(index: list[tuple[Match, str, str]], text: str) -> list[Match]:
    """The rows (match, name, other words) in which a word starts with each word of `text`."""
    query = _words(text)
    starts = [f" {word}" for word in query.split()]
    hits = [row for row in index if all(s in row[1] or s in row[2] for s in starts)]
    hits.sort(
        key=lambda row: (
            row[1] != query,
            not row[1].startswith(query),
            sum(start not in row[1] for start in starts),
        )
    )
    return [row[0] for row in hits[:SHOWN]]


def _shape(kind: str, size: int) -> Match:
    key = f"{kind}:{size}"
    return Match(key, SHAPES.get(key, f"{kind.title()}, {size} dimension{'s' * (size > 1)}"), key)


_SHAPES = [Match(key, label, "Shape") for key, label in SHAPES.items()]
_SHAPES += [_shape(kind, size) for kind in KINDS for size in (3, 8)]


@lru_cache(maxsize=32)
def listed_region(key: str) -> Region:
    """A bundled region or a shape, under the name that the search box gave it."""
    region = chosen(key)
    if region.outline is not None:
        return region
    return replace(region, name=_shape(region.name.partition(":")[0], region.dimension).label)


def _find_shape(text: str) -> Found | None:
    """The answer to "cube", "cube:8" or "Cube, 8 dimensions"; None for any other text."""
    asked = re.fullmatch(rf" ({'|'.join(KINDS)}) ?([0-9]*)(?: ?d[a-z]*)?", _words(text))
    if asked is None:
        return None
    kind, size = asked.groups()
    if not size:
        return Found([_shape(kind, p) for p in range(2, MAX_DIMENSION + 1)])
    if 1 <= int(size) <= MAX_DIMENSION:
        return Found([_shape(kind, int(size))])
    return Found([], f"A {kind} can have 1 to {MAX_DIMENSION} dimensions, as in {kind}:8.")


def _match(place: int, km: float = gazetteer.USUAL_KM) -> Match:
    if place >= 0:
        entry = entries()[place]
        return Match(entry.key, entry.label, entry.kind)
    found = town(~place)
    people = f"Town of {found.people:,}" if found.people else "Town"
    return Match("", gazetteer.town_label(found), people, then=f"{_TOWN}{found.number}:{km:g}")


def _town_offers(found: Town, km: float) -> Found:
    key, home = f"around:{gazetteer.town_key(found)}", entries()[found.home]
    if (state := entries()[home.parent]).layer == home.layer:  # The District of Columbia.
        home = state
    matches = [
        Match(f"{key}:{reach:g}", f"Within {reach:g} km of {found.name}", "")
        for reach in dict.fromkeys([km, 10, 25, 50])
    ]
    matches.append(Match(home.key, home.label, f"It holds {found.name}"))
    matches.append(Match(f"{DRAW_AT}{key}:{km:g}", f"Draw a region at {found.name}", ""))
    return Found(matches, f"For another distance, type “{found.name} 40 km”.")


@cache
def _first_offers() -> list[Match]:
    rows = [row for row, entry in enumerate(entries()) if entry.kind in ("US state", "Country")]
    rows.sort(key=lambda row: (entries()[row].kind == "Country", entries()[row].label))
    return [*map(_match, rows), *_SHAPES]


def find_region(text: str) -> Found:
    if not _words(text):
        return Found(_first_offers(), "Type a town, county, state, province or country, or cube:8.")
    if shapes := _find_shape(text):
        return shapes
    if picked := re.fullmatch(rf"{_TOWN}([0-9]{{1,6}}):([0-9]+\.?[0-9]*)", text):
        with suppress(LookupError):
            return _town_offers(town(int(picked[1])), float(picked[2]))
    reach = re.fullmatch(
        r"(?:around:)?(.+?)[\s,:]+([0-9]+\.?[0-9]*) *(km?|mi[a-z]*)?", text.strip()
    )
    if reach and (towns := gazetteer.towns_called(reach[1])):
        miles = (reach[3] or "").startswith("m")
        return _town_offers(towns[0], round(float(reach[2]) / (MILES.factor if miles else 1), 3))
    named = [match for match in _SHAPES if _words(text) in _words(match.label)]
    matches = [*map(_match, gazetteer.matching(text, PLACES_SHOWN))]
    if key_of(text) in {key_of(match.label.split()[-1]) for match in named}:
        matches, named = named, matches
    if matches or named:
        return Found(matches + named)
    if close := gazetteer.resembling(text, PLACES_SHOWN):
        return Found([*map(_match, close)], "No place has that name. Did you mean:")
    return Found([], "No place has that name. You can draw the region, or load a file.")


@cache
def _systems() -> list[tuple[Match, str, str]]:
    rows = []
    for info in query_crs_info(pj_types=[PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]):
        if info.auth_name not in ("EPSG", "ESRI"):
            continue
        code = f"{info.auth_name}:{info.code}"
        name = USUAL_SYSTEMS.get(code, info.name)
        area = (info.area_of_use and info.area_of_use.name) or ""
        aliases = " feet" * ("(ft" in name) + " state plane" * ("(USA) - " in area)
        brief = area if len(area) < 45 else area[:44] + "…"
        match = Match(code, name, f"{code} · {brief}")
        rows.append((match, _words(name), _words(code + " " + area) + aliases))
    return rows


def find_system(text: str) -> Found:
    if _words(text) == " none":
        return Found([Match("none", PLANE, "Not on Earth")])
    if not _words(text):
        usual = [Match(code, name, code) for code, name in USUAL_SYSTEMS.items()]
        return Found(usual, "Type an EPSG code, or a place such as “Georgia West”.")
    if code := re.fullmatch(r"\s*(?:epsg|esri)?[\s:]*(\d{4,6})\s*", text, re.IGNORECASE):
        exact = [match for match, _, _ in _systems() if match.key.endswith(f":{code[1]}")]
        if exact:
            return Found(exact)
    matches = _ranked(_systems(), text)
    return Found(matches, "" if matches else "No coordinate system matches that.")


def system_name(code: str) -> str | None:
    """The name of a listed system. Other text must not reach PROJ, which can open files."""
    if code == "none":
        return PLANE
    return next((match.label for match, _, _ in _systems() if match.key == code), None)
