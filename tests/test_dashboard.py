import gc
import socket
import threading
import weakref
from types import SimpleNamespace
from unittest.mock import Mock

import panel as pn
import panel_material_ui as pmui
import pytest

import minimax
from minimax import InputError
from minimax.cli.serve import serve
from minimax.dashboard import pool, runner
from minimax.dashboard.convergence import Convergence
from minimax.dashboard.fields import FIELDS, parse
from minimax.dashboard.headline import Headline
from minimax.dashboard.heartbeat import Heartbeat
from minimax.dashboard.map_view import MapView
from minimax.dashboard.page import build
from minimax.dashboard.sidebar import Sidebar
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.dashboard.task import Task, TaskBar
from minimax.dashboard.view import html, waiting, when_shown
from minimax.model.settings import LIMITS
from minimax.solve import warmup
from tests.dashboards import QUICK, markup, poll_until, run


@pytest.fixture
def state():
    state = State()
    for name, text in QUICK.items():
        state.enter(name, text)
    yield state
    state.stop()


@pytest.fixture
def endless(state):
    state.enter("iterations", str(LIMITS["iterations"][1]))
    return state


@pytest.mark.parametrize(
    ("name", "text"),
    [("n", ""), ("n", "0"), ("n", "2.5"), ("n", "ten"), ("q", "1"), ("q", "nan"), ("seed", "-1")],
)
def test_a_bad_value_gets_a_message_and_no_run(state, name, text):
    state.enter(name, text)
    assert state.errors[name].startswith("Enter a")
    state.start()
    assert not state.running
    assert FIELDS[name].label in state.problem
    state.enter(name, "3")
    assert (state.errors, state.problem) == ({}, "")


def test_text_becomes_arguments():
    assert parse("q", " 2.5 ") == 2.5
    assert parse("samples", "100,000") == 100_000
    assert parse("samples", "") is None


def test_a_run_gives_the_design_that_the_library_gives(state):
    run(state)
    expected = minimax.design("georgia", **{name: int(text) for name, text in QUICK.items()})
    assert state.design.radius == expected.radius
    assert state.shown is state.design


@pytest.mark.parametrize("error", [RuntimeError("broken"), InputError("<b>no</b>", field="n")])
def test_a_failed_run_keeps_the_previous_result(state, monkeypatch, error):
    sidebar = Sidebar(state)
    run(state)
    before = state.design
    monkeypatch.setattr(minimax, "design", Mock(side_effect=error))
    run(state)
    assert state.shown is before
    assert "previous result" in markup(sidebar)
    assert "<b>" not in markup(sidebar)
    assert ("n" in state.errors) == isinstance(error, InputError)


def test_a_stale_value_from_the_browser_cannot_disable_run(state):
    buttons = {button.label: button for button in Sidebar(state).layout.select(pmui.Button)}
    buttons["Run"].disabled = True
    assert not buttons["Run"].disabled


def test_frames_wait_for_the_browser_to_paint(endless):
    sources = MapView(endless).map.sources
    endless.start()
    poll_until(endless, lambda: endless.snapshot is not None)
    first = endless.snapshot
    poll_until(endless, lambda: endless.history[-1][1] > first.seconds + 0.1)
    assert endless.snapshot is first
    sources["stations"].tags = sources["worst"].tags
    endless.poll()
    assert endless.snapshot is not first


def test_stop_answers_while_compiling(monkeypatch):
    monkeypatch.setattr(warmup, "ready", lambda: False)
    state = State()
    headline = Headline(state)
    state.start()
    assert "Compiling" in markup(headline)
    state.stop()
    poll_until(state, lambda: not state.running)
    assert (state.design, state.problem) == (None, "")


def test_closing_the_tab_ends_the_run_and_the_timer(endless):
    document = Mock()
    document.session_context.session = session = SimpleNamespace(connection_count=1)
    Heartbeat(endless, document)
    endless.start()
    poll_until(endless, lambda: endless.snapshot is not None)
    session.connection_count = 0
    beat, _ = document.add_periodic_callback.call_args.args
    beat()
    poll_until(endless, lambda: not endless.running)
    assert endless.design.stopped
    document.remove_periodic_callback.assert_called_once()


