"""What is known of a station stays with it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax.analysis import whatif
from minimax.model.stations import Status
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan

TODAY = pd.DataFrame({"name": ["Mill", "Dock"], "x": [0.1, 0.9], "y": 0.1, "owner": ["A", "B"]})
NEW = pd.DataFrame(
    {"name": ["Ash", "", "Elm"], "x": [0.2, 0.5, 0.8], "y": 0.8, "roof": list("pqr")}
)


@pytest.fixture
def design():
    design = minimax.evaluate("cube:2", NEW, existing=TODAY)
    stations = design.new_stations.with_cells([2], ids="007", phases=2, remarks="<b>Roof")
    return whatif.pin(replace(design, new_stations=stations), 2)


def row(design, name):
    table = design.all_stations
    one = table.take([table.names.index(name)])
    own = {column: one.columns[column][0] for column in ("roof", "owner")}
    cells = one.statuses, one.pinned, one.ids, one.phases, one.remarks
    return one.coordinates[0].tolist(), *(each[0] for each in cells), own


def test_a_row_outlasts_edits_a_search_and_a_plan_file(design):
    elm = [0.8, 0.8], Status.NEW, True, "007", 2, "<b>Roof", {"roof": "r", "owner": ""}
    assert row(design, "Elm") == elm
    design = whatif.delete(whatif.add(design, [0.5, 0.5]), 0)
    design = whatif.move(design, design.names.index("Dock"), [0.7, 0.3])
    design = whatif.reoptimise(design, effort="quick")
    design = decode_plan(encode_plan(minimax.Plan.of(design))).design
    assert design.names == ["Station 2", "Elm", "Station 4", "Dock", "Mill"]
    assert row(design, "Elm") == elm
    dock = [0.7, 0.3], Status.NEW, True, "", 0, "", {"roof": "", "owner": "B"}
    assert row(design, "Dock") == dock
    assert (design.closed.tolist(), design.closed_names) == ([[0.9, 0.1]], ["Dock"])


def test_a_pin_follows_its_station_when_they_are_renumbered():
    sites = np.array([[0.2, 0.2], [0.8, 0.2], [0.5, 0.8]])
    earlier, design = (minimax.evaluate("cube:2", each) for each in (sites, sites[::-1]))
    design = whatif.numbered_like(whatif.pin(design, 0), earlier)
    assert design.sites.tolist() == sites.tolist() and design.pinned == (2,)


def test_other_existing_stations_are_all_open_and_other_people_keep_the_design(design):
    closed = whatif.delete(design, design.names.index("Mill"))
    plan = minimax.Plan.of(closed)
    assert closed.brief.with_input("existing", closed.brief.existing).closed == frozenset()
    people = minimax.evaluate(
        "cube:2", [[0, 0]], population=TODAY.assign(people=5)
    ).brief.population
    assert plan.with_brief(plan.brief.with_input("population", people)).design is closed
    informed = plan.with_brief(plan.brief.with_input("population", people)).informed(closed)
    assert informed.brief.population is people and informed.brief.closed == closed.brief.closed
    assert plan.informed(informed).brief.population is None
