"""The page's question and its answer: rules, the headline, the near miss and "How many"."""

import base64
from dataclasses import replace

import numpy as np
import pytest
import shapely

import minimax
from minimax.analysis.labelling import remarked, renamed
from minimax.dashboard.state.fields import parse_list
from minimax.dashboard.state.links import read_link
from minimax.dashboard.state.sketch import Ring, Sketch
from minimax.dashboard.state.store import Store
from minimax.model.units import KM, MILES
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from tests.dashboard.helpers import do, go_to, load, markup, open_plan, settle, text, upload

STATIONS = b"""name,owner,lon,lat
<i>Atlanta</i>,state,-84.39,33.75
Decatur,city,-84.30,33.77
Savannah,state,-81.09,32.08
Columbus,city,-84.99,32.46
"""
SCHOOLS = b"""code,called,lon,lat
1,Alder,-84.0,34.5
2,Birch,-83.0,31.0
3,Cedar,-82.2,33.2
4,Damson,-84.3,31.3
"""
PEOPLE = b"lon,lat,people,children\n-84.4,33.7,500,9\n-82.0,33.4,150,80\n-83.2,30.9,200,5\n"


def add_rule(page, name, value):
    do(page, "RuleList", "add", name)
    do(page, "OptionRules", "enter", name, value)


def draw_zone(page, west, south, east, north):
    do(page, "RuleList", "add", "zone")
    corners = (west, south), (east, south), (east, north), (west, north)
    page.store.draw(Sketch((Ring(corners),)))
    do(page, "DrawTool", "finish")


def downloaded(page, kind):
    sent = []
    page.shell.send = sent.append
    do(page, "TopBar", "download", kind)
    page.refresh()
    (file,) = [message["download"] for message in sent if "download" in message]
    return file["name"], base64.b64decode(file["data"]).decode()


def test_lengths_take_units_on_earth_only(page, store):
    store.wanted_unit = MILES
    for typed, km in ("500m", 0.5), ("15 mi", 24.14016), ("10", 16.09344), ("12KM", 12):
        add_rule(page, "min_spacing", typed)
        assert store.options["min_spacing"] == pytest.approx(km)
    assert read_link({"min_spacing": "500m"}).plan.options["min_spacing"] == 0.5
    assert "not on Earth" in read_link({"region": "cube:2", "min_spacing": "5km"}).problems[0]


def test_phases_and_the_number_of_stations_stay_in_step(page, store):
    add_rule(page, "phases", "2, 2 2")
    assert (store.options["n"], store.typed("phases")) == (6, "2,2,2")
    do(page, "Question", "enter", "n", "3")
    do(page, "OptionRules", "enter", "phases", "2,x")
    assert store.options["phases"] == (2, 1) and "such as 4,4,4" in text(page, "question")
    do(page, "OptionRules", "enter", "phases", "2,1")
    do(page, "Question", "run")
    first = minimax.evaluate("georgia", store.design.sites[np.array(store.design.phase) == 1])
    assert f"1+2{KM.length(first.radius)} 2+1" in text(page, "summary")
    page.toolbar.editor.add((-83.0, 31.0))
    do(page, "Question", "improve")
    assert sorted(store.design.phase) == [1, 1, 2, 2]
    do(page, "Question", "choose_goal", "fewest")
    assert "phases" not in store.options and "phases" not in text(page, "question")


def test_the_headline_is_the_goals_figure_and_a_proof_stays_with_it(page, store):
    load(page, STATIONS)
    upload(page, SCHOOLS, role="candidates")
    do(page, "DataForm", "choose_names", "called")
    do(page, "DataForm", "use")
    do(page, "Question", "enter", "n", "1")
    do(page, "Question", "choose_goal", "mean")
    assert "serves the area evenly" in text(page, "question")
    do(page, "Question", "run")
    assert "Proven optimal" in text(page, "summary")

    upload(page, PEOPLE, role="population")
    do(page, "DataForm", "choose_count", "children")
    do(page, "DataForm", "tick_group", "people", "on")
    do(page, "DataForm", "use")
    assert "Proven" not in text(page, "summary")
    do(page, "Question", "run")
    assert store.design.site_names == ["Cedar"]
    before, after = (
        KM.length(minimax.service(design, store.population).mean_distance)
        for design in (store.today, store.design)
    )
    said = text(page, "summary")
    assert said.startswith("Mean distance for the people counted under 'children'")
    assert f"today{before} → After" in said
    assert f"{after} Proven optimal among the candidates. Worst case" in said


def test_kept_stations_names_and_remarks_outlast_searches_undo_and_a_reload(page, store):
    load(page, STATIONS)
    do(page, "RuleList", "add", "keep")
    do(page, "KeptOpen", "choose_column", "owner")
    do(page, "KeptOpen", "tick", "0", "on")
    assert "Keep open: Decatur, Columbus" in text(page, "question")
    add_rule(page, "close", "1")
    do(page, "Question", "enter", "n", "2")
    do(page, "Question", "run")
    assert store.design.closed_names == ["<i>Atlanta</i>"] and "<i>" not in markup(page)
    store.commit(remarked(renamed(store.plan, 0, "东园"), 2, "Roof"), "label")
    do(page, "TopBar", "set_title", " Air,  2027 ")
    do(page, "Question", "improve")
    other = Store()
    open_plan(other, decode_plan(encode_plan(store.plan)))
    store.undo()
    for each in store, other:
        stations = each.design.all_stations
        assert "东园" in stations.names and stations.remarks[2] == "Roof"
        assert (each.brief.kept, each.plan.title) == ({1, 3}, "Air, 2027")

    assert "Atlanta" not in downloaded(page, "csv")[1]
    do(page, "TopBar", "list_closed", "on")
    assert "Atlanta" in downloaded(page, "csv")[1]
    name, sheet = downloaded(page, "field-sheet")
    assert name == "air-2027-field-sheet.html" and "东园" in sheet
    do(page, "KeptOpen", "remove")
    assert not store.brief.kept and "Keep open:" not in text(page, "question")


