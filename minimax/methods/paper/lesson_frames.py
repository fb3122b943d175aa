"""The paper's algorithms on the unit square, a half-step at a time, for teaching."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.methods.paper.mmc import mmc
from minimax.methods.paper.mmc_pso import Swarm, scatter
from minimax.methods.workers import Workers
from minimax.model.settings import Settings
from minimax.spaces.polygon import Polygon
from minimax.spaces.samples import Samples

#: The unit square, centred on the origin because a space lies within the unit disc.
SQUARE = Polygon(shapely.box(-0.5, -0.5, 0.5, 0.5))
#: Chosen: the sites of a design in the lessons.
STATIONS = 7
#: Chosen: how closely the centres on a path are found.
PATH_TOLERANCE = 1e-6

#: Few enough samples to draw each one, and few enough particles to show them all.
SETTINGS = Settings(
    n=STATIONS, samples=1024, particles=4, iterations=20, post_iterations=40, polish=False
)


def lopsided_cloud() -> Floats:
    """A town with a few outlying farms."""
    disc = SQUARE.sample(64, np.random.default_rng(1))
    town = 0.34 * disc[np.hypot(*disc.T) < 0.5] + [-0.22, -0.17]
    return np.vstack([town, [[0.39, 0.27], [0.11, 0.34], [0.34, -0.02]]])


def centre_path(points: Floats, exponents: Sequence[float]) -> Floats:
    """The C_q-centre of the points for each q, as the solver finds it."""
    path = [points.mean(axis=0, keepdims=True)]
    for q in exponents:
        path.append(Samples(points, q, PATH_TOLERANCE).cluster(path[-1])[0])
    return np.vstack(path[1:])


def pull(points: Floats, centre: Floats, q: float) -> Floats:
    """Each point's share of the weight. The C_q-centre is the mean with weights distance^(q−2)."""
    distances = np.linalg.norm(points - centre, axis=1)
    weights = (distances / distances.max()) ** (q - 2)
    return weights / weights.sum()


def enclosing_circle(points: Floats) -> tuple[Floats, float]:
    """The centre and the radius of the smallest circle round the points."""
    cloud = shapely.multipoints(points)
    centre = shapely.get_coordinates(shapely.minimum_bounding_circle(cloud).centroid)[0]
    return centre, float(shapely.minimum_bounding_radius(cloud))


class Frame(NamedTuple):
    """One half-step. `before` and `after` hold a design for each particle; mMc has only one.

    `phase` is start, assign, move, cluster, fly, scatter or close. `best` is the design that the
    method would return now.
    """

    phase: str
    round: int
    before: Floats
    after: Floats
    best: Floats

    @property
    def radius(self) -> float:
        return SQUARE.farthest(self.best).radius


def clustering_frames(seed: int) -> Iterator[Frame]:
    """Algorithm 1: assign each sample to its nearest site, then move each site."""
    with Workers(1) as workers:
        steps = mmc(SQUARE, SETTINGS, np.random.default_rng(seed), workers)
        sites = next(steps).sites
        yield Frame("start", 0, sites[None], sites[None], sites)
        for step in steps:
            yield Frame("assign", step.step, sites[None], sites[None], sites)
            yield Frame("move", step.step, sites[None], step.sites[None], step.sites)
            sites = step.sites


def swarm_frames(seed: int) -> Iterator[Frame]:
    """Algorithm 3, move for move as `mmc_pso` makes it, which shows only the best particle."""
    rng = np.random.default_rng(seed)
    first = SQUARE.sample(STATIONS, rng)
    others = [SQUARE.sample(STATIONS, g) for g in rng.spawn(SETTINGS.particles - 1)]
    swarm = Swarm(SQUARE, SETTINGS, np.array([first, *others]))
    samples = Samples(SQUARE.sample(SETTINGS.samples), SETTINGS.q, SETTINGS.tolerance)
    last = swarm.positions

    def frame(phase: str, count: int) -> Frame:
        nonlocal last
        before, last = last, swarm.positions
        return Frame(phase, count, before, last, swarm.best)

    def h(designs: Floats) -> Floats:
        return np.array([SQUARE.farthest(sites).radius for sites in designs])

    yield frame("start", 0)
    rounds, post_rounds = SETTINGS.iterations, SETTINGS.post_iterations
    assert rounds is not None and post_rounds is not None
    for count in range(1, rounds + 1):
        moved, scores = zip(*map(samples.cluster, swarm.positions), strict=True)
        swarm.remember(swarm.positions, np.array(scores))
        swarm.positions = np.array([SQUARE.project(sites) for sites in moved])
        swarm.remember(swarm.positions, np.array([samples.h_q(s) for s in swarm.positions]))
        yield frame("cluster", count)
        swarm.fly(rng)
        yield frame("fly", count)
    swarm = scatter(swarm, h, rng)
    yield frame("scatter", rounds)
    for count in range(1, post_rounds + 1):
        swarm.fly(rng)
        swarm.remember(swarm.positions, h(swarm.positions))
        yield frame("close", rounds + count)
