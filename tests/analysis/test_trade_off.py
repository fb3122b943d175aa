"""The trade-off, and the goals on the command line, in plans, reports and studies."""

import json
import threading

import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax.studies.spec import read_study
from tests.common import shapely_radius
from tests.solve.planning import ELL, cost, residents, zones

PEOPLE = residents(np.random.default_rng(0))
EXISTING = pd.DataFrame(
    {"name": ["Mill", "<b>Dock</b>", "Farm"], "x": [0.5, 0.6, 2.8], "y": [2.5, 2.5, 0.5]}
)
QUICK = {"population": PEOPLE, "population_column": "people", "effort": "quick"}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ell.geojson").write_text(shapely.to_geojson(ELL))
    (tmp_path / "zones.geojson").write_text(zones().to_json())
    PEOPLE.to_csv("people.csv", index=False)
    EXISTING.to_csv("today.csv", index=False)
    flags = "--crs none --effort quick --existing today.csv --population people.csv"
    return ["ell.geojson", *flags.split(), "--population-column", "people"]


@pytest.mark.parametrize("within", [None, 0.3])
def test_the_curve_runs_from_minimax_to_people_with_none_dominated(within):
    goal = {"goal": "within" if within else "mean", "within": within}
    curve = minimax.tradeoff(ELL, 7, **goal, **QUICK)
    radii = [shapely_radius(ELL, each.sites) for each in curve.designs]
    costs = [cost(PEOPLE, each.sites, within) for each in curve.designs]
    assert 6 <= len(radii) <= 8 and np.all(np.diff(radii) > 0) and np.all(np.diff(costs) < 0)
    assert radii[0] == pytest.approx(minimax.design(ELL, 7, **QUICK).radius, rel=1e-4)
    assert costs[-1] < 1.05 * cost(PEOPLE, minimax.design(ELL, 7, **goal, **QUICK).sites, within)
    assert curve.table()["radius"].tolist() == pytest.approx(radii)


def test_a_stopped_curve_has_the_designs_that_were_done():
    stop = threading.Event()

    def watch(snapshot):
        if snapshot.fraction > 0.2:
            stop.set()

    curve = minimax.tradeoff(ELL, 5, progress=watch, stop=stop, **QUICK)
    # Progress is reported by the clock, so a quick search may end before it is seen.
    assert curve.stopped and 2 <= len(curve.designs) < 8
    assert not any(each.stopped for each in curve.designs)


def test_the_command_gives_the_curve_with_today(cli, files):
    made = cli("tradeoff", *files, "-n", 2, "--within", 0.5, "--json").json
    assert made["today"]["mean_distance"] == pytest.approx(cost(PEOPLE, EXISTING[["x", "y"]]))
    for each in made["designs"]:
        mean = cost(PEOPLE, each["sites"] + each["existing"])
        assert each["service"]["mean_distance"] == pytest.approx(mean)
    with open("tradeoff.png", "rb") as file:
        assert file.read(4) == b"\x89PNG"


def test_a_curve_is_saved_as_a_table_and_as_scenarios(tmp_path):
    curve = minimax.tradeoff(ELL, 2, existing=EXISTING, close=1, **QUICK)
    minimax.save(curve, tmp_path / "a.csv")
    minimax.save(curve, tmp_path / "a.json")
    table, plan = pd.read_csv(tmp_path / "a.csv"), minimax.open_plan(tmp_path / "a.json")
    assert table["design"].iloc[-1] == "today"
    radii = [each.radius for each in plan.scenarios.values()]
    assert radii == pytest.approx(table["radius"][:-1].tolist())


def test_the_whole_question_goes_through_the_command_a_plan_and_a_report(cli, files, tmp_path):
    flags = "-n 3 --close 1 --goal mean --max-radius 1.2 --within 0.5 --zones zones.geojson"
    more = "--population-column", "children", "-o", "plan.json", "--json"
    made = cli("design", *files, *flags.split(), *more).json
    assert made["goal"] == "mean" and made["radius"] <= 1.2
    assert len(made["closed"]) == 1 and made["closed"][0] not in made["existing"]
    assert [zone["name"] for zone in made["zones"]] == ["Town", "Campus"]
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 3
    again = cli("plan", "plan.json", "-o", "report.html", "--json").json
    for key in "goal", "closed", "sites":
        assert again[key] == made[key]
    assert again["service"]["groups"][1] == pytest.approx(made["service"]["groups"][1])
    assert again["zones"][0] == pytest.approx(made["zones"][0])
    report = (tmp_path / "report.html").read_text("utf-8")
    for words in "close 1 existing station and place 3 new", "Who gains", "Campus", "What it costs":
        assert words in report
    assert "<b>Dock" not in report
    shown = cli("plan", "plan.json").out
    assert "Closed: " in shown and "Zone Town: " in shown and "children (" in shown


def test_a_plan_that_only_closes_opens_again(tmp_path):
    found = minimax.design(ELL, close=1, existing=EXISTING)
    minimax.save(found, tmp_path / "a.json")
    minimax.save(plan := minimax.open_plan(tmp_path / "a.json"), tmp_path / "a.html")
    assert plan.design.closed.tolist() == found.closed.tolist() and plan.design.optimal


def test_the_constrained_search_has_its_own_name_and_the_default_is_still_accepted(tmp_path):
    asked = {"goal": "mean", "population": PEOPLE, "population_column": "people", **QUICK}
    found = minimax.design(ELL, 2, method="mmc-pso", **asked)
    again = minimax.design(ELL, 2, method=found.method, **asked)
    assert (found.method, found.sites.tolist()) == ("constrained-search", again.sites.tolist())
    minimax.save(found, tmp_path / "a.xlsx")
    summary = pd.read_excel(tmp_path / "a.xlsx", "Summary", index_col="item", engine="calamine")
    assert summary["value"]["Method"] == "constrained-search"
    assert minimax.design(ELL, 2, **QUICK).method == "mmc-pso"
    with pytest.raises(minimax.InputError, match="two-dimensional"):
        minimax.design("cube:3", 2, method="constrained-search")


def test_a_study_takes_inputs_and_runs_again_when_one_changes(files, tmp_path):
    (tmp_path / "s.toml").write_text(
        'regions = [{ file = "ell.geojson", crs = "none" }]\nn = [0, 2]\n'
        '[options]\neffort = "quick"\ngoal = "mean"\nclose = 1\n'
        '[inputs]\npopulation = "people.csv"\npopulation_column = "people"\n'
        'existing = "today.csv"\n'
    )
    table = minimax.study("s.toml", workers=1)
    direct = minimax.design(ELL, 2, goal="mean", close=1, existing=EXISTING, **QUICK)
    assert table["people_mean_distance"][1] == pytest.approx(cost(PEOPLE, direct.network))
    assert table["closed"][1] == direct.closed_names[0]
    before = {case.key for case in read_study("s.toml")[0]}
    PEOPLE[1:].to_csv("people.csv", index=False)
    assert before.isdisjoint(case.key for case in read_study("s.toml")[0])
