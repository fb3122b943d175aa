"""An order of points in the plane that keeps near ones together."""

import numpy as np

from minimax.arrays import Floats, Ints

BITS = 20


def z_order(xy: Floats) -> Ints:
    """A code for each point whose leading pairs of bits name the ever smaller squares round it."""
    span = np.ptp(xy, axis=0).max() or 1.0
    cells = ((xy - xy.min(axis=0)) / span * (2**BITS - 1)).astype(np.int64)
    for shift, mask in (
        (16, 0x0000FFFF0000FFFF),
        (8, 0x00FF00FF00FF00FF),
        (4, 0x0F0F0F0F0F0F0F0F),
        (2, 0x3333333333333333),
        (1, 0x5555555555555555),
    ):
        cells = (cells | cells << shift) & mask
    return cells[:, 0] | cells[:, 1] << 1
