"""Following the gaps of a convex space, beside Qhull, fresh climbs and finite differences."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from minimax.kernels.peak_pool import Search, descend_on_peaks, new_pool, with_more_peaks
from minimax.spaces.convex import Ball, Cube, Simplex

SPACES = [Cube(1), Cube(3), Cube(4), Simplex(3), Simplex(5), Ball(3), Ball(4)]


def search_in(space):
    inner = space.sample(4096, np.random.default_rng(0))
    pressed = space.project(inner.mean(axis=0) + 3 * (inner - inner.mean(axis=0)))
    return Search(np.ascontiguousarray(np.vstack([inner, pressed])), np.zeros(1, np.uint64))


def pool_of(space, sites, room=2000):
    empty = new_pool(room, space.width)
    return with_more_peaks(space.walls, sites, empty, search_in(space), 10_000)


def peaks(pool):
    return pool.point[: pool.size[0]], pool.distance[: pool.size[0]]


@pytest.mark.parametrize("space", SPACES, ids=lambda space: f"{type(space).__name__}{space.width}")
def test_followed_peaks_are_distinct_true_peaks_of_the_moved_sites(space):
    rng = np.random.default_rng(space.width)
    sites = space.sample(12, rng)
    pool = pool_of(space, sites)
    assert peaks(pool)[1].max() == pytest.approx(space.farthest(sites).radius, rel=1e-9)

    moved = sites + rng.normal(0, 0.01, sites.shape)
    points, widths = peaks(with_more_peaks(space.walls, moved, pool, search_in(space), 0))
    assert len(points) > 0.7 * pool.size[0] and len(np.unique(points.round(9), axis=0)) == len(
        points
    )
    assert space.project(points) == pytest.approx(points, abs=1e-8)
    assert cdist(points, moved).min(axis=1) == pytest.approx(widths)
    nudged = space.project(
        np.repeat(points, 20, axis=0) + rng.normal(0, 1e-6, (20 * len(points), space.width))
    )
    assert np.all(cdist(nudged, moved).min(axis=1) <= np.repeat(widths, 20) + 1e-9)


@pytest.mark.parametrize("offset", [0, 1e-9, 3e-9, 1e-8, 1e-7, 1e-5])
def test_climbs_stay_on_the_sphere_round_a_site_at_its_centre(offset):
    space, site = Ball(3), np.array([[0.6, -0.8, 0]]) * offset
    found = space.peaks(site, space.landmarks(500))
    assert np.linalg.norm(found.point, axis=1) == pytest.approx(1, abs=1e-12)
    assert found.distance.max() == pytest.approx(1 + offset, abs=2e-9)


def test_a_full_pool_keeps_the_widest():
    space = Cube(4)
    sites = space.sample(30, np.random.default_rng(1))
    widest = np.sort(peaks(pool_of(space, sites))[1])[-20:]
    assert np.sort(peaks(pool_of(space, sites, room=40))[1])[-20:] == pytest.approx(widest)


@pytest.mark.parametrize(
    ("space", "n", "optimum"),
    [
        (Cube(3), 1, 3**0.5 / 2),
        (Cube(3), 8, 3**0.5 / 4),
        (Ball(3), 4, 8**0.5 / 3),
        (Cube(1), 5, 0.1),
    ],
)
def test_the_descent_reaches_known_optima_and_leaves_fixed_sites(space, n, optimum):
    radii = []
    for seed in range(4):
        sites = np.vstack([space.sample(n, np.random.default_rng(seed)), [[5.0] * space.width]])
        pool = pool_of(space, sites)
        for mu in 0.3, 0.03, 1e-3, 1e-5:
            found = descend_on_peaks(
                space.walls, sites, n, pool, search_in(space), mu, mu / 1e3, 300
            )
            sites, pool = found.sites, found.pool
        assert np.all(sites[n] == 5)
        radii.append(space.farthest(sites[:n]).radius)
    assert min(radii) == pytest.approx(optimum, rel=1e-4)
