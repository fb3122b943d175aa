"""TopoJSON's arcs: the numbered stretches of border that neighbours share."""

from typing import Any

import numpy as np

from minimax.arrays import Floats


class Arcs:
    """The arcs of a TopoJSON topology, decoded to coordinates on request."""

    def __init__(self, topology: dict[str, Any]) -> None:
        self._arcs: list[Any] = topology.get("arcs", [])
        self._transform = topology.get("transform")

    def __len__(self) -> int:
        return len(self._arcs)

    def _place(self, values: Floats) -> Floats:
        if not self._transform:
            return values
        return values * self._transform["scale"][:2] + self._transform["translate"][:2]

    def point(self, position: list[float]) -> Floats:
        """A position that is not part of an arc, in true coordinates."""
        return self._place(np.array(position[:2], float))

    def arc(self, index: int) -> Floats:
        """The points of an arc; the index ~i means arc i backwards."""
        points = np.array([point[:2] for point in self._arcs[max(index, ~index)]], float)
        points = self._place(points.cumsum(axis=0) if self._transform else points)
        return points[::-1] if index < 0 else points

    def vertices(self, indices: list[int]) -> int:
        """How many points these arcs hold, without decoding them."""
        return sum(len(self._arcs[max(index, ~index)]) for index in indices)

    def line(self, indices: list[int]) -> Floats:
        """These arcs, joined end to end."""
        return np.vstack([self.arc(indices[0]), *(self.arc(index)[1:] for index in indices[1:])])