@pytest.mark.parametrize("source", ["georgia", "cube:2"])
def test_every_view_shows_a_design_and_forgets_it_on_another_region(state, source):
    state.set_region(minimax.load_region(source))
    views = [view(state) for view in (MapView, Headline, Convergence, Stations)]
    sources = views[0].map.sources
    state.param.update(circles=True, areas=True, shading=True, streets=True)
    run(state)
    state.selected = [2]
    assert len(sources["circles"].data["xs"]) == len(sources["areas"].data["xs"]) == 4
    assert sources["selected"].data["x"] == [sources["stations"].data["x"][2]]
    assert state.unit.length(state.design.radius) in markup(views[1])

    state.set_region(minimax.load_region("texas"))
    for layer in ("stations", "worst", "shading", "selected"):
        assert len(sources[layer].data["x"]) == 0
    assert "Texas" in markup(views[1])
    assert not views[2].layout.visible and not views[3].layout.visible


def test_results_do_not_overtake_updates_that_panel_has_queued(state, monkeypatch):
    document, poll = Mock(), Mock()
    monkeypatch.setattr(State, "poll", poll)
    Heartbeat(state, document)
    state.tasks_running = True
    beat, _ = document.add_periodic_callback.call_args.args
    pn.io.document._WRITE_MSGS[document] = {"connection": ["message"]}
    beat()
    poll.assert_not_called()
    del pn.io.document._WRITE_MSGS[document]
    beat()
    poll.assert_called_once()


def test_serve_names_a_busy_port():
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        taken.listen()
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use"):
            serve(port, show=False)


def test_a_waiting_run_shows_its_place_until_it_is_seated(state, monkeypatch):
    monkeypatch.setattr(runner, "POOL", shared := pool.Pool(1))
    task = Task(state)
    headline, bar = Headline(state), TaskBar(task, "Go", Mock())
    with pool.Seat(shared, threading.Event()):
        task.start(lambda progress, stop: None, Mock())
        poll_until(state, lambda: task.place)
        state.start()
        poll_until(state, lambda: state.place)
        assert "Waiting for a free worker: 1st in line" in markup(bar)
        assert "Waiting for a free worker: 2nd in line" in markup(headline)
        task.stop()
        poll_until(state, lambda: state.place == 1 and not task.running)
        assert "1st in line" in markup(headline)
    poll_until(state, lambda: not state.running)
    assert "Waiting" not in markup(headline) + markup(bar)


def test_places_are_written_as_ordinals():
    words = [waiting(place).split()[-3] for place in (3, 4, 11, 13, 21, 22, 112)]
    assert words == ["3rd", "4th", "11th", "13th", "21st", "22nd", "112th"]


def test_a_hidden_part_joins_the_page_when_it_is_first_shown():
    part = html(visible=False)
    holder = when_shown(part)
    assert (holder.objects, holder.visible) == ([], False)
    part.visible = True
    assert (holder.objects, holder.visible) == ([part], True)
    part.visible = False
    assert (holder.objects, holder.visible) == ([part], False)


def test_a_mistake_in_a_folded_field_opens_the_fold_and_is_marked(state):
    sidebar = Sidebar(state)
    state.enter("seed", "-1")
    state.start()
    marked = [field for field in sidebar.layout.select(pmui.TextInput) if field.error_state]
    assert [(field.label, field.value) for field in marked] == [("Seed", "-1")]


def test_the_chart_gives_its_room_to_a_real_network_unless_it_is_asked_for(state):
    view = Convergence(state)
    assert view.chart.visible and not view.wanted.visible
    state.restore(minimax.example())
    assert view.wanted.visible and not view.chart.visible
    view.wanted.value = True
    assert view.chart.visible


def test_nothing_keeps_a_discarded_page_alive():
    page = weakref.ref(build())
    gc.collect()
    assert page() is None
