"""Edits, scenarios, service figures and plan files in the dashboard, without a browser."""

import base64
import json
from dataclasses import replace

import numpy as np
import pytest

import minimax
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.page import Page
from minimax.dashboard.state import searches
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.scenarios import Scenarios
from minimax.dashboard.state.store import Store
from minimax.dashboard.widgets.browser_storage import BrowserStorage
from minimax.model.units import KM, MILES
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.writers import export
from tests.dashboard.helpers import do, drawn, markup, open_plan, settle, text, upload

SOUTH, EAST, WEST = (-83.0, 31.0), (-82.0, 32.0), (-84.5, 31.5)


def cells(page):
    return {column.title: column.values for column in page.view("Stations").table(True).columns}


@pytest.fixture(autouse=True)
def example(store):
    open_plan(store, minimax.example())


@pytest.fixture
def editor(store):
    return Editor(store)


@pytest.fixture
def scenarios(store):
    return Scenarios(store)


def show(store, design):
    store.commit(store.plan.with_design(design), "show")


def test_every_edit_is_measured_at_once_and_can_be_undone(editor, store):
    seen = [store.design]
    for edit, *arguments in [
        (editor.add, SOUTH),
        (editor.move, 0, WEST),
        (editor.pin, 0),
        (editor.delete, 3),
    ]:
        edit(*arguments)
        truth = minimax.evaluate("georgia", store.design.network)
        assert store.design.radius == pytest.approx(truth.radius)
        seen.append(store.design)
    assert (store.design.pinned, len(store.design.existing)) == ((0,), 9)
    for earlier in reversed(seen[:-1]):
        store.undo()
        assert store.design is earlier
    assert store.undo_label == "open a plan"
    assert store.brief is seen[0].brief


def test_a_refused_edit_says_why_and_changes_nothing(editor, store):
    before = store.design
    editor.add(before.existing[0])
    assert "stands there already" in store.notice.words
    assert (store.design, store.undo_label) == (before, "open a plan")


def test_optimising_leaves_pinned_stations_and_can_be_undone(editor, store):
    editor.add(EAST)
    editor.add(WEST)
    editor.pin(0)
    store.choose("effort", "quick")
    before = store.design
    searches.improve(store)
    settle(store)
    assert store.design.radius < before.radius
    assert np.array_equal(store.design.sites[0], before.sites[0])
    store.undo()
    assert store.design is before


@pytest.mark.parametrize("streets", [False, True])
def test_gestures_find_their_station_by_place(page, store, streets):
    store.show_layer("streets", streets)
    pointer, canvas = page.toolbar.pointer, page.map_view.canvas
    south, west = canvas.project([SOUTH, WEST])
    do(page, "Toolbar", "choose_tool", "add")
    pointer.take("tap", *south)
    before, station = store.design, canvas.project(store.design.network)[0]
    pointer.take("drag", *station, *west)
    truth = minimax.evaluate("georgia", [WEST, *before.existing])
    assert store.design is before and drawn(page, "worst")["distance"] == [KM.length(truth.radius)]
    assert KM.length(truth.radius) in text(page, "summary")
    pointer.take("drop", *station, *west)
    assert store.design.sites[0] == pytest.approx(WEST) and store.dragged is None
    do(page, "Toolbar", "choose_tool", "delete")
    station = canvas.project(store.design.network)[0]
    for _ in range(2):
        pointer.take("tap", *station, *station)
    assert (len(store.design.sites), len(store.design.existing)) == (0, 10)


def test_an_existing_station_stays_picked_as_the_keys_move_it(page, store):
    atlanta = store.design.existing[0]
    do(page, "Stations", "pick", "0")
    for _ in range(2):
        do(page, "StationCard", "press", "ArrowDown", "")
    assert store.design.names[store.selected] == "Atlanta" and len(store.design.closed) == 1
    assert store.design.sites[0][0] == pytest.approx(atlanta[0])
    assert store.region.distance(store.design.sites[0], atlanta) == pytest.approx(21.7, abs=0.1)


def test_closures_that_a_search_chose_do_not_pile_up(page, store):
    do(page, "Question", "choose", "effort", "quick")
    do(page, "Question", "choose_goal", "mean")
    do(page, "Question", "enter", "n", "0")
    do(page, "Question", "run")
    assert "at least one new station" in text(page)
    do(page, "Question", "enter", "close", "2")
    for _ in range(2):
        do(page, "Question", "run")
        assert store.design.closed_names == ["Sandy Springs", "Johns Creek"]
    open_plan(other := Store(), decode_plan(encode_plan(store.plan)))
    assert other.options == store.options and len(drawn(page, "closed")["x"]) == 2


def test_a_point_of_the_trade_off_brings_its_question(page, store):
    store.choose("effort", "quick")
    do(page, "Details", "choose", "Trade-off")
    do(page, "TradeOffPanel", "start")
    designs = page.view("TradeOffPanel").designs
    do(page, "TradeOffPanel", "open", "1")
    assert store.design is designs[1] and store.options["goal"] == "mean"
    assert designs[1].radius <= store.options["max_radius"] and "Today" in text(page, "detail")
    do(page, "Question", "improve")
    assert store.design.goal == "mean" and store.design.radius <= store.options["max_radius"]


