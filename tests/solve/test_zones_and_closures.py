"""Zones and closures, checked with shapely and by trying every choice."""

import geopandas
import numpy as np
import pytest
import shapely

import minimax
from minimax import InputError
from minimax.model.note_kinds import DesignNote
from tests.common import geodesic_radius, shapely_radius
from tests.samples import written
from tests.solve.planning import (
    CAMPUS,
    ELL,
    TOWN,
    cost,
    every_network,
    keeps,
    residents,
    scattered,
    zones,
)

PEOPLE = {"population": residents(np.random.default_rng(0)), "population_column": "people"}


@pytest.mark.parametrize("goal", [{}, {"goal": "mean"}, {"goal": "within", "within": 0.3}])
def test_zones_hold_under_every_goal(goal):
    found = minimax.design(ELL, 8, zones=zones(0.3, 2), effort="quick", **PEOPLE, **goal)
    assert keeps(found.sites, distance=0.3, stations=2)
    town, campus = found.zones
    assert town.radius == pytest.approx(shapely_radius(TOWN, found.sites))
    assert (campus.name, campus.stations) == (
        "Campus",
        shapely.contains_xy(CAMPUS, *found.sites.T).sum(),
    )


def test_a_zone_costs_no_more_than_it_must():
    # One station must be in the corner zone, and its best place is the zone's inner corner.
    found = minimax.design("cube:2", 1, zones=shapely.box(0, 0, 0.2, 0.2), zone_stations=1)
    assert found.radius == pytest.approx(0.8 * 2**0.5, rel=2e-3)


def test_the_fewest_stations_keep_the_zones():
    found = minimax.design(ELL, radius=0.9, zones=zones(0.3, 2), effort="quick")
    assert keeps(found.sites, 0.9, 0.3, 2) and len(found.sites) <= 9


def test_zones_on_earth_from_a_shapefile_with_short_names():
    shape, city = shapely.box(10, 55, 14, 58), shapely.box(11, 56, 11.6, 56.4)
    areas = {"NAME": ["City", "Abroad", "Plain"], "max_distan": [15, 5, None]}
    frame = geopandas.GeoDataFrame(
        areas, geometry=[city, shapely.box(14, 55, 15, 56), shape], crs=4326
    )
    found = minimax.design(shape, 8, crs=4326, zones=written("z.shp", frame), effort="quick")
    assert found.zones[0].radius == pytest.approx(geodesic_radius(city, found.sites), rel=1e-4)
    assert found.zones[0].radius <= 15 and len(found.zones) == 1
    assert "used 1 of 3 features" in " ".join(found.notes)


def test_a_zone_that_fails_is_named_with_a_number_that_works():
    with pytest.raises(InputError, match=r"The zone '(Town|Campus)'.* With (\d+) new") as caught:
        minimax.design(ELL, 3, zones=zones(0.3, 2), effort="quick")
    enough = int(str(caught.value).split("With ")[1].split()[0])
    assert enough == 6  # Four cover the town's square within 0.283, and three only within 0.403.
    assert keeps(minimax.design(ELL, enough, zones=zones(0.3, 2)).sites, np.inf, 0.3, 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"zones": zones(0.1), "exclude": TOWN}, "zone 'Town' within 0.1.*A distance of 0.40"),
        ({"zones": zones(), "exclude": CAMPUS.buffer(0.01)}, "'Campus' asks for 1 station"),
        ({"zones": TOWN}, "No zone has a rule"),
        ({"zones": shapely.box(5, 5, 6, 6), "zone_distance": 1}, "No zone reaches"),
        ({"zones": zones("near")}, "'Town' has 'near' under 'max_distance'"),
        ({"zones": zones("1,500")}, "plain number"),
        ({"zones": zones(stations=1.5)}, "whole number"),
        ({"zones": zones().rename(columns={"max_distance": "max_distance_mi"})}, "in km"),
        ({"zone_distance": 3}, "zones, which is missing"),
        ({"close": 1}, "needs existing"),
        ({"close": 3, "existing": [[0, 0], [1, 1]]}, "Close at most 2"),
    ],
)
def test_mistakes_name_their_remedy(options, cause):
    with pytest.raises(InputError, match=cause):
        minimax.design(ELL, 4, effort="quick", **options)


def test_given_sites_that_break_a_rule_say_so():
    today = minimax.evaluate(ELL, [[0.5, 2]], zones=zones())
    assert [note.kind for note in today.notes[:2]] == [
        DesignNote.ZONE_TOO_FEW,
        DesignNote.ZONE_TOO_FAR,
    ]


@pytest.mark.parametrize("seed", range(4))
def test_closures_are_the_best_of_all_and_ties_go_to_people(seed):
    rng = np.random.default_rng(seed)
    people, existing = residents(rng), scattered(9, rng)
    options = {"existing": existing, "close": 3, **PEOPLE, "population": people}
    networks = every_network([], 0, existing, 3)
    radii = np.array([shapely_radius(ELL, x) for x in networks])
    means = np.array([cost(people, x) for x in networks])
    found, for_people = minimax.design(ELL, **options), minimax.design(ELL, goal="mean", **options)
    assert found.optimal and found.radius == pytest.approx(radii.min())
    assert cost(people, found.network) == pytest.approx(means[radii < radii.min() + 1e-9].min())
    assert for_people.optimal and cost(people, for_people.network) == pytest.approx(means.min())
    assert sorted([*found.closed.tolist(), *found.existing.tolist()]) == sorted(existing.tolist())


def test_with_no_people_ties_go_to_the_area():
    # The corner (1, 1) sets the worst case whichever closes, and two stations stand together.
    existing = [[0.5, 0.5], [0.1, 0.1], [0.11, 0.1], [0.1, 0.8], [0.8, 0.1]]
    assert minimax.design("cube:2", close=1, existing=existing).closed[0, 1] == 0.1
    assert minimax.design("cube:2", close=1, existing=existing).closed[0, 0] < 0.2


def test_moving_stations_finds_the_known_best():
    good, bad = [[0.25, 0.25], [0.75, 0.75]], [[0.05, 0.1], [0.5, 0.45]]
    found = minimax.design("cube:2", 2, close=2, existing=good + bad, effort="quick")
    assert found.closed.tolist() == bad and found.radius == pytest.approx(2**0.5 / 4, rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_candidates_zones_and_closures_together(seed):
    rng = np.random.default_rng(seed)
    candidates = np.vstack([scattered(6, rng), [[2.7, 0.2], [0.5, 0.45]]])
    existing = scattered(3, rng)
    options = {"candidates": candidates, "existing": existing, "close": 1, "zones": zones(0.7)}
    found = minimax.design(ELL, 3, effort="quick", **options)
    networks = [x for x in every_network(candidates, 3, existing, 1) if keeps(x, np.inf, 0.7, 1)]
    assert found.optimal and keeps(found.network, np.inf, 0.7, 1)
    assert found.radius == pytest.approx(min(shapely_radius(ELL, x) for x in networks))


def test_a_station_across_the_border_is_never_closed():
    found = minimax.design("cube:2", close=1, existing=[[0.5, 0.5], [0.2, 0.2], [1.3, 0.5]])
    assert [1.3, 0.5] in found.existing.tolist()
