"""BIP, after Tan (2013): the best n of 1,000 Sobol' points for covering those same points."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats
from minimax.methods.covering.p_centre import choose_among
from minimax.methods.steps import Step
from minimax.methods.workers import Workers
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.settings import Settings
from minimax.spaces.finite import Finite
from minimax.spaces.space import Space

#: Chosen: the Sobol' points, which are both the candidates and the demand points.
CANDIDATES = 1000


def bip(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    points = space.sample(max(CANDIDATES, 2 * settings.n))
    start = points[: settings.n]
    yield Step("start", 0, 0.0, start)
    for step in choose_among(points, Finite(points), start, settings, rng, workers):
        yield step._replace(optimal=None)
    sites = _move_spare_sites(space, points, step.sites)
    note = Note(
        DesignNote.BIP_PROVEN if step.optimal else DesignNote.BIP_UNPROVEN, count=len(points)
    )
    yield step._replace(sites=sites, optimal=None, notes=(note,))


def _move_spare_sites(space: Space, points: Floats, sites: Floats) -> Floats:
    """The least radius may need fewer than n sites. Each spare one goes to the worst gap."""
    apart = cdist(points, sites)
    covers = apart <= apart.min(axis=1).max()
    sites = sites.copy()
    for i in range(len(sites)):
        times_covered = covers[covers[:, i]].sum(axis=1)
        if (times_covered > 1).all():
            covers[:, i] = False
            sites[i] = space.estimate(np.delete(sites, i, axis=0)).point
    return sites
