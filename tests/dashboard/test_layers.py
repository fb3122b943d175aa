"""The planning inputs of the dashboard, driven through its store."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax.dashboard.data.plan_layers import items_of
from minimax.dashboard.data.region_panel import RegionPanel
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.panels.before_after import BeforeAfter
from minimax.dashboard.panels.headline import Headline
from minimax.dashboard.panels.planning_step import PlanningInputs
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import parse_distance
from minimax.dashboard.state.sketch import Ring, Sketch
from minimax.dashboard.state.store import Store
from minimax.model.units import KM, MILES
from minimax.readers.roles import ROLES
from minimax.readers.saved_plans import decode_plan
from minimax.writers.plan_json import encode_plan
from tests.dashboard.helpers import go_to, markup, open_plan, run, settle

MONITORS = b"""site name,status,parameter name,latitude,longitude
<b>Macon</b>,Active,PM2.5,32.8,-83.6
<b>Macon</b>,Active,O3,32.8,-83.6
Atlanta,Active,PM2.5,33.7,-84.4
Savannah,Active,O3,32.1,-81.2
Albany,Inactive,PM2.5,31.6,-84.1
Tallahassee,Active,PM2.5,30.4,-84.3
"""
TOWNS = b"lon,lat,a,b\n-84.4,33.7,500,1\n-81.2,32.1,150,2\n-83.6,32.8,150,3\n-83.3,31,50,4\n"


@pytest.fixture
def view(store):
    store.choose("n", 2)
    return MapView(store)


@pytest.fixture
def inputs(view):
    return PlanningInputs(view)


def load(section, content, name="file.csv"):
    section.intake.load({name: content})
    settle(section.store)


def test_stations_are_filtered_counted_and_added_to(view, inputs):
    store, section, drawn = view.store, inputs.sections["existing"], view.map.sources["stations"]
    headline, both = Headline(store), BeforeAfter(store)
    load(section, MONITORS)
    assert (
        store.design.radius == store.today.radius and len(view.map.sources["worst"].data["x"]) == 1
    )
    assert "4 existing stations" in markup(section) and "1 marked as closed" in markup(section)
    assert section.form.filter.column.value == "parameter name"

    section.form.filter.ticks.ticked = [section.form.filter.ticks.options.index("PM2.5")]
    section.form.extras["include_closed"].value, inputs.border.control.value = True, False
    settle(store)
    assert drawn.data["number"] == ["<b>Macon</b>", "Atlanta", "Albany"]

    run(store)
    assert drawn.data["marker"] == ["circle"] * 2 + ["square"] * 3
    assert "3 existing and 2 new stations" in markup(headline)
    radii = [KM.length(design.radius) for design in (store.today, store.design)]
    assert [length for _, length in both.pair.texts] == radii
    both.pair.first = True
    assert drawn.data["kind"] == ["existing"] * 3 and radii[0] in markup(headline)

    section.intake.remove()
    settle(store)
    assert store.brief.existing is None and store.shown is None


def test_a_switch_survives_another_change_that_lands_first(inputs):
    store, section = inputs.store, inputs.sections["existing"]
    load(section, MONITORS)
    inputs.border.control.value = False
    store.choose("seed", 1)
    settle(store)
    assert not store.brief.across_border and not inputs.border.control.value


def test_a_bad_file_loses_nothing(inputs):
    store, section = inputs.store, inputs.sections["existing"]
    load(section, MONITORS)
    brief, design, source = store.brief, store.design, section.intake.reading
    for content in b"", b"\x00\x01\x02", b"lon,lat\n139.7,35.7\n":
        load(section, content, "<i>.csv")
        assert "&lt;i&gt;.csv" in markup(section) and section.intake.problem
        section.intake.cancel()
        assert (store.brief, store.design, section.intake.reading) == (brief, design, source)


def test_the_reader_asks_for_columns_and_then_for_a_coordinate_system(inputs):
    section = inputs.sections["existing"]
    load(section, b"name,one,two\nA,-9395000,3990000\nB,-9040000,3775000\n")
    for choice, name in (section.form.x, "one"), (section.form.y, "two"):
        choice.index = choice.options.index(name)
    section.form.use()
    settle(inputs.store)
    assert "crs" in section.intake.asked
    section.intake.amend(crs="EPSG:3857")
    settle(inputs.store)
    assert inputs.store.design.existing[0] == pytest.approx([-84.4, 33.7], abs=0.05)


def test_quick_clicks_all_count_and_outlast_a_file(inputs):
    store = inputs.store
    for place in [-84, 31.5], [-82, 32], [-82, 32], [-83, 34]:
        inputs.clicking.click(np.array(place, float))
    settle(store)
    assert len(store.design.existing) == 3
    store.undo()
    load(inputs.sections["existing"], MONITORS)
    assert len(store.design.existing) == 2 + 4


def test_rules_combine_and_a_choice_is_proven(view, inputs):
    store, headline = view.store, Headline(view.store)
    load(inputs.sections["candidates"], TOWNS)
    load(inputs.sections["cover"], TOWNS)
    inputs.drawing.start(Sketch((Ring(((-84, 32), (-83, 32), (-83, 33), (-84, 33))),)))
    inputs.drawing.finish()
    settle(store)
    assert "3 candidate sites" in markup(inputs.sections["candidates"])
    assert [len(view.map.sources[name].data["x"]) for name in ("candidates", "cover")] == [3, 4]
    run(store)
    assert "Proven optimal" in markup(headline)

    design = store.design
    load(
        inputs.sections["exclude"],
        shapely.to_geojson(shapely.box(-90, 28, -78, 37)).encode(),
        "a.geojson",
    )
    assert "no room" in inputs.sections["exclude"].intake.problem and store.design is design

    store.wanted_unit, inputs.how_many.distance.value = MILES, "5"
    inputs.how_many.find()
    settle(store)
    assert " mi would work" in markup(inputs.how_many) and store.design is design

    inputs.sections["exclude"].intake.remove()
    settle(store)
    assert view.map.sources["excluded"].data["xs"] == []


def test_a_population_asks_for_its_column_and_keeps_the_design(inputs):
    load(inputs.sections["existing"], MONITORS)
    design = inputs.store.design
    load(inputs.sections["population"], TOWNS)
    form = inputs.sections["population"].form
    column = form.extras["population_column"]
    column.index = column.options.index("a")
    form.use()
    settle(inputs.store)
    assert "850 people" in markup(inputs.sections["population"]) and inputs.store.design is design


def test_how_many_by_distance_and_by_chart(inputs):
    store, tool = inputs.store, inputs.how_many
    load(inputs.sections["existing"], MONITORS)
    tool.distance.value, tool.sizes.value = "150", "1, 3"
    tool.find()
    settle(store)
    assert store.design.radius <= 150 and store.typed("n") == str(len(store.design.sites))
    tool.chart()
    settle(store)
    assert [len(design.sites) for design in tool.designs] == [0, 1, 3]
    tool.open(2)
    assert store.design is tool.designs[2] and store.typed("n") == "3"


@pytest.mark.parametrize("text", ["", "far", "0", "-5", "nan", "inf"])
def test_a_distance_must_be_a_positive_number(text):
    with pytest.raises(minimax.InputError, match="above zero"):
        parse_distance(text, KM)


def test_a_plan_comes_back_and_closing_a_station_does_not_rewrite_today(view, store):
    open_plan(store, replace(minimax.example(), options={"n": 2, "effort": "quick", "q": 12.5}))
    today, editor = store.today, Editor(store)
    editor.add([-82, 31])
    editor.add([-84, 34.5])
    editor.pin(0)
    editor.delete(2)
    pinned = store.design.sites[0]
    assert store.figures.table is None and store.today is today
    searches.improve(store)
    settle(store)
    assert store.design.settings and (store.design.sites[0] == pinned).all()
    assert view.map.sources["stations"].data["kind"][:3] == ["pinned", "new", "existing"]

    other = Store()
    go_to(other, minimax.load_region("cube:2"))
    open_plan(other, decode_plan(encode_plan(store.plan)))
    assert (other.options, other.within) == (store.options, 50)
    assert (len(other.today.existing), len(other.design.existing)) == (10, 9)
    assert len(other.figures.table) == 11
    run(other)
    assert other.design.brief.closed == {0}


@pytest.mark.parametrize(
    ("region", "kept"),
    [
        ("fulton-county-georgia", ["existing", "candidates", "population"]),
        ("alabama", ["existing"]),
        ("texas", []),
        ("cube:2", []),
        ("cube:3", []),
    ],
)
def test_another_region_keeps_the_layers_that_apply_and_undo_brings_all_back(
    view, inputs, store, region, kept
):
    panel = RegionPanel(view)
    load(inputs.sections["existing"], MONITORS)
    load(inputs.sections["candidates"], TOWNS)
    load(inputs.sections["population"], TOWNS.replace(b",a,", b",people,"))
    load(inputs.sections["exclude"], shapely.box(-82.6, 30.6, -82.1, 31.1).wkt.encode(), "a.wkt")
    run(store)
    before = store.plan
    panel.pick(region)
    settle(store)
    assert [name for name, role in ROLES.items() if items_of(store.brief, role)] == kept
    assert "excluded areas" in markup(panel) and "Undo brings them back" in markup(panel)
    assert (store.design is not None) == bool(kept)
    store.undo()
    assert store.plan is before and "Undo brings" not in markup(panel)
    assert inputs.sections["existing"].form.filter.column.value == "parameter name"


def test_loading_filtering_and_removing_a_layer_are_undone_and_redone(inputs, store):
    section = inputs.sections["existing"]
    ticks = section.form.filter.ticks

    def shown():
        return markup(section), section.form.layout.visible and ticks.values_at(ticks.ticked)

    seen = [shown()]
    for step in (
        lambda: load(section, MONITORS),
        lambda: setattr(ticks, "ticked", [0]),
        section.intake.remove,
    ):
        step()
        settle(store)
        seen.append(shown())
    assert [ticked for _, ticked in seen] == [False, [], ["O3"], False]
    for earlier in reversed(seen[1:-1]):
        store.undo()
        assert shown() == earlier
    store.redo()
    assert shown() == seen[2]


def test_people_in_areas_are_cut_again_for_a_larger_region(view, inputs, store):
    panel, section = RegionPanel(view), inputs.sections["population"]
    panel.pick("fulton-county-georgia")
    settle(store)
    load(section, f'people,wkt\n1000,"{shapely.box(-84.6, 32, -83, 34).wkt}"'.encode())
    assert 0 < store.population.people.sum() < 100
    panel.pick("georgia")
    settle(store)
    assert "1,000 people in the region" in markup(section)


def test_a_sheet_and_a_system_can_be_chosen_for_any_layer(inputs, store):
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        pd.DataFrame({"lon": [-84], "lat": [32]}).to_excel(book, sheet_name="One")
        pd.DataFrame({"x": [-9.3e6, -9.2e6], "y": 3.8e6}).to_excel(book, sheet_name="Two")
    section = inputs.sections["candidates"]
    load(section, file.getvalue(), "a.xlsx")
    section.form.layer.index = section.form.layer.options.index("Two")
    settle(store)
    assert "coordinate system" in markup(section) and "candidates_crs" not in markup(section)
    section.form.system.receive({"pick": "EPSG:3857"})
    settle(store)
    assert "2 candidate sites" in markup(section)
