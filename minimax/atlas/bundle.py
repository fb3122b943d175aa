"""The files of regions/, which are gzipped TopoJSON and JSON."""

import gzip
import json
from functools import cache
from pathlib import Path
from typing import Any

import shapely

from minimax.geo.rings import polygon_of, usable_rings
from minimax.geo.topology import Arcs

PACKAGE = Path(__file__).parent.parent


# A wheel keeps the data inside the package, and a checkout beside it.
FOLDER = PACKAGE / "_regions" if (PACKAGE / "_regions").is_dir() else PACKAGE.parent / "regions"


def load(name: str) -> Any:
    return json.loads(gzip.decompress((FOLDER / f"{name}.json.gz").read_bytes()))


class Topology:
    """One file's polygons, by the name of the collection that they are in."""

    def __init__(self, content: dict[str, Any]) -> None:
        self.arcs = Arcs(content)
        self.features: dict[str, list[dict[str, Any]]] = {
            name: item.get("geometries", [item]) for name, item in content["objects"].items()
        }

    def shape(self, feature: dict[str, Any]) -> shapely.Geometry:
        """A feature in longitude and latitude."""
        parts = feature["arcs"] if feature["type"] == "MultiPolygon" else [feature["arcs"]]
        return shapely.GeometryCollection(
            [polygon_of(usable_rings(map(self.arcs.line, rings))) for rings in parts]
        )


@cache
def topology_of(layer: str) -> Topology:
    return Topology(load(layer))
