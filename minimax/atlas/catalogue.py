"""The regions that come with the product, by name."""

import difflib
import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import pyproj
import shapely

from minimax.atlas.bundle import load, topology_of
from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.geo.rings import polygons_of
from minimax.model.boxes import KINDS, SHAPES, shape_region
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind
from minimax.model.outlines import TooLarge, earth_region
from minimax.model.region import Region
from minimax.text import listing

GROUPS = {"states": "US states", "countries": "Countries", "counties": "US counties"}


class Entry(NamedTuple):
    key: str
    label: str
    group: str


class Listed(NamedTuple):
    """A row of the index."""

    label: str
    layer: str
    members: list[int]
    aliases: list[str]


def _key(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.replace("'", "")))


@cache
def _index() -> dict[str, Listed]:
    return {_key(row[0]): Listed(*row) for row in load("index")}


@cache
def entries() -> list[Entry]:
    """Every bundled region, in the order of a list to choose from."""
    found = [Entry(key, row.label, GROUPS[row.layer]) for key, row in _index().items()]
    found += [Entry(key, label, "Shapes") for key, label in SHAPES.items()]
    return sorted(found, key=lambda entry: entry.group == GROUPS["counties"])


@cache
def _aliases() -> dict[str, list[str]]:
    """The keys that each short or other name may mean."""
    meanings: dict[str, list[str]] = {}
    for key, row in _index().items():
        for alias in dict.fromkeys(map(_key, row.aliases)):
            meanings.setdefault(alias, []).append(key)
    for key, label in SHAPES.items():
        meanings[_key(label)] = meanings[_key(label.removeprefix("Unit "))] = [key]
    return meanings


def suggest(text: str) -> list[Entry]:
    """The regions that a mistyped or ambiguous name may mean, the likeliest first."""
    wanted, by_key = _key(text[:100]), {entry.key: entry for entry in entries()}
    meanings = _aliases() | {key: [key] for key in _index()}
    close = [wanted] if wanted in meanings else difflib.get_close_matches(wanted, meanings, 4, 0.75)
    keys = [key for name in close for key in meanings[name]]
    keys += [key for key in by_key if len(wanted) > 2 and f"-{wanted}" in f"-{key}"][
        : 0 if keys else 8
    ]
    return [by_key[key] for key in dict.fromkeys(keys)]


def published(key: str) -> list[shapely.Geometry]:
    """A bundled region's features in longitude and latitude, as their source has them."""
    row = _index()[key]
    topology = topology_of(row.layer)
    geometries = topology.features[row.layer]
    return [topology.shape(geometries[member]) for member in row.members]


def _build(label: str, shapes: list[shapely.Geometry]) -> Region:
    notes: Notes = ()  # Repairs to bundled data are not the user's concern.
    try:
        region = earth_region(label, shapes, pyproj.CRS(DEGREES))
    except TooLarge:
        parts = polygons_of(shapes)
        mainland = max(parts, key=lambda part: part.area)
        near = [part for part in parts if part.distance(mainland) < 20]
        region = earth_region(label, near, pyproj.CRS(DEGREES))
        notes = (Note(Kind.OVERSEAS_PARTS),)
    return replace(region, notes=notes)


@lru_cache(maxsize=32)
def bundled(name: str) -> Region:
    kind, colon, size = name.strip().lower().partition(":")
    if colon and kind in KINDS:
        return replace(shape_region(kind, size), key=f"{kind}:{size}")
    if (key := _key(name)) in _index():
        return replace(_build(_index()[key].label, published(key)), key=key)
    meant = _aliases().get(key, [])
    if len(meant) == 1:
        return bundled(meant[0])
    close = [entry.key for entry in suggest(name)]
    if meant:
        raise InputError(
            f"'{name}' could be several places. Use one of {listing(close)}.", "region", close
        )
    hint = (
        f"Did you mean {listing(close, 5)}?" if close else "Try georgia, france, cube:2 or a file."
    )
    raise InputError(f"There is no bundled region or file called '{name}'. {hint}", "region", close)
