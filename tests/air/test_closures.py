"""Closing by the readings, beside trying every set."""

import threading
from itertools import combinations

import numpy as np
import pytest

import minimax
from minimax.methods import closing
from minimax.model.air.readings import Readings
from minimax.model.note_kinds import AirNote, DesignNote
from tests.air.fields import errors_without, simulated
from tests.common import SHAPES, shapely_radius

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def rows(design):
    return [int(name[1:]) for name in design.closed_names]


def kinds(design):
    return {note.kind for note in design.notes}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("most_stems", [150, 0])
def test_the_set_is_the_best_of_all_that_keep_the_limit(seed, most_stems, monkeypatch):
    monkeypatch.setattr(closing, "MOST_STEMS", most_stems)  # At 0, it is greedy and then swaps.
    readings = simulated(np.random.default_rng(seed), count=8, days=45, missing=0.05)
    places, fit = (
        readings.stations.coordinates,
        minimax.assess("cube:2", readings).kriging.variogram,
    )
    sets = [list(each) for each in combinations(range(1, 8), 3)]
    errors = np.array([np.sqrt(np.mean(errors_without(readings, fit, x) ** 2)) for x in sets])
    radii = np.array([shapely_radius(SHAPES["square"], np.delete(places, x, 0)) for x in sets])
    limit = np.quantile(radii, 0.15) + 1e-9 if seed % 2 else None
    found = minimax.design("cube:2", close=3, readings=readings, keep="S0", max_radius=limit)
    best = errors[radii <= (limit or np.inf)].min()
    assert found.closure_error == pytest.approx(errors[sets.index(rows(found))], rel=1e-6)
    assert found.closure_error == pytest.approx(best, rel=1e-6 if most_stems else 0.05)
    assert found.radius <= (limit or np.inf) and found.optimal is None
    each = [closure.error for closure in found.closures]
    assert each == pytest.approx(errors_without(readings, fit, rows(found)), rel=1e-6)


PLACES = [(0.2, 0.2), (0.21, 0.2), (0.8, 0.8), (0.8, 0.77), (0.1, 0.9), (0.9, 0.1), (0.5, 0.5)]


@pytest.fixture
def twins():
    return simulated(np.random.default_rng(0), places=PLACES)


def test_of_two_twins_only_one_closes_and_the_other_stands_in(twins):
    found = minimax.design("cube:2", 2, close=2, readings=twins, effort="quick")
    first, second = rows(found)
    assert first in (0, 1) and second in (2, 3) and len(found.sites) == 2
    assert [x.stand_ins[0] for x in found.closures] == [f"S{1 - first}", f"S{5 - second}"]
    assert [x.level for x in found.closures] == pytest.approx(twins.levels[[first, second]])
    assert AirNote.CLOSED_BY_READINGS in kinds(found) and found.settings.close == 2
    again = minimax.design(found.open_brief, 2, close=2, start=found, effort="quick")
    assert rows(again) == rows(found) and again.radius <= found.radius
    by_goal = minimax.design("cube:2", close=2, readings=twins, close_by="goal")
    assert by_goal.optimal and not kinds(by_goal) & {
        AirNote.CLOSED_BY_READINGS,
        AirNote.CLOSED_BY_GOAL,
    }


def test_a_high_station_is_warned_of_or_kept(twins):
    twins.values[:, :2] += 0.7
    found = minimax.design("cube:2", close=2, readings=twins)
    assert [x.among_highest for x in found.closures] == [True, False]
    assert f"highest quarter of the stations: {found.closed_names[0]} (" in " ".join(found.notes)
    kept = minimax.design("cube:2", close=2, readings=twins, keep_above=twins.levels[:2].min())
    assert min(rows(kept)) > 1 and AirNote.HIGH_STATION_CLOSED not in kinds(kept)


def test_levels_alone_warn_too_but_cannot_choose(twins):
    levels = Readings(twins.stations, twins.days[:0], np.array([[9.0, 9, 1, 2, 3, 4, 5]]))
    found = minimax.design("cube:2", close=2, readings=levels)
    assert kinds(found) >= {AirNote.CLOSED_BY_GOAL, AirNote.HIGH_STATION_CLOSED}
    assert found.closure_error is None and found.map_error is None
    with pytest.raises(minimax.InputError, match="at most 0 stations, not 2"):
        minimax.design("cube:2", close=2, readings=levels, close_by="readings")


@pytest.mark.parametrize("goal", ["worst-case", "mean"])
@pytest.mark.parametrize("n", [0, 1])
def test_a_limit_that_no_closures_keep_gets_advice_that_works(twins, goal, n):
    asked = {"n": n, "close": 4, "readings": twins, "max_radius": 0.3, "effort": "quick"}
    with pytest.raises(minimax.InputError) as error:
        minimax.design("cube:2", goal=goal, **asked)
    asked |= error.value.remedy
    found = minimax.design("cube:2", goal=goal, **asked)
    assert shapely_radius(SHAPES["square"], found.network) <= asked["max_radius"]
    assert len(found.closed) == asked["close"] and AirNote.CLOSED_BY_READINGS in kinds(found)


def test_the_fewest_come_after_the_closures_and_a_stop_gives_a_design(twins):
    found = minimax.design("cube:2", radius=0.35, close=2, readings=twins, effort="quick")
    assert found.radius <= 0.35 and kinds(found) >= {DesignNote.FEWEST, AirNote.CLOSED_BY_READINGS}
    stop = threading.Event()
    stop.set()
    stopped = minimax.design("cube:2", 1, close=2, readings=twins, stop=stop)
    assert stopped.stopped and len(stopped.closed) == 2
