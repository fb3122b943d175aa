import io
import threading
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax import InputError
from minimax.dashboard.data.finders import find_region, listed_region
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.panels.headline import Headline
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.tabs.compare.compare_tab import CompareTab
from minimax.dashboard.tabs.minimaxpro import summary
from minimax.dashboard.tabs.minimaxpro.minimaxpro_tab import MiniMaxProTab
from minimax.dashboard.tabs.task_bar import TaskBar
from minimax.methods.registry import STAGES
from minimax.plots.shadow import canvas_for
from minimax.plots.style import STAGE_COLOURS
from tests.dashboard.helpers import go_to, markup, poll_until, run


@pytest.fixture(autouse=True)
def without_polish(store):
    store.choose("polish", False)


def test_every_stage_has_a_colour():
    assert STAGE_COLOURS.keys() == STAGES.keys()


def finish(view):
    view.start()
    poll_until(view.store, lambda: not view.task.running)
    assert view.task.error is None
    return view.trial


@pytest.mark.parametrize("text", ["ball:20", "Ball, 20 dimensions", "ball 20d"])
def test_a_shape_is_found_in_any_dimension(text):
    (match,) = find_region(text).matches
    assert listed_region(match.key).name == match.label == "Ball, 20 dimensions"
    assert "1 to 50" in find_region("ball:99").remark


@pytest.mark.parametrize(("key", "area"), [("cube:5", 1), ("simplex:5", 0.5), ("ball:5", np.pi)])
@pytest.mark.parametrize("pair", [(1, 3), (4, 0)])
def test_a_shadow_is_the_projection_of_its_shape(key, area, pair):
    assert canvas_for(listed_region(key), pair).outline.area == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize("key", ["cube:1", "ball:3"])
def test_the_map_tab_shows_a_region_that_has_no_map(store, key):
    map_view, headline, stations = MapView(store), Headline(store), Stations(store)
    store.param.update(circles=True, areas=True, shading=True)
    go_to(store, listed_region(key))
    run(store)
    assert map_view.map.sources["worst"].data["x"] == [store.design.farthest_point[0]]
    assert (">exact<" if store.design.exact else ">estimate<") in markup(headline)
    assert stations.layout.visible


def test_a_task_reports_a_problem_as_text(store):
    task, done = Task(store.tasks, is_search=True), Mock()
    bar = TaskBar(store, task, "Go", Mock())
    task.start(Mock(side_effect=InputError("<b>no</b>")), done)
    poll_until(store, lambda: not store.tasks.busy)
    assert "&lt;b&gt;no" in markup(bar)
    done.assert_not_called()


@pytest.mark.parametrize("tab", [MiniMaxProTab, CompareTab])
def test_a_tab_ends_its_search_when_the_region_changes(store, tab):
    view, done, ended = tab(store), Mock(), threading.Event()
    begun = threading.Event()
    view.task.start(lambda report, stop: (begun.set(), stop.wait(120) and ended.set()), done)
    poll_until(store, begun.is_set)
    go_to(store, listed_region("cube:2"))
    poll_until(store, lambda: ended.is_set() and not store.tasks.busy)
    done.assert_not_called()


def test_the_design_on_the_map_is_reused_until_the_settings_change(store):
    view = MiniMaxProTab(store)
    run(store)
    assert finish(view).before is store.design
    store.enter("seed", "1")
    first = finish(view)
    assert first.before is not store.design
    view.allowance.value = 12
    second = finish(view)
    assert second.before is first.before
    assert second.after.settings.allowance == 12
    go_to(store, listed_region("cube:2"))
    assert len(view.exhibits["pair"].after.sites.data["x"]) == 0


def test_stop_keeps_the_minimax_design_so_far(store):
    view = MiniMaxProTab(store)
    store.enter("iterations", "100000")
    view.start()
    poll_until(store, lambda: view.task.progress is not None)
    view.task.stop()
    poll_until(store, lambda: not view.task.running)
    assert view.trial.before.stopped and view.trial.after is None
    assert len(view.exhibits["pair"].before.sites.data["x"]) == 4


def test_every_panel_has_its_figure_and_the_tables_hold_the_metrics(store):
    go_to(store, listed_region("simplex:3"))
    view = MiniMaxProTab(store)
    trial = finish(view)
    for panel, words in [("pair", "x3"), ("matrix", "diagonal"), ("metrics", "FFF")]:
        assert words in summary.encode(trial, "svg", store.unit, panel, (0, 2)).decode()
    view.chooser.value = "tables"
    assert len(view.exhibits["tables"].metrics.columns[0]["values"]) == 3 * 4
    book = summary.encode(trial, "xlsx", store.unit, "pair", (0, 1))
    rows = pd.read_excel(io.BytesIO(book), "Metrics", engine="calamine").query(
        "Design == 'miniMaxPro'"
    )
    assert rows["avg"].tolist() == pytest.approx(minimax.metrics(trial.after).average)
