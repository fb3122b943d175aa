"""Plans and a study that the second release wrote: people, zones, closures and proofs."""

import json
import shutil

import pandas as pd
import pytest

import minimax
from tests.released.test_saved_files import SAVED, figures

EXPECTED = json.loads((SAVED / "expected-second.json").read_text())


def stored(name):
    return json.loads((SAVED / name).read_text("utf-8"))


@pytest.fixture(params=["as released", "saved again"])
def opened(request, tmp_path):
    def open_one(name):
        plan = minimax.open_plan(SAVED / name)
        if request.param == "as released":
            return plan
        minimax.save(plan, tmp_path / name)
        return minimax.open_plan(tmp_path / name)

    return open_one


@pytest.mark.parametrize("name", EXPECTED)
def test_a_plan_opens_with_its_figures(opened, name):
    plan, written = opened(name), stored(name)
    assert figures(plan) == EXPECTED[name]
    assert plan.design.sites.tolist() == written["design"]["sites"]
    assert list(plan.design.notes) == written["design"]["notes"]
    assert (plan.options, plan.within) == (written["options"], written["within"])


def test_a_plan_keeps_its_goal_zones_closures_and_groups(opened):
    plan = opened("people-and-zones.json")
    design = plan.design
    assert design.goal == "mean"
    assert design.closed.tolist() == [[-0.75, 51.3]]
    assert design.names[3:] == ["Birch", "Cedar", "Damson"]
    (zone,) = design.zones
    assert (zone.name, zone.max_distance, zone.min_stations) == ("North", 14, 2)
    assert zone.radius <= 14 and zone.stations >= 2
    groups = minimax.service(design, plan.population).groups
    assert {group.name: group.people for group in groups} == {"people": 10_800, "children": 2050}


def test_a_plans_question_can_be_asked_again(opened):
    plan = opened("people-and-zones.json")
    again = minimax.design(plan.brief, **plan.options | {"effort": "quick"})
    assert (again.goal, len(again.sites), len(again.closed)) == ("mean", 3, 1)
    assert again.radius <= 26 and again.zones[0].radius <= 14


def test_a_trade_off_keeps_the_goal_and_sites_of_each_design(opened):
    scenarios = opened("trade-off.json").scenarios
    for each in stored("trade-off.json")["scenarios"]:
        design, written = scenarios[each["name"]], each["design"]
        assert design.goal == written["settings"].get("goal", "worst-case")
        assert design.sites.tolist() == written["sites"]


def test_a_plan_keeps_its_proof(opened):
    design, written = opened("proven.json").design, stored("proven.json")["design"]["proof"]
    proof = design.proof
    assert (proof.necessary, proof.for_target) == (5, False)
    assert proof.radius == design.lower_bound == pytest.approx(written["radius"])
    assert proof.points.tolist() == [pytest.approx(point) for point in written["points"]]
    assert proof.weights.tolist() == pytest.approx(written["weights"])


def test_a_study_for_people_resumes_with_no_case_run_again(tmp_path):
    copy, reports = shutil.copytree(SAVED, tmp_path / "copy"), []
    minimax.study(copy / "study-people.toml", progress=lambda *counts: reports.append(counts))
    assert reports == [(2, 2)]
    for file in "results.csv", "designs.csv":
        old, new = (pd.read_csv(top / "study-people-results" / file) for top in (SAVED, copy))
        old = old.drop(columns="method")  # The search for people may get a name of its own.
        pd.testing.assert_frame_equal(new[list(old)], old)
