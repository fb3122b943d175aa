"""Hot spots as zones, and people weighed by their pollution."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import minimax
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan

CENTRES = np.stack(np.meshgrid(*[np.arange(0.05, 1, 0.1)] * 2), -1).reshape(-1, 2)
LEVELS = np.full(100, 5.0)
LEVELS[[0, 11, 58]] = 20, 30, 15  # The first two touch at a corner.
SURFACE = pd.DataFrame({"x": CENTRES[:, 0], "y": CENTRES[:, 1], "pm25": LEVELS})
QUICK = {"pollution": SURFACE, "effort": "quick"}


def levels_at(sites):
    return LEVELS[cdist(sites, CENTRES).argmin(axis=1)]


def test_each_patch_gets_a_station_and_keeps_it_in_a_plan():
    found = minimax.design("cube:2", phases=(1, 2), hot_spots=15, **QUICK)
    assert 15 in levels_at(found.sites) and levels_at(found.sites).max() >= 20
    assert found.stations.surface_level.tolist() == levels_at(found.sites).tolist()
    for design in found, decode_plan(encode_plan(minimax.Plan.of(found))).design:
        zones = [(zone.name, zone.kept) for zone in design.zones]
        assert zones == [("Hot spot 1, 30", True), ("Hot spot 2, 15", True)]


def test_too_few_stations_or_sites_for_the_patches_get_advice_that_works():
    for asked, remedy in (
        ({"n": 1}, {"n": 2}),
        ({"n": 1, "candidates": [[0.15, 0.15], [0.5, 0.5]]}, {"hot_spots": 15.01}),
    ):
        with pytest.raises(minimax.InputError) as error:
            minimax.design("cube:2", hot_spots=15, **asked, **QUICK)
        assert error.value.remedy == remedy
        found = minimax.design("cube:2", **{"hot_spots": 15} | asked | remedy, **QUICK)
        assert levels_at(found.sites).max() >= 20


def test_a_level_that_nothing_reaches_is_said_to_make_no_hot_spot():
    found = minimax.design("cube:2", 1, hot_spots=31, **QUICK)
    assert "its highest level is 30" in " ".join(found.notes) and found.zones == ()


def test_people_count_by_the_level_where_they_live():
    places = np.array([[0.15, 0.15], [0.85, 0.55], [0.25, 0.85], [0.75, 0.15]])
    people = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], "population": [1, 2, 5, 1]})
    weights = people.population * levels_at(places)
    asked = {"goal": "mean", "population": people, "weigh_by_pollution": True, **QUICK}
    found = minimax.design("cube:2", 1, **asked)
    best = minimize(lambda xy: np.average(cdist([xy], places)[0], weights=weights), [0.5, 0.5])
    assert found.sites[0] == pytest.approx(best.x, abs=2e-3)
    assert found.objective.value(found) == pytest.approx(best.fun, rel=1e-5)
    assert minimax.service(found).people == 9
    assert minimax.tradeoff("cube:2", 1, **asked).designs[-1].sites == pytest.approx(
        found.sites, abs=5e-3
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"hot_spots": 12}, "needs pollution"),
        ({"hot_spots": 0, **QUICK}, "a concentration above 0"),
        ({"weigh_by_pollution": True, **QUICK}, "goal about people"),
        ({"keep_above": 9, "existing": [[0, 0]]}, "needs readings"),
    ],
)
def test_mistakes_name_their_remedy(options, words):
    with pytest.raises(minimax.InputError, match=words):
        minimax.design("cube:2", 2, **options)
