"""The last stage: a global search on the exact radius. It is not part of the paper."""

from collections.abc import Iterator

import numpy as np

from minimax.arrays import Floats
from minimax.methods.base import Method, Step, Workers
from minimax.methods.polish.search import search
from minimax.settings import Settings
from minimax.spaces.base import Space
from minimax.spaces.polygon import Polygon


def polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Ever better designs, none worse than `sites`."""
    yield Step("polish", 0, 0.0, sites)
    if isinstance(space, Polygon):
        for step, (fraction, found) in enumerate(search(space, sites, settings, rng, workers), 1):
            yield Step("polish", step, fraction, found)


def polish_from(sites: Floats) -> Method:
    """The method that does nothing but polish these sites."""
    return lambda space, *rest: polish(space, space.project(sites), *rest)
