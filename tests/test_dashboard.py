import socket
from types import SimpleNamespace
from unittest.mock import Mock

import panel as pn
import panel_material_ui as pmui
import pytest

import minimax
from minimax import InputError, warmup
from minimax.cli.serve import serve
from minimax.dashboard.convergence import Convergence
from minimax.dashboard.fields import FIELDS, parse
from minimax.dashboard.headline import Headline
from minimax.dashboard.heartbeat import Heartbeat
from minimax.dashboard.map_view import MapView
from minimax.dashboard.sidebar import Sidebar
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.settings import LIMITS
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
