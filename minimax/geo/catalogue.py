"""The regions that come with the product, and the outlines that give a map its context."""

import difflib
import gzip
import json
import re
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.region import Region
from minimax.geo.shapes import earth_region, plane_region
from minimax.geo.topojson import Topology
from minimax.spaces.convex import Cube
from minimax.spaces.disc import Disc

PACKAGE = Path(__file__).parent.parent
# A wheel keeps the data inside the package, and a checkout beside it.
FOLDER = PACKAGE / "_regions" if (PACKAGE / "_regions").is_dir() else PACKAGE.parent / "regions"
MAX_DIMENSION = 50


class Entry(NamedTuple):
    key: str
    label: str
    group: str


@cache
def _topology(layer: str) -> Topology:
    return Topology(json.loads(gzip.decompress((FOLDER / f"{layer}.json.gz").read_bytes())))


def _key(name: str) -> str:
    return "-".join(re.findall(r"\w+", name.casefold().replace("_", " ")))


@cache
def entries() -> list[Entry]:
    """Every bundled region, in the order of a list to choose from."""
    states = _topology("states").objects["states"]["geometries"]
    names = sorted(state["properties"]["name"] for state in states)
    return [
        *(Entry(_key(name), name, "US states") for name in names),
        Entry("cube:2", "Unit square", "Shapes"),
        Entry("simplex:2", "Unit triangle", "Shapes"),
        Entry("ball:2", "Unit disc", "Shapes"),
    ]


def _shape(kind: str, size: str) -> Region:
    largest = MAX_DIMENSION if kind == "cube" else 2
    if (
        not re.fullmatch(r"[0-9]{1,3}", size)
        or not (1 if kind == "cube" else 2) <= int(size) <= largest
    ):
        raise InputError(f"'{kind}:{size}' needs a dimension from 1 to {largest}, as in {kind}:2.")
    if int(size) != 2:
        return Region(f"{kind}:{size}", Cube(int(size)))
    if kind == "ball":
        return Region("Unit disc", Disc())
    if kind == "simplex":
        return plane_region("Unit triangle", [shapely.Polygon([(0, 0), (1, 1), (0, 1)])])
    return plane_region("Unit square", [shapely.box(0, 0, 1, 1)])


@lru_cache(maxsize=32)
def bundled(name: str) -> Region:
    kind, colon, size = name.strip().lower().partition(":")
    if colon and kind in ("cube", "simplex", "ball"):
        return _shape(kind, size)
    topology = _topology("states")
    for state in topology.objects["states"]["geometries"]:
        if _key(state["properties"]["name"]) == _key(name):
            shape = topology.shape(state)
            region = earth_region(state["properties"]["name"], [shape], pyproj.CRS("EPSG:4326"))
            return replace(region, notes=())  # Repairs to bundled data are not the user's concern.
    close = difflib.get_close_matches(_key(name), [entry.key for entry in entries()])
    hint = f"Did you mean {' or '.join(close)}?" if close else "Try georgia, cube:2 or a file."
    raise InputError(f"There is no bundled region or file called '{name}'. {hint}", "region")


@cache
def _lines(layer: str) -> tuple[list[Floats], Floats]:
    """Every arc of a layer, and the middle point of each."""
    topology = _topology(layer)
    lines = [topology.arc(index) for index in range(len(topology.arcs))]
    return lines, np.array([line[len(line) // 2] for line in lines])


@lru_cache(maxsize=32)
def context(region: Region) -> dict[str, list[Floats]]:
    """County lines and borders near a region, in longitude and latitude."""
    found: dict[str, list[Floats]] = {"counties": [], "borders": []}
    if region.on_earth:
        for kind, layer, reach in ("counties", "counties", 1.3), ("borders", "states", 6):
            lines, middles = _lines(layer)
            near = np.linalg.norm(region.to_map(middles), axis=1) < reach * region.scale + 50
            found[kind] = [lines[index] for index in np.flatnonzero(near)]
    return found
