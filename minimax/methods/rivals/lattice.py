"""The textbook rival: the best regular pattern of at most n sites, with the rest in its gaps."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import special_ortho_group

from minimax.arrays import Floats
from minimax.methods.search.lattices import best_grid, best_lattices, with_spare_sites
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import Cube, is_box
from minimax.spaces.space import Space

#: Tuned: in a box, how many interleaved lattices are built, and how many of the best compete.
LATTICES_BUILT, LATTICES_KEPT = 40, 3
#: Tuned: the random patterns of a standard run, on a plane and above it, and their most sites in
#: all.
PLANAR_TRIES, SOLID_TRIES = 200, 10
MOST_SITES_TRIED = 20_000
#: Chosen: the points that a pattern must serve: at least so many, and so many for each site.
LEAST_POINTS, POINTS_PER_SITE = 1000, 20
#: Chosen: a pattern's spacing is bisected so many times, between FINEST / n and COARSEST.
BISECTIONS = 14
FINEST, COARSEST = 0.2, 20.0


def lattice(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    n, p = settings.n, space.dimension
    best = space.project(space.sample(n))
    yield Step("start", 0, 0.0, best)
    patterns = _box_patterns(space, n, rng, workers) if is_box(space) else []
    points = space.landmarks(max(LEAST_POINTS, POINTS_PER_SITE * n))[:, :p]
    if isinstance(space, Cube):
        measure = space.farthest
        budget = Budget(len(patterns))
    else:
        measure = space.estimate
        tries = min(PLANAR_TRIES if space.planar else SOLID_TRIES, MOST_SITES_TRIED / n)
        budget = Budget(len(patterns) + max(1, tries * EFFORTS[settings.effort]))
    least = np.inf
    for t in budget:
        sites = patterns.pop() if patterns else space.from_axes(_random_pattern(points, n, rng))
        sites = with_spare_sites(space, space.project(sites), n, workers)
        radius = measure(sites).radius
        if radius < least:
            best, least = sites, radius
        yield Step("lattice", t, 1.0 if workers.late else budget.fraction, best)
        if workers.late:
            return


def _box_patterns(space: Space, n: int, rng: np.random.Generator, workers: Workers) -> list[Floats]:
    """The best grid and the best interleaved lattices, stretched over a box."""
    p = space.dimension
    low, high = space.bounds
    grid = best_grid(p, n).sites(n)
    lattices = best_lattices(Cube(p), n, LATTICES_BUILT, rng, workers)[:LATTICES_KEPT]
    return [space.from_axes(low + sites * (high - low)) for sites in [grid, *lattices]]


def _random_pattern(points: Floats, n: int, rng: np.random.Generator) -> Floats:
    """At most n nodes of a body-centred grid: those that are nearest to any of the points.

    The grid is turned and shifted at random, and is about the finest that needs no more nodes. On
    a plane its cells are stretched so that it is a honeycomb.
    """
    p = points.shape[1]
    middle = points.mean(axis=0)
    turn = special_ortho_group.rvs(p, random_state=rng) if p > 1 else np.eye(1)
    shape = np.array([1, np.sqrt(3)]) if p == 2 else np.ones(p)
    shift = rng.random(p)
    turned = (points - middle) @ turn / shape
    hash_keys = rng.integers(2**40, size=p)
    nodes = middle[None]
    fine, coarse = FINEST / n, COARSEST
    for _ in range(BISECTIONS):
        side = np.sqrt(fine * coarse)
        at = turned / side + shift
        corner, centre = np.round(at), np.floor(at) + 0.5
        nearer = (np.square(at - corner) - np.square(at - centre)) @ shape**2 < 0
        node = np.where(nearer[:, None], corner, centre)
        used = np.unique((2 * node).astype(np.int64) @ hash_keys, return_index=True)[1]
        if len(used) > n:
            fine = side
        else:
            coarse = side
            nodes = middle + ((node[used] - shift) * side * shape) @ turn.T
    return nodes
