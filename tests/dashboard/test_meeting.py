"""Edits, scenarios, service figures and plan files in the dashboard, without a browser."""

import base64
import json
from dataclasses import replace

import numpy as np
import pytest

import minimax
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.toolbar import Toolbar
from minimax.dashboard.panels.plan_files import PlanFiles
from minimax.dashboard.panels.side_by_side import SideBySide
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.scenarios import Scenarios
from minimax.dashboard.state.store import Store
from minimax.dashboard.widgets.keeper import Keeper
from minimax.model.units import MILES
from minimax.writers import export
from minimax.writers.plan_json import encode_plan
from tests.dashboard.helpers import markup, open_plan, settle

SOUTH, EAST, WEST = (-83.0, 31.0), (-82.0, 32.0), (-84.5, 31.5)


def cells(stations):
    return {column["title"]: column["values"] for column in stations.table.columns}


@pytest.fixture(autouse=True)
def example(store):
    open_plan(store, minimax.example())


@pytest.fixture
def editor(store):
    return Editor(store)


@pytest.fixture
def scenarios(store):
    return Scenarios(store)


def plan_files(store):
    return PlanFiles(store, Autosave(store))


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
    editor.pin(0)
    assert "existing station" in editor.problem
    editor.optimise()
    assert "Unpin one, or add one" in editor.problem
    assert store.design is before
    assert (store.undo_label, store.search.running) == ("open a plan", False)


def test_optimising_leaves_pinned_stations_and_can_be_undone(editor, store):
    editor.add(EAST)
    editor.add(WEST)
    editor.pin(0)
    store.choose("effort", "quick")
    before = store.design
    editor.optimise()
    settle(store)
    assert store.design.radius < before.radius
    assert np.array_equal(store.design.sites[0], before.sites[0])
    store.undo()
    assert store.design is before


@pytest.mark.parametrize("streets", [False, True])
def test_gestures_find_their_station_by_place(store, streets):
    map_view = MapView(store)
    pointer = Toolbar(map_view).pointer
    store.streets = streets
    south, west = map_view.canvas.project([SOUTH, WEST])
    pointer.take("add", *south)
    pointer.take("move", *map_view.canvas.project(store.design.network)[0], *west)
    assert store.design.sites[0] == pytest.approx(WEST)
    station = map_view.canvas.project(store.design.network)[0]
    for _ in range(2):
        pointer.take("delete", *station)
    assert (len(store.design.sites), len(store.design.existing)) == (0, 10)


def test_the_table_follows_the_last_of_several_quick_edits(editor, store):
    stations = Stations(store)
    editor.add(SOUTH)
    editor.add(EAST)
    assert set(cells(stations)["If closed"]) == {"…"}
    settle(store)
    truth, shown = minimax.service(store.design, store.population, within=50), cells(stations)
    assert shown["Station"][:3] == ["1", "2", "Atlanta"]
    assert shown["Status"][1:3] == ["new", "existing"]
    assert shown["If closed"] == truth.table["radius_if_closed"].tolist()
    assert shown["People"] == truth.table["people"].tolist()
    assert f"{100 * truth.share_within:.1f} %" in markup(stations)


def test_the_distance_is_typed_in_the_unit_on_show(store):
    stations = Stations(store)
    store.wanted_unit = MILES
    assert store.within == 50
    stations.people.enter("10")
    assert store.within == pytest.approx(16.09344)
    for mistake in ("ten", "-1", "nan"):
        stations.people.enter(mistake)
        assert "Enter a distance" in markup(stations)
    assert store.within == pytest.approx(16.09344)


def test_the_table_copes_with_one_station_and_with_three_dimensions(store):
    stations = Stations(store)
    show(store, minimax.evaluate("cube:2", [[0.5, 0.5]]))
    settle(store)
    assert cells(stations)["If closed"] == ["–"]
    show(store, minimax.evaluate("cube:3", [[0.5, 0.5, 0.5]]))
    settle(store)
    assert list(cells(stations)) == ["Station", *store.region.axes]


def test_scenarios_are_kept_shown_compared_and_removed(scenarios, editor, store):
    view, today = SideBySide(store), store.design
    assert scenarios.keep("<b>Today</b>")
    editor.add(SOUTH)
    assert not scenarios.keep(" <b>Today</b> ")
    assert scenarios.keep("")
    scenarios.compare(["Scenario 2"])
    assert not view.layout.visible
    scenarios.compare(list(store.scenarios))
    settle(store)
    assert view.layout.visible
    assert f"−{today.radius - store.design.radius:.1f} km" in markup(view)
    assert "People within 50.0 km" in markup(view)
    assert "<b>Today" not in markup(view)
    scenarios.show("<b>Today</b>")
    settle(store)
    assert store.design is today
    assert not view.layout.visible
    scenarios.remove("<b>Today</b>")
    assert list(store.scenarios) == ["Scenario 2"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (json.dumps({"format": "minimax-siting-plan", "version": 3}), "format 3"),
        ("name,lon,lat", "damaged"),
        ("[]", "not a Minimax Siting plan"),
    ],
)
def test_a_bad_plan_is_refused_and_loses_nothing(scenarios, store, content, words):
    files, before = plan_files(store), store.design
    scenarios.keep("Today")
    files.open({"plan.json": content.encode()})
    settle(store)
    assert words in markup(files)
    assert store.design is before
    assert list(store.scenarios) == ["Today"]


def test_a_reopened_plan_still_knows_which_stations_were_closed(scenarios, editor, store):
    editor.delete(0)
    editor.add(SOUTH)
    scenarios.keep("Without Atlanta")
    other = Store()
    files = plan_files(other)
    files.open({"plan.json": encode_plan(store.plan)})
    settle(other)
    Scenarios(other).show("Without Atlanta")
    settle(other)
    assert other.design.radius == store.design.radius
    name, make = files.file("html")
    assert name == "georgia-report.html"
    assert "closes or moves 1 existing station: Atlanta." in " ".join(make().decode().split())


def test_the_report_names_the_scenarios_that_it_leaves_out(store):
    texas = minimax.evaluate("texas", [[-99.0, 31.0]])
    page = export.encode_plan_or_report(
        replace(store.plan, scenarios={"Far": texas}), "html"
    ).decode()
    assert "“Far” is left out" in page


def test_the_keeper_hands_the_work_to_the_browser_and_takes_it_back(scenarios, store, monkeypatch):
    sent = []
    monkeypatch.setattr(Keeper, "send", lambda self, message: sent.append(message))
    keeper = Autosave(store).keeper
    Editor(store).add(SOUTH)
    scenarios.keep("One more")
    store.choose("method", "mmc")
    keeper.receive({"step": "want"})
    settle(store)
    assert sent[-1]["plan"]["revision"] == keeper.revision > 0

    text, other = sent[-1]["plan"]["text"], Store()
    keeper = Autosave(other).keeper
    for message in (
        {"step": "begin", "size": len(text)},
        {"step": "file", "name": "plan.json"},
        {"step": "chunk", "data": base64.b64encode(text.encode())},
        {"step": "end"},
        {"step": "want"},  # Too early: the page is still empty.
    ):
        keeper.receive(message)
    settle(other)
    assert [message for message in sent[1:] if "more" not in message] == [{"restored": ""}]
    assert np.array_equal(other.design.network, store.design.network)
    assert (list(other.scenarios), other.options["method"]) == (["One more"], "mmc")
