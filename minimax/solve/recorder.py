"""Keep a run's steps for a replay, thinned to a bounded number.

A stage's length is not known ahead. So every round is kept at first, and whenever there are too
many, every second one is dropped and from then on only half as many are taken. The opening rounds,
which move most, and the last are always kept. No clock is read, so a seed gives one recording.
"""

from collections.abc import Callable

import numpy as np

from minimax.arrays import Floats
from minimax.methods.steps import Step
from minimax.model.recording import Frame, Recording
from minimax.model.region import Region

#: The most rounds that are kept of one stage, and the fewest to which large frames reduce that.
#: Chosen.
MOST_ROUNDS, FEWEST_ROUNDS = 48, 6
#: The bytes for one stage. Chosen, so that the three of a default run stay under 12 MB.
STAGE_BYTES = 4_000_000
#: One in this many of the rounds that are kept is an opening round. Chosen.
OPENING_PART = 5
#: Of a swarm that has more sites than this in all, only the first particles are kept. Chosen.
MOST_PARTICLE_SITES = 30_000
#: The stage that is recorded in any number of dimensions. The others need a picture in two.
REFINEMENT = "minimaxpro"


def shown_particles(step: Step) -> Floats:
    """As many of a step's particles as can be drawn."""
    if step.particles is None or not len(step.sites):
        return np.empty((0, *step.sites.shape))
    return step.particles[: MOST_PARTICLE_SITES // len(step.sites)]


class Recorder:
    """Takes each step of one run. `existing` gives the stations that stand beside a step's."""

    def __init__(self, region: Region, existing: Callable[[Step], Floats]) -> None:
        self._region, self._existing = region, existing
        self._frames: list[Frame] = []
        #: The frames of each round that is kept of the stage in hand, by the round's place in it.
        self._rounds: dict[int, list[Frame]] = {}
        #: The steps of the round in hand, and its place.
        self._latest: list[Step] = []
        self._place = 0
        self._stride = 1

    def add(self, step: Step) -> None:
        if self._region.dimension > 2 and step.stage != REFINEMENT:
            return
        if self._latest:
            last = self._latest[-1]
            if step.stage != last.stage:
                self._end_stage()
            elif step.step != last.step or step.phase in ("", last.phase):
                self._end_round()
        self._latest.append(step)

    def finish(self) -> Recording:
        self._end_stage()
        return tuple(self._frames)

    def _end_round(self) -> None:
        first = self._latest[0]
        sites = len(self._latest) * (1 + len(shown_particles(first))) * len(first.sites)
        round_bytes = sites * self._region.dimension * np.float32().nbytes
        most = min(max(STAGE_BYTES // max(round_bytes, 1), FEWEST_ROUNDS), MOST_ROUNDS)

        def is_kept(place: int) -> bool:
            return place <= most // OPENING_PART or place % self._stride == 0

        if is_kept(self._place):
            self._rounds[self._place] = [self._frame(step) for step in self._latest]
        while len(self._rounds) >= most:
            self._stride *= 2
            self._rounds = {place: kept for place, kept in self._rounds.items() if is_kept(place)}
        self._latest, self._place = [], self._place + 1

    def _end_stage(self) -> None:
        self._frames += [frame for frames in self._rounds.values() for frame in frames]
        self._frames += [self._frame(step) for step in self._latest]
        self._rounds, self._latest, self._place, self._stride = {}, [], 0, 1

    def _frame(self, step: Step) -> Frame:
        designs = np.concatenate([step.sites[None], shown_particles(step)])
        chart = self._region.to_chart(designs.reshape(-1, designs.shape[2])).astype(np.float32)
        chart = chart.reshape(*designs.shape[:2], self._region.dimension)
        existing = self._existing(step)
        return Frame(step.stage, step.step, step.phase, chart[0], chart[1:], existing, step.value)
