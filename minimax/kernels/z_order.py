"""An order of points in the plane that keeps near ones together."""

import numpy as np

from minimax.arrays import Floats, Ints

#: Chosen: the bits of each coordinate in a code.
BITS = 20


def z_order(xy: Floats) -> Ints:
    """Each point's Morton code, whose pairs of bits name ever smaller squares round the point."""
    span = np.ptp(xy, axis=0).max()
    if span == 0:
        span = 1.0
    cells = ((xy - xy.min(axis=0)) / span * (2**BITS - 1)).astype(np.int64)
    # Spread out the bits of each coordinate, so that the two can be interleaved.
    for shift, mask in (
        (16, 0x0000FFFF0000FFFF),
        (8, 0x00FF00FF00FF00FF),
        (4, 0x0F0F0F0F0F0F0F0F),
        (2, 0x3333333333333333),
        (1, 0x5555555555555555),
    ):
        cells = (cells | cells << shift) & mask
    return cells[:, 0] | cells[:, 1] << 1
