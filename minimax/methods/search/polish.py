"""The last stage: a global search on the exact radius. It is not part of the paper."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from minimax.arrays import Floats
from minimax.methods.covering.p_centre import choose_among, cover_from_anywhere
from minimax.methods.search.multistart import MultistartDescent
from minimax.methods.search.radius.search import search, settled
from minimax.methods.steps import Step, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints, SitingSpace
from minimax.spaces.space import Space

#: With more points to cover than this for each of over five sites, set covering gains nothing.
MOST_TO_A_SITE = 70


def polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Ever better designs, none worse than `sites`."""
    yield Step("polish", 0, 0.0, sites)
    if (
        isinstance(space, SitingSpace)
        and space.candidates is not None
        and len(space.candidates) > 20 * len(sites)
    ):
        # Among so many candidates, the best choice lies near the best free design.
        free = SitingSpace(space, space.target, space.fixed, None)
        quick = replace(settings, effort="quick", time_limit=None)
        *_, found = search(free, sites, quick, rng, workers)
        sites = _better(space, sites, space.project(found.sites))
    if space.candidates is not None and isinstance(space, Finite | Polygon):
        yield from choose_among(space.candidates, space, sites, settings, rng, workers)
    elif isinstance(space, SitingSpace) and isinstance(space.target, DemandPoints):
        yield from _for_points(space, space.target, sites, settings, rng, workers)
    elif isinstance(space, Polygon):
        yield from search(space, sites, settings, rng, workers)
    elif isinstance(space, AscentSpace):
        yield from MultistartDescent(space, sites, settings, rng, workers)


def _better(space: Space, *designs: Floats) -> Floats:
    return min(designs, key=lambda sites: space.farthest(sites).radius)


def _for_points(
    space: SitingSpace,
    dots: DemandPoints,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Few points to a site are a covering problem. Very many are more like an area."""
    each, done = len(dots.chart) / len(sites), 0.0
    if area := dots.filled(len(sites) + len(space.fixed)):
        stand_in, done = SitingSpace(space, area, space.fixed, None), 0.3
        for step in search(stand_in, sites, settings, rng, workers, 0.8):
            yield step._replace(
                fraction=done * step.fraction, sites=_better(space, sites, step.sites)
            )
        sites = _better(space, sites, step.sites)
    if each > MOST_TO_A_SITE and len(sites) > 5:
        share = 0.4 if area else 1
        yield from rescale(search(space, sites, settings, rng, workers, share), done, 1)
        return
    share = 0.3 if each < 20 else 0.8
    sites = yield from rescale(search(space, sites, settings, rng, workers, share), done, 0.5)
    for step in rescale(cover_from_anywhere(space, sites, settings, rng, workers), 0.5, 1):
        yield step
    if not step.optimal:  # On the edge of the allowed area, covering tried only some places.
        yield step._replace(sites=settled(space, step.sites, workers))
