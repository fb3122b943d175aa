"""Goals about people, beside closed forms and trying every choice."""

import threading

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.optimize import minimize

import minimax
from minimax import InputError
from minimax.analysis import whatif
from minimax.methods.search.constrained import problem
from minimax.model.note_kinds import DesignNote
from tests.common import geodesic_distances, geodesic_radius, shapely_radius
from tests.solve.planning import ELL, cost, every_network, keeps, residents, scattered

PEOPLE = residents(np.random.default_rng(0))
QUICK = {"population": PEOPLE, "population_column": "people", "effort": "quick"}


def test_one_station_goes_to_the_weighted_median():
    found = minimax.design(ELL, 1, goal="mean", **QUICK)
    best = minimize(lambda xy: cost(PEOPLE, [xy]), [0.5, 0.5], method="Nelder-Mead", tol=1e-10)
    assert cost(PEOPLE, found.sites) == pytest.approx(best.fun, rel=1e-5)
    assert found.goal == "mean" and found.radius == pytest.approx(shapely_radius(ELL, found.sites))


def test_a_limit_holds_one_station_on_a_circle_round_the_far_corner():
    everyone = pd.DataFrame({"x": [0.0], "y": [0.0], "people": [1]})
    found = minimax.design("cube:2", 1, goal="mean", max_radius=1, population=everyone)
    assert found.radius <= 1
    assert found.sites[0] == pytest.approx([1 - 0.5**0.5] * 2, abs=2e-4)


def test_within_takes_in_people_that_no_listed_place_would():
    angles = np.arange(3) * 2 * np.pi / 3
    x, y = 0.3 + 0.0995 * np.array([np.cos(angles), np.sin(angles)])
    people = pd.DataFrame({"x": [*x, 0.8], "y": [*y, 0.8], "people": [10, 10, 10, 25]})
    found = minimax.design("cube:2", 1, goal="within", within=0.1, population=people)
    assert minimax.service(found).share_within == 30 / 55


@pytest.mark.parametrize("seed", range(6))
def test_a_choice_of_candidates_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    people, candidates, existing = residents(rng), scattered(9, rng), scattered(3, rng)
    within, close = (None, 0.45)[seed % 2], seed % 3
    networks = every_network(candidates, 3, existing, close)
    limit = (
        np.quantile([shapely_radius(ELL, x) for x in networks], 0.1) + 1e-9 if seed > 1 else None
    )
    found = minimax.design(
        ELL,
        3,
        goal="within" if within else "mean",
        within=within,
        max_radius=limit,
        close=close,
        candidates=candidates,
        existing=existing,
        **QUICK | {"population": people},
    )
    best = min(cost(people, x, within) for x in networks if keeps(x, limit or np.inf))
    assert found.optimal and cost(people, found.network, within) == pytest.approx(best)
    assert keeps(found.network, limit or np.inf) and len(found.closed) == close
    assert found.lower_bound <= min(shapely_radius(ELL, x) for x in networks) + 1e-9


def test_many_candidates_come_near_free_sites_within_the_limit():
    options = {"goal": "mean", "max_radius": 0.9, **QUICK}
    free = minimax.design(ELL, 5, **options)
    chosen = minimax.design(ELL, 5, candidates=scattered(1500, np.random.default_rng(1)), **options)
    assert keeps(chosen.sites, 0.9)
    assert 0.999 < cost(PEOPLE, chosen.sites) / cost(PEOPLE, free.sites) < 1.06


def test_on_earth_with_existing_stations_and_an_exclusion():
    rng, shape = np.random.default_rng(2), shapely.box(10, 55, 16, 60)
    lonlat, barred = rng.normal([12, 57], 0.4, (400, 2)), shapely.box(11.5, 56.7, 12.5, 57.3)
    people = pd.DataFrame({"lon": lonlat[:, 0], "lat": lonlat[:, 1], "people": 1})
    options = {"crs": 4326, "existing": [[15, 59]], "exclude": barred, "population": people}
    plain = minimax.design(shape, 6, effort="quick", **options)
    limit = 1.15 * plain.radius
    found = minimax.design(shape, 6, goal="mean", max_radius=limit, effort="quick", **options)
    assert 0.99 * limit < geodesic_radius(shape, found.network) <= limit
    assert not shapely.contains_xy(barred, *found.sites.T).any()
    mean = geodesic_distances(lonlat, found.network).min(axis=1).mean()
    assert minimax.service(found).mean_distance == pytest.approx(mean)
    assert mean < 0.8 * minimax.service(plain).mean_distance


