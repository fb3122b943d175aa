"""A drawing in progress."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats
from minimax.plots.arrays.canvas import Canvas

Corner = tuple[float, float]

#: A ring with fewer encloses nothing.
LEAST_CORNERS = 3
#: Edges longer than this on a Mercator canvas, in metres, visibly bend in degrees.
_STRAIGHT = 50_000


class Ring(NamedTuple):
    """The corners of one part of a drawing, or of one hole in it."""

    corners: tuple[Corner, ...] = ()
    hole: bool = False


@dataclass(frozen=True)
class Sketch:
    """Rings in user coordinates. The last takes new corners. Each edit gives a new sketch."""

    rings: tuple[Ring, ...] = (Ring(),)

    @property
    def current(self) -> Ring:
        return self.rings[-1]

    @property
    def complete(self) -> bool:
        """Whether every ring that was begun encloses something."""
        count = len(self.current.corners)
        return count >= LEAST_CORNERS or (count == 0 and len(self.rings) > 1)

    def add(self, corner: Corner) -> "Sketch":
        if corner in self.current.corners[-1:]:  # A double click.
            return self
        longer = self.current._replace(corners=(*self.current.corners, corner))
        return replace(self, rings=(*self.rings[:-1], longer))

    def move(self, ring: int, index: int, corner: Corner) -> "Sketch":
        rings = list(self.rings)
        # An undo may have overtaken the drag.
        if ring not in range(len(rings)) or index not in range(len(rings[ring].corners)):
            return self
        corners = list(rings[ring].corners)
        corners[index] = corner
        rings[ring] = rings[ring]._replace(corners=tuple(corners))
        return replace(self, rings=tuple(rings))

    def begin(self, hole: bool) -> "Sketch":
        if not self.complete:
            return self
        return replace(self, rings=(*(r for r in self.rings if r.corners), Ring(hole=hole)))

    def outlines(self, canvas: Canvas, holes: bool) -> list[Floats]:
        """The parts or the holes, with enough corners to keep their edges as they were drawn."""
        rings = [np.array(r.corners) for r in self.rings if r.corners and r.hole == holes]
        return [_as_drawn(ring, canvas) for ring in rings] if canvas.mercator else rings


def _as_drawn(ring: Floats, canvas: Canvas) -> Floats:
    xy = canvas.project(ring)
    edges = [
        np.linspace(a, b, 1 + int(np.linalg.norm(b - a) / _STRAIGHT), endpoint=False)
        for a, b in zip(xy, np.roll(xy, -1, axis=0), strict=True)
    ]
    return canvas.unproject(np.concatenate(edges))
