"""One contract for every method on every kind of space, and what each method is for."""

import itertools
import threading

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist
from sklearn.cluster import AgglomerativeClustering

import minimax
from minimax.analysis.metrics import log_maxpro
from minimax.methods.registry import CONSTRAINED_SEARCH, METHODS
from minimax.methods.rivals import bip
from tests.common import SHAPES

ANY_SPACE = [name for name in METHODS if name != CONSTRAINED_SEARCH]
SMALL = {"effort": "quick", "samples": 1000, "particles": 2, "iterations": 6, "post_iterations": 4}
CLOUD = np.random.default_rng(0).normal(size=(60, 4))
FACTORS = {"heat": (150, 250), "minutes": (10, 40), "salt": (0, 0.01)}
LOW, HIGH = np.array(list(FACTORS.values())).T


def in_box(x):
    return np.all((x >= LOW) & (x <= HIGH), axis=1)


#: How to make each region, and an independent test of being in it.
REGIONS = {
    "cube:1": (lambda: "cube:1", lambda x: np.abs(x[:, 0] - 0.5) <= 0.5),
    "cube:2": (lambda: "cube:2", lambda x: np.abs(x - 0.5).max(axis=1) <= 0.5),
    "cube:4": (lambda: "cube:4", lambda x: np.abs(x - 0.5).max(axis=1) <= 0.5),
    "simplex:3": (lambda: "simplex:3", lambda x: np.diff(x, prepend=0, append=1).min(axis=1) >= 0),
    "ball:2": (lambda: "ball:2", lambda x: np.linalg.norm(x, axis=1) <= 1),
    "ball:3": (lambda: "ball:3", lambda x: np.linalg.norm(x, axis=1) <= 1),
    "frame": (lambda: SHAPES["frame"], lambda x: shapely.intersects_xy(SHAPES["frame"], *x.T)),
    "earth": (
        lambda: minimax.load_region(shapely.box(-109, 37, -102, 41), crs=4326),
        lambda x: shapely.intersects_xy(shapely.box(-109, 37, -102, 41), *x.T),
    ),
    "points": (lambda: minimax.point_set(CLOUD), lambda x: cdist(x, CLOUD).min(axis=1) == 0),
    "box": (lambda: minimax.box(FACTORS), in_box),
    "constrained": (
        lambda: minimax.box(FACTORS, lambda x: x["heat"] * x["minutes"] <= 6000),
        lambda x: in_box(x) & (x[:, 0] * x[:, 1] <= 6000),
    ),
}


@pytest.mark.parametrize("name", REGIONS)
@pytest.mark.parametrize("method", ANY_SPACE)
def test_the_contract(method, name, monkeypatch):
    monkeypatch.setattr(bip, "CANDIDATES", 60)
    make, contains = REGIONS[name]
    region, seen = minimax.load_region(make()), []
    design = minimax.design(region, 5, method=method, progress=seen.append, threads=2, **SMALL)
    assert design.sites.shape == (5, region.dimension)
    assert contains(design.sites).all()
    assert design.lower_bound <= design.radius
    assert region.nearest(design.farthest_point, design.sites)[0] == pytest.approx(design.radius)
    points = region.from_space(region.space.sample(2000, np.random.default_rng(1)))
    assert region.nearest(points, design.sites)[0].max() <= design.radius * (1 + 1e-9)
    assert np.all(np.diff([0, *(snapshot.fraction for snapshot in seen), 1]) >= 0)

    again = minimax.design(region, 5, method=method, threads=1, **SMALL)
    np.testing.assert_array_equal(again.sites, design.sites)

    stop = threading.Event()
    stop.set()
    stopped = minimax.design(region, 1, method=method, stop=stop, **SMALL)
    assert stopped.stopped
    assert contains(stopped.sites).all()


@pytest.mark.parametrize("method", ANY_SPACE)
@pytest.mark.parametrize("region", ["cube:2", "simplex:20"])
def test_one_site(method, region, monkeypatch):
    monkeypatch.setattr(bip, "CANDIDATES", 60)
    assert len(minimax.design(region, 1, method=method, **SMALL).sites) == 1


def test_principal_points_quarter_a_strip():
    design = minimax.design(shapely.box(0, 0, 8, 0.1), 4, method="principal-points", effort="quick")
    np.testing.assert_allclose(np.sort(design.sites[:, 0]), [1, 3, 5, 7], atol=0.02)


