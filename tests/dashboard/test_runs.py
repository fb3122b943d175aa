import gc
import re
import socket
import threading
import weakref
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from panel.io.state import set_curdoc

import minimax
from minimax import InputError, api
from minimax.analysis.whatif import numbered_like
from minimax.cli.serve import serve
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.page import Page, build
from minimax.dashboard.runtime import pool
from minimax.dashboard.runtime import task as task_module
from minimax.dashboard.runtime.heartbeat import Heartbeat
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import parse_field
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import waiting
from minimax.model.settings import OPTIONS, range_of
from minimax.model.units import KM
from minimax.solve import warmup
from tests.dashboard.helpers import (
    QUICK,
    do,
    drawn,
    go_to,
    markup,
    poll_until,
    run,
    settle,
    text,
)


@pytest.fixture
def endless(store):
    store.enter("iterations", str(range_of("iterations").high))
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
    assert OPTIONS[name].label in store.problem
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
def test_a_failed_run_keeps_the_previous_result(page, store, monkeypatch, error):
    run(store)
    before = store.design
    monkeypatch.setattr(api, "design", Mock(side_effect=error))
    run(store)
    assert store.shown is before
    assert "previous result" in markup(page)
    assert "<b>no" not in markup(page)
    assert ("n" in store.mistakes) == isinstance(error, InputError)


def test_frames_wait_for_the_browser_to_paint(endless):
    sources = MapView(endless).map.sources
    searches.run(endless)
    poll_until(endless, lambda: endless.snapshot is not None)
    first = endless.snapshot
    poll_until(endless, lambda: endless.search._attempt.progress.seconds > first.seconds + 0.1)
    assert endless.snapshot is first
    sources["stations"].tags = sources["worst"].tags
    poll_until(endless, lambda: endless.snapshot is not first)


def test_stop_answers_while_compiling(monkeypatch):
    monkeypatch.setattr(warmup, "ready", lambda: False)
    store = Store()
    page = Page(store)
    searches.run(store)
    assert "Compiling" in markup(page)
    store.search.stop()
    poll_until(store, lambda: not store.search.running)
    assert (store.design, store.problem) == (None, "")


def test_closing_the_tab_ends_the_run_and_the_timer(endless):
    document = Mock()
    document.session_context.session = session = SimpleNamespace(connection_count=1)
    Heartbeat(endless.tasks, document, Mock())
    searches.run(endless)
    poll_until(endless, lambda: endless.snapshot is not None)
    session.connection_count = 0
    beat, _ = document.add_periodic_callback.call_args.args
    beat()
    settle(endless)
    assert endless.design.stopped
    document.remove_periodic_callback.assert_called_once()


@pytest.mark.parametrize("source", ["georgia", "cube:2"])
def test_every_view_shows_a_design_and_forgets_it_on_another_region(page, store, source):
    go_to(store, minimax.load_region(source))
    store.hidden = frozenset()
    run(store)
    store.selected = 2
    assert len(drawn(page, "circles")["xs"]) == 4 and len(drawn(page, "areas")["x"]) > 8
    assert drawn(page, "selected")["x"] == [drawn(page, "stations")["x"][2]]
    for title in page.details.titles:
        do(page, "Details", "choose", title)
        assert store.unit.length(store.design.radius) in text(page)
    do(page, "Toolbar", "replay")
    assert "Polish" in text(page, "detail") and len(drawn(page, "stations")["x"]) == 0
    assert page.toolbar.editor.design is None

    go_to(store, minimax.load_region("texas"))
    assert not store.replaying
    for layer in ("stations", "worst", "shading", "selected", "areas"):
        assert len(drawn(page, layer)["x"]) == 0
    assert "Texas" in text(page, "summary") and text(page, "detail") == ""


