"""The polish: its gradients, its guarantees, and optima that are known in closed form."""

import threading

import numba
import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from minimax.kernels.gaps import collect, new_gaps
from minimax.kernels.mesh import new_mesh
from minimax.kernels.soft_radius import soften, water_level
from minimax.methods.search.radius.cover_starts import CoverStarts, is_archipelago
from minimax.methods.search.radius.descent import RadiusDescent
from minimax.methods.workers import Workers
from tests.common import SHAPES, shapely_radius
from tests.model.test_exact import AWKWARD

QUICK = {"effort": "quick"}


@numba.njit
def softened(outline, sites, mu):
    mesh, gradient = new_mesh(len(sites)), np.empty(sites.size)
    for k in range(sites.size):
        mesh.chart[k // 2, k % 2] = sites[k // 2, k % 2]
    gaps, count = collect(outline, mesh, 0.0, new_gaps(8))
    level = water_level(gaps.distance[:count], mu)
    return level + soften(outline, mesh, gaps, count, level, mu, gradient), gradient


@pytest.mark.parametrize("region", [SHAPES["frame"], SHAPES["ell"], "ball:2", "georgia", "alaska"])
@pytest.mark.parametrize("n", [1, 2, 12])
def test_the_gradient_matches_finite_differences(region, n):
    space, rng = minimax.load_region(region).space, np.random.default_rng(n)
    sites = space.to_chart(space.sample(n, rng)) + rng.normal(0, 0.1, (n, 2))
    steps = 1e-7 * np.eye(2 * n).reshape(-1, n, 2)
    for mu in 0.01, 3.0:
        slopes = [
            softened(space.outline, sites + step, mu)[0]
            - softened(space.outline, sites - step, mu)[0]
            for step in steps
        ]
        gradient = softened(space.outline, sites, mu)[1]
        np.testing.assert_allclose(gradient, np.array(slopes) / 2e-7, atol=2e-6, rtol=1e-5)


@pytest.mark.parametrize(
    ("region", "n", "optimum"),
    [
        ("cube:2", 1, np.sqrt(0.5)),
        ("cube:2", 2, np.sqrt(5) / 4),
        ("cube:2", 3, np.sqrt(65) / 16),
        ("cube:2", 7, 1 / (1 + np.sqrt(7))),
        ("ball:2", 1, 1),
        ("ball:2", 2, 1),
        ("ball:2", 3, np.sqrt(3) / 2),
        ("ball:2", 7, 0.5),
        ("simplex:2", 1, np.sqrt(0.5)),
        ("simplex:2", 2, 0.5),
        (shapely.box(0, 0, 100, 0.1), 10, np.hypot(5, 0.05)),
    ],
)
def test_known_optima(region, n, optimum):
    design = minimax.design(region, n, **QUICK)
    assert design.radius == pytest.approx(optimum, rel=1e-4)
    assert 0.4 * optimum < design.region.lower_bound(n) <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("n", [2, 11])
def test_the_polish_is_legal_exact_and_no_worse(name, n):
    design = minimax.design(SHAPES[name], n, **QUICK)
    assert list(design.stages) == ["clustering", "post-processing", "polish"]
    assert design.lower_bound <= design.radius <= design.stages["post-processing"] * (1 + 1e-9)
    assert shapely.intersects_xy(SHAPES[name], *design.sites.T).all()
    assert design.radius == pytest.approx(shapely_radius(SHAPES[name], design.sites), rel=1e-9)


@pytest.mark.parametrize("name", AWKWARD)
def test_degenerate_starts(name):
    start = np.clip(AWKWARD[name], 0, 1)
    design = minimax.design("cube:2", len(start), start=start, **QUICK)
    assert design.radius <= minimax.evaluate("cube:2", start).radius
    assert design.radius <= 1.03 * minimax.design("cube:2", len(start), **QUICK).radius


@pytest.mark.parametrize("seed", range(20))
def test_the_disc_has_its_true_arc(seed):
    rng = np.random.default_rng(seed)
    sites = rng.uniform(-0.9, 0.9, (rng.integers(1, 15), 2))
    inscribed = shapely_radius(shapely.Point(0, 0).buffer(1, quad_segs=2000), sites)
    design = minimax.evaluate("ball:2", sites)
    assert inscribed - 1e-12 <= design.radius <= inscribed + 1e-5
    assert np.linalg.norm(design.farthest_point) <= 1 + 1e-12
    assert cdist([design.farthest_point], sites).min() == pytest.approx(design.radius)


def test_going_on_from_a_design_keeps_its_past_and_is_never_worse():
    paper = minimax.design("georgia", 8, polish=False, **QUICK)
    better = minimax.design("georgia", 8, start=paper, **QUICK)
    again = minimax.design("georgia", 8, start=better, seed=1, **QUICK)
    assert again.radius <= better.radius < paper.radius
    assert again.stages == paper.stages | {"polish": again.radius}
    assert np.all(np.diff([record.seconds for record in again.history]) >= 0)


def test_threads_do_not_change_a_polished_design():
    one, three = (minimax.design("florida", 9, threads=k, **QUICK).sites for k in (1, 3))
    np.testing.assert_array_equal(one, three)


@pytest.mark.parametrize("polish", [True, False])
@pytest.mark.parametrize("seconds", [0.01, 0.4])
def test_a_time_limit_ends_the_search_with_a_whole_design(polish, seconds):
    design = minimax.design("georgia", 30, time_limit=seconds, polish=polish)
    assert not design.stopped
    assert design.radius == minimax.evaluate("georgia", design.sites).radius


def test_the_polish_can_be_stopped():
    stop = threading.Event()

    def watch(snapshot):
        if snapshot.stage == "polish" and snapshot.step > 2:
            stop.set()

    design = minimax.design("georgia", 20, time_limit=3600, progress=watch, stop=stop)
    assert design.stopped
    assert design.radius < design.stages["post-processing"]


def test_set_covering_shares_the_sites_out_among_islands():
    """Each cluster of five islets needs one site, on its middle islet, and has no use for two."""
    rng = np.random.default_rng(0)
    middles = np.array([(6.0 * k, 5.0 * (k % 3)) for k in range(9)]) + rng.random((9, 2))
    islets = (middles[:, None] + [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)]).reshape(-1, 2)
    space = minimax.load_region(
        shapely.union_all(shapely.buffer(shapely.points(islets), 0.02, quad_segs=2))
    )
    with Workers() as workers:
        descent = RadiusDescent(space.space, 9, workers)
        poor = descent.measure(space.to_space(islets[:9]))
        *_, found = CoverStarts(descent, 0.15, rng)(poor._replace(score=6 / space.scale), 0)
    assert is_archipelago(space.space, 9) and not is_archipelago(space.space, 50)
    assert min(layout.score for layout in found) * space.scale == pytest.approx(1.02, rel=1e-3)
