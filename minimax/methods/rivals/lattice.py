"""The textbook rival: the best regular pattern of at most n sites, with the rest in its gaps."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import special_ortho_group

from minimax.arrays import Floats
from minimax.methods.search.lattices import best_grid, best_lattices, with_spare_sites
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube
from minimax.spaces.space import Space


def lattice(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    n, p, (low, high) = settings.n, space.dimension, space.bounds
    best = space.project(space.sample(n))
    yield Step("start", 0, 0.0, best)
    patterns: list[Floats] = []
    if isinstance(space, Cube) or (space.planar and space.volume > 0.999999 * np.prod(high - low)):
        unit = [best_grid(p, n).sites(n), *best_lattices(Cube(p), n, 40, rng, workers)[:3]]
        patterns = [space.from_axes(low + sites * (high - low)) for sites in unit]
    least, points = np.inf, space.landmarks(max(1000, 20 * n))[:, :p]
    tries = min(200 if space.planar else 10, 20_000 / n) * EFFORTS[settings.effort]
    budget = Budget(len(patterns) + (0 if isinstance(space, Cube) else max(1, tries)))
    for t in budget:
        sites = patterns.pop() if patterns else space.from_axes(_laid_over(points, n, rng))
        sites = with_spare_sites(space, space.project(sites), n, workers)
        radius = (space.farthest if isinstance(space, Cube) else space.estimate)(sites).radius
        if radius < least:
            best, least = sites, radius
        yield Step("lattice", t, 1.0 if workers.late else budget.fraction, best)
        if workers.late:
            return


def _laid_over(points: Floats, n: int, rng: np.random.Generator) -> Floats:
    """The nodes that serve some points, of about the finest pattern that needs at most n.

    It is a grid with a node in the middle of each cell too, turned and shifted at random. On a
    plane the cells are stretched so that it is a honeycomb.
    """
    p, middle = points.shape[1], points.mean(axis=0)
    turn = special_ortho_group.rvs(p, random_state=rng) if p > 1 else np.eye(1)
    shape, shift = np.array([1, np.sqrt(3)]) if p == 2 else np.ones(p), rng.random(p)
    turned, mix = (points - middle) @ turn / shape, rng.integers(2**40, size=p)
    nodes, fine, coarse = middle[None], 0.2 / n, 20.0
    for _ in range(14):
        side = np.sqrt(fine * coarse)
        at = turned / side + shift
        corner, centre = np.round(at), np.floor(at) + 0.5
        nearer = (np.square(at - corner) - np.square(at - centre)) @ shape**2 < 0
        node = np.where(nearer[:, None], corner, centre)
        used = np.unique((2 * node).astype(np.int64) @ mix, return_index=True)[1]
        if len(used) > n:
            fine = side
        else:
            nodes, coarse = middle + ((node[used] - shift) * side * shape) @ turn.T, side
    return nodes
