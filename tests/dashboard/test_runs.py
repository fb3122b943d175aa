import gc
import socket
import threading
import weakref
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import panel_material_ui as pmui
import pytest
from panel.io.state import set_curdoc

import minimax
from minimax import InputError, api
from minimax.cli.serve import serve
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.page import build
from minimax.dashboard.panels.convergence import Convergence
from minimax.dashboard.panels.headline import Headline
from minimax.dashboard.panels.question import Question
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.runtime import pool
from minimax.dashboard.runtime import task as task_module
from minimax.dashboard.runtime.heartbeat import Heartbeat
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.runtime.workarounds import when_shown
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import FIELDS, parse_field
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.task_bar import TaskBar
from minimax.dashboard.view import html, waiting
from minimax.model.settings import LIMITS
from minimax.solve import warmup
from tests.dashboard.helpers import QUICK, go_to, markup, open_plan, poll_until, run, settle


@pytest.fixture
def endless(store):
    store.enter("iterations", str(LIMITS["iterations"][1]))
    return store


@pytest.mark.parametrize(
    ("name", "text"),
    [("n", ""), ("n", "0"), ("n", "2.5"), ("n", "ten"), ("q", "1"), ("q", "nan"), ("seed", "-1")],
)
def test_a_bad_value_gets_a_message_and_no_run(store, name, text):
    store.enter(name, text)
    assert store.mistakes[name].startswith("Enter a")
    searches.run(store)
    assert not store.search.running
    assert FIELDS[name].label in store.problem
    store.enter(name, "3")
    assert (store.mistakes, store.problem) == ({}, "")


def test_text_becomes_arguments():
    assert parse_field("q", " 2.5 ") == 2.5
    assert parse_field("samples", "100,000") == 100_000
    assert parse_field("samples", "") is None


def test_a_run_gives_the_design_that_the_library_gives(store):
    run(store)
    expected = minimax.design("georgia", **QUICK, effort="quick")
    assert store.design.radius == expected.radius
    assert store.shown is store.design


@pytest.mark.parametrize("error", [RuntimeError("broken"), InputError("<b>no</b>", field="n")])
def test_a_failed_run_keeps_the_previous_result(store, monkeypatch, error):
    sidebar = Question(store)
    run(store)
    before = store.design
    monkeypatch.setattr(api, "design", Mock(side_effect=error))
    run(store)
    assert store.shown is before
    assert "previous result" in markup(sidebar)
    assert "<b>" not in markup(sidebar)
    assert ("n" in store.mistakes) == isinstance(error, InputError)


def test_a_stale_value_from_the_browser_cannot_disable_run(store):
    buttons = {button.label: button for button in Question(store).layout.select(pmui.Button)}
    buttons["Run"].disabled = True
    assert not buttons["Run"].disabled


def test_frames_wait_for_the_browser_to_paint(endless):
    sources = MapView(endless).map.sources
    searches.run(endless)
    poll_until(endless, lambda: endless.snapshot is not None)
    first = endless.snapshot
    poll_until(
        endless, lambda: endless.search._attempt.progress.snapshot.seconds > first.seconds + 0.1
    )
    assert endless.snapshot is first
    sources["stations"].tags = sources["worst"].tags
    endless.tasks.poll()
    assert endless.snapshot is not first


def test_stop_answers_while_compiling(monkeypatch):
    monkeypatch.setattr(warmup, "ready", lambda: False)
    store = Store()
    headline = Headline(store)
    searches.run(store)
    assert "Compiling" in markup(headline)
    store.search.stop()
    poll_until(store, lambda: not store.search.running)
    assert (store.design, store.problem) == (None, "")


def test_closing_the_tab_ends_the_run_and_the_timer(endless):
    document = Mock()
    document.session_context.session = session = SimpleNamespace(connection_count=1)
    Heartbeat(endless.tasks, document)
    searches.run(endless)
    poll_until(endless, lambda: endless.snapshot is not None)
    session.connection_count = 0
    beat, _ = document.add_periodic_callback.call_args.args
    beat()
    settle(endless)
    assert endless.design.stopped
    document.remove_periodic_callback.assert_called_once()


@pytest.mark.parametrize("source", ["georgia", "cube:2"])
def test_every_view_shows_a_design_and_forgets_it_on_another_region(store, source):
    go_to(store, minimax.load_region(source))
    views = [view(store) for view in (MapView, Headline, Convergence, Stations)]
    sources = views[0].map.sources
    store.param.update(circles=True, areas=True, shading=True, streets=True)
    run(store)
    store.selected = [2]
    assert len(sources["circles"].data["xs"]) == len(sources["areas"].data["xs"]) == 4
    assert sources["selected"].data["x"] == [sources["stations"].data["x"][2]]
    assert store.unit.length(store.design.radius) in markup(views[1])

    go_to(store, minimax.load_region("texas"))
    for layer in ("stations", "worst", "shading", "selected"):
        assert len(sources[layer].data["x"]) == 0
    assert "Texas" in markup(views[1])
    assert not views[2].layout.visible and not views[3].layout.visible


def test_what_a_user_changes_is_sent_on_the_next_tick_in_one_batch(store):
    field = Question(store).layout.select(pmui.TextInput)[0]
    document = Mock()
    with set_curdoc(document):
        field.value = "7"
    assert store.options["n"] == 4
    (tick,) = document.add_next_tick_callback.call_args.args
    tick()
    assert store.options["n"] == 7
    assert [call[0] for call in document.method_calls[-2:]] == ["hold", "unhold"]


def test_serve_names_a_busy_port():
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        taken.listen()
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use"):
            serve(port, show=False)


def test_a_waiting_run_shows_its_place_until_it_is_seated(store, monkeypatch):
    monkeypatch.setattr(task_module, "POOL", shared := pool.Pool(1))
    task = Task(store.tasks, is_search=True)
    headline, bar = Headline(store), TaskBar(store, task, "Go", Mock())
    with pool.Seat(shared.searches, threading.Event()):
        task.start(lambda progress, stop: None, Mock())
        poll_until(store, lambda: task.place)
        searches.run(store)
        poll_until(store, lambda: store.search.place)
        assert "Waiting for a free worker: 1st in line" in markup(bar)
        assert "Waiting for a free worker: 2nd in line" in markup(headline)
        task.stop()
        poll_until(store, lambda: store.search.place == 1 and not task.running)
        assert "1st in line" in markup(headline)
    poll_until(store, lambda: not store.search.running)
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


def test_a_mistake_in_a_folded_field_opens_the_fold_and_is_marked(store):
    sidebar = Question(store)
    store.enter("seed", "-1")
    searches.run(store)
    marked = [field for field in sidebar.layout.select(pmui.TextInput) if field.error_state]
    assert [(field.label, field.value) for field in marked] == [("Seed", "-1")]


def test_the_chart_gives_its_room_to_a_real_network_unless_it_is_asked_for(store):
    view = Convergence(store)
    run(store)
    assert view.chart.visible and not view.wanted.visible
    open_plan(store, replace(minimax.example(), options=store.options))
    run(store)
    assert view.wanted.visible and not view.chart.visible
    view.wanted.value = True
    assert view.chart.visible


def test_nothing_keeps_a_discarded_page_alive():
    page = weakref.ref(build())
    gc.collect()
    assert page() is None
