"""Existing stations, excluded areas, candidates, points to cover, and who is served."""

import itertools

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from minimax import InputError
from minimax.analysis import whatif
from tests.common import SHAPES, geodesic_distances, random_polygon, shapely_radius

QUICK = {"effort": "quick"}
STATIONS = """Name,Longitude,Latitude,Pollutant,Status
Atlanta,-84.39,33.75,PM,Active
Atlanta,-84.39,33.75,O3,Active
Savannah,-81.1,32.08,PM,Active
Albany,-84.16,31.58,PM,Inactive
Tallahassee,-84.28,30.44,PM,Active
Seattle,-122.33,47.6,PM,Active
Rome,-85.16,34.26,O3,Active
"""


@pytest.fixture
def stations(tmp_path):
    (tmp_path / "stations.csv").write_text(STATIONS)
    return tmp_path / "stations.csv"


def test_existing_stations_stay_with_their_names(cli, stations):
    flags = (
        "--existing",
        stations,
        "--existing-where",
        "Pollutant=PM",
        "--effort",
        "quick",
        "--json",
    )
    made = cli("design", "georgia", "-n", 2, *flags).json
    assert made["existing"] == [[-84.39, 33.75], [-81.1, 32.08], [-84.28, 30.44]]
    assert made["names"] == ["Station 1", "Station 2", "Atlanta", "Savannah", "Tallahassee"]
    assert "1 marked as closed in the column 'Status'; 1 too far away" in made["notes"][0]
    assert made["radius"] == minimax.evaluate("georgia", made["sites"] + made["existing"]).radius

    other = cli("design", "georgia", "-n", 1, *flags, "--include-closed", "--no-across-border").json
    assert other["names"][1:] == ["Atlanta", "Savannah", "Albany"]


def test_new_sites_complete_a_known_optimum():
    design = minimax.design("cube:2", 2, existing=[[0.25, 0.25], [0.75, 0.75]], **QUICK)
    assert design.radius == pytest.approx(np.sqrt(2) / 4, rel=1e-4)
    assert design.lower_bound <= design.radius


@pytest.mark.parametrize("seed", range(16))
def test_every_mix_of_rules_is_obeyed(seed):
    rng = np.random.default_rng(seed)
    shape = random_polygon(rng) | shapely.box(-0.5, -0.5, 0.5, 0.5)
    points = rng.uniform(-1, 1, (400, 2))
    points = points[shapely.contains_xy(shape, *points.T)]
    barred = shapely.Point(rng.uniform(-0.3, 0.3, 2)).buffer(0.4)
    offered = {
        "existing": points[:2],
        "exclude": barred,
        "candidates": points[2:50],
        "cover": points[50:90],
    }
    rules = {key: value for bit, (key, value) in enumerate(offered.items()) if seed >> bit & 1}
    for extra in {}, {"polish": False, "samples": 1000, "iterations": 3, "post_iterations": 3}:
        design = minimax.design(shape, 4, **rules, **QUICK, **extra)
        assert shapely.intersects_xy(shape, *design.sites.T).all()
        if "exclude" in rules:
            assert not shapely.intersects_xy(barred, *design.sites.T).any()
        if "candidates" in rules:
            assert not cdist(design.sites, rules["candidates"]).min(axis=1).any()
            assert len(np.unique(design.sites, axis=0)) == 4
        np.testing.assert_array_equal(design.existing, rules.get("existing", np.empty((0, 2))))
        if "cover" in rules:
            expected = cdist(rules["cover"], design.network).min(axis=1).max()
        else:
            expected = shapely_radius(shape, design.network)
        assert design.lower_bound <= design.radius == pytest.approx(expected)


def test_no_site_is_in_an_excluded_area_on_earth():
    barred = shapely.box(-95, 31.5, -82, 34) | shapely.Point(-81.8, 31).buffer(0.4)
    design = minimax.design("georgia", 12, exclude=barred, **QUICK)
    assert not shapely.intersects_xy(barred, *design.sites.T).any()
    assert design.radius > 130


