"""The lines of a replay's convergence chart."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from minimax.methods.registry import STAGES
from minimax.plots import style
from minimax.plots.replay.captions import DONE, stage_title
from minimax.plots.replay.scenes import Replay, leader_of


class Curve(NamedTuple):
    """One line, with the figure at its end in words. One with no title is not in the legend."""

    title: str
    colour: str
    steps: list[int]
    heights: list[float]
    reached: str


def heights_at(replay: Replay, steps: int) -> list[float]:
    """Its height in the chart at each of so many steps."""
    return [replay.scenes[replay.index_at(step, steps)].charted for step in range(steps)]


def _curve(title: str, colour: str, heights: dict[int, float], reached: str) -> Curve:
    known = {step: height for step, height in heights.items() if not math.isnan(height)}
    return Curve(title, colour, list(known), list(known.values()), reached)


def _by_stage(replay: Replay) -> list[Curve]:
    scenes, curves = replay.scenes, []
    stages = [scene.stage for scene in scenes]
    if len(stages) > 1:  # The design itself ends the last stage.
        stages[-1] = stages[-2]
    for stage, group in groupby(range(len(scenes)), stages.__getitem__):
        steps = list(group)
        # Each line begins where the last ended.
        heights = {step: scenes[step].charted for step in (max(steps[0] - 1, 0), *steps)}
        title = stage_title(stage)
        if stage == DONE or (STAGES[stage].opening and steps[-1] < len(scenes) - 1):
            title = ""
        colour = style.STAGE_COLOURS.get(stage, style.INK)
        curves.append(_curve(title, colour, heights, scenes[steps[-1]].figure))
    return [curve for curve in curves if curve.steps]


def curves_of(replays: Sequence[Replay]) -> list[Curve]:
    """A line for each stage of a single run, or else one for each run."""
    if len(replays) == 1:
        return _by_stage(replays[0])
    steps = len(leader_of(replays).scenes)
    return [
        _curve(
            replay.design.title,
            style.method_look(replay.design.title, index)[0],
            dict(enumerate(heights_at(replay, steps))),
            replay.scenes[-1].figure,
        )
        for index, replay in enumerate(replays)
    ]
