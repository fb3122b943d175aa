"""No station is wasted, and none shares a place."""

import threading

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import minimax
from minimax.model.note import of_kind
from minimax.model.note_kinds import DesignNote
from tests.common import shapely_radius
from tests.solve.planning import ELL, cost, residents, scattered

HAMLETS = pd.DataFrame({"x": [0.3, 2.6, 0.4], "y": [0.4, 0.2, 1.7], "population": [10, 20, 30]})
CORNER = shapely.Polygon([(-1, 0.5), (2, 3.5), (-1, 3.5)])
PLACES = HAMLETS[["x", "y"]].to_numpy()


def test_stations_that_the_people_do_not_need_serve_the_worst_case():
    found = minimax.design(ELL, 8, goal="mean", population=HAMLETS)
    assert cdist(PLACES, found.sites).min(axis=1).max() < 1e-4
    assert found.radius <= 1.02 * minimax.design(ELL, 5, existing=PLACES).radius
    assert of_kind(found.notes, DesignNote.SPARE_STATIONS)
    assert np.allclose(found.region.from_chart(found.recording[-1].sites), found.sites, atol=1e-5)


def test_stations_with_room_round_their_people_slide_too():
    found = minimax.design(ELL, 5, goal="within", within=0.75, population=HAMLETS)
    assert minimax.service(found).share_within == 1
    assert found.radius == pytest.approx(0.5**0.5, rel=0.02)  # One in each of the five squares.


def test_when_a_corner_sets_the_radius_the_others_serve_the_people():
    people, barred = residents(np.random.default_rng(0)), CORNER
    asked = {"exclude": barred, "population": people, "population_column": "people"}
    found = minimax.design(ELL, 6, **asked)
    assert shapely_radius(ELL, found.sites) == pytest.approx(np.hypot(0.75, 0.75), rel=1e-5)
    best = minimax.design(ELL, 5, goal="mean", existing=[[0.75, 2.25]], **asked)
    assert cost(people, found.sites) <= 1.02 * cost(people, best.network)


def test_spare_candidates_serve_the_area_when_there_are_no_people():
    listed = scattered(14, np.random.default_rng(1))
    listed = listed[listed[:, 1] < 1.2]
    found = minimax.design(ELL, 4, candidates=listed)
    for_area = minimax.design(
        ELL, 4, candidates=listed, goal="mean", max_radius=found.radius + 1e-9
    )
    assert found.optimal and found.radius == pytest.approx(shapely_radius(ELL, listed))
    assert found.mean_distance == pytest.approx(for_area.mean_distance, rel=2e-3)


def test_with_no_people_a_goal_serves_the_area_and_says_so():
    found = minimax.design("cube:2", 4, goal="mean", effort="quick")
    assert np.abs(found.sites - 0.5) == pytest.approx(np.full((4, 2), 0.25), abs=0.01)
    assert "serves the area evenly" in " ".join(found.notes)


@pytest.mark.parametrize("method", ["mmc-pso", "mmc", "principal-points"])
@pytest.mark.parametrize("stopped", [False, True])
def test_more_stations_than_points_to_cover_all_stand_apart(method, stopped):
    stop = threading.Event()
    if stopped:
        stop.set()
    found = minimax.design(ELL, 6, cover=PLACES[:2], method=method, effort="quick", stop=stop)
    assert pdist(found.sites).min() > 0.1
    assert stopped or found.radius < 1e-3


def test_a_proof_for_people_is_not_said_of_the_worst_case():
    found = minimax.design(ELL, 2, goal="mean", population=HAMLETS, candidates=HAMLETS)
    assert found.optimal and of_kind(found.notes, DesignNote.PROVEN_FOR_GOAL)
    assert not of_kind(found.notes, DesignNote.PROVEN)


def test_a_share_of_the_area_is_not_flattered_by_the_sample_that_was_searched():
    found = minimax.design("cube:2", 6, goal="within", within=0.025, effort="quick")
    assert 1 - found.objective.value(found) == pytest.approx(6 * np.pi * 0.025**2, rel=0.06)
