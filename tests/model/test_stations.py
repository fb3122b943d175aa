"""What is known of a station stays with it."""

from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax.analysis import labelling, whatif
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


def reopened(plan):
    return decode_plan(encode_plan(plan))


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
    design = reopened(minimax.Plan.of(design)).design
    assert row(design, "Elm") == elm
    design = reopened(minimax.Plan.of(whatif.reoptimise(design, effort="quick"))).design
    assert design.names == ["Station 2", "Elm", "Station 4", "Dock", "Mill"]
    assert row(design, "Elm") == (*elm[:4], 0, *elm[5:])  # The search was not asked for phases.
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


SCHOOLS = pd.DataFrame(
    {
        "School": ["=Ash", "Beech", "Cherry", "Dogwood"],
        "School code": ["01", "02", "03", "04"],
        "x": [0.25, 0.75, 0.02, 0.25],
        "y": [0.8, 0.8, 0.02, 0.8],
        "Status": ["roof", "yard", "roof", "gate"],
    }
)


def among_schools(n, **options):
    inputs = {"existing": TODAY, "candidates": SCHOOLS, "candidates_name": "school"}
    return minimax.design("cube:2", n, effort="quick", **inputs, **options)


def test_a_chosen_candidate_has_its_name_its_id_and_its_columns():
    table = among_schools(2, close=1, keep="Dock").stations.set_index("station")
    assert table.status.to_dict() == {
        "=Ash | Dogwood": "new",
        "Cherry": "new",
        "Dock": "existing",
        "Mill": "closed",
    }
    assert table.loc["Cherry", ["id", "Status_in_file", "owner"]].tolist() == ["03", "roof", ""]
    assert table.loc["Mill", ["x1", "owner"]].tolist() == [0.1, "A"]
    with pytest.raises(minimax.InputError, match="Use one of School, "):
        minimax.design("cube:2", 1, candidates=SCHOOLS, candidates_name="title")


def test_names_and_remarks_outlast_a_search_and_a_plan_file_and_a_loss_is_told():
    design = among_schools(2)
    design = whatif.move(design, design.names.index("Beech"), [0, 0])
    assert "Cherry" in design.names and "Beech" not in design.names
    plan = minimax.Plan.of(design).with_title("<i>Phase one")
    for name in "Cherry", "=Ash | Dogwood", "Dock":
        index = design.names.index(name)
        plan = labelling.remarked(labelling.renamed(plan, index, f"Our {name}"), index, "Ask")
    plan = reopened(labelling.kept_open(plan, design.names.index("Mill")))
    better = minimax.design(plan.brief, 2, start=plan.design, effort="quick")
    assert plan.title == better.brief.title == "<i>Phase one"
    assert dict(better.stations[["station", "remark"]].to_numpy()) == {
        "Our =Ash | Dogwood": "Ask",
        "Beech": "",
        "Mill": "",
        "Our Dock": "Ask",
    }
    assert "a name or a remark: Our Cherry." in " ".join(better.notes)
    with pytest.raises(minimax.InputError, match="Mill is kept open"):
        whatif.delete(better, better.names.index("Mill"))
    index = plan.design.names.index("Our Cherry")
    assert labelling.renamed(plan, index, " ").design.names[index] == "Cherry"
    with pytest.raises(minimax.InputError, match="Another station is called Mill"):
        labelling.renamed(plan, index, "Mill")


def test_a_free_station_keeps_its_name_when_a_search_moves_it():
    start = pd.DataFrame({"name": list("ABCD"), "x": [0.1, 0.9, 0.1, 0.9], "y": [0, 0, 1, 1]})
    found = minimax.design("cube:2", 4, start=start, effort="quick")
    assert found.names == list("ABCD")
    quarters = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]]
    assert found.sites == pytest.approx(np.array(quarters), abs=1e-3)


def test_keeping_a_closed_station_opens_it_and_no_edit_stacks_two(design):
    plan = minimax.Plan.of(whatif.delete(design, design.names.index("Mill")))
    plan = labelling.kept_open(plan, plan.design.all_stations.names.index("Mill"))
    assert plan.design.closed_names == [] and plan.brief.kept == plan.design.brief.kept == {0}
    with pytest.raises(minimax.InputError, match="stands there already"):
        whatif.add(design, [0.9, 0.1])


@pytest.mark.parametrize(
    ("columns", "wards"),
    [
        ({"OBJECTID": [1, 2], "Ward Name": ["Anwarganj", "Jajmau"]}, ["Anwarganj", "Jajmau"]),
        ({"OBJECTID": [7, 8], "Ward_No": [12, 13], "city": "Kanpur"}, ["Ward 12", "Ward 13"]),
        ({"OBJECTID": [1, 2], "city": "Kanpur"}, None),
    ],
)
def test_a_place_names_its_ward_and_differs_from_every_other(columns, wards):
    shapes = [shapely.box(80.3, 26.4, 80.35, 26.5), shapely.box(80.35, 26.4, 80.4, 26.5)]
    layer = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(32644)
    found = minimax.evaluate(layer, [[80.32, 26.45], [80.39, 26.45], [80.39, 26.45002]])
    for design in found, reopened(minimax.Plan.of(found)).design:
        assert len(set(design.places)) == 3
        named = [place.partition("(")[2].partition(")")[0] for place in design.places[:2]]
        assert named == (wards or ["", ""])


def test_a_new_station_beside_a_closed_one_is_pointed_out():
    found = minimax.design("cube:2", 1, close=1, existing=[[0.5, 0.5]], effort="quick")
    assert "almost where one closes: Existing 1." in " ".join(found.notes)


def test_a_school_is_named_by_its_column_and_a_long_number_is_no_date():
    table = {"school_id": ["S1"], "school": ["Ash"], "x": [0.5], "y": [0.5]}
    found = minimax.evaluate("cube:2", table | {"status": ["area 1970.4312345678901234"]})
    assert found.stations[["station", "id"]].to_numpy().tolist() == [["Ash", "S1"]]