def test_the_papers_design_stands_beside_the_polished_one_as_on_compare(page, store):
    radii = []
    for q in "2", "50":
        do(page, "Question", "enter", "q", q)
        do(page, "Question", "run")
        radii.append(
            minimax.design("georgia", **QUICK, q=int(q), effort="quick", polish=False).radius
        )
        assert f"mMc-PSO, q = {q}: {KM.length(radii[-1])}" in text(page, "above")
    do(page, "MapHeader", "choose_design", "paper")
    assert (store.design.radius, store.options["polish"]) == (radii[1], False)
    do(page, "TopBar", "open_tab", "compare")
    page.tab("compare").ticked = set()
    do(page, "CompareTab", "enter", "q", "2, 50")
    do(page, "Question", "run")
    assert [design.radius for design in page.view("ResultsTable").designs] == radii
    assert f"★ mMc-PSO, q = {[2, 50][radii[1] < radii[0]]}" in text(page, "summary")


def test_a_station_keeps_its_number_where_it_has_hardly_moved():
    sites = np.random.default_rng(0).random((12, 2))
    first, order = minimax.evaluate("cube:2", sites), np.random.default_rng(1).permutation(12)
    second = minimax.evaluate("cube:2", sites[order] + 0.003)
    again = numbered_like(second, first)
    assert again.sites == pytest.approx(sites + 0.003)
    assert again.sites[again.nearest_site].tolist() == second.sites[second.nearest_site].tolist()


def test_only_actions_can_be_called(page, store):
    for view, name in [("RegionPanel", "pick"), ("RegionPanel", "__init__"), ("Nothing", "run")]:
        page.act({"view": view, "action": name, "values": ["texas"], "number": 7})
    settle(store)
    assert (store.region.name, store.notice.words, page.shell.showing["answered"]) == (
        "Georgia",
        "",
        7,
    )


def test_what_a_user_changes_is_sent_on_the_next_tick_in_one_batch(page, store):
    document = Mock()
    with set_curdoc(document):
        page.shell._handle_msg(
            {"view": "Question", "action": "enter", "values": ["n", "7"], "number": 1}
        )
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


def test_a_waiting_run_shows_its_place_until_it_is_seated(page, store, monkeypatch):
    monkeypatch.setattr(task_module, "POOL", shared := pool.Pool(1))
    task = Task(store.tasks, is_search=True)
    with pool.Seat(shared.searches, threading.Event()):
        task.start(lambda progress, stop: None, Mock())
        poll_until(store, lambda: task.place)
        searches.run(store)
        poll_until(store, lambda: store.search.place)
        assert "Waiting for a free worker: 2nd in line" in text(page)
        task.stop()
        poll_until(store, lambda: store.search.place == 1 and not task.running)
        assert "1st in line" in text(page)
    poll_until(store, lambda: not store.search.running)
    assert "Waiting" not in text(page)


def test_places_are_written_as_ordinals():
    words = [waiting(place).split()[-3] for place in (3, 4, 11, 13, 21, 22, 112)]
    assert words == ["3rd", "4th", "11th", "13th", "21st", "22nd", "112th"]


def test_a_mistake_in_a_folded_field_opens_the_fold_and_is_marked(page):
    do(page, "Question", "enter", "seed", "-1")
    assert re.search(r'"advanced" open.*value="-1"[^>]*aria-invalid', markup(page, "question"))


def test_nothing_keeps_a_discarded_page_alive():
    page = weakref.ref(build())
    gc.collect()
    assert page() is None


def test_a_proof_can_be_stopped_undone_and_is_dropped_with_its_design(page, store):
    do(page, "Question", "enter", "n", "3")
    run(store)
    plain, task = store.design, page.headline.proving
    page.headline.act("prove")
    poll_until(store, lambda: (task.progress or 0) > 0.2 or not task.running)
    if task.running:
        page.headline.act("prove")
    settle(store)
    assert store.design.lower_bound > plain.lower_bound
    assert "% of the best possible" in markup(page) and "Prove more" not in markup(page)
    store.undo()
    page.headline.act("prove")
    store.undo()
    settle(store)
    assert store.design is None
