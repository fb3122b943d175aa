"""Readings and surfaces on the page: their form, their tab, their rules and the answer."""

import base64
import io
import re
from unittest.mock import patch

import numpy as np
import openpyxl
import pytest
from rasterio import Affine, MemoryFile

from minimax.dashboard.state import browser_copy, searches
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.links import query_of, read_link
from minimax.dashboard.state.store import Store
from minimax.model.design import Design
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.text import level_text
from tests.air.invented import PLACES, readings_file, surface_file
from tests.dashboard.helpers import do, load, markup, open_plan, pick, run, settle, text, upload

STATIONS = "\n".join(["name,lon,lat", *(f"{k},{x},{y}" for k, (x, y) in PLACES.items())]).encode()


@pytest.fixture
def air(page):
    load(page, readings_file())
    load(page, surface_file())
    return page


def offers(page):
    return set(page.view("RuleList").offers)


def add_rule(page, name, value=None):
    do(page, "RuleList", "add", name)
    if value is not None:
        do(page, "OptionRules", "enter", name, value)


def remove(page, role):
    roles = [layer.role.name for layer in page.view("LayerList").layers]
    do(page, "LayerList", "inspect", roles.index(role))
    do(page, "DataForm", "remove")


def test_the_form_asks_for_the_pollutant_and_the_stations_follow_its_answers(page, store):
    ozone = readings_file(pollutants=["Ozone"], names=["Peak", "Albany"]).partition(b"\n")[2]
    upload(page, readings_file() + b"\n" + ozone)
    assert "several pollutants" in text(page, "summary") and store.preview is None
    assert '<option value="Ozone">' in markup(page, "summary")
    do(page, "DataForm", "answer", "readings_column", "PM2.5")
    do(page, "DataForm", "answer", "readings_from", "2030-01-01")
    assert "No reading is in that period" in text(page, "summary")
    do(page, "DataForm", "answer", "readings_from", "2023-01-06")
    assert "from 2023-01-06" in text(page, "summary") and "Readings" not in text(page, "top")
    do(page, "DataForm", "use")
    assert len(store.brief.existing.names) == 8 and "Readings" in text(page, "top")
    do(page, "LayerList", "inspect", 1)
    do(page, "DataForm", "answer", "readings_column", "Ozone")
    do(page, "DataForm", "use")
    assert sorted(store.brief.existing.names) == ["Albany", "Peak"]


def test_the_form_asks_for_the_order_of_dates(page, store):
    upload(page, re.sub(rb"2023-(..)-(..)", rb"\2/\1/2023", readings_file(days=5)))
    assert store.preview is None and "Order of dates" in text(page, "summary")
    do(page, "DataForm", "answer", "readings_dates", "day-first")
    assert "to 2023-01-05" in text(page, "summary")


def test_a_file_for_each_station_only_informs_the_design_in_hand(page, store):
    load(page, STATIONS)
    run(store)
    design = store.design
    files = {f"{k}.csv": readings_file(placed=False, names=[x]) for k, x in enumerate(PLACES)}
    page.uploads.load(files)
    settle(store)
    assert "0.csv and 7 more files" in text(page, "summary")
    do(page, "DataForm", "use")
    load(page, surface_file())
    assert store.design is design and len(store.brief.readings.levels) == 8
    assert "The map’s error over the area" in text(page, "summary")
    add_rule(page, "hot_spots")
    searches.improve(store)
    settle(store)
    assert [zone.stations > 0 for zone in store.design.zones] == [True]


def test_a_grid_that_does_not_say_what_it_is_is_asked_about(page, store):
    grid = {"width": 12, "height": 12, "transform": Affine(0.5, 0, -86, 0, -0.5, 35.5)}
    with MemoryFile() as file:
        with file.open(driver="GTiff", count=1, dtype="float32", crs="EPSG:4326", **grid) as tiff:
            tiff.write(np.full((1, 12, 12), 7, "float32"))
        upload(page, file.read(), "export.tif")
    do(page, "Question", "enter", "n", "3")
    do(page, "DataForm", "use")
    assert "Nothing in this grid says" in text(page, "summary") and store.preview is None
    do(page, "DataForm", "choose_role", "pollution")
    do(page, "DataForm", "use")
    assert store.population is None and store.brief.pollution.extremes == (7, 7)
    add_rule(page, "hot_spots")
    assert "one level all over" in store.notice.words and "hot_spots" not in store.options