def test_fff_is_the_centroids_of_wards_clusters():
    region = minimax.load_region("cube:3")
    points = region.space.sample(500, np.random.default_rng(0))
    labels = AgglomerativeClustering(7).fit_predict(points)
    expected = [points[labels == label].mean(axis=0) for label in range(7)]
    sites = minimax.design(region, 7, method="fff", samples=500).sites
    assert cdist(expected, sites).min(axis=1).max() < 1e-12


@pytest.mark.parametrize("seed", range(8))
def test_a_point_set_gets_its_proven_optimum(seed):
    points = np.random.default_rng(seed).random((18, 1 + seed % 3))
    apart, n = cdist(points, points), 2 + seed % 3
    best = min(apart[list(c)].min(axis=0).max() for c in itertools.combinations(range(18), n))
    design = minimax.design(minimax.point_set(points), n, **SMALL)
    assert design.optimal
    assert design.radius == pytest.approx(best)


def test_bip_says_whether_it_proved_its_choice():
    assert "BIP proved" in minimax.design("cube:2", 2, method="bip").notes[0]
    assert "ran out of time" in minimax.design("cube:2", 40, method="bip", time_limit=0.01).notes[0]


def test_maxpro_beats_many_latin_hypercubes():
    rng = np.random.default_rng(0)
    latin = [(np.argsort(rng.random((20, 4)), axis=0) + 0.5) / 20 for _ in range(2000)]
    design = minimax.design("cube:4", 20, method="maxpro")
    assert log_maxpro(design.sites) < min(map(log_maxpro, latin)) - 1


@pytest.mark.parametrize(
    ("region", "n", "optimum"),
    [
        ("cube:3", 8, 3**0.5 / 4),
        ("ball:3", 4, 8**0.5 / 3),
        # With no more sites than dimensions, none does better than the centre.
        ("ball:1", 1, 1),
        ("ball:3", 2, 1),
        ("ball:4", 4, 1),
    ],
)
def test_the_polish_above_two_dimensions(region, n, optimum):
    design = minimax.design(region, n)
    assert optimum * (1 - 1e-9) <= design.radius <= 1.005 * optimum


@pytest.mark.parametrize("region", ["georgia", "cube:4"])
@pytest.mark.parametrize("polish", [True, False])
def test_minimaxpro_keeps_within_its_allowance(region, polish):
    design = minimax.design(region, 14, method="minimaxpro", allowance=0, polish=polish, **SMALL)
    plain = minimax.design(region, 14, polish=polish, **SMALL)
    np.testing.assert_array_equal(design.before.sites, plain.sites)
    assert design.radius <= plain.radius * (1 + 1e-12)

    freer = minimax.design(region, 14, method="minimaxpro", start=plain, effort="quick")
    assert freer.exact
    assert freer.radius <= 1.05 * plain.radius
    assert minimax.metrics(freer).log_maxpro < minimax.metrics(plain).log_maxpro - 0.5


def test_a_box_exports_ready_to_run(tmp_path):
    region = minimax.box(FACTORS)
    design = minimax.design(region, 1)
    np.testing.assert_allclose(design.sites[0], (LOW + HIGH) / 2, rtol=0.01)
    minimax.save(design, tmp_path / "runs.csv")
    assert "heat,minutes,salt" in (tmp_path / "runs.csv").read_text()
    assert minimax.evaluate(region, tmp_path / "runs.csv").radius == pytest.approx(design.radius)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: minimax.box({"a": (2, 1)}), "lower end first"),
        (lambda: minimax.box({"a": 3}), "a range for each"),
        (lambda: minimax.box(FACTORS, lambda x: x["heat"] > 300), "too little"),
        (lambda: minimax.box(FACTORS, lambda x: x["heat"]), "True or False"),
        (lambda: minimax.point_set([[1, np.nan]]), "finite numbers"),
        (lambda: minimax.design(minimax.point_set(CLOUD), 61), "only 60 points"),
        (lambda: minimax.compare("cube:2", 3, methods=["magic"]), "mmc-pso-paper"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(minimax.InputError, match=message):
        make()


def test_a_comparison_has_a_row_for_each_size_and_method():
    found = minimax.compare("cube:2", [1, 4], methods=["mmc-pso-paper", "mmc-pso"], **SMALL)
    table = found.table()
    assert list(table["method"]) == ["mMc-PSO", "mMc-PSO + polish"] * 2
    assert list(table["n"]) == [1, 1, 4, 4]
    from_centre = (np.sqrt(2) + np.arcsinh(1)) / 6
    np.testing.assert_allclose(table["mean_distance"][1::2], [from_centre, from_centre / 2], 1e-3)
