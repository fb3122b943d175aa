"""TopoJSON, in which neighbours share their borders as numbered arcs."""

from typing import Any

import numpy as np

from minimax.arrays import Floats
from minimax.geo.topology import Arcs
from minimax.readers.formats.geojson import default_crs, geometry_of
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.limits import check_vertices


def read_topojson(content: dict[str, Any]) -> list[Layer]:
    arcs = Arcs(content)
    builder = Builder()
    layers = []

    def line(indices: list[int]) -> Floats:
        check_vertices(arcs.vertices(indices))  # A small file can name a long arc very many times.
        return arcs.line(indices) if indices else np.empty((0, 2))

    for name, item in content["objects"].items():
        features = []
        for member in item["geometries"] if item["type"] == "GeometryCollection" else [item]:
            identity = {"id": member["id"]} if "id" in member else {}
            attributes = identity | (member.get("properties") or {})
            features.append((geometry_of(member, builder, line, arcs.point), attributes))
        layers.append(builder.layer(name, features, default_crs(content, builder)))
    return layers
