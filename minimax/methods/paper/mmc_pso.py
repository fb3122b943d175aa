"""Algorithm 3 of Mak and Joseph: minimax clustering with particle swarm optimisation."""

from collections.abc import Callable, Iterator

import numpy as np

from minimax.arrays import Floats
from minimax.methods.search.polish import polish
from minimax.methods.steps import Step, count_or_time, rescale
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.samples import Samples
from minimax.spaces.space import Space

#: Tuned: how far post-processing first scatters each site, as a share of the radius.
SPREAD = 0.2
#: Chosen: clustering's share of the progress bar, and of a time limit.
CLUSTERING = 0.75
#: Chosen: the share of the progress bar that comes before the polish.
BEFORE_POLISH = 0.15
#: Chosen: above two dimensions, how many corners or points of the rim join the samples in h.
RIM_POINTS = 2048


class Swarm:
    """Designs that fly towards their own best position and the best of all."""

    def __init__(self, space: Space, settings: Settings, positions: Floats) -> None:
        self.space, self.settings = space, settings
        self.positions = positions
        self.velocities = np.zeros_like(positions)
        self.local_bests = positions.copy()
        self.scores = np.full(len(positions), np.inf)

    @property
    def best(self) -> Floats:
        return self.local_bests[self.scores.argmin()].copy()

    def remember(self, positions: Floats, scores: Floats) -> None:
        better = scores < self.scores
        self.local_bests[better], self.scores[better] = positions[better], scores[better]

    def fly(self, rng: np.random.Generator) -> None:
        r1, r2 = rng.random((2, *self.positions.shape))
        self.velocities *= self.settings.inertia
        self.velocities += self.settings.c1 * r1 * (self.local_bests - self.positions)
        self.velocities += self.settings.c2 * r2 * (self.best - self.positions)
        self.positions = _project(self.space, self.positions + self.velocities)

    def step(self, stage: str, t: int, fraction: float, phase: str = "") -> Step:
        return Step(stage, t, fraction, self.best, particles=self.positions, phase=phase)


def _project(space: Space, designs: Floats) -> Floats:
    return space.project(designs.reshape(-1, space.width)).reshape(designs.shape)


def mmc_pso(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    if not settings.polish:
        yield from _paper(space, settings, rng, workers)
        return
    sites = yield from rescale(_paper(space, settings, rng, workers), 0, BEFORE_POLISH)
    yield from rescale(polish(space, sites, settings, rng, workers), BEFORE_POLISH, 1)


def _paper(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    first = space.project(space.sample(settings.n, rng))
    yield Step("start", 0, 0.0, first)
    others = workers.map(
        lambda g: space.project(space.sample(settings.n, g)), rng.spawn(settings.particles - 1)
    )
    swarm = Swarm(space, settings, np.array([first, *others]))
    yield swarm.step("start", 0, 0.0, "swarm")
    samples = Samples(space.sample(settings.samples), settings.q, settings.tolerance, space.fixed)

    budget = count_or_time(settings.iterations, workers, CLUSTERING)
    for t in budget:
        moved, scores = zip(*workers.map(samples.cluster, swarm.positions), strict=True)
        swarm.remember(swarm.positions, np.array(scores))
        swarm.positions = _project(space, np.array(moved))
        # Scored only after it flies, as in the paper, a particle never settles.
        swarm.remember(swarm.positions, np.array(workers.map(samples.h_q, swarm.positions)))
        yield swarm.step("clustering", t, CLUSTERING * budget.fraction, "cluster")
        swarm.fly(rng)
        yield swarm.step("clustering", t, CLUSTERING * budget.fraction, "fly")

    # Samples never reach the corners, and a swarm that saw only samples would desert them.
    rim = None
    if not space.planar:
        rim = Samples(space.landmarks(RIM_POINTS), 2, settings.tolerance, space.fixed)

    def h(designs: Floats, to_beat: Floats | float = np.inf) -> Floats:
        """The radius of each design or, where that cannot be under `to_beat`, a lower bound."""
        if rim is None:  # The exact radius of a polygon is quicker than a hand-over to a thread.
            return np.array([space.farthest(sites).radius for sites in designs])
        radii = np.array([rim.h(sites) for sites in designs])
        hopeful = radii < to_beat
        radii[hopeful] = np.maximum(radii[hopeful], workers.map(samples.h, designs[hopeful]))
        return radii

    budget = count_or_time(settings.post_iterations, workers)
    for t in budget:
        if t == 1:
            swarm = scatter(swarm, h, rng)
            yield swarm.step("post-processing", 0, CLUSTERING, "scatter")
        swarm.fly(rng)
        swarm.remember(swarm.positions, h(swarm.positions, swarm.scores))
        yield swarm.step("post-processing", t, CLUSTERING + (1 - CLUSTERING) * budget.fraction)


def scatter(swarm: Swarm, h: Callable[[Floats], Floats], rng: np.random.Generator) -> Swarm:
    """A new swarm round the best design under h. The old particles coincide, and cannot move."""
    swarm.scores = h(swarm.local_bests)
    best, radius = swarm.best, swarm.scores.min()
    noise = rng.normal(size=swarm.positions.shape) / np.sqrt(swarm.space.width)
    swarm = Swarm(
        swarm.space, swarm.settings, _project(swarm.space, best + SPREAD * radius * noise)
    )
    swarm.local_bests[0], swarm.scores[0] = best, radius
    swarm.remember(swarm.positions, h(swarm.positions))
    return swarm
