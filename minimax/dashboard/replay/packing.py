"""A replay as one message, which player.js reads."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minimax.plots.replay.scenes import Replay


class _Arrays:
    """Arrays as base64, each sent once however many scenes have it."""

    def __init__(self) -> None:
        self.texts: dict[str, int] = {}

    def index(self, array: NDArray[Any]) -> int:
        return self.texts.setdefault(base64.b64encode(array.tobytes()).decode(), len(self.texts))


def packed(replay: Replay) -> dict[str, Any]:
    """Each scene names its arrays by their index, and its caption by its place among the captions.

    Points are float32 pairs from an origin, which keeps them fine on a small region.
    """
    arrays, origin = _Arrays(), np.array(replay.canvas.outline.bounds[:2])

    def points(xy: NDArray[Any]) -> int:
        return arrays.index((xy - origin).astype("<f4"))

    scenes = [
        {
            "title": scene.title,
            "figure": scene.figure,
            "seconds": scene.seconds,
            "caption": replay.captions.index((scene.stage, scene.caption)),
            "trails": scene.has_trails,
            "sites": points(scene.sites),
            "existing": points(scene.existing),
            "particles": points(scene.particles),
            "line": points(scene.red_line),
            "clusters": [points(rings) for rings in scene.clusters],
        }
        for scene in replay.scenes
    ]
    return {
        "origin": origin.tolist(),
        "scenes": scenes,
        "arrays": list(arrays.texts),
    }
