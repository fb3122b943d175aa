"""The samplers against their known distributions, and the metrics against their formulas."""

import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist, pdist

import minimax


def sample(name):
    return minimax.load_region(name).space.sample(4096, np.random.default_rng(0))


def follows(values, law):
    return stats.kstest(values, law.cdf).statistic < 0.02


@pytest.mark.parametrize("p", [1, 3, 8, 20])
def test_the_samplers_are_uniform(p):
    cube, simplex, ball = (sample(f"{kind}:{p}") for kind in ("cube", "simplex", "ball"))
    assert follows(cube.max(axis=1), stats.beta(p, 1))
    assert all(follows(simplex[:, k], stats.beta(k + 1, p - k)) for k in range(p))
    assert all(follows(gap, stats.beta(1, p)) for gap in np.diff(simplex, prepend=0, append=1).T)
    assert follows(np.linalg.norm(ball, axis=1) ** p, stats.uniform())
    diagonal = ball.sum(axis=1) / np.sqrt(p)
    assert follows(diagonal, stats.beta((p + 1) / 2, (p + 1) / 2, -1, 2))


def test_a_constrained_box_is_sampled_uniformly():
    region = minimax.box({"a": (0, 1), "b": (0, 1), "c": (0, 1)}, lambda x: x["a"] <= x["b"])
    assert follows(region.space.sample(4096)[:, 0], stats.beta(1, 2))
    assert region.area == pytest.approx(0.5, abs=0.01)


def test_projection_on_the_simplex_is_isotonic_regression():
    points = np.random.default_rng(0).normal(0.5, 0.6, (50, 7))
    expected = [isotonic_regression(point).x.clip(0, 1) for point in points]
    np.testing.assert_allclose(
        minimax.load_region("simplex:7").space.project(points), expected, atol=1e-12
    )


def test_climbing_in_the_ball_beats_every_sample():
    rng = np.random.default_rng(0)
    sites, points = rng.uniform(-0.5, 0.5, (12, 3)), rng.normal(size=(200_000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    sampled, design = cdist(points, sites).min(axis=1).max(), minimax.evaluate("ball:3", sites)
    assert not design.exact
    assert sampled <= design.radius <= 1.005 * sampled


def test_the_metrics_match_their_formulas():
    sites = np.random.default_rng(0).random((9, 3))
    found = minimax.metrics(minimax.evaluate("cube:3", sites))
    for k in 1, 2, 3:
        ticks = round(40_000 ** (1 / k))
        closed = np.array(list(itertools.product(np.linspace(0, 1, ticks), repeat=k)))
        middles = (closed * (ticks - 1) + 0.5) / ticks
        seen = [sites[:, axes] for axes in itertools.combinations(range(3), k)]
        soft = max((np.mean(cdist(closed, x) ** (-2.0 * k), 1) ** (-0.5 / k)).max() for x in seen)
        average = max(cdist(middles, x).min(axis=1).mean() for x in seen)
        maximin = min(np.mean(pdist(x) ** (-2.0 * k)) ** (-0.5 / k) for x in seen)
        assert found.minimax[k - 1] == pytest.approx(soft, rel=0.01)
        assert found.average[k - 1] == pytest.approx(average, rel=0.005)
        assert found.maximin[k - 1] == pytest.approx(maximin)
    pairs = itertools.combinations(sites, 2)
    assert found.log_maxpro == pytest.approx(
        np.log(sum(1 / np.prod((a - b) ** 2) for a, b in pairs))
    )
    assert not found.notes


@pytest.mark.parametrize("region", ["ball:2", "ball:3"])
def test_the_average_is_over_the_projection_not_the_space(region):
    centre = np.zeros((1, int(region[-1])))
    assert minimax.metrics(minimax.evaluate(region, centre)).average[0] == pytest.approx(0.5, 0.02)


def test_many_projections_are_sampled_and_that_is_said():
    design = minimax.evaluate("ball:10", np.random.default_rng(0).uniform(-0.2, 0.2, (3, 10)))
    assert "k = 3 to 7" in minimax.metrics(design).notes[0]
