"""The planning inputs of the dashboard, driven through its store."""

import io
import json
import re
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax.dashboard.data.plan_layers import items_of
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import parse_distance
from minimax.dashboard.state.sketch import Ring, Sketch
from minimax.dashboard.state.store import Store
from minimax.model.units import KM
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.readers.roles import ROLES
from tests.dashboard.helpers import (
    do,
    drawn,
    go_to,
    load,
    markup,
    open_plan,
    pick,
    run,
    settle,
    text,
    upload,
)

MONITORS = b"""site name,status,parameter name,latitude,longitude
<b>Macon</b>,Active,PM2.5,32.8,-83.6
<b>Macon</b>,Active,O3,32.8,-83.6
Atlanta,Active,PM2.5,33.7,-84.4
Savannah,Active,O3,32.1,-81.2
Albany,Inactive,PM2.5,31.6,-84.1
Tallahassee,Active,PM2.5,30.4,-84.3
"""
TOWNS = b"lon,lat,a,b\n-84.4,33.7,500,1\n-81.2,32.1,150,2\n-83.6,32.8,150,3\n-83.3,31,50,4\n"


SWAMP = shapely.box(-82.6, 30.6, -82.1, 31.1).wkt.encode()
ZONE = json.dumps(
    {
        "type": "Feature",
        "properties": {"min_stations": 2},
        "geometry": shapely.from_wkt(SWAMP).__geo_interface__,
    }
).encode()


def test_stations_are_previewed_filtered_counted_and_added_to(page, store):
    store.choose("n", 2)
    upload(page, MONITORS)
    assert store.brief.existing is None and len(drawn(page, "stations")["x"]) == 4
    assert "6 rows: 4 existing stations" in text(page) and "1 marked as closed" in text(page)
    assert page.form.column == "parameter name"

    do(page, "DataForm", "tick", "1", "on", wait=False)
    do(page, "DataForm", "include_closed", "on", wait=False)
    do(page, "DataForm", "count_abroad", "", wait=False)
    do(page, "DataForm", "use")
    assert drawn(page, "stations")["number"] == ["<b>Macon</b>", "Atlanta", "Albany"]
    assert "<b>Macon" not in markup(page) and "<b>Macon" in text(page)

    run(store)
    assert drawn(page, "stations")["marker"] == ["circle"] * 2 + ["square"] * 3
    before, after = (KM.length(design.radius) for design in (store.today, store.design))
    assert f"today{before} → After" in text(page)
    assert f"shorter{after} With 3 existing and 2 new stations" in text(page)
    do(page, "Headline", "look_at", "before")
    assert drawn(page, "stations")["kind"] == ["existing"] * 3
    assert f'class="headline">{before}' in markup(page)

    do(page, "LayerList", "inspect", "0")
    do(page, "DataForm", "remove")
    assert store.brief.existing is None and store.shown is None


@pytest.mark.parametrize(
    ("name", "content", "role"),
    [
        ("a.csv", MONITORS, "existing"),
        ("a.csv", TOWNS.replace(b",a,", b",population,"), "population"),
        ("candidate_sites.csv", TOWNS, "candidates"),
        ("schools.csv", TOWNS, "cover"),
        ("a.wkt", SWAMP, "region"),
        ("wetlands.wkt", SWAMP, "exclude"),
        ("a.geojson", ZONE, "zones"),
    ],
)
def test_a_role_is_suggested(page, name, content, role):
    upload(page, content, name)
    assert (page.uploads.role.name, page.form.problem) == (role, "")


def test_a_file_for_another_region_waits_while_that_is_chosen(page, store):
    upload(page, b"lon,lat\n139.7,35.7\n")
    assert "in or near Georgia" in page.form.problem
    pick(page, "tokyo-japan")
    do(page, "DataForm", "use")
    assert (store.region.name, len(store.design.existing)) == ("Tokyo, Japan", 1)


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", b"lon,lat\n139.7,35.7\n", b"%PDF-1.4"])
def test_a_bad_file_loses_nothing(page, store, content):
    load(page, MONITORS)
    plan = store.plan
    upload(page, content, "<i>.csv")
    assert "&lt;i&gt;.csv" in markup(page) and 'role="alert"' in markup(page)
    page.uploads.use()
    page.uploads.close()
    assert store.plan is plan and store.shown is plan.design


