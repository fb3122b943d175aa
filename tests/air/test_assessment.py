"""An assessment, beside PyKrige, pandas and the long way round."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

import minimax
from minimax.model.air import variogram
from minimax.model.air.readings import Readings
from minimax.model.air.variogram import Variogram
from minimax.model.note_kinds import AirNote
from tests.air.fields import TRUE, as_readings, errors_without, simulated
from tests.common import geodesic_distances

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def kinds(result):
    return {note.kind for note in result.notes}


def pykrige_at(fit, places, values, points):
    model = pytest.importorskip("pykrige").OrdinaryKriging(
        *places.T,
        values,
        variogram_model="exponential",
        # Its range is the distance at which 95 % of the sill is reached.
        variogram_parameters={"psill": fit.sill, "range": 3 * fit.range, "nugget": fit.nugget},
    )
    estimates, variances = model.execute("points", *np.transpose(points))
    return np.asarray(estimates), np.sqrt(np.asarray(variances))


@pytest.mark.parametrize("missing", [0.1, 0.6])
def test_left_out_estimates_are_pykriges(missing):
    readings = simulated(np.random.default_rng(0), missing=missing)
    kriging, places = minimax.assess("cube:2", readings).kriging, readings.stations.coordinates
    checked = 0
    for day, values in enumerate(readings.values[:12]):
        present = np.flatnonzero(np.isfinite(values))
        for station in present if len(present) > 3 else ():
            rest = present[present != station]
            expected = pykrige_at(kriging.variogram, places[rest], values[rest], places[[station]])
            found = [each[day, station] for each in kriging.left_out]
            assert found == pytest.approx(np.ravel(expected), rel=1e-6)
            checked += 1
    assert checked > 30


def test_the_maps_error_is_pykriges_deviation():
    readings = simulated(np.random.default_rng(1))
    people = pd.DataFrame({"x": [0.1, 0.8], "y": [0.3, 0.9], "population": [3, 1]})
    found = minimax.evaluate("cube:2", [[0.1, 0.25]], readings=readings, population=people)
    fit, error = found.brief.monitors.kriging.variogram, found.map_error
    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 41)] * 2), -1).reshape(-1, 2)
    for network, mean, largest in (
        (found.existing, error.mean_before, error.largest_before),
        (found.network, error.mean, error.largest),
    ):
        nothing = np.arange(len(network), dtype=float)
        for_people = pykrige_at(fit, network, nothing, people[["x", "y"]].to_numpy())[1]
        assert mean == pytest.approx(for_people @ [0.75, 0.25], rel=1e-6)
        assert largest == pytest.approx(pykrige_at(fit, network, nothing, grid)[1].max(), rel=2e-3)
    assert error.for_people and error.mean < error.mean_before


@pytest.mark.parametrize("most_classes", [2000, 100])
def test_a_known_variogram_is_recovered_and_states_its_own_error(most_classes, monkeypatch):
    monkeypatch.setattr(variogram, "MOST_CLASSES", most_classes)
    found = minimax.assess("cube:2", simulated(np.random.default_rng(2), count=50, days=1500))
    assert found.kriging.variogram == pytest.approx(TRUE, rel=0.08)
    assert found.check.stated_error == pytest.approx(found.check.error, rel=0.02)
    assert found.check.coverage == pytest.approx(0.9, abs=0.01)
    assert found.check.error < found.check.neighbour_error and found.notes == ()


def test_stations_and_pairs_are_those_of_pandas_and_of_netassess():
    plain = simulated(np.random.default_rng(3), missing=0.3)
    places = plain.stations.coordinates * [3, 2] + [-85, 31.5]
    found = minimax.assess("georgia", as_readings(places, plain.values))
    table, apart = pd.DataFrame(plain.values), geodesic_distances(places, places)
    starts, neighbours = Delaunay(places).vertex_neighbor_vertices
    for row, station in enumerate(found.stations):
        near = neighbours[starts[row] : starts[row + 1]]
        weights = table[near].notna() / apart[row, near] ** 2
        estimate = (table[near] * weights).sum(axis=1) / weights.sum(axis=1)
        assert station.removal_bias == pytest.approx((estimate - table[row]).mean())
        assert (station.days, station.completeness) == (table[row].count(), station.days / 365)
        assert station.mean == pytest.approx(table[row].mean())
    assert len(found.pairs) == 66 == len(found.pair_table())
    for pair in found.pairs:
        a, b = int(pair.a[1:]), int(pair.b[1:])
        difference = (table[a] - table[b]).abs()
        expected = apart[a, b], difference.count(), table[a].corr(table[b]), difference.mean()
        figures = pair.distance, pair.days, pair.correlation, pair.mean_difference
        assert figures == pytest.approx(expected)
    best = max(found.pairs, key=lambda pair: pair.correlation)
    assert f"{best.a} and {best.b} are the most alike" in found.findings()[1]


def test_a_stations_error_is_that_of_kriging_without_it():
    readings = simulated(np.random.default_rng(4), days=60)
    found = minimax.assess("cube:2", readings)
    expected = [errors_without(readings, found.kriging.variogram, [k])[0] for k in range(12)]
    assert found.table().removal_error.tolist() == pytest.approx(expected, rel=1e-6)
    assert kinds(found) == {AirNote.UNDER_A_YEAR}
    measured, estimate = found.series(3)
    assert np.sqrt(np.nanmean((estimate - measured) ** 2)) == pytest.approx(expected[3], rel=1e-6)


def test_it_says_when_the_estimates_are_of_no_use():
    rng = np.random.default_rng(5)
    all_nugget = simulated(rng, variogram=Variogram(4.0, 1e-9, 1.0))
    assert kinds(minimax.assess("cube:2", all_nugget)) == {AirNote.DISTANCE_TELLS_NOTHING}
    places = all_nugget.stations.coordinates
    unrelated = as_readings(places, rng.normal(20, 3, (365, 12)))
    assert kinds(minimax.assess("cube:2", unrelated)) == {AirNote.ESTIMATES_USELESS}


@pytest.mark.parametrize("seed", range(24))
def test_tiny_and_odd_networks_give_figures_or_say_why_not(seed):
    rng = np.random.default_rng(seed)
    count, days = rng.integers(1, 6), rng.choice([1, 29, 40, 200])
    places = rng.uniform(0, 1, (count, 2))
    if seed % 3 == 0:
        places[:, 1] = places[:, 0]
    values = simulated(rng, places=places, days=days, missing=rng.choice([0, 0.5])).values
    values[0] = 1
    if seed % 4 == 0:
        values[:, -1] = 7
    if seed % 5 == 0:
        values[:] = values[:, :1]
    readings = as_readings(places, values * 10.0 ** rng.choice([-6, 0, 12]))
    found = minimax.assess("cube:2", readings)
    assert (found.check is None) == (AirNote.TOO_FEW_READINGS in kinds(found))
    assert found.check is None or np.isfinite(list(vars(found.check).values())).all()
    assert len(found.table()) == count and "nan" not in " ".join(found.findings())
    design = minimax.design("cube:2", 1, close=1, readings=readings, effort="quick")
    assert (design.map_error is None) == (found.check is None) and len(design.closures) == 1


def test_a_station_that_stopped_informs_the_model_but_is_not_open():
    readings = simulated(np.random.default_rng(6), days=730)
    readings.values[400:, 0] = np.nan
    readings.values[-100:, 1] = np.nan  # As between two ozone seasons.
    today = minimax.evaluate("cube:2", readings=readings)
    assert today.names == [f"S{number}" for number in range(1, 12)]
    first = minimax.assess(today.brief).stations[0]
    assert not first.reporting and first.removal_error > 0


def test_levels_alone_are_matched_to_stations_by_place_or_by_name():
    stations = simulated(np.random.default_rng(7), count=4).stations
    levels = Readings(stations, np.empty(0, "M8[D]"), np.array([[5.0, 9, 6, 7]]))
    x, y = (stations.coordinates[[1, 2, 3]] + [[0], [0.01], [0.01]]).T
    existing = pd.DataFrame({"name": ["Mill", "s2", "Dock"], "x": x, "y": y})
    today = minimax.evaluate("cube:2", existing=existing, readings=levels)
    assert today.stations.level.tolist() == pytest.approx([9, 6, np.nan], nan_ok=True)
    assert "no readings for Dock." in " ".join(today.notes)
    found = minimax.assess(today.brief)
    assert kinds(found) == {AirNote.LEVELS_ONLY} and found.pairs == ()
    assert found.findings() == ["Mill has the highest mean, 9."]
    assert cdist(today.existing[:1], [found.stations[1].coordinates]) == 0
