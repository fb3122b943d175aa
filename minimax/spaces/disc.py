"""The unit disc, with its true arc."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.kernels.outline import Outline
from minimax.spaces.polygon import Polygon, make_outline
from minimax.spaces.space import sobol

#: Chosen: the sides of the inscribed polygon in each quarter of the circle.
QUARTER_SIDES = 256


class Disc(Polygon):
    """The unit disc. Distances use the circle; `shape` is an inscribed polygon, for drawing."""

    def __init__(self) -> None:
        super().__init__(shapely.Point(0, 0).buffer(1, quad_segs=QUARTER_SIDES))
        self.volume = np.pi

    @cached_property
    def outline(self) -> Outline:
        return make_outline(self.rings, 0.0)._replace(disc=True)

    def simplified(self, tolerances: Iterable[float]) -> dict[float, Outline]:
        return dict.fromkeys(tolerances, self.outline)

    def sample(self, count: int, rng: np.random.Generator | None = None) -> Floats:
        square, turn = sobol(count, 2, rng).T
        return np.sqrt(square)[:, None] * np.c_[np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)]