def test_the_form_asks_for_columns_and_then_says_where_each_system_lands(page, store):
    upload(page, b"name,one,two\nA,-9395000,3990000\nB,-9390000,3995000\n")
    assert "columns" in page.uploads.asked
    do(page, "DataForm", "choose_coordinate", "x", "one")
    do(page, "DataForm", "choose_coordinate", "y", "two")
    assert "the one usual system" in text(page)
    do(page, "DataForm", "find_system", "")
    assert page.form.systems[0].code == "EPSG:3857" and "Atlanta, Georgia" in text(page)
    do(page, "DataForm", "choose_system", "EPSG:3857")
    do(page, "DataForm", "use")
    assert store.design.existing[0] == pytest.approx([-84.4, 33.7], abs=0.05)


def test_quick_clicks_all_count_and_outlast_a_file(page, store):
    for place in [-84, 31.5], [-82, 32], [-82, 32], [-83, 34]:
        page.clicking.click(np.array(place, float))
    settle(store)
    assert len(store.design.existing) == 3
    store.undo()
    load(page, MONITORS)
    assert len(store.design.existing) == 2 + 4


def test_rules_combine_and_a_choice_is_proven(page, store):
    store.choose("n", 2)
    load(page, TOWNS, role="candidates")
    load(page, TOWNS, role="cover")
    do(page, "LayerList", "draw_excluded")
    store.draw(Sketch((Ring(((-84, 32), (-83, 32), (-83, 33), (-84, 33))),)))
    do(page, "DrawTool", "finish")
    assert "3 candidate sites" in text(page, "layers")
    assert [len(drawn(page, name)["x"]) for name in ("candidates", "cover")] == [3, 4]
    do(page, "LayerList", "show", "cover", "")
    assert len(drawn(page, "cover")["x"]) == 0
    run(store)
    assert "Proven optimal" in text(page)

    design = store.design
    upload(page, shapely.box(-90, 28, -78, 37).wkt.encode(), "a.wkt", "exclude")
    assert "no room" in page.form.problem
    do(page, "DataForm", "cancel")
    do(page, "Headline", "choose_unit", "mi")
    do(page, "Question", "choose_goal", "fewest")
    do(page, "Question", "enter", "radius", "5")
    do(page, "Question", "run")
    assert " mi would work" in text(page) and store.design is design


def test_a_population_asks_for_its_column_keeps_the_design_and_says_who_gains(page, store):
    load(page, MONITORS)
    design = store.design
    upload(page, TOWNS, role="population")
    assert "Column with the number of people" in text(page)
    do(page, "DataForm", "choose_count", "a")
    do(page, "DataForm", "tick_group", "b", "on")
    do(page, "DataForm", "use")
    assert "850 people" in text(page, "layers") and store.design is design
    assert np.nanmax(drawn(page, "people")["image"][0]) == 1
    do(page, "Stations", "show_in_full", "on")
    assert "Mean distance today" in text(page) and " b10" in text(page)


def test_zones_take_their_rule_in_the_unit_on_show_and_are_kept(page, store):
    do(page, "Headline", "choose_unit", "mi")
    upload(page, SWAMP, "a.wkt", "zones")
    assert "“Longest distance”" in page.form.problem
    do(page, "DataForm", "set_zone_rule", "zone_distance", "30")
    do(page, "DataForm", "use")
    run(store)
    (zone,) = store.design.zones
    assert zone.radius <= zone.max_distance == pytest.approx(48.28, abs=0.01)
    assert "1 of 1 zone kept" in text(page) and len(drawn(page, "zones")["x"]) > 4


def test_how_many_by_distance_and_by_chart(page, store):
    load(page, MONITORS)
    do(page, "Question", "choose_goal", "fewest")
    do(page, "Question", "enter", "radius", "150")
    do(page, "Question", "run")
    assert store.design.radius <= 150 and "The fewest found" in text(page)
    do(page, "HowMany", "start", "1, 3")
    designs = page.view("HowMany").designs
    assert [len(design.sites) for design in designs] == [0, 1, 3]
    do(page, "HowMany", "open", "2")
    assert store.design is designs[2] and store.typed("n") == "3" and "radius" not in store.options


@pytest.mark.parametrize("text", ["", "far", "0", "-5", "nan", "inf"])
def test_a_distance_must_be_a_positive_number(text):
    with pytest.raises(minimax.InputError, match="above zero"):
        parse_distance(text, KM)


