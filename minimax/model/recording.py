"""What is kept of a run, so that it can be played back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Floats

#: The most frames, and the most bytes, in a recording that joins several runs. Chosen.
MOST_FRAMES, MOST_BYTES = 300, 12_000_000


class Frame(NamedTuple):
    """One step of a run. `sites` and `particles` are in the region's chart."""

    stage: str
    #: The round within the stage, and the part of the round if it has two.
    step: int
    phase: str
    #: The best design so far.
    sites: NDArray[np.float32]
    #: The designs that the method is trying side by side, if it has several.
    particles: NDArray[np.float32]
    #: The stations that stand besides, in the user's coordinates.
    existing: Floats
    #: About the value of an objective that is not the radius.
    value: float | None = None

    @property
    def nbytes(self) -> int:
        return self.sites.nbytes + self.particles.nbytes


Recording = tuple[Frame, ...]


def joined_recording(earlier: Sequence[Frame], later: Sequence[Frame]) -> Recording:
    """Two runs as one. The earlier is thinned, however often a design is improved."""
    # The earlier run may have had another objective, or other people.
    earlier = [frame._replace(value=None) for frame in earlier]
    while len(earlier) > 1 and _is_too_long([*earlier, *later]):
        earlier = earlier[::2]
    return (*earlier, *later)


def _is_too_long(frames: Sequence[Frame]) -> bool:
    return len(frames) > MOST_FRAMES or sum(frame.nbytes for frame in frames) > MOST_BYTES
