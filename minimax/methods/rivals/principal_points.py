"""Principal points: Lloyd's algorithm from several starts, judged by mean squared distance."""

from collections.abc import Iterator

import numpy as np

from minimax.methods.steps import Step, count_or_time
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.samples import Samples
from minimax.spaces.space import Space

#: Chosen: Lloyd's algorithm has converged when no coordinate moves by more than this.
CONVERGED = 1e-6


def principal_points(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    designs = [space.project(space.sample(settings.n, rng)) for _ in range(settings.particles)]
    yield Step("start", 0, 0.0, designs[0])
    samples = Samples(space.sample(settings.samples), 2, settings.tolerance, space.fixed)
    budget = count_or_time(settings.iterations, workers)
    for t in budget:
        moved, scores = zip(*workers.map(samples.cluster, designs), strict=True)
        previous, designs = designs, [space.project(sites) for sites in moved]
        best = designs[int(np.argmin(scores))]
        yield Step("lloyd", t, budget.fraction, best, particles=np.array(designs))
        if np.allclose(designs, previous, rtol=0, atol=CONVERGED):
            return
