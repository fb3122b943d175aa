"""A station's card, the table, and what the map draws and lists, without a browser."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax.dashboard.map.streets import tiles_for
from minimax.dashboard.state.scenarios import Scenarios
from minimax.model.plan import Plan
from minimax.model.settings import Settings
from minimax.plots import style
from minimax.plots.arrays.base_map import Extent
from tests.dashboard.helpers import do, drawn, load, markup, open_plan, pick, run, settle, text

EXISTING = pd.DataFrame(
    {
        "station_id": ["A1", "A2", "A3", "A4"],
        "name": ["Atlanta", "Decatur", "<b>Macon</b>", "Savannah"],
        "longitude": [-84.39, -84.3, -83.63, -81.09],
        "latitude": [33.75, 33.77, 32.84, 32.08],
        "agency": ["State", "County", "State", "<i>Navy</i>"],
        "level": ["9.5", "11", "", "7"],
    }
)
SITES = [[-84.5, 31.5], [-82.0, 31.0], [-82.5, 33.5]]


@pytest.fixture
def design():
    return minimax.evaluate("georgia", SITES, existing=EXISTING)


@pytest.fixture
def page(page, store, design):
    open_plan(store, Plan.of(design))
    return page


def show(store, design):
    store.commit(store.plan.with_design(design), "show")
    settle(store)


def in_phases(design, *phases):
    return replace(design, new_stations=replace(design.new_stations, phases=phases))


def rows(page):
    names, fates = page.view("Stations").table().columns[:2]
    return [(x.partition(" ·")[0], y) for x, y in zip(names.values, fates.values, strict=True)]


def open_card(page, name):
    do(page, "Stations", "pick", str([row[0] for row in rows(page)].index(name)))


def card(page):
    assert page.details.card.is_open
    return text(page, "detail").partition("All figures")[2]


def test_a_card_has_all_that_is_known_of_a_station_as_text(page):
    open_card(page, "Savannah")
    for words in "Staying", "Chatham County", "A4", "32.08000, -81.09000", "agency<i>Navy</i>":
        assert words in card(page)
    assert "<i>" not in markup(page) and "<b>Macon" not in markup(page)
    do(page, "StationCard", "press", "Escape", "")
    assert not page.details.card.is_open and not len(drawn(page, "selected")["x"])


def test_a_name_and_a_remark_are_edited_refused_and_undone(page, store):
    open_card(page, "1")
    do(page, "StationCard", "write", "name 0", "Savannah")
    assert "Another station is called Savannah" in card(page)
    assert 'value="Savannah"' in markup(page) and store.undo_label == "open a plan"
    do(page, "StationCard", "write", "name 0", "Station Rd <奥尔巴尼>")
    assert "Another station" not in card(page)
    assert drawn(page, "stations")["label"][0] == "Station Rd <奥尔巴尼>"
    open_card(page, "Atlanta")
    do(page, "StationCard", "write", "remark 0", "Ask for the key")  # Sent as the field is left.
    assert store.design.all_stations.remarks[0] == "Ask for the key" and "Atlanta" in card(page)
    for target in "name 99", "ids 0", "name":
        do(page, "StationCard", "write", target, "Nothing")
    store.undo()
    store.undo()
    assert store.design.names[0] == "Station 1" and store.undo_label == "open a plan"


def test_a_station_that_is_kept_open_is_marked_and_no_run_closes_it(page, store):
    do(page, "Toolbar", "choose_tool", "pin")
    for place in page.map_view.canvas.project(store.design.existing[:2]):
        page.toolbar.pointer.take("tap", *place, *place)
    store.choose("n", None)
    store.choose("close", 1)
    run(store)
    assert store.design.closed_names in (["<b>Macon</b>"], ["Savannah"])
    assert len(drawn(page, "kept")["x"]) == 2 and "Kept open" in text(page, "below")
    open_card(page, "Atlanta")
    assert "Close it" not in card(page)
    do(page, "StationCard", "pin")
    assert "Close it" in card(page) and len(drawn(page, "kept")["x"]) == 1


def test_the_table_has_the_new_by_phase_then_the_closing_and_one_can_reopen(page, store, design):
    show(store, in_phases(design, 2, 1, 2))
    open_card(page, "Decatur")
    do(page, "StationCard", "delete")
    assert rows(page)[:5] == [
        ("2", "Phase 1"),
        ("1", "Phase 2"),
        ("3", "Phase 2"),
        ("Decatur", "Closing"),
        ("Atlanta", "Staying"),
    ]
    do(page, "Stations", "sort", "If closed")
    (place,) = page.map_view.canvas.project(store.design.closed)
    page.toolbar.pointer.take("drop", *place, 0, 0)
    assert "press Reopen" in store.notice.words
    page.toolbar.pointer.take("tap", *place, *place)
    assert "Decatur Closing" in card(page)
    do(page, "StationCard", "reopen")
    assert store.design.names == design.names and not len(drawn(page, "closed")["x"])


def test_a_card_closes_when_undo_takes_its_station_away(page, store):
    show(store, minimax.evaluate("georgia", SITES[:1], existing=EXISTING))
    page.toolbar.editor.move(1, [-85.0, 34.5])
    settle(store)
    store.selected = len(store.design.all_stations) - 1
    store.undo()
    assert store.selected is None and "Reopen" not in text(page)


def test_stations_are_coloured_by_phase_unless_a_column_is_chosen(page, store, design):
    assert list(page.map_header.colours.values()) == ["New or existing", "agency", "level"]
    show(store, in_phases(design, 2, 1, 2))
    first, last = style.PHASES[0], style.PHASES[-1]
    assert drawn(page, "stations")["fill"][:4] == [last, first, last, style.EXISTING]
    assert "Phase 1 2" in text(page, "below")
    do(page, "MapHeader", "choose_colours", "column:agency")
    state, county, again = drawn(page, "stations")["fill"][3:6]
    assert state == again != county
    assert "agency <i>Navy</i> County State No value" in text(page, "below")
    do(page, "MapHeader", "choose_colours", "column:level")
    assert drawn(page, "stations")["fill"][4:] == [
        style.LEVELS[-1],
        style.NO_VALUE,
        style.LEVELS[0],
    ]
    show(store, minimax.evaluate("georgia", SITES))
    assert set(drawn(page, "stations")["fill"]) == {style.STATION}
    assert "Colour stations" not in text(page)


def test_the_legend_lists_what_is_drawn_and_not_what_is_hidden(page):
    do(page, "LayerList", "add_bundled", "population")
    assert all(x in text(page, "below") for x in ("Existing", "People", "Service area"))
    for layer in "existing", "population":
        do(page, "LayerList", "show", layer, "")
    do(page, "MapHeader", "show_overlay", "areas", "")
    assert list(page.toolbar.keys) == ["new", "worst"]


def test_zones_have_labels_and_broken_rules_are_marked_the_worst_first(page, store):
    boxes = [shapely.box(-85.2, 34.3, -84.6, 34.8), shapely.box(-83.6, 31.2, -83.0, 31.8)]
    rules = {"name": ["Hills", "Farms"], "max_distance": [20, None], "min_stations": [None, 2]}
    zones = gpd.GeoDataFrame(rules, geometry=boxes, crs=4326)
    load(page, zones.to_json().encode(), "zones.geojson", "zones")
    assert drawn(page, "zone-labels")["label"] == ["Hills\nwithin 20.0 km", "Farms\n2 stations"]
    store.choose("min_spacing", 130.0)
    missed = minimax.evaluate(store.brief, SITES)
    show(store, replace(missed, settings=Settings(min_spacing=130.0)))
    marks, length = drawn(page, "breaches"), store.unit.length
    assert marks["label"] == [
        "Worst: lacks 2 stations",
        f"{length(missed.zones[0].radius - 20)} too far",
        f"{length(130 - missed.closest_pair.distance)} too close",
    ]
    ends = page.map_view.canvas.unproject(np.c_[marks["xs"][1], marks["ys"][1]])
    assert store.region.distance(*ends) == pytest.approx(missed.zones[0].radius)
    assert "Broken rule" in text(page, "below")
    store.looking_back = True
    settle(store)
    assert [x[-9:] for x in drawn(page, "breaches")["label"]] == [" stations", "m too far"]


def test_a_comparison_says_which_stations_differ(page, store, design):
    scenarios = Scenarios(store)
    show(store, in_phases(design, 1, 2, 2))
    scenarios.keep("One")
    show(store, in_phases(design, 2, 1, 2))
    page.toolbar.editor.move(2, [-85.0, 34.5])
    page.toolbar.editor.delete(4)
    scenarios.keep("Two")
    scenarios.keep("Three")
    scenarios.compare(["One", "Two"])
    settle(store)
    assert page.side_by_side.stations_that_differ() == [
        ("Built only here", "Station 3", "Station 3"),
        ("Closed only here", "–", "Decatur"),
        ("Built sooner here", "Station 1", "Station 2"),
    ]
    scenarios.compare(["Two", "Three"])
    assert "Both have the same stations" in text(page)


def test_people_fade_as_the_map_is_zoomed_in(page):
    live, alphas = page.map_view.map, []
    for half in 300, 60, 1:
        live.look(Extent(-half, -half, half, half, half / 300))
        alphas.append(live.figure.select_one({"name": "people-image"}).glyph.global_alpha)
    assert 1 == alphas[0] > alphas[1] > alphas[2] > 0


def test_tiles_come_from_the_setting_and_a_bad_one_is_refused(page, store, monkeypatch):
    monkeypatch.setenv("MINIMAX_SATELLITE", address := "http://localhost:1/{z}/{x}/{y}.jpg")
    for wrong, words in ("Nowhere", "names no map provider"), ("MapBox", "needs a key"):
        monkeypatch.setenv("MINIMAX_STREETS", wrong)
        do(page, "MapHeader", "show_overlay", "streets", "on")
        assert words in store.notice.words and not page.map_view.canvas.mercator
    monkeypatch.setenv("MINIMAX_STREETS", "opentopomap")
    assert "satellite" not in text(page) and "opentopomap.org/{z}" in tiles_for("streets").url
    for overlay in "streets", "satellite":
        do(page, "MapHeader", "show_overlay", overlay, "on")
    renderers = page.map_view.map.figure.renderers
    assert [x.tile_source.url for x in renderers if hasattr(x, "tile_source")] == [address]


def test_a_small_bundled_region_says_what_the_atlas_lacks(page):
    assert "coarse" not in text(page) and "Use the towns as people" in text(page)
    pick(page, minimax.load_region("monaco").key)
    assert "coarse for a region of this size" in text(page, "above")
    load(page, shapely.box(80.2, 26.35, 80.45, 26.53).wkt.encode(), "kanpur.wkt", "region")
    assert "Use the towns as people" not in text(page) and "WorldPop" in text(page, "layers")
