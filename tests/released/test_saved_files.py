"""Plans and studies that earlier releases wrote. The files in saved/ are never written again."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import minimax

SAVED = Path(__file__).parent / "saved"
EXPECTED = json.loads((SAVED / "expected.json").read_text())


def figures(plan):
    design = plan.design
    served = plan.population and minimax.service(design, plan.population, within=plan.within)
    return {
        "radius": pytest.approx(design.radius, rel=1e-5),
        "sites": len(design.sites),
        "existing": len(design.existing),
        "area": pytest.approx(design.region.area, rel=1e-5),
        "scenarios": pytest.approx({name: d.radius for name, d in plan.scenarios.items()}),
        "people": served and served.people,
    }


@pytest.mark.parametrize("name", EXPECTED)
def test_a_plan_opens_with_its_figures_and_again_after_it_is_saved(name, tmp_path):
    plan, stored = minimax.open_plan(SAVED / name), json.loads((SAVED / name).read_text("utf-8"))
    assert figures(plan) == EXPECTED[name]
    assert plan.design.sites.tolist() == stored["design"]["sites"]
    assert list(plan.design.notes) == stored["design"]["notes"]
    assert (plan.options, plan.within) == (stored["options"], stored["within"])
    minimax.save(plan, tmp_path / name)
    assert figures(minimax.open_plan(tmp_path / name)) == EXPECTED[name]


def test_a_plan_still_knows_which_stations_it_closed(tmp_path):
    plan = minimax.open_plan(SAVED / "closed-stations.json")
    minimax.save(plan, tmp_path / "again.json")
    for each in plan, minimax.open_plan(tmp_path / "again.json"):
        assert each.design.radius == pytest.approx(206.734653575)
        assert (len(each.design.existing), len(each.scenarios["Today"].existing)) == (8, 10)
        minimax.save(each, tmp_path / "report.html")
        report = " ".join((tmp_path / "report.html").read_text("utf-8").split())
        assert "closes or moves 2 existing stations: Atlanta, Savannah." in report
        assert "<b>This is an example" in report


@pytest.mark.parametrize("name", ["study", "files"])
def test_a_study_resumes_with_no_case_run_again(name, tmp_path):
    copy, reports = shutil.copytree(SAVED, tmp_path / "copy"), []
    table = minimax.study(copy / f"{name}.toml", progress=lambda *counts: reports.append(counts))
    stored = pd.read_csv(SAVED / f"{name}-results" / "results.csv")
    assert reports == [(len(stored), len(stored))]
    assert table["seconds"].tolist() == pytest.approx(stored["seconds"].tolist())
    for file in "results.csv", "designs.csv":
        old, new = (pd.read_csv(folder / f"{name}-results" / file) for folder in (SAVED, copy))
        pd.testing.assert_frame_equal(new[list(old)], old)