@pytest.mark.parametrize("cover", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_proven_choice_is_the_best_of_all(seed, cover):
    points = np.random.default_rng(seed).random((40, 2))
    fixed, listed, towns = points[:1], points[1:11], points[11:] if cover else None
    design = minimax.design("cube:2", 3, existing=fixed, candidates=listed, cover=towns, **QUICK)
    networks = [np.vstack([fixed, *chosen]) for chosen in itertools.combinations(listed, 3)]
    radii = [
        cdist(towns, x).min(axis=1).max() if cover else shapely_radius(SHAPES["square"], x)
        for x in networks
    ]
    assert design.optimal
    assert design.radius == pytest.approx(min(radii))


@pytest.mark.parametrize("n", [1, 2, 5])
def test_few_points_to_cover(n):
    design = minimax.design("cube:2", n, cover=[[0.1, 0.5], [0.9, 0.5]], **QUICK)
    assert design.radius == pytest.approx(0.4 if n == 1 else 0, abs=1e-5)


@pytest.mark.parametrize(("radius", "n"), [(1, 1), (0.51, 3), (0.36, 4), (0.275, 7)])
def test_the_fewest_sites_for_a_distance(radius, n):
    design = minimax.design("cube:2", radius=radius, **QUICK)
    assert len(design.sites) == n
    assert design.radius <= radius


def test_existing_stations_may_be_enough():
    assert len(minimax.design("cube:2", radius=0.8, existing=[[0.5, 0.5]]).sites) == 0


@pytest.mark.parametrize(
    ("rules", "works"),
    [
        ({"exclude": shapely.box(0.2, 0.2, 0.8, 0.8)}, 0.3003),
        ({"candidates": [[0.5, 0.5]]}, 0.7072),
    ],
)
def test_a_target_out_of_reach_names_one_that_works(rules, works):
    with pytest.raises(InputError, match=f"the point at x1 .*A distance of {works} would work"):
        minimax.design("cube:2", radius=0.1, **rules)
    assert minimax.design("cube:2", radius=works, **rules, **QUICK).radius <= works


def test_who_is_served(stations):
    rng = np.random.default_rng(0)
    places = np.repeat(rng.uniform([-84.5, 31.2], [-82.5, 33.5], (30, 2)), 2, axis=0)
    people = rng.integers(1, 9000, 60)
    towns = pd.DataFrame({"lon": places[:, 0], "lat": places[:, 1], "POP20": people})
    design = minimax.evaluate("georgia", [[-83, 32]], existing=stations)
    served, apart = (
        minimax.service(design, towns, within=90),
        geodesic_distances(places, design.network),
    )
    assert served.mean_distance == pytest.approx(np.average(apart.min(axis=1), weights=people))
    assert served.share_within == pytest.approx(
        people[apart.min(axis=1) <= 90].sum() / people.sum()
    )
    assert list(served.table["people"]) == list(np.bincount(apart.argmin(axis=1), people, 5))
    closed = [minimax.evaluate("georgia", np.delete(design.network, k, 0)).radius for k in range(5)]
    assert list(served.table["radius_if_closed"]) == pytest.approx(closed, rel=1e-9)


@pytest.mark.parametrize(
    ("cell", "count"), [("1,234", 1234), ("1.234", 1234), ("12,5", 12.5), ("1 234", 1234)]
)
def test_people_are_counted_as_they_are_written(cell, count):
    towns = {"x": ["0.5"], "y": ["0.5"], "Population": [cell]}
    assert minimax.service(minimax.evaluate("cube:2", [[0, 0]]), towns).people == count


def test_what_if():
    start = minimax.design(
        "cube:2", 3, existing=[[0.9, 0.9]], exclude=shapely.box(0, 0.4, 0.2, 0.6), **QUICK
    )
    moved = whatif.pin(whatif.move(start, 1, [0.19, 0.5]), 1)
    np.testing.assert_allclose(moved.sites[1], [0.2, 0.5], atol=1e-8)
    added = whatif.add(whatif.delete(moved, 0), [0.5, 0.5])
    assert added.names == ["Station 2", "Station 3", "Station 4", "Existing 1"]
    assert added.pinned == (0,)
    again = whatif.reoptimise(added, **QUICK)
    np.testing.assert_array_equal(again.network[[0, 3]], added.network[[0, 3]])
    assert again.radius < added.radius
    closed = whatif.delete(again, 3)
    assert not len(closed.existing)
    for design in moved, added, again, closed, whatif.move(again, 3, [0.7, 0.7]):
        assert design.radius == pytest.approx(shapely_radius(SHAPES["square"], design.network))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"exclude": shapely.box(-1, -1, 2, 2)}, "no room"),
        ({"candidates": [[0.5, 0.5]]}, "only 1 points"),
        ({"candidates": [[5, 5]]}, "No candidate is in"),
        ({"cover": [[5, 5]]}, "Nothing to cover"),
        ({"existing": [[0, 0]], "method": "fff"}, "Use mmc-pso"),
        ({"region": "cube:3", "candidates": [[0, 0, 0]]}, "two-dimensional"),
        ({"radius": 1}, "either n"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(InputError, match=message):
        minimax.design(**{"region": "cube:2", "n": 2} | arguments)


@pytest.mark.parametrize("seed", range(6))
def test_the_radius_without_each_station_is_that_of_the_rest(seed):
    rng = np.random.default_rng(seed)
    shape, sites = random_polygon(rng), rng.uniform(-1.2, 1.2, (rng.integers(2, 40), 2))
    towns = shapely.get_coordinates(shape)[::3] if seed % 3 == 0 else None
    served = minimax.service(minimax.evaluate(shape, sites, cover=towns))
    rests = [np.delete(sites, k, axis=0) for k in range(len(sites))]
    truth = [
        shapely_radius(shape, x) if towns is None else cdist(towns, x).min(axis=1).max()
        for x in rests
    ]
    assert list(served.table["radius_if_closed"]) == pytest.approx(truth)
