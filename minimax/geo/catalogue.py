"""The regions that come with the product, and the outlines that give a map its context."""

import difflib
import gzip
import json
import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError, listing
from minimax.geo.boxes import KINDS, SHAPES, shape_region
from minimax.geo.crs import DEGREES
from minimax.geo.formats.topojson import Topology
from minimax.geo.frames import Globe, unit_vectors
from minimax.geo.region import Region
from minimax.geo.rings import polygons_of
from minimax.geo.shapes import TooLarge, earth_region

PACKAGE = Path(__file__).parent.parent
# A wheel keeps the data inside the package, and a checkout beside it.
FOLDER = PACKAGE / "_regions" if (PACKAGE / "_regions").is_dir() else PACKAGE.parent / "regions"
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


def load(name: str) -> Any:
    return json.loads(gzip.decompress((FOLDER / f"{name}.json.gz").read_bytes()))


@cache
def _topology(layer: str) -> Topology:
    return Topology(load(layer))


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
    topology = _topology(row.layer)
    geometries = topology.objects[row.layer]["geometries"]
    return [topology.shape(geometries[member]) for member in row.members]


def _build(label: str, shapes: list[shapely.Geometry]) -> Region:
    notes: tuple[str, ...] = ()  # Repairs to bundled data are not the user's concern.
    try:
        region = earth_region(label, shapes, pyproj.CRS(DEGREES))
    except TooLarge:
        parts = polygons_of(shapes)
        mainland = max(parts, key=lambda part: part.area)
        near = [part for part in parts if part.distance(mainland) < 20]
        region = earth_region(label, near, pyproj.CRS(DEGREES))
        notes = ("Its overseas parts are left out, being too far apart for one map.",)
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


@cache
def _lines(layer: str) -> tuple[Floats, Floats, Ints]:
    """The points of all arcs of a layer, their unit vectors, and the arc that each belongs to."""
    topology, skipped = _topology(layer), set()
    if layer in ("countries", "world"):  # The states draw these borders better.
        for country in topology.objects["countries"]["geometries"]:
            if country.get("id") == "840":
                skipped |= {max(i, ~i) for part in country["arcs"] for ring in part for i in ring}
    arcs = [topology.arc(index) for index in range(len(topology.arcs)) if index not in skipped]
    points = np.vstack(arcs)
    return points, unit_vectors(points), np.repeat(np.arange(len(arcs)), list(map(len, arcs)))


def _near(layer: str, globe: Globe, reach: float) -> list[Floats]:
    """The stretches of a layer's arcs within `reach` km of a centre, and never across 180°."""
    points, vectors, arc = _lines(layer)
    centre = unit_vectors(np.array([[globe.longitude, globe.latitude]]))[0]
    inside = np.einsum("ij,j", vectors, centre) >= np.cos(min(reach / globe.radius, np.pi))
    drawn = (inside[1:] | inside[:-1]) & (np.diff(arc) == 0) & (np.abs(np.diff(points[:, 0])) < 180)
    edges = np.flatnonzero(np.diff(drawn, prepend=False, append=False)).reshape(-1, 2)
    return [points[start : end + 1] for start, end in edges]


def context(region: Region) -> dict[str, list[Floats]]:
    """County lines and borders near a region, in longitude and latitude."""
    if not isinstance(region.frame, Globe):
        return {"counties": [], "borders": []}
    return _context(region.frame, region.scale)


# Not cached by region, which would keep a visitor's outline in memory after they have left.
@lru_cache(maxsize=32)
def _context(globe: Globe, size: float) -> dict[str, list[Floats]]:
    reach = min(5 * size + 100, 9000)
    states = _near("states", globe, reach)
    countries = _near("world" if states or size > 1000 else "countries", globe, reach)
    counties = _near("counties", globe, 1.3 * size + 50) if states and size < 1000 else []
    return {"counties": counties, "borders": states + countries}


@cache
def world() -> list[Floats]:
    """Coarse borders of all countries and US states."""
    return [line for layer in ("world", "states") for line in _near(layer, Globe(0, 0), np.inf)]