def test_the_tab_sorts_exports_and_outlasts_its_readings(page, store):
    load(page, readings_file())
    do(page, "TopBar", "open_tab", "readings")
    said = text(page, "summary")
    assert said.index("span only 40 days") < said.index("Peak has the highest mean")
    assert re.findall('title="([A-Za-z]+)"><button', markup(page, "detail"))[0] == "Peak"
    do(page, "ReadingsTable", "sort", "Station")
    assert "&lt;b&gt;Macon" in markup(page, "detail").partition("Albany")[0]
    do(page, "ReadingsTab", "download", "xlsx")
    workbook = io.BytesIO(base64.b64decode(store.outbox[0]["download"]["data"]))
    assert openpyxl.load_workbook(workbook)["Stations"].max_row == 9
    do(page, "TopBar", "undo")
    assert "This plan has no readings" in text(page) and text(page, "detail") == ""
    assert read_link({"tab": "readings"}).tab == "readings"


def test_levels_alone_are_shown_with_the_reason_and_warn_of_a_high_closure(page, store):
    levels = b"name,lon,lat,PM2.5\nA,-84.39,33.75,12\nB,-81.1,32.1,8\nC,-84.2,31.6,9\n"
    load(page, levels, role="readings")
    page.toolbar.editor.delete(0)
    settle(store)
    assert "among the highest quarter of the stations: A." in text(page, "summary")
    assert "Closing A, level 12" in text(page, "summary") and "error" not in text(page, "summary")
    add_rule(page, "close", "1")
    assert "readings choose" not in text(page, "question")
    do(page, "TopBar", "open_tab", "readings")
    assert "levels only" in text(page, "summary") and "Removal" not in text(page, "detail")


def test_each_rule_is_offered_only_when_it_has_something_to_say(page, store):
    about_air = {"keep_highest", "hot_spots", "weigh_by_pollution", "max_radius", "close_by"}
    load(page, STATIONS)
    assert not offers(page) & about_air and "Choose them by" not in text(page)
    load(page, surface_file())
    assert offers(page) & about_air == {"keep_highest", "hot_spots"}
    add_rule(page, "close", "1")
    add_rule(page, "max_radius", "300")
    assert "choose" not in text(page, "question")
    assert "max_radius" not in query_of(store.plan, "map", 1)
    do(page, "Question", "choose_goal", "mean")
    add_rule(page, "weigh_by_pollution")
    assert store.what_is_wanted()["weigh_by_pollution"]
    do(page, "Question", "choose_goal", "worst-case")
    assert store.what_is_wanted()["max_radius"] == 300 and "weighed" not in text(page, "question")
    do(page, "OptionRules", "remove", "close")
    assert "max_radius" not in store.options


def test_closures_alone_lead_with_their_error_until_the_goal_chooses(air, store):
    do(air, "Question", "enter", "n", "0")
    add_rule(air, "close", "2")
    run(store)
    said, design = text(air, "summary"), store.design
    assert said.startswith(f"Error at the 2 closing stations {level_text(design.closure_error)} ")
    for closure in design.closures:
        assert f"{closure.name}, level {level_text(closure.level, 'µg/m³')}" in said
        assert ", ".join(closure.stand_ins) in said
    assert f"{level_text(design.map_error.largest_before)} → " in said and "no bound" in said
    with patch.object(Design, "map_error", property(lambda design: pytest.fail("It is slow"))):
        store.dragged = store.today
        assert "The map’s error" in text(air, "summary")
    do(air, "OptionRules", "close_by", "goal")
    run(store)
    assert store.design.settings.close_by == "goal"
    assert text(air, "summary").startswith("Worst-case distance")


