"""TopoJSON, in which neighbours share their borders as numbered arcs."""

from typing import Any

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.geo.formats.base import Builder, Layer
from minimax.geo.formats.geojson import default_crs, geometry_of
from minimax.geo.limits import check_vertices


class Topology:
    def __init__(self, content: dict[str, Any]) -> None:
        self.objects: dict[str, Any] = content["objects"]
        self.arcs: list[Any] = content.get("arcs", [])
        self._transform = content.get("transform")

    def _place(self, values: Floats) -> Floats:
        if not self._transform:
            return values
        return values * self._transform["scale"][:2] + self._transform["translate"][:2]

    def arc(self, index: int) -> Floats:
        """The points of an arc; the index ~i means arc i backwards."""
        points = np.array([point[:2] for point in self.arcs[max(index, ~index)]], float)
        points = self._place(points.cumsum(axis=0) if self._transform else points)
        return points[::-1] if index < 0 else points

    def _line(self, arcs: list[int]) -> Floats:
        # A small file can name one long arc very many times.
        check_vertices(sum(len(self.arcs[max(index, ~index)]) for index in arcs))
        return np.vstack([self.arc(arcs[0]), *(self.arc(index)[1:] for index in arcs[1:])])

    def shape(self, geometry: dict[str, Any], builder: Builder | None = None) -> shapely.Geometry:
        return geometry_of(geometry, builder or Builder(), self._line, self._point)

    def _point(self, position: list[float]) -> Floats:
        return self._place(np.array(position[:2], float))


def read_topojson(content: dict[str, Any]) -> list[Layer]:
    topology, builder, layers = Topology(content), Builder(), []
    for name, item in topology.objects.items():
        features = []
        for member in item["geometries"] if item["type"] == "GeometryCollection" else [item]:
            identity = {"id": member["id"]} if "id" in member else {}
            attributes = identity | (member.get("properties") or {})
            features.append((topology.shape(member, builder), attributes))
        layers.append(builder.layer(name, features, default_crs(content)))
    return layers
