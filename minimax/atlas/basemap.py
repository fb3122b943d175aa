"""The borders and county lines that give a map its context."""

from functools import cache, lru_cache

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.atlas.bundle import topology_of
from minimax.geo.frames import Globe, unit_vectors
from minimax.model.region import Region


@cache
def _lines(layer: str) -> tuple[Floats, Floats, Ints]:
    """The points of all arcs of a layer, their unit vectors, and the arc that each belongs to."""
    topology, skipped = topology_of(layer), set()
    if layer in ("countries", "world"):  # The states draw these borders better.
        for country in topology.features["countries"]:
            if country.get("id") == "840":
                skipped |= {max(i, ~i) for part in country["arcs"] for ring in part for i in ring}
    arcs = [topology.arcs.arc(index) for index in range(len(topology.arcs)) if index not in skipped]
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
