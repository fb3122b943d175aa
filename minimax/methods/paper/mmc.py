"""Algorithm 1 of Mak and Joseph: minimax clustering, with no swarm."""

from collections.abc import Iterator

import numpy as np

from minimax.methods.steps import Step, count_or_time
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.samples import Samples
from minimax.spaces.space import Space

#: Chosen: clustering has converged when no coordinate moves by more than this.
CONVERGED = 1e-12


def mmc(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    sites = space.project(space.sample(settings.n, rng))
    yield Step("start", 0, 0.0, sites)
    samples = Samples(space.sample(settings.samples), settings.q, settings.tolerance, space.fixed)
    budget = count_or_time(settings.iterations, workers)
    for t in budget:
        yield Step("clustering", t, budget.fraction, sites, phase="assign")
        previous, sites = sites, space.project(samples.cluster(sites)[0])
        yield Step("clustering", t, budget.fraction, sites, phase="move")
        if np.allclose(sites, previous, rtol=0, atol=CONVERGED):
            return
