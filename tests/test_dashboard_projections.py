import io
import threading
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax import InputError
from minimax.dashboard.finders import find_region, listed_region
from minimax.dashboard.headline import Headline
from minimax.dashboard.map_view import MapView
from minimax.dashboard.projections import report
from minimax.dashboard.projections.tab import Projections
from minimax.dashboard.sidebar import METHOD_HINTS
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.dashboard.task import Task, TaskBar
from minimax.methods.registry import METHODS, STAGES
from minimax.plots.shadow import canvas_for
from minimax.plots.style import STAGE_COLOURS
from tests.dashboards import QUICK, markup, poll_until, run


@pytest.fixture
def state():
    state = State(effort="quick", polish=False)
    for name, text in QUICK.items():
        state.enter(name, text)
    yield state
    state.close()


def finish(view):
    view.start()
    poll_until(view.state, lambda: not view.task.running)
    assert view.task.problem == ""
    return view.study


def test_every_method_has_a_hint_and_every_stage_a_colour():
    assert METHOD_HINTS.keys() == METHODS.keys()
    assert STAGE_COLOURS.keys() == STAGES.keys()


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
def test_the_map_tab_shows_a_region_that_has_no_map(state, key):
    map_view, headline, stations = MapView(state), Headline(state), Stations(state)
    state.param.update(circles=True, areas=True, shading=True)
    state.set_region(listed_region(key))
    run(state)
    assert map_view.map.sources["worst"].data["x"] == [state.design.farthest_point[0]]
    assert (">exact<" if state.design.exact else ">estimate<") in markup(headline)
    assert stations.layout.visible


def test_a_task_reports_a_problem_as_text(state):
    task, done = Task(state), Mock()
    bar = TaskBar(task, "Go", Mock())
    task.start(Mock(side_effect=InputError("<b>no</b>")), done)
    poll_until(state, lambda: not state.tasks_running)
    assert "&lt;b&gt;no" in markup(bar)
    done.assert_not_called()


@pytest.mark.parametrize("ending", ["region", "close"])
def test_a_task_ends_with_its_region_and_with_the_page(state, ending):
    task, done, ended = Task(state), Mock(), threading.Event()
    task.start(lambda progress, stop: (progress("busy"), stop.wait(), ended.set()), done)
    poll_until(state, lambda: task.snapshot == "busy")
    if ending == "region":
        state.set_region(listed_region("cube:2"))
    else:
        state.close()
    poll_until(state, lambda: ended.is_set() and not state.tasks_running)
    assert done.called == (ending == "close")


def test_the_design_on_the_map_is_reused_until_the_settings_change(state):
    view = Projections(state)
    run(state)
    assert finish(view).before is state.design
    state.enter("seed", "1")
    first = finish(view)
    assert first.before is not state.design
    view.allowance.value = 12
    second = finish(view)
    assert second.before is first.before
    assert second.after.settings.allowance == 12
    state.set_region(listed_region("cube:2"))
    assert len(view.panels["pair"].after.sites.data["x"]) == 0


def test_stop_keeps_the_minimax_design_so_far(state):
    view = Projections(state)
    state.enter("iterations", "100000")
    view.start()
    poll_until(state, lambda: view.task.snapshot is not None)
    view.task.stop()
    poll_until(state, lambda: not view.task.running)
    assert view.study.before.stopped and view.study.after is None
    assert len(view.panels["pair"].before.sites.data["x"]) == 4


def test_every_panel_has_its_figure_and_the_tables_hold_the_metrics(state):
    state.set_region(listed_region("simplex:3"))
    view = Projections(state)
    study = finish(view)
    for panel, words in [("pair", "x3"), ("matrix", "diagonal"), ("metrics", "FFF")]:
        assert words in report.encode(study, "svg", state.unit, panel, (0, 2)).decode()
    view.chooser.value = "tables"
    assert len(view.panels["tables"].metrics.columns[0]["values"]) == 3 * 4
    book = report.encode(study, "xlsx", state.unit, "pair", (0, 1))
    rows = pd.read_excel(io.BytesIO(book), "Metrics").query("Design == 'miniMaxPro'")
    assert rows["avg"].tolist() == pytest.approx(minimax.metrics(study.after).average)
