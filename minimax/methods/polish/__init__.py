"""The last stage: a global search on the exact radius. It is not part of the paper."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from minimax.arrays import Floats
from minimax.methods.choose import choose_among
from minimax.methods.polish.exchange import exchange
from minimax.methods.polish.search import search
from minimax.methods.steps import Step
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.climbed import Climbed
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.sited import Sited
from minimax.spaces.space import Space


def polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Ever better designs, none worse than `sites`."""
    yield Step("polish", 0, 0.0, sites)
    if (
        isinstance(space, Sited)
        and space.candidates is not None
        and len(space.candidates) > 20 * len(sites)
    ):
        # Among so many candidates, the best choice lies near the best free design.
        free = Sited(space, space.target, space.fixed, None)
        quick = replace(settings, effort="quick", time_limit=None)
        *_, (_, found) = search(free, sites, quick, rng, workers)
        sites = min(sites, space.project(found), key=lambda each: space.farthest(each).radius)
    if space.candidates is not None and isinstance(space, Finite | Polygon):
        yield from choose_among(space.candidates, space, sites, settings, rng, workers)
    elif isinstance(space, Polygon):
        for step, (fraction, found) in enumerate(search(space, sites, settings, rng, workers), 1):
            yield Step("polish", step, fraction, found)
    elif isinstance(space, Climbed):
        for step, (done, found, unsure) in enumerate(
            exchange(space, sites, settings, rng, workers), 1
        ):
            yield Step("polish", step, done, found, provisional=unsure)
