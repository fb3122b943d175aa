"""Saved plans and their reports."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import minimax
from minimax import InputError
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from tests.common import SHAPES
from tests.samples import true_area

#: Written by the first release, and never to be written again: every later one must open it.
FORMAT_1 = Path(__file__).parents[1] / "released" / "saved" / "every-input.json"


def test_a_plan_of_format_1_opens_whole():
    plan = minimax.open_plan(FORMAT_1)
    design, stored = plan.design, json.loads(FORMAT_1.read_text())["design"]
    assert (design.region.name, design.region.area) == (
        "Test county",
        pytest.approx(true_area(shapely.box(-84, 32.2, -83, 33.2)), rel=1e-5),
    )
    assert design.sites.tolist() == stored["sites"]
    assert design.radius == pytest.approx(stored["radius"], rel=1e-5)
    assert design.names == ["Station 1", "Station 2", "<b>Old</b> mill"]
    assert (design.pinned, design.optimal, design.settings.seed) == ((1,), True, 7)
    brief = plan.brief
    assert [len(p.names) for p in (brief.existing, brief.candidates, brief.cover)] == [1, 8, 6]
    assert (len(brief.excluded), brief.existing.columns) == (
        1,
        {"name": ["<b>Old</b> mill"], "code": ["009"]},
    )
    assert (plan.options, plan.within) == ({"n": 2, "q": 10, "seed": 7}, 30)
    assert plan.population.people.tolist() == [100, 200, 300, 400, 500, 600]
    assert list(plan.scenarios) == ["=Close the mill"]
    assert len(plan.scenarios["=Close the mill"].existing) == 0


@pytest.mark.parametrize("region", ["alaska", "ball:2", "cube:3", SHAPES["frame"]])
def test_a_design_comes_back_from_its_plan(tmp_path, region):
    design = minimax.design(region, 2, method="mmc", samples=500, iterations=3)
    minimax.save(design, tmp_path / "plan.json")
    back = minimax.open_plan(tmp_path / "plan.json").design
    np.testing.assert_array_equal(back.sites, design.sites)
    assert back.radius == pytest.approx(design.radius)
    assert (back.settings, back.history) == (design.settings, design.history)


def test_newer_and_foreign_files_are_refused():
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        decode_plan(json.dumps(json.loads(FORMAT_1.read_text()) | {"version": 99}).encode())
    with pytest.raises(InputError, match="not a Minimax Siting plan"):
        decode_plan(b'{"type": "FeatureCollection"}')
    with pytest.raises(InputError, match="option cover is unknown"):
        decode_plan(
            json.dumps(json.loads(FORMAT_1.read_text()) | {"options": {"cover": "a.csv"}}).encode()
        )


def test_an_altered_plan_opens_or_gives_a_message():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(80):
        node = content = json.loads(FORMAT_1.read_text())
        while True:
            key = rng.choice(list(node)) if isinstance(node, dict) else rng.integers(len(node))
            if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.75):
                break
            node = node[key]
        node[key] = [None, -1, 1e300, "a.csv", [], {}, [[1]]][rng.integers(7)]
        try:
            assert encode_plan(decode_plan(json.dumps(content).encode()))
        except InputError:
            refused += 1
    assert 15 < refused < 80


def test_the_report_is_self_contained_and_keeps_names_as_text(cli, tmp_path):
    result = cli("plan", FORMAT_1, "-o", tmp_path / "report.html", "--json")
    page = (tmp_path / "report.html").read_text()
    assert f"<b>{result.json['radius']:.1f} km</b>" in page
    assert "one siting criterion among several" in page
    assert "&lt;b&gt;Old&lt;/b&gt; mill" in page
    assert re.findall(r'(?:src|href)="(\w+)', page) == ["data"] * 3


def test_the_example_is_labelled_and_can_be_planned_on():
    plan = minimax.example()
    assert plan.design.names[0] == "Atlanta"
    assert len(plan.design.existing) == 10
    assert "not the state’s real network" in plan.design.notes[0]
    better = minimax.design(plan.brief, **plan.options, effort="quick")
    before, after = (minimax.service(d, plan.population, within=50) for d in (plan.design, better))
    assert before.share_within < after.share_within
    assert decode_plan(encode_plan(replace(plan, design=better))).design.radius == better.radius