def test_a_plan_comes_back_and_closing_a_station_does_not_rewrite_today(page, store):
    open_plan(store, replace(minimax.example(), options={"n": 2, "effort": "quick", "q": 12.5}))
    today, editor = store.today, Editor(store)
    editor.add([-82, 31])
    editor.add([-84, 34.5])
    editor.pin(0)
    editor.delete(2)
    pinned = store.design.sites[0]
    assert store.stats.table is None and store.today is today
    searches.improve(store)
    settle(store)
    assert store.design.settings and (store.design.sites[0] == pinned).all()
    assert drawn(page, "stations")["kind"][:3] == ["pinned", "new", "existing"]

    other = Store()
    go_to(other, minimax.load_region("cube:2"))
    open_plan(other, decode_plan(encode_plan(store.plan)))
    assert (other.options, other.within) == (store.options, 50)
    assert (len(other.today.existing), len(other.design.existing)) == (10, 9)
    assert len(other.stats.table) == 11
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
    page, store, region, kept
):
    store.choose("n", 2)
    load(page, MONITORS)
    load(page, TOWNS, role="candidates")
    load(page, TOWNS.replace(b",a,", b",people,"))
    load(page, SWAMP, "a.wkt", "exclude")
    run(store)
    before = store.plan
    pick(page, region)
    assert [name for name, role in ROLES.items() if items_of(store.brief, role)] == kept
    assert "excluded areas" in text(page) and "Undo brings them back" in text(page)
    assert (store.design is not None) == bool(kept)
    store.undo()
    assert store.plan is before and "Undo brings" not in text(page)


def test_a_layer_is_filtered_again_and_that_is_undone(page, store):
    load(page, MONITORS)
    do(page, "LayerList", "inspect", "0")
    do(page, "DataForm", "tick", "0", "on")
    do(page, "DataForm", "use")
    assert "2 existing stations" in text(page, "layers")
    do(page, "LayerList", "inspect", "0")
    assert page.form.ticks()[0] == [(0, "O3", True), (1, "PM2.5", False)]
    do(page, "TopBar", "undo")
    assert "4 existing stations" in text(page, "layers") and page.view("Headline")


def test_people_in_areas_are_cut_again_for_a_larger_region(page, store):
    pick(page, "fulton-county-georgia")
    load(
        page,
        f'people,wkt\n1000,"{shapely.box(-84.6, 32, -83, 34).wkt}"'.encode(),
        role="population",
    )
    assert 0 < store.population.people.sum() < 100
    pick(page, "georgia")
    assert "1,000 people" in text(page, "layers")


def test_origins_are_recorded_on_the_pages_thread_and_follow_their_inputs(page, store, monkeypatch):
    origins, threads = page.uploads.origins, set()
    record = origins.record

    def spy(new):
        threads.add(threading.current_thread())
        record(new)

    monkeypatch.setattr(origins, "record", spy)
    upload(page, MONITORS)
    assert origins.of(store.preview.brief.existing) is None
    do(page, "DataForm", "use")
    people = f'people,wkt\n1000,"{shapely.box(-84.6, 32, -83, 34).wkt}"'
    load(page, people.encode(), "people.csv", "population")
    first = store.brief

    for place in [-84, 31.5], [-82, 32]:
        page.clicking.click(np.array(place, float))
    settle(store)
    pick(page, "fulton-county-georgia")
    for field in "existing", "population":
        before, after = getattr(first, field), getattr(store.brief, field)
        assert after is not before
        assert origins.of(after) is origins.of(before) is not None
    assert threads == {threading.current_thread()}


def test_a_sheet_and_a_system_can_be_chosen_for_any_layer(page):
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        pd.DataFrame({"lon": [-84], "lat": [32]}).to_excel(book, sheet_name="One")
        pd.DataFrame({"lon": [-9.3e6, -9.2e6], "lat": 3.8e6}).to_excel(book, sheet_name="Two")
    upload(page, file.getvalue(), "a.xlsx", "candidates")
    do(page, "DataForm", "choose_layer", "Two")
    assert "Where is it?" in text(page) and "candidates_crs" not in text(page)
    do(page, "DataForm", "choose_system", "EPSG:3857")
    assert "2 candidate sites" in text(page)


def test_the_bundled_layers_are_one_click_each(page):
    for name in "population", "candidates", "exclude":
        do(page, "LayerList", "add_bundled", name)
    assert re.search("Lakes.*candidate sites.*million people .towns only", text(page, "layers"))