def test_the_charts_of_designs_and_a_further_search_take_the_rules_about_the_air(air, store):
    load(air, b"lon,lat,people\n-84.4,33.7,500\n-81.2,32.1,150\n")
    do(air, "Question", "enter", "n", "1")
    add_rule(air, "close", "1")
    add_rule(air, "max_radius", "300")
    add_rule(air, "hot_spots")
    do(air, "HowMany", "start", "1")
    do(air, "TradeOffPanel", "start")
    for name in "HowMany", "TradeOffPanel":
        assert air.view(name).task.error is None
        assert air.view(name).designs[-1].zones[0].kept
    do(air, "HowMany", "open", len(air.view("HowMany").designs) - 1)
    do(air, "Question", "improve")
    assert store.undo_label == "keep improving" and store.design.zones[0].kept


def test_another_level_takes_the_place_of_the_one_that_kept_stations_open(air, store):
    order = np.argsort(-store.brief.monitors.levels).tolist()
    add_rule(air, "keep_highest")
    assert store.brief.kept == set(order[:2]) and "keep_highest" not in offers(air)
    do(air, "KeptOpen", "toggle")
    for count in 4, 1:
        level = store.brief.monitors.levels[order[count - 1 : count + 1]].mean()
        do(air, "KeptOpen", "keep_from", level)
        assert store.brief.kept == set(order[:count])
    do(air, "KeptOpen", "keep_from", "high")
    assert "Enter a concentration" in text(air, "question") and len(store.brief.kept) == 1


@pytest.mark.parametrize("other", [None, surface_file("NO2 (ppm)", 1e-6)], ids=["none", "other"])
def test_the_rules_of_a_surface_go_with_it_and_the_stations_stay(air, store, other):
    do(air, "Question", "choose_goal", "mean")
    add_rule(air, "hot_spots")
    add_rule(air, "weigh_by_pollution")
    run(store)
    before = store.plan
    if other:
        load(air, other)
    else:
        remove(air, "pollution")
    assert "“Hot spots from”, “Weigh by pollution”" in store.notice.words
    assert np.array_equal(store.design.sites, before.design.sites)
    assert not store.design.zones and "weighed" not in text(air, "summary", "question")
    if other:
        add_rule(air, "hot_spots")
        assert re.fullmatch(r"0\.00000?\d\d", store.typed("hot_spots"))
        store.undo()
    store.undo()
    assert store.plan is before


def test_a_surface_is_cut_anew_for_another_region_or_else_set_aside(air, store):
    add_rule(air, "hot_spots")
    saved = decode_plan(encode_plan(store.plan))
    pick(air, "alabama")
    assert store.brief.pollution.region is store.region and store.brief.readings
    cover = store.brief.pollution.cover
    open_plan(store, saved)
    pick(air, "alabama")
    assert 0 < store.brief.pollution.cover <= cover < 1
    pick(air, "oregon")
    assert "readings, pollution surface, the rule “Hot spots from”" in store.notice.words
    assert "Readings" not in text(air, "top")


def test_the_browsers_copy_leaves_out_what_is_too_large_and_says_so(page, store):
    load(page, readings_file(days=400))
    load(page, surface_file())
    add_rule(page, "close", "1")
    autosave = Autosave(store)
    without = store.plan.with_brief(store.brief.with_input("readings", None))
    room = (len(encode_plan(store.plan)) - len(encode_plan(without))) * 0.9
    with (
        patch.object(browser_copy, "LARGEST_KEPT", room),
        patch.object(type(autosave.storage), "keep") as keep,
    ):
        autosave.storage.receive({"step": "want"})
        settle(store)
    assert "no room for the readings, so" in autosave.caution
    reloaded = Autosave(after := Store())
    reloaded._restore({"plan.json": keep.call_args.args[0].encode()})
    settle(after)
    assert after.brief.readings is None and after.brief.pollution and after.options["close"] == 1
    assert len(after.brief.existing.names) == 8 and "had no room" in reloaded.caution