def test_a_near_miss_is_on_the_map_and_one_click_follows_its_advice(page, store):
    do(page, "Question", "run")
    former = store.design
    draw_zone(page, -84, 31, -83, 32)
    draw_zone(page, -84.5, 33, -83.5, 34)
    do(page, "ZoneRules", "rename", "North")
    do(page, "ZoneRules", "set_rule", "zone_stations", "")
    assert "needs a distance or a number" in text(page, "question")
    do(page, "ZoneRules", "set_rule", "zone_stations", "5")
    assert np.array_equal(store.design.sites, former.sites)
    assert "'North' has" in text(page, "summary")

    former = store.design
    do(page, "Question", "run")
    missed = store.design
    assert missed.breaches and missed.breaches[0] in text(page, "summary")
    assert "Run with 6 new stations" in text(page, "summary")
    store.undo()
    assert store.design is former and "Run with" not in text(page, "summary")
    store.redo()
    do(page, "Headline", "apply_remedy")
    assert (len(store.design.sites), store.design.breaches) == (6, ())
    do(page, "ZoneRules", "remove_one")
    assert "Zone 1: 1 station" in text(page, "question")


def test_a_zone_outside_the_region_is_refused(page, store):
    draw_zone(page, -88, 32, -87, 33)
    assert "does not reach into Georgia" in text(page, "notice") and store.brief.zones is None


def test_an_edited_design_is_held_to_the_rules_on_the_page(page, store):
    do(page, "Question", "choose_goal", "mean")
    add_rule(page, "min_spacing", "30")
    add_rule(page, "max_radius", "190")
    do(page, "Question", "run")
    page.toolbar.editor.move(0, store.design.sites[1] + 0.1)
    settle(store)
    said = text(page, "summary")
    assert "least spacing of 30 km" in said and "limit of 190 km" in said
    do(page, "OptionRules", "remove", "min_spacing")
    assert "spacing" not in text(page, "summary")


def test_a_plan_for_people_keeps_its_goal_and_its_zones(page, store):
    options = {"goal": "mean", "max_radius": 130, "close": 1, "effort": "quick"}
    zones = {"zones": "fulton-county-georgia", "zone_stations": 6}
    found = minimax.design(minimax.example().brief, 6, **options, **zones)
    upload(page, encode_plan(minimax.Plan.of(found)), "plan.json")
    do(page, "Question", "improve")
    assert store.undo_label == "keep improving" and store.options["goal"] == "mean"
    assert store.design.zones[0].kept and store.design.radius <= 130


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        ("4-7", [4, 5, 6, 7]),
        ("7 – 5, 20", [5, 6, 7, 20]),
        ("2 to 3 3", [2, 3]),
        ("10-100", [10, 19, 28, 37, 46, 55, 64, 73, 82, 91, 100]),
    ],
)
def test_a_list_may_hold_ranges(typed, numbers):
    assert parse_list("n", typed, "Numbers") == numbers


def test_how_many_charts_the_numbers_that_keep_the_rules(page, store):
    zone = minimax.load_region(shapely.box(-84, 31, -83, 32), crs=4326)
    found = minimax.evaluate("georgia", [[-83.5, 31.5]], zones=zone, zone_stations=2)
    open_plan(store, replace(minimax.Plan.of(found), options=store.options))
    do(page, "Details", "choose", "How many")
    do(page, "HowMany", "start", "1-3")
    assert [mark.x for mark in page.view("HowMany").chart.marks] == [2, 3]
    assert "keeps every rule: 1." in text(page, "detail")
    do(page, "HowMany", "open", "1")
    assert store.options["n"] == len(store.design.sites) == 3


def test_the_towns_are_not_offered_where_they_say_too_little(page, store):
    do(page, "Question", "choose_goal", "mean")
    assert "use the towns" in text(page, "question")
    go_to(store, minimax.load_region("around:kanpur:10"))
    assert "use the towns" not in text(page) and "WorldPop" in text(page, "question")


def test_two_bundled_layers_can_load_at_once(page, store):
    do(page, "LayerList", "add_bundled", "exclude", wait=False)
    do(page, "LayerList", "add_bundled", "candidates")
    assert store.brief.excluded and store.brief.candidates


def test_only_unsaved_work_is_worth_a_question(page, store):
    storage = page.shell.storage
    do(page, "Question", "enter", "n", "2")
    assert not storage.unsaved
    do(page, "Question", "run")
    assert storage.unsaved
    do(page, "TopBar", "save")
    assert not storage.unsaved
    do(page, "TopBar", "set_title", "Air")
    assert storage.unsaved