def test_merged_people_are_measured_in_full(monkeypatch):
    people = residents(np.random.default_rng(3), 3000)
    options = {"goal": "mean", **QUICK, "population": people}
    whole = minimax.design(ELL, 4, **options)
    monkeypatch.setattr(problem, "MOST_CELLS", 200)
    monkeypatch.setattr("minimax.model.region.CHUNK", 700)
    found = minimax.design(ELL, 4, **options)
    assert minimax.service(found).mean_distance == pytest.approx(cost(people, found.sites))
    assert cost(people, found.sites) < 1.01 * cost(people, whole.sites)


@pytest.mark.parametrize("options", [{"goal": "mean"}, {"goal": "within", "within": 0.3}])
def test_a_seed_gives_one_design_on_any_number_of_threads(options):
    options = options | QUICK | {"max_radius": 1.0, "existing": [[0.2, 2.5], [2, 0.5]], "close": 1}
    one, three = (minimax.design(ELL, 4, threads=k, **options) for k in (1, 3))
    assert np.array_equal(one.network, three.network)


def test_progress_and_stop_keep_the_limit():
    stop, seen = threading.Event(), []

    def watch(snapshot):
        seen.append(snapshot)
        if snapshot.stage == "people" and snapshot.step > 2:
            stop.set()

    options = QUICK | {"effort": "thorough", "progress": watch, "stop": stop}
    found = minimax.design(ELL, 6, goal="mean", max_radius=0.8, **options)
    assert found.stopped and keeps(found.sites, 0.8) and not found.breaches
    assert seen[-1].for_people == pytest.approx(cost(PEOPLE, found.sites), rel=1e-6)
    fractions = [snapshot.fraction for snapshot in seen]
    assert fractions == sorted(fractions)


def test_a_design_that_was_stopped_too_soon_says_that_it_breaks_the_limit():
    (stop := threading.Event()).set()
    found = minimax.design(ELL, 6, goal="mean", max_radius=0.62, stop=stop, **QUICK)
    assert found.stopped and found.radius > 0.62 and found.notes[0].kind is DesignNote.LIMIT_BROKEN


def test_a_limit_that_cannot_be_met_names_one_that_can():
    with pytest.raises(InputError, match=r"limit of 0\.5\. Set max_radius to") as caught:
        minimax.design(ELL, 4, goal="mean", max_radius=0.5, **QUICK)
    works = float(str(caught.value).split()[-3])
    assert minimax.design(ELL, 4, goal="mean", max_radius=works, **QUICK).radius <= works


def test_the_minimax_radius_itself_is_a_limit_that_is_kept():
    plain = minimax.design("georgia", 4, effort="quick")
    people = minimax.example().population
    options = {"goal": "mean", "max_radius": plain.radius, "population": people, "effort": "quick"}
    assert minimax.design("georgia", 4, **options).radius <= plain.radius


def test_the_fewest_stations_then_serve_people():
    plain = minimax.design(ELL, radius=0.8, **QUICK)
    found = minimax.design(ELL, radius=0.8, goal="mean", **QUICK)
    assert len(found.sites) == len(plain.sites) and keeps(found.sites, 0.8)
    assert cost(PEOPLE, found.sites) < cost(PEOPLE, plain.sites)


def test_pins_stay_while_the_rest_go_on_serving_people():
    found = minimax.design(ELL, 5, goal="mean", max_radius=1.0, **QUICK)
    again = whatif.reoptimise(whatif.pin(found, 2), effort="quick")
    assert again.goal == "mean" and np.array_equal(again.sites[2], found.sites[2])
    assert keeps(again.sites, 1.0)
    assert cost(PEOPLE, again.sites) <= cost(PEOPLE, found.sites) + 1e-12


def test_each_group_has_its_figures_and_the_first_is_the_goal():
    options = QUICK | {"goal": "mean", "within": 0.5, "existing": [[0.5, 2.5]]}
    found = minimax.design(ELL, 1, **options | {"population_column": ["children", "people"]})
    other = minimax.design(ELL, 1, **options | {"population_column": "people,children"})
    assert found.sites[0, 0] > 1.5 > other.sites[0, 0]
    groups = minimax.service(found).groups
    assert [group.name for group in groups] == ["children", "people"]
    for group in groups:
        assert group.mean_distance == pytest.approx(cost(PEOPLE, found.network, None, group.name))
        before = 1 - cost(PEOPLE, found.existing, 0.5, group.name)
        assert group.share_within_before == pytest.approx(before)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"goal": "median"}, "worst-case, mean, within"),
        ({"goal": "within"}, "needs within"),
        ({"max_radius": 2}, "goal about people"),
        ({"goal": "mean", "max_radius": -1}, "max_radius is -1"),
        ({"goal": "mean", "method": "fff"}, "need mmc-pso"),
        ({"goal": "mean", "max_radius": 1, "candidates": [[0, 0], [0.5, 0.5]]}, "too far from"),
    ],
)
def test_mistakes_name_their_remedy(options, cause):
    with pytest.raises(InputError, match=cause):
        minimax.design(ELL, 2, **QUICK | options)
