"""Spacing, phases and keeping open, beside trying every choice; and the advice when they fail."""

from itertools import combinations

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import minimax
from minimax import InputError
from minimax.analysis import whatif
from minimax.solve import advice
from tests.common import geodesic_distances, shapely_radius
from tests.solve.planning import ELL, cost, every_network, residents, scattered

GOALS = [{"goal": "worst-case"}, {"goal": "mean"}, {"goal": "within", "within": 0.45}]


def value(network, people, goal):
    if goal["goal"] == "worst-case":
        return shapely_radius(ELL, network)
    return cost(people, network, goal.get("within"))


def refusal(*arguments, **options):
    with pytest.raises(InputError) as error:
        minimax.design(*arguments, **options)
    return error.value


@pytest.mark.parametrize("seed", range(6))
def test_a_spaced_choice_of_candidates_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    people, candidates, existing = residents(rng), scattered(9, rng), scattered(2, rng)
    goal, close = GOALS[seed % 3], seed % 2
    networks = every_network(candidates, 3, existing, close)
    apart = np.array([min(pdist(x[:3]).min(), cdist(x[:3], x[3:]).min()) for x in networks])
    values = np.array([value(x, people, goal) for x in networks])
    spacing = np.quantile(apart, 0.9) * (1 - 1e-9)
    inputs = {"candidates": candidates, "existing": existing, "population": people}
    found = minimax.design(
        ELL, 3, min_spacing=spacing, close=close, population_column="people", **inputs, **goal
    )
    assert found.optimal and found.closest_pair.distance >= spacing
    assert value(found.network, people, goal) == pytest.approx(values[apart >= spacing].min())


def test_two_spaced_sites_in_a_square_lie_on_its_middle_line():
    found = minimax.design("cube:2", 2, min_spacing=0.7, effort="quick")
    assert pdist(found.sites)[0] >= 0.7
    assert found.radius == pytest.approx(np.hypot(0.35, 0.5), rel=1e-3)


def test_near_candidates_are_not_both_chosen():
    sites = pd.DataFrame(
        {
            "name": ["Alder", "Birch", "Damson"],
            "lon": [-0.52, -0.5, -0.25],
            "lat": [51.5, 51.5, 51.6],
            "population": [5000, 4000, 200],
        }
    )
    asked = {"goal": "mean", "population": sites, "candidates": sites}
    assert set(minimax.design("around:slough:40", 2, **asked).names) == {"Alder", "Birch"}
    found = minimax.design("around:slough:40", 2, min_spacing="6mi", **asked)
    assert set(found.names) == {"Alder", "Damson"} and found.settings.min_spacing == 6 * 1.609344
    apart = geodesic_distances([[-0.52, 51.5]], [[-0.5, 51.5]])[0, 0]
    assert minimax.service(found).mean_distance == pytest.approx(apart * 4000 / 9200)


@pytest.mark.parametrize("goal", GOALS)
def test_each_phase_is_the_best_choice_among_the_sites_that_remain(goal):
    rng = np.random.default_rng(3)
    people, existing = residents(rng), scattered(1, rng)
    asked = {"existing": existing, "population": people, "population_column": "people", **goal}
    found = minimax.design(ELL, phases="2,3,2", effort="quick", **asked)
    at_once = minimax.design(ELL, 7, effort="quick", **asked)
    assert sorted(found.sites.tolist()) == sorted(at_once.sites.tolist())
    assert found.phase == [1, 1, 2, 2, 2, 3, 3] and at_once.phases == ()
    for phase, (start, end) in zip(found.phases, [(0, 2), (2, 5), (5, 7)], strict=True):
        before, built = np.vstack([existing, found.sites[:start]]), found.sites[start:end]
        choices = combinations(found.sites[start:], end - start)
        best = min(value(np.vstack([before, choice]), people, goal) for choice in choices)
        network = np.vstack([before, built])
        assert value(network, people, goal) == pytest.approx(best)
        assert phase.stations == end - start
        assert phase.radius == pytest.approx(shapely_radius(ELL, network))
        assert phase.mean_distance == pytest.approx(cost(people, network))


def test_phases_are_chosen_again_after_an_edit():
    found = minimax.design(ELL, phases=(1, 2), effort="quick")
    added = whatif.pin(whatif.add(found, [0.1, 0.1]), 3)
    assert added.phase == [1, 2, 2, 2]
    again = whatif.reoptimise(added, phases=(1, 2), effort="quick")
    assert sorted(again.phase) == [1, 2, 2, 2] and (again.sites[3] == added.sites[3]).all()
    assert whatif.reoptimise(added, effort="quick").phases == ()


