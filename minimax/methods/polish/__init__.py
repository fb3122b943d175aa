"""The last stage: a global search on the exact radius. It is not part of the paper."""

from collections.abc import Iterator

import numpy as np

from minimax.arrays import Floats
from minimax.methods.base import Step, Workers
from minimax.methods.choose import choose_among
from minimax.methods.polish.exchange import exchange
from minimax.methods.polish.search import search
from minimax.settings import Settings
from minimax.spaces.base import Space
from minimax.spaces.climbed import Climbed
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon


def polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Ever better designs, none worse than `sites`."""
    yield Step("polish", 0, 0.0, sites)
    if isinstance(space, Polygon):
        for step, (fraction, found) in enumerate(search(space, sites, settings, rng, workers), 1):
            yield Step("polish", step, fraction, found)
    elif isinstance(space, Climbed):
        for step, (done, found, unsure) in enumerate(
            exchange(space, sites, settings, rng, workers), 1
        ):
            yield Step("polish", step, done, found, provisional=unsure)
    elif isinstance(space, Finite):
        for choice in choose_among(space.points, space, sites, settings, rng, workers):
            yield choice._replace(stage="polish")