def test_the_table_follows_the_last_of_several_quick_edits(editor, store, page):
    editor.add(SOUTH)
    editor.add(EAST)
    assert set(cells(page)["If closed"]) == {"…"}
    settle(store)
    truth, shown = minimax.service(store.design, store.population, within=50), cells(page)
    assert shown["Station"][:3] == ["1", "2", "Atlanta"]
    assert shown["Status"][1:3] == ["New", "Staying"]
    assert shown["If closed"] == truth.table["radius_if_closed"].tolist()
    assert shown["People"] == truth.table["people"].tolist()
    assert f"{100 * truth.share_within:.1f} %" in markup(page)


def test_the_distance_is_typed_in_the_unit_on_show(store, page):
    store.wanted_unit = MILES
    assert store.within == 50
    do(page, "Headline", "enter_within", "10")
    assert store.within == pytest.approx(16.09344)
    for mistake in ("ten", "-1", "nan"):
        do(page, "Headline", "enter_within", mistake)
        assert "Enter a distance" in markup(page)
    assert store.within == pytest.approx(16.09344)


def test_the_table_copes_with_one_station_and_with_three_dimensions(store, page):
    show(store, minimax.evaluate("cube:2", [[0.5, 0.5]]))
    settle(store)
    assert cells(page)["If closed"] == [np.inf] and "inf" not in text(page, "detail")
    show(store, minimax.evaluate("cube:3", [[0.5, 0.5, 0.5]]))
    settle(store)
    assert list(cells(page)) == ["Station", "Status", *store.region.axes]


def test_scenarios_are_kept_shown_compared_and_removed(scenarios, editor, store, page):
    today = store.design
    assert scenarios.keep("<b>Today</b>")
    editor.add(SOUTH)
    assert not scenarios.keep(" <b>Today</b> ")
    assert scenarios.keep("")
    scenarios.compare(["Scenario 2"])
    assert not page.view("SideBySide")
    scenarios.compare(list(store.scenarios))
    settle(store)
    assert page.view("SideBySide")
    assert f"−{today.radius - store.design.radius:.1f} km" in markup(page)
    assert "People within 50.0 km" in markup(page)
    assert "<b>Today" not in markup(page)
    scenarios.show("<b>Today</b>")
    settle(store)
    assert store.design is today
    assert not page.view("SideBySide")
    scenarios.remove("<b>Today</b>")
    assert list(store.scenarios) == ["Scenario 2"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (json.dumps({"format": "minimax-siting-plan", "version": 99}), "format 99"),
        ('{"format": "minimax-siting-plan", "vers', "damaged"),
    ],
)
def test_a_bad_plan_is_refused_and_loses_nothing(scenarios, page, store, content, words):
    before = store.design
    scenarios.keep("Today")
    upload(page, content.encode(), "plan.json")
    assert words in text(page, "notice")
    assert store.design is before
    assert list(store.scenarios) == ["Today"]


def test_a_reopened_plan_still_knows_which_stations_were_closed(scenarios, editor, store):
    editor.delete(0)
    editor.add(SOUTH)
    scenarios.keep("Without Atlanta")
    other = Store()
    upload(page := Page(other), encode_plan(store.plan), "plan.json")
    Scenarios(other).show("Without Atlanta")
    settle(other)
    assert other.design.radius == store.design.radius
    do(page, "TopBar", "download", "html")
    name, data = other.outbox[0]["download"].values()
    assert name == "georgia-report.html"
    assert "closes or moves 1 existing station: Atlanta." in " ".join(
        base64.b64decode(data).decode().split()
    )


def test_the_report_names_the_scenarios_that_it_leaves_out(store):
    texas = minimax.evaluate("texas", [[-99.0, 31.0]])
    page = export.encode_plan_or_report(
        replace(store.plan, scenarios={"Far": texas}), "html"
    ).decode()
    assert "“Far” is left out" in page


def test_autosave_hands_the_work_to_the_browser_and_takes_it_back(scenarios, store, monkeypatch):
    sent = []
    monkeypatch.setattr(BrowserStorage, "send", lambda self, message: sent.append(message))
    storage = Autosave(store).storage
    Editor(store).add(SOUTH)
    scenarios.keep("One more")
    store.choose("method", "mmc")
    storage.receive({"step": "want"})
    settle(store)
    assert sent[-1]["plan"]["revision"] == storage.revision > 0

    text, other = sent[-1]["plan"]["text"], Store()
    storage = Autosave(other).storage
    for message in (
        {"step": "begin", "size": len(text)},
        {"step": "file", "name": "plan.json"},
        {"step": "chunk", "data": base64.b64encode(text.encode())},
        {"step": "end"},
        {"step": "want"},  # Too early: the page is still empty.
    ):
        storage.receive(message)
    settle(other)
    assert [message for message in sent[1:] if "more" not in message] == [{"restored": ""}]
    assert np.array_equal(other.design.network, store.design.network)
    assert (list(other.scenarios), other.options["method"]) == (["One more"], "mmc")
