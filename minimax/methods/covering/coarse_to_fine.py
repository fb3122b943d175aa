"""The vertex p-centre problem with very many candidates, such as the points along roads.

Set covering first chooses among a thinned list. It then chooses again among ever closer candidates
round the chosen ones. Nothing is proven, since most candidates are never looked at.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.methods.covering.p_centre import VERTEX_BUDGET, ZERO_RADIUS, PCentreSearch
from minimax.methods.covering.set_cover import FromCandidates
from minimax.methods.steps import Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.siting import SitingSpace, one_in_each_square
from minimax.spaces.space import distinct

#: Tuned: with more candidates than this, and than so many for each site, a search among all is slow
#: and proves nothing.
VERY_MANY, VERY_MANY_TO_A_SITE = 20_000, 100
#: Tuned: the first list has a candidate in each square whose side is the radius over this.
COARSE_DETAIL = 8
#: Tuned: each later list reaches so many of the last sides from the sites, and its own side is
#: shorter by this factor.
REACH, REFINEMENT = 5, 2
#: Tuned: very many points to cover are thinned too, on a grid that is this many times finer.
DEMAND_DETAIL = 3
#: Chosen: no side is shorter than this share of the radius.
FINEST = 2e-4
#: Tuned: the shares of the usual work for the first list, and for each later one.
COARSE_WORK, FINE_WORK = 0.7, 0.1
#: Chosen: the first list's share of the time that is left, and of the progress bar.
COARSE_SHARE = 0.7


def has_very_many_candidates(space: SitingSpace, n: int) -> bool:
    listed = space.candidates
    return listed is not None and len(listed) > max(VERY_MANY, VERY_MANY_TO_A_SITE * n)


def choose_coarse_to_fine(
    space: SitingSpace,
    sites: Floats,
    settings: Settings,
    rng: np.random.Generator,
    workers: Workers,
) -> Iterator[Step]:
    """Ever better choices, from the candidates nearest to `sites`."""
    candidates, steps = space.candidates, count(1)
    assert candidates is not None
    chart, tree = space.to_chart(candidates), KDTree(candidates, balanced_tree=False)
    sites = candidates[distinct(candidates, sites)]
    radius = space.farthest(sites).radius
    best = radius, sites
    rows: Ints = np.arange(len(candidates))
    side, work, start, end = radius / COARSE_DETAIL, COARSE_WORK, 0.0, COARSE_SHARE
    while radius > ZERO_RADIUS and not workers.late:
        few = rows[one_in_each_square(chart[rows], side)]
        places = np.unique(np.vstack([sites, candidates[few]]), axis=0)
        budget = VERTEX_BUDGET._replace(work=work * VERTEX_BUDGET.work, proof_seconds=0)
        problem = FromCandidates(space.thinned(side / DEMAND_DETAIL), places)
        search = PCentreSearch(problem, sites, budget, EFFORTS[settings.effort], rng, workers)
        for step in search.run():
            yield step._replace(step=next(steps), fraction=start + (end - start) * step.fraction)
        sites, radius = search.best, space.farthest(search.best).radius
        best = min(best, (radius, sites), key=lambda pair: pair[0])
        if len(few) == len(rows) or side < FINEST * radius:
            break
        rows = np.unique(np.concatenate(tree.query_ball_point(sites, REACH * side)))
        side, work, start, end = side / REFINEMENT, FINE_WORK, end, (end + 1) / 2
    yield Step("covering", next(steps), 1.0, best[1], False)
