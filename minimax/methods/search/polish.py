"""The last stage: a global search on the exact radius. It is not part of the paper."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from minimax.arrays import Floats
from minimax.methods.covering.coarse_to_fine import choose_coarse_to_fine, has_very_many_candidates
from minimax.methods.covering.p_centre import choose_among, cover_from_anywhere
from minimax.methods.search.multistart import MultistartDescent
from minimax.methods.search.radius.convex_search import ConvexSearch, can_hop
from minimax.methods.search.radius.search import search, settled
from minimax.methods.steps import Step, rescale, usual_run_first
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints, SitingSpace
from minimax.spaces.space import Space

#: Tuned: with over this many candidates for each site, the best choice lies near the best design
#: that is free of them.
MANY_CANDIDATES = 20
#: Tuned: with over so many demand points for each of over so many sites, set covering gains
#: nothing.
MOST_TO_A_SITE, FEW_SITES = 70, 5
#: Tuned: shares of the usual work for a search on the area that the points fill, and then on the
#: points themselves.
AREA_WORK, AFTER_AREA_WORK = 0.8, 0.4
#: Tuned: the share of the usual work for the search before set covering, and the smaller share that
#: is enough with under so many points for each site.
BEFORE_COVERING_WORK = 0.8
SPARSE_WORK, FEW_TO_A_SITE = 0.3, 20
#: Tuned: a thinned list has a point in each square whose side is the radius over this.
THINNED_DETAIL = 60
#: Chosen: the shares of the progress bar that are done after the area, and before set covering.
AFTER_AREA, BEFORE_COVERING = 0.3, 0.5


def polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    """Ever better designs, none worse than `sites`."""

    def steps_from(earlier: Step | None, settings: Settings) -> Iterator[Step]:
        if earlier is None:
            yield from _polish(space, sites, settings, rng, workers)
            return
        for step in _polish(space, earlier.sites, settings, rng, workers):
            yield step
        if not step.optimal and not _is_clearly_better(space, step.sites, earlier.sites, workers):
            yield step._replace(sites=earlier.sites)

    yield Step("polish", 0, 0.0, sites)
    yield from usual_run_first(steps_from, settings, workers)


def _is_clearly_better(space: Space, sites: Floats, other: Floats, workers: Workers) -> bool:
    """Whether some sites have the shorter radius, also as the user will be given it."""
    if np.array_equal(sites, other):
        return False
    before, after = (workers.wait_for(partial(space.farthest, x)).radius for x in (other, sites))
    return after + (space.error_margin(after) if space.planar else 0.0) < before


def _polish(
    space: Space, sites: Floats, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    if (
        isinstance(space, SitingSpace)
        and space.candidates is not None
        and len(space.candidates) > MANY_CANDIDATES * len(sites)
    ):
        free = SitingSpace(space, space.target, space.fixed, None)
        free = free.thinned(space.farthest(sites).radius / THINNED_DETAIL)
        quick = settings.replace(effort="quick", time_limit=None)
        *_, found = search(free, sites, quick, rng, workers)
        sites = _better(space, sites, space.project(found.sites))
    if isinstance(space, SitingSpace) and has_very_many_candidates(space, len(sites)):
        yield from choose_coarse_to_fine(space, sites, settings, rng, workers)
    elif space.candidates is not None:
        yield from choose_among(space.candidates, space, sites, settings, rng, workers)
    elif isinstance(space, SitingSpace) and isinstance(space.target, DemandPoints):
        yield from _for_points(space, space.target, sites, settings, rng, workers)
    elif isinstance(space, Polygon):
        yield from search(space, sites, settings, rng, workers)
    elif isinstance(space, AscentSpace) and can_hop(space, len(sites)):
        yield from ConvexSearch(space, sites, settings, rng, workers)
    elif isinstance(space, AscentSpace):
        yield from MultistartDescent(space, sites, settings, rng, workers)


def _better(space: Space, *designs: Floats) -> Floats:
    return min(designs, key=lambda sites: space.farthest(sites).radius)


def _for_points(
    space: SitingSpace,
    demand: DemandPoints,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """The polish for a list of demand points.

    With few for each site it is a set-covering problem. Very many are more like an area.
    """
    n = len(sites)
    per_site = len(demand.chart) / n
    done = 0.0
    area = demand.filled(n + len(space.fixed))
    if area is not None:
        stand_in = SitingSpace(space, area, space.fixed, None)
        for step in search(stand_in, sites, settings, rng, workers, AREA_WORK):
            best = _better(space, sites, step.sites)
            yield step._replace(fraction=AFTER_AREA * step.fraction, sites=best)
        sites = best
        done = AFTER_AREA
    if per_site > MOST_TO_A_SITE and n > FEW_SITES:
        few = space.thinned(space.farthest(sites).radius / THINNED_DETAIL)
        if few is not space:  # Such as the points along roads.
            for step in search(few, sites, settings, rng, workers):
                yield step._replace(fraction=done + (1 - done) * step.fraction)
            yield step._replace(sites=_better(space, sites, settled(space, step.sites, workers)))
            return
        share = 1 if area is None else AFTER_AREA_WORK
        yield from rescale(search(space, sites, settings, rng, workers, share), done, 1)
        return
    share = SPARSE_WORK if per_site < FEW_TO_A_SITE else BEFORE_COVERING_WORK
    steps = search(space, sites, settings, rng, workers, share)
    sites = yield from rescale(steps, done, BEFORE_COVERING)
    steps = cover_from_anywhere(space, sites, settings, rng, workers)
    for step in rescale(steps, BEFORE_COVERING, 1):
        yield step
    if not step.optimal:  # On the edge of the allowed area, covering tried only some places.
        yield step._replace(sites=settled(space, step.sites, workers))
