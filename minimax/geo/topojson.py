"""Decode TopoJSON, in which neighbours share their borders as numbered arcs."""

from typing import Any

import numpy as np
import shapely

from minimax.arrays import Floats


class Topology:
    def __init__(self, content: dict[str, Any]) -> None:
        self.objects: dict[str, Any] = content["objects"]
        self.arcs: list[Any] = content["arcs"]
        self._transform = content.get("transform")

    def _position(self, values: Floats) -> Floats:
        if not self._transform:
            return values
        return values * self._transform["scale"] + self._transform["translate"]

    def arc(self, index: int) -> Floats:
        """The points of an arc; the index ~i means arc i backwards."""
        points = np.array([point[:2] for point in self.arcs[max(index, ~index)]], float)
        points = self._position(points.cumsum(axis=0) if self._transform else points)
        return points[::-1] if index < 0 else points

    def _line(self, arcs: list[int]) -> Floats:
        return np.vstack([self.arc(arcs[0]), *(self.arc(index)[1:] for index in arcs[1:])])

    def _polygon(self, rings: list[list[int]]) -> shapely.Polygon:
        # Generalisation collapses some small rings to fewer points than a ring can have.
        shell, *holes = (self._line(ring) for ring in rings)
        if len(shell) < 4:
            return shapely.Polygon()
        return shapely.Polygon(shell, [hole for hole in holes if len(hole) >= 4])

    def shape(self, geometry: dict[str, Any]) -> shapely.Geometry:
        """One Polygon or MultiPolygon object."""
        polygons = geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]
        return shapely.MultiPolygon([self._polygon(rings) for rings in polygons])