@pytest.mark.parametrize(
    ("region", "options", "words"),
    [
        (ELL, {"n": 5, "phases": "2,2"}, "add up to 4 stations, but 5"),
        (ELL, {"radius": 1, "phases": "2,2"}, "Find the fewest first"),
        (ELL, {"phases": "2,0"}, "such as 4,4,4"),
        (ELL, {"n": 2, "min_spacing": "1km"}, "not on Earth"),
        (ELL, {"n": 2, "min_spacing": "1 furlong"}, "such as 12, 500m or 15mi"),
        ("cube:3", {"n": 2, "min_spacing": 0.1}, "two-dimensional"),
        (ELL, {"n": 2, "keep": "Mill"}, "needs existing"),
    ],
)
def test_mistakes_are_named(region, options, words):
    assert words in str(refusal(region, **options))


TODAY = pd.DataFrame(
    {
        "name": ["Mill", "Mill Lane", "Dock", "Hill"],
        "site_id": ["007", "12", "13", "14"],
        "x": [0.5, 0.55, 2.5, 0.5],
        "y": [0.5, 0.5, 0.5, 2.5],
        "owner": ["City", "City", "Port", "Farm"],
    }
)


@pytest.mark.parametrize(
    ("keep", "kept"),
    [
        ({"keep": ["mill", "Mill Lane"]}, {"Mill", "Mill Lane"}),
        ({"keep": [7, "12"], "keep_where": "owner=Port"}, {"Mill", "Mill Lane", "Dock"}),
        ({"keep_where": {"OWNER": "city"}}, {"Mill", "Mill Lane"}),
    ],
)
def test_kept_stations_never_close(keep, kept):
    assert minimax.design(ELL, close=1, existing=TODAY).closed_names[0].startswith("Mill")
    found = minimax.design(ELL, close=1, existing=TODAY, **keep)
    places = TODAY[["x", "y"]].to_numpy()
    others = [row for row, name in enumerate(TODAY.name) if name not in kept]
    best = min(shapely_radius(ELL, np.delete(places, row, axis=0)) for row in others)
    assert found.closed_names[0] not in kept and found.radius == pytest.approx(best)
    assert set(found.stations.query("pinned").station) == kept


def test_a_start_cannot_bring_the_closure_of_a_kept_station():
    start = minimax.design(ELL, 1, close=1, existing=TODAY, effort="quick")
    keep = start.closed_names
    found = minimax.design(start.open_brief, 1, close=1, keep=keep, start=start, effort="quick")
    assert len(found.closed_names) == 1 and found.closed_names != keep


def test_keeping_is_refused_with_what_would_work():
    error = refusal(ELL, close=1, existing=TODAY, keep="Doc")
    assert "Did you mean Dock?" in str(error) and error.field == "keep"
    error = refusal(ELL, close=3, existing=TODAY, keep_where="owner=City")
    assert "4 existing stations, with 2 kept open" in str(error) and error.remedy == {"close": 2}


def test_too_wide_a_spacing_is_never_met_with_more_stations(monkeypatch):
    counts, run = [], advice.run
    monkeypatch.setattr(advice, "run", lambda x: counts.append(x.settings.n) or run(x))
    error = refusal("cube:2", 5, min_spacing=0.9, effort="quick")
    # Five points in a unit square can be √½ apart, and four can be 1.
    assert 0.98**2 * 0.5**0.5 < error.remedy["min_spacing"] <= 0.5**0.5
    assert "place 4 new stations" in str(error) and max(counts) == 5
    assert len(error.nearest.sites) == 5 and error.nearest.breaches
    assert pdist(error.nearest.sites).min() >= error.remedy["min_spacing"]


def test_a_refusal_leads_with_the_worst_breach_and_advises_the_least_number():
    boxes = [
        (0, 0, 0.3, 0.3),
        (2.7, 0, 3, 0.3),
        (0, 2.7, 0.3, 3),
        (1.4, 0.7, 1.7, 1),
        (0, 1.4, 0.3, 1.7),
    ]
    layer = geopandas.GeoDataFrame(geometry=[shapely.box(*box) for box in boxes])
    error = refusal(ELL, 1, zones=layer, zone_distance=0.25, effort="quick")
    worst = max(error.nearest.zones, key=lambda zone: zone.radius)
    assert f"nearest miss: The zone '{worst.name}'" in str(error) and "more rule" in str(error)
    assert error.remedy == {"n": 5}
