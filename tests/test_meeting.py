"""Edits, scenarios, service figures and plan files in the dashboard, without a browser."""

import base64
import json
from dataclasses import replace

import numpy as np
import pytest

import minimax
from minimax.dashboard.map_view import MapView
from minimax.dashboard.meeting.editor import Editor
from minimax.dashboard.meeting.keeper import Keeper
from minimax.dashboard.meeting.plan_files import PlanFiles
from minimax.dashboard.meeting.side_by_side import SideBySide
from minimax.dashboard.meeting.toolbar import Toolbar
from minimax.dashboard.meeting.work import Work
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.model.units import MILES
from minimax.writers import export
from minimax.writers.plan_json import encode_plan
from tests.dashboards import markup, poll_until

SOUTH, EAST, WEST = (-83.0, 31.0), (-82.0, 32.0), (-84.5, 31.5)


def settle(state):
    poll_until(state, lambda: not (state.jobs.busy or state.running))


def fresh_work():
    return Work(State())


def cells(stations):
    return {column["title"]: column["values"] for column in stations.table.columns}


@pytest.fixture
def work():
    work = fresh_work()
    work.state.restore(minimax.example())
    settle(work.state)
    return work


@pytest.fixture
def editor(work):
    return Editor(work.state)


@pytest.fixture
def state(work):
    return work.state


def test_every_edit_is_measured_at_once_and_can_be_undone(editor, state):
    seen = [state.design]
    for edit, *arguments in [
        (editor.add, SOUTH),
        (editor.move, 0, WEST),
        (editor.pin, 0),
        (editor.delete, 3),
    ]:
        edit(*arguments)
        truth = minimax.evaluate("georgia", state.design.network)
        assert state.design.radius == pytest.approx(truth.radius)
        seen.append(state.design)
    assert (state.design.pinned, len(state.design.existing)) == ((0,), 9)
    for earlier in reversed(seen[:-1]):
        editor.undo()
        assert state.design is earlier
    assert editor.steps == 0
    assert state.brief is seen[0].brief


def test_a_refused_edit_says_why_and_changes_nothing(editor, state):
    before = state.design
    editor.pin(0)
    assert "existing station" in editor.problem
    editor.optimise()
    assert "Unpin one, or add one" in editor.problem
    assert state.design is before
    assert (editor.steps, state.running) == (0, False)


def test_optimising_leaves_pinned_stations_and_can_be_undone(editor, state):
    editor.add(EAST)
    editor.add(WEST)
    editor.pin(0)
    before, state.effort = state.design, "quick"
    editor.optimise()
    settle(state)
    assert state.design.radius < before.radius
    assert np.array_equal(state.design.sites[0], before.sites[0])
    editor.undo()
    assert state.design is before


def test_undo_does_not_reach_into_another_region(editor, state):
    editor.add(SOUTH)
    state.set_region(minimax.load_region("texas"))
    editor.undo()
    assert (editor.steps, state.design) == (0, None)


@pytest.mark.parametrize("streets", [False, True])
def test_gestures_find_their_station_by_place(editor, state, streets):
    map_view = MapView(state)
    pointer = Toolbar(map_view, editor).pointer
    state.streets = streets
    south, west = map_view.canvas.project([SOUTH, WEST])
    pointer.take("add", *south)
    pointer.take("move", *map_view.canvas.project(state.design.network)[0], *west)
    assert state.design.sites[0] == pytest.approx(WEST)
    station = map_view.canvas.project(state.design.network)[0]
    for _ in range(2):
        pointer.take("delete", *station)
    assert (len(state.design.sites), len(state.design.existing)) == (0, 10)


def test_the_table_follows_the_last_of_several_quick_edits(editor, state):
    stations = Stations(state)
    editor.add(SOUTH)
    editor.add(EAST)
    assert set(cells(stations)["If closed"]) == {"…"}
    settle(state)
    truth, shown = minimax.service(state.design, state.population, within=50), cells(stations)
    assert shown["Station"][:3] == ["1", "2", "Atlanta"]
    assert shown["Status"][1:3] == ["new", "existing"]
    assert shown["If closed"] == truth.table["radius_if_closed"].tolist()
    assert shown["People"] == truth.table["people"].tolist()
    assert f"{100 * truth.share_within:.1f} %" in markup(stations)


