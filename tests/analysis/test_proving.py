"""The tighter bound, beside known optima and a check of its certificate by other means."""

import itertools
import json
import threading

import numpy as np
import pyproj
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from minimax.methods.bounds import certifier as certify
from minimax.model.units import KM, PLAIN
from minimax.writers.plain_words import what_is_proven

ELL = shapely.box(0, 0, 4, 3) - shapely.box(1.5, 1.2, 5, 5)


@pytest.fixture(autouse=True)
def briefly(monkeypatch):
    monkeypatch.setattr(certify, "ROUNDS", 30)


def proven(region, n=None, **options):
    design = minimax.design(region, n, effort="quick", **options)
    return minimax.prove(design, radius=options.get("radius"))


def heaviest_on_a_plane(proof, allowed):
    """By brute force: every crossing of two circles, and close points of the allowed edge."""
    a, b = (proof.points[x] for x in np.triu_indices(len(proof.points), 1))
    apart = np.linalg.norm(b - a, axis=1, keepdims=True)
    a, b, apart = (x[((apart > 0) & (apart < 2 * proof.radius)).ravel()] for x in (a, b, apart))
    aside = (b - a)[:, ::-1] * [1, -1] * np.sqrt(proof.radius**2 / apart**2 - 0.25)
    centres = np.vstack([(a + b) / 2 + aside, (a + b) / 2 - aside, proof.points])
    edge = shapely.get_coordinates(shapely.segmentize(allowed, proof.radius / 300))
    centres = np.vstack([centres[shapely.intersects_xy(allowed, *centres.T)], edge])
    return max(
        ((cdist(some, proof.points) <= proof.radius * (1 + 1e-12)) @ proof.weights).max()
        for some in np.array_split(centres, 1 + len(centres) // 5000)
    )


@pytest.mark.parametrize(
    ("region", "n", "optimum"),
    [
        ("cube:2", 1, 0.5**0.5),
        ("cube:2", 2, 5**0.5 / 4),
        ("cube:2", 3, 65**0.5 / 16),
        ("cube:2", 4, 2**0.5 / 4),
        ("cube:2", 7, 1 / (1 + 7**0.5)),
        ("ball:2", 2, 1),
        ("ball:2", 3, 3**0.5 / 2),
        ("ball:2", 4, 0.5**0.5),
        ("ball:2", 7, 0.5),
    ],
)
def test_the_bound_is_close_to_a_known_optimum_and_never_above(region, n, optimum):
    # Poor sites, so that their own radius is no cap on the bound.
    sites = np.full((n, 2), 0.1) + 0.01 * np.arange(n)[:, None]
    assert 0.9 * optimum < minimax.prove(minimax.evaluate(region, sites)).lower_bound <= optimum


@pytest.mark.parametrize("ruled", [False, True])
def test_the_certificate_holds_by_brute_force(ruled):
    park, existing = shapely.Point(0.7, 1.0).buffer(0.6), np.array([[3.5, 0.5], [0.2, 3.2]])
    design = proven(ELL, 4, **({"exclude": park, "existing": existing} if ruled else {}))
    proof = design.proof
    assert shapely.distance(ELL, shapely.points(proof.points)).max() < 1e-9
    assert not ruled or cdist(proof.points, existing).min() > proof.radius
    assert heaviest_on_a_plane(proof, ELL - park if ruled else ELL) <= 1 + 1e-9
    assert proof.weights.min() > 0 and proof.weights.sum() > 4 and proof.necessary > 4
    assert 0.93 * design.radius < proof.radius == design.lower_bound <= design.radius


def test_the_certificate_holds_on_the_ellipsoid():
    geod, existing = pyproj.Geod(ellps="WGS84"), np.array([[32.0, 66.0], [-9.0, 33.0]])
    land = shapely.box(-5, 30, 35, 68)
    design = proven(minimax.load_region(land, crs=4326), 4, existing=existing)
    proof, rng = design.proof, np.random.default_rng(0)

    def km(places):
        pairs = np.broadcast_arrays(*places.T[:, :, None], *proof.points.T)
        return geod.inv(*pairs)[2] / 1000

    # The best of many discs, and then ever closer to the best.
    centres = rng.uniform([-5, 30], [35, 68], (800, 2))
    for spread in 0.5, 0.1, 0.01, 0:
        weights = (km(centres) <= proof.radius) @ proof.weights
        best = centres[np.argsort(-weights)[:30]].repeat(10, axis=0)
        centres = np.clip(best + rng.normal(0, spread, best.shape), [-5, 30], [35, 68])
    assert 0.95 < weights.max() <= 1 + 1e-9 and proof.weights.sum() > 4
    assert km(existing).min() > proof.radius > 0.9 * design.radius
    assert shapely.distance(land, shapely.points(proof.points)).max() < 1e-3


def test_a_wide_exclusion_is_proof_by_itself():
    design = proven(shapely.box(0, 0, 10, 10), 14, exclude=shapely.box(2, 2, 8, 8))
    assert 2.9 < design.lower_bound <= 3


@pytest.mark.parametrize("seed", range(3))
def test_among_listed_points_the_bound_is_at_most_the_best_choice(seed):
    points, places = np.random.default_rng(seed).random((2, 14, 2))
    apart = cdist(places, points)
    best = min(apart[list(c)].min(axis=0).max() for c in itertools.combinations(range(14), 3))
    poor = minimax.design("cube:2", 3, cover=points, candidates=places, method="mmc", samples=100)
    assert 0.8 * best < minimax.prove(poor).lower_bound <= best * (1 + 1e-9)


def test_a_target_gets_the_number_that_is_necessary():
    # Four reach 0.3536, and three only 0.5039.
    design = proven("cube:2", radius=0.4)
    assert (len(design.sites), design.proof.necessary) == (4, 4)
    assert heaviest_on_a_plane(design.proof, shapely.box(0, 0, 1, 1)) <= 1 + 1e-9
    assert "at least 4 stations. So this is the fewest" in what_is_proven(design, PLAIN)


def test_stopping_keeps_a_true_bound():
    design, stop = minimax.design("georgia", 5, effort="quick"), threading.Event()
    early = minimax.prove(design, stop=stop, progress=lambda done: done > 0.7 and stop.set())
    assert design.lower_bound < early.lower_bound < design.radius
    assert minimax.prove(design, stop=stop).lower_bound == design.lower_bound
    percent = float(what_is_proven(early, KM).split()[2])
    assert 0 <= percent - 100 * (design.radius / early.lower_bound - 1) < 1


def test_a_plan_keeps_its_proof_and_an_altered_one_claims_no_more(tmp_path):
    design, path = proven("georgia", 3), tmp_path / "plan.json"
    minimax.save(design, path)
    assert minimax.open_plan(path).design.lower_bound == design.lower_bound == design.proof.radius
    content = json.loads(path.read_text())
    content["design"]["proof"] |= {"radius": 1.05 * design.radius, "necessary": 99}
    path.write_text(json.dumps(content))
    assert minimax.open_plan(path).design.lower_bound == design.brief.lower_bound(3)


def test_the_command_and_the_report_say_what_is_proven(cli, tmp_path):
    ran = cli("design", "cube:2", "-n", "3", "--prove", "-o", tmp_path / "a.html")
    assert "% of the best possible" in ran.out
    assert "% of the best possible" in (tmp_path / "a.html").read_text("utf-8")
    found = cli("design", "cube:2", "--radius", "0.6", "--prove", "--json").json
    assert found["proof"]["necessary"] == len(found["sites"]) == 2
    assert "two-dimensional" in cli("design", "cube:3", "-n", "3", "--prove").err
