"""The kernels for people and rules, beside finite differences and plain NumPy."""

import numba
import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from minimax.kernels.demand import TILE, prices, serve, soft_cost
from minimax.kernels.gaps import new_gaps
from minimax.kernels.mesh import mesh_of
from minimax.kernels.penalties import PenaltyTerms, pack, penalty_and_gradient
from minimax.methods.search.constrained.tiles import tile_order, tiled
from minimax.spaces.polygon import Polygon, lift


@numba.njit
def smooth_cost(demand, m, bend, soft, squares, lanes, gradient):
    """Only compiled code can call `soft_cost`."""
    return soft_cost(demand, m, bend, soft, squares, lanes, gradient)


def crowd(rng, bend, within):
    chart = rng.normal(0, 0.25, (300, 2))
    points, weights = lift(chart[tile_order(chart)], bend), rng.exponential(size=300)
    return tiled(points, weights, within or None), points, weights / weights.sum()


def assert_gradient(function, sites, free):
    steps = 1e-7 * np.eye(sites.size)[: 2 * free].reshape(-1, *sites.shape)
    slopes = [(function(sites + step)[0] - function(sites - step)[0]) / 2e-7 for step in steps]
    assert np.abs(slopes).max() > 1e-3
    assert function(sites)[1] == pytest.approx(slopes, abs=1e-5 * np.abs(slopes).max())


@pytest.mark.parametrize("bend", [0.0, 0.8])
@pytest.mark.parametrize("within", [0.0, 0.15])
def test_the_smooth_cost_and_its_gradient(bend, within):
    rng = np.random.default_rng(1)
    demand, points, weights = crowd(rng, bend, within)

    def cost(sites, soft=0.03):
        gradient, room = np.zeros(10), (np.empty(len(sites)), np.zeros((3, TILE)))
        return smooth_cost(demand, lift(sites, bend), bend, soft, *room, gradient), gradient

    sites = rng.normal(0, 0.25, (8, 2))
    assert_gradient(cost, sites, 5)
    distances = cdist(points, lift(sites, bend)).min(axis=1)
    assert cost(sites, 1e-9)[0] == pytest.approx(
        weights @ (distances > within if within else distances)
    )


@pytest.mark.parametrize("within", [0.0, 0.15])
@pytest.mark.parametrize("count", [1, 2, 9])
def test_the_price_of_every_swap(within, count):
    rng = np.random.default_rng(count)
    demand, points, weights = crowd(rng, 0.5, within)
    stations, places = (lift(rng.normal(0, 0.3, (k, 2)), 0.5) for k in (count, 6))

    def cost(network):
        distances = cdist(points, network).min(axis=1)
        return weights @ (distances > within if within else distances)

    now, served = serve(demand, stations)
    gains, changes = prices(demand, served, places)
    assert now == pytest.approx(cost(stations))
    for j, place in enumerate(places):
        assert now - gains[j] == pytest.approx(cost(np.vstack([stations, place])))
        swapped = [cost(np.vstack([np.delete(stations, i, 0), place])) for i in range(count)]
        assert now + changes[j] == pytest.approx(swapped)


@pytest.mark.parametrize("bend", [0.0, 0.8])
@pytest.mark.parametrize("softness", [0.0, 0.2])
def test_the_gradient_of_limits_and_quotas(bend, softness):
    boxes = (-0.6, -0.6, 0.6, 0.6), (0, 0, 0.5, 0.3), (-0.55, 0.4, -0.45, 0.5)
    whole, zone, small = (Polygon(shapely.box(*box), bend).outline for box in boxes)
    limits = np.array([np.inf, 0.3, 0.1, np.inf])
    rules = PenaltyTerms(
        pack([whole, whole, zone, small]),
        limits,
        np.array([[3, 3, 2]]),
        softness > 0,
        softness,
        0.1,
    )

    def penalised(sites):
        gradient, scratch = np.zeros(12), np.empty(len(sites))
        _, level, penalty = penalty_and_gradient(
            rules, mesh_of(sites), new_gaps(8), 0.0, gradient, scratch
        )
        return level + penalty, gradient

    sites = np.random.default_rng(3).uniform(-0.4, 0.4, (8, 2))
    sites[0] = 0.7, 0.1  # Outside the allowed area.
    assert_gradient(penalised, sites, 6)
