"""The clustering kernels against plain NumPy and SciPy."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

from minimax.kernels.clustering import assign
from minimax.methods.paper.cq_centre import cq_centre
from minimax.spaces.samples import Samples


def stored(samples):
    tiles = samples.tiles
    return np.concatenate(tiles.points.transpose(0, 2, 1))[: tiles.total].astype(float)


def reference_centre(points, q):
    def objective(z):
        return logsumexp(q * np.log(np.linalg.norm(points - z, axis=1) + 1e-300)) / q

    return minimize(objective, points.mean(axis=0), method="BFGS", tol=1e-10).x


@pytest.mark.parametrize(("count", "p", "n"), [(1, 1, 1), (255, 2, 3), (3000, 3, 40), (1025, 8, 9)])
@pytest.mark.parametrize("q", [2, 3.3, 10, 100])
def test_assignment_matches_numpy(count, p, n, q):
    rng = np.random.default_rng(count)
    points, sites = rng.random((count, p)), rng.random((n, p))
    samples = Samples(points, q, 1e-4)
    assert sorted(map(tuple, stored(samples))) == sorted(map(tuple, points.astype(np.float32)))
    labels, squares, h_q, h = assign(samples.tiles, sites, float(q))
    distances = cdist(stored(samples), sites)
    nearest = distances.min(axis=1)
    np.testing.assert_array_equal(labels, distances.argmin(axis=1))
    np.testing.assert_allclose(squares, nearest**2, atol=1e-5)
    assert h == pytest.approx(nearest.max(), rel=1e-5)
    assert h_q == pytest.approx(np.mean(nearest**q) ** (1 / q), rel=1e-5)


@pytest.mark.parametrize("p", [1, 2, 5])
@pytest.mark.parametrize("q", [2, 2.5, 4, 7.3, 10, 100])
def test_centres_match_scipy(p, q):
    rng = np.random.default_rng(p)
    points = rng.random((2000, p)) ** 3 * np.geomspace(1, 0.2, p)
    samples, sites = Samples(points, q, 1e-6), points[:4].copy()
    labels = cdist(points, sites).argmin(axis=1)
    expected = [reference_centre(points[labels == i], q) for i in range(4)]
    np.testing.assert_allclose(samples.cluster(sites)[0], expected, atol=2e-4)


@pytest.mark.parametrize("q", [2, 3, 4, 10])
def test_the_printed_algorithm_finds_the_same_centre(q):
    points = np.random.default_rng(0).random((200, 2)) ** 2
    np.testing.assert_allclose(cq_centre(points, q), reference_centre(points, q), atol=1e-4)


@pytest.mark.parametrize("size", [1e-4, 1e4])
def test_high_powers_neither_overflow_nor_vanish(size):
    points = np.random.default_rng(0).random((500, 2)) ** 2
    moved, score = Samples(points * size, 100, 1e-6 * size).cluster(np.zeros((1, 2)))
    np.testing.assert_allclose(moved[0] / size, reference_centre(points, 100), atol=1e-3)
    assert 0.5 < score / size < 1.5


def test_clustering_never_raises_its_objective():
    rng = np.random.default_rng(1)
    samples, sites, scores = Samples(rng.random((5000, 2)), 10, 1e-5), rng.random((12, 2)), []
    for _ in range(25):
        sites, score = samples.cluster(sites)
        scores.append(score)
    assert np.all(np.diff(scores) <= 1e-7)
    assert scores[-1] < 0.7 * scores[0]


def test_empty_clusters_are_seeded_again_at_different_samples():
    points = np.random.default_rng(2).random((2000, 2))
    moved, _ = Samples(points, 10, 1e-4).cluster(np.full((3, 2), 0.1))
    assert cdist(moved[1:], points).min(axis=1).max() < 1e-6
    assert len(np.unique(moved, axis=0)) == 3
