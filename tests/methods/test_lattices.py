"""Grids and interleaved lattices, as starts and as a rival."""

import itertools
import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import minimax
from minimax.methods.search.lattices import Lattice, best_levels


def best_grid_radius(p, n):
    """By trying every grid."""
    grids = itertools.combinations_with_replacement(range(1, n + 1), p) if p < 4 else _grids(p, n)
    return min(math.hypot(*(0.5 / m for m in grid)) for grid in grids if math.prod(grid) <= n)


def _grids(p, n):
    return [()] if not p else [(m, *x) for m in range(1, n + 1) for x in _grids(p - 1, n // m)]


@pytest.mark.parametrize("seed", range(8))
def test_no_design_is_worse_than_the_best_grid(seed):
    rng = np.random.default_rng(seed)
    p, n = [1, 2, 3, 4, 6, 8, 11, 14][seed], int(rng.integers(1, 20))
    region = (
        minimax.box({f"x{axis}": (-axis, 2.0) for axis in range(p)}) if seed % 2 else f"cube:{p}"
    )
    design, grid = minimax.design(region, n, effort="quick", seed=seed), best_grid_radius(p, n)
    assert math.hypot(*(0.5 / m for m in best_levels(p, n))) == pytest.approx(grid)
    assert design.radius <= grid * (1 + 1e-6)
    corners = np.array(list(itertools.product([0, 1], repeat=p)))
    unit = design.region.to_map(design.sites)
    assert cdist(corners, unit).min(axis=1).max() <= grid * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_a_lattice_is_the_grid_thinned_by_its_code(seed):
    rng = np.random.default_rng(seed)
    levels, words = rng.integers(1, 5, 4).tolist(), rng.integers(0, 8, 4).tolist()
    grid = np.array(list(itertools.product(*map(range, levels))))
    sums = np.bitwise_xor.reduce(grid % 2 * words, axis=1)
    sites = Lattice(tuple(levels), tuple(words), (0.5,) * 4).sites(len(grid))
    assert sites == pytest.approx((grid[sums == np.bincount(sums).argmax()] + 0.5) / levels)


def test_the_rival_is_as_good_as_a_published_lattice_and_the_polish_beats_it():
    rival = minimax.design("cube:3", 31, method="lattice")
    assert minimax.design("cube:3", 31, effort="quick").radius < rival.radius < 1.01 * 0.2741


def test_on_a_plane_the_rival_is_a_honeycomb():
    sites = minimax.design("ball:2", 60, method="lattice", effort="quick").sites
    inner = sites[np.linalg.norm(sites, axis=1) < 0.7]
    nearest = np.sort(cdist(inner, sites))[:, 1:7]
    assert np.median(nearest[:, 5]) == pytest.approx(np.median(nearest[:, 0]), rel=1e-6)


def test_minimaxpro_spreads_a_lattice_whose_coordinates_tie():
    grid = minimax.design("cube:4", 16, method="lattice")
    spread = minimax.design("cube:4", 16, method="minimaxpro", start=grid, effort="quick")
    assert min(pdist(grid.sites[:, [axis]]).min() for axis in range(4)) == 0
    assert min(pdist(spread.sites[:, [axis]]).min() for axis in range(4)) > 1e-4
    assert spread.radius <= 1.05 * grid.radius


@pytest.mark.parametrize("seed", range(2))
def test_minimaxpro_leaves_the_bands_of_a_lattice(seed):
    grid = minimax.design("cube:4", 32, method="lattice")
    spread = minimax.design(
        "cube:4", 32, method="minimaxpro", start=grid, effort="quick", seed=seed
    )
    axis, evenly_spaced = np.linspace(0, 1, 2001)[:, None], 1 / (4 * 32)

    def mean_gap(sites):
        return max(cdist(axis, values[:, None]).min(axis=1).mean() for values in sites.T)

    assert mean_gap(spread.sites) < 3 * evenly_spaced < 0.25 * mean_gap(grid.sites)
    assert spread.radius <= 1.05 * grid.radius
