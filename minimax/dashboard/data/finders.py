"""What the search boxes find: bundled regions, and coordinate systems."""

import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache

from pyproj.database import query_crs_info
from pyproj.enums import PJType

from minimax.atlas import catalogue
from minimax.dashboard.widgets.search_box import Found, Match
from minimax.model.boxes import KINDS, MAX_DIMENSION, SHAPES
from minimax.model.region import Region

SHOWN = 60
PLANE = "Plain plane"

#: The commonest systems, under the names that people know them by.
USUAL_SYSTEMS = {
    "EPSG:4326": "Longitude and latitude (WGS 84, GPS)",
    "EPSG:3857": "Web Mercator (Google Maps, OpenStreetMap)",
}


def _words(text: str) -> str:
    """Lower-case words without accents, each after a space."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "".join(f" {word}" for word in re.findall(r"\w+", bare))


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


@lru_cache(maxsize=32)
def listed_region(key: str) -> Region:
    """A bundled region or a shape, under the name that the search box gave it."""
    region = catalogue.bundled(key)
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


@cache
def _regions() -> list[tuple[Match, str, str]]:
    rows = [(Match(*e), _words(e.label), _words(e.group)) for e in catalogue.entries()]
    shapes = [_shape(kind, size) for kind in KINDS for size in (3, 8)]
    rows += [(match, _words(match.label), " shapes") for match in shapes]
    # Three thousand counties would otherwise bury the countries.
    return sorted(rows, key=lambda row: "counties" in row[2])


def find_region(text: str) -> Found:
    if not _words(text):
        few = [match for match, _, group in _regions() if "counties" not in group]
        return Found(few, "Type a US state or county, a country, or cube:8, simplex:3, ball:5…")
    if shapes := _find_shape(text):
        return shapes
    if matches := _ranked(_regions(), text):
        return Found(matches)
    if close := [Match(*entry) for entry in catalogue.suggest(text)]:
        return Found(close, "No region has that name. Did you mean:")
    return Found([], "No region has that name. You can draw it, or load a file.")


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