def test_the_distance_is_typed_in_the_unit_on_show(state):
    stations = Stations(state)
    state.wanted_unit = MILES
    assert state.within == 50
    stations.people.enter("10")
    assert state.within == pytest.approx(16.09344)
    for mistake in ("ten", "-1", "nan"):
        stations.people.enter(mistake)
        assert "Enter a distance" in markup(stations)
    assert state.within == pytest.approx(16.09344)


def test_the_table_copes_with_one_station_and_with_three_dimensions(state):
    stations = Stations(state)
    state.show(minimax.evaluate("cube:2", [[0.5, 0.5]]))
    settle(state)
    assert cells(stations)["If closed"] == ["–"]
    state.show(minimax.evaluate("cube:3", [[0.5, 0.5, 0.5]]))
    settle(state)
    assert list(cells(stations)) == ["Station", *state.region.axes]


def test_scenarios_are_kept_shown_compared_and_removed(work, editor, state):
    view, today = SideBySide(work), state.design
    assert work.keep("<b>Today</b>")
    editor.add(SOUTH)
    assert not work.keep(" <b>Today</b> ")
    assert work.keep("")
    work.compare(["Scenario 2"])
    assert not view.layout.visible
    work.compare(list(work.scenarios))
    settle(state)
    assert view.layout.visible
    assert f"−{today.radius - state.design.radius:.1f} km" in markup(view)
    assert "People within 50.0 km" in markup(view)
    assert "<b>Today" not in markup(view)
    work.show("<b>Today</b>")
    assert state.design is today
    assert not view.layout.visible
    work.remove("<b>Today</b>")
    assert list(work.scenarios) == ["Scenario 2"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (json.dumps({"format": "minimax-siting-plan", "version": 2}), "format 2"),
        ("name,lon,lat", "damaged"),
        ("[]", "not a Minimax Siting plan"),
    ],
)
def test_a_bad_plan_is_refused_and_loses_nothing(work, state, content, words):
    files, before = PlanFiles(work, lambda: None), state.design
    work.keep("Today")
    files.open({"plan.json": content.encode()})
    settle(state)
    assert words in markup(files)
    assert state.design is before
    assert list(work.scenarios) == ["Today"]


def test_a_reopened_plan_still_knows_which_stations_were_closed(work, editor, state):
    editor.delete(0)
    editor.add(SOUTH)
    work.keep("Without Atlanta")
    other = fresh_work()
    files = PlanFiles(other, lambda: None)
    files.open({"plan.json": encode_plan(work.plan())})
    settle(other.state)
    other.show("Without Atlanta")
    assert other.state.design.radius == state.design.radius
    name, make = files.file("html")
    assert name == "georgia-report.html"
    assert "closes or moves 1 existing station: Atlanta." in " ".join(make().decode().split())


def test_the_report_names_the_scenarios_that_it_leaves_out(work):
    texas = minimax.evaluate("texas", [[-99.0, 31.0]])
    page = export.encode_plan_or_report(
        replace(work.plan(), scenarios={"Far": texas}), "html"
    ).decode()
    assert "“Far” is left out" in page


def test_the_keeper_hands_the_work_to_the_browser_and_takes_it_back(work, state, monkeypatch):
    sent = []
    monkeypatch.setattr(Keeper, "_send_msg", lambda self, message: sent.append(message))
    keeper = Keeper(work)
    Editor(state).add(SOUTH)
    work.keep("One more")
    keeper._handle_msg({"step": "want"})
    settle(state)
    assert sent[-1]["plan"]["revision"] == keeper.revision > 0

    text, other = sent[-1]["plan"]["text"], fresh_work()
    keeper = Keeper(other)
    for message in (
        {"step": "begin", "size": len(text)},
        {"step": "file", "name": "plan.json"},
        {"step": "chunk", "data": base64.b64encode(text.encode())},
        {"step": "end"},
        {"step": "want"},  # Too early: the page is still empty.
    ):
        keeper._handle_msg(message)
    settle(other.state)
    assert [message for message in sent[1:] if "more" not in message] == [{"restored": ""}]
    assert np.array_equal(other.state.design.network, state.design.network)
    assert list(other.scenarios) == ["One more"]
