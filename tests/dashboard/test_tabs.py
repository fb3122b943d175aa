import io
import itertools
import threading
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax import InputError
from minimax.dashboard.data.finders import find_region
from minimax.dashboard.tabs.minimaxpro import summary
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.small_chart import Chart, Line, Mark
from minimax.methods.registry import STAGES
from minimax.model.units import PLAIN
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.style import STAGE_COLOURS
from minimax.readers.areas.named_regions import listed_region
from tests.dashboard.helpers import do, drawn, go_to, markup, poll_until, run, text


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
def test_an_axis_pair_canvas_is_the_projection_of_its_shape(key, area, pair):
    assert canvas_for(listed_region(key), pair).outline.area == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize("key", ["cube:1", "ball:3"])
def test_the_map_tab_shows_a_region_that_has_no_map(page, store, key):
    store.hidden = frozenset()
    go_to(store, listed_region(key))
    run(store)
    assert drawn(page, "worst")["x"] == [store.design.farthest_point[0]]
    assert (">exact<" if store.design.exact else ">estimate<") in markup(page)
    assert "x1" in text(page, "detail")


def test_a_task_reports_a_problem_as_text(page, store):
    store.open_tab("compare")
    page.tab("compare").task.start(Mock(side_effect=InputError("<b>no</b>")), done := Mock())
    poll_until(store, lambda: not store.tasks.busy)
    assert "&lt;b&gt;no" in markup(page)
    done.assert_not_called()


@pytest.mark.parametrize("tab", ["minimaxpro", "compare"])
def test_a_tab_ends_its_search_when_the_region_changes(page, store, tab):
    view, done, ended = page.tab(tab), Mock(), threading.Event()
    begun = threading.Event()
    view.task.start(lambda report, stop: (begun.set(), stop.wait(120) and ended.set()), done)
    poll_until(store, begun.is_set)
    go_to(store, listed_region("cube:2"))
    poll_until(store, lambda: ended.is_set() and not store.tasks.busy)
    done.assert_not_called()


def test_the_design_on_the_map_is_reused_until_the_settings_change(page, store):
    view = page.tab("minimaxpro")
    run(store)
    assert finish(view).before is store.design
    store.enter("seed", "1")
    first = finish(view)
    assert first.before is not store.design
    view.slide("12")
    second = finish(view)
    assert second.before is first.before
    assert second.after.settings.allowance == 12
    go_to(store, listed_region("cube:2"))
    assert len(view.pair.after.sites.data["x"]) == 0


def test_stop_keeps_the_minimax_design_so_far(page, store):
    view = page.tab("minimaxpro")
    store.enter("iterations", "100000")
    view.start()
    poll_until(store, lambda: view.task.progress is not None)
    view.task.stop()
    poll_until(store, lambda: not view.task.running)
    assert view.trial.before.stopped and view.trial.after is None
    assert len(view.pair.before.sites.data["x"]) == 4


def test_every_panel_has_its_figure_and_the_tables_hold_the_metrics(page, store):
    go_to(store, listed_region("simplex:3"))
    view = page.tab("minimaxpro")
    trial = finish(view)
    for panel, words in [("pair", "x3"), ("matrix", "diagonal"), ("metrics", "FFF")]:
        assert words in summary.encode(trial, "svg", store.unit, panel, (0, 2)).decode()
    store.open_tab("minimaxpro")
    for name in "matrix", "metrics", "tables":
        do(page, "MiniMaxProTab", "show", name)
    assert len(page.view("TrialFooter").tables[1].columns[0].values) == 3 * 4
    gaps = [abs(a - b) for axis in trial.after.sites.T for a, b in itertools.combinations(axis, 2)]
    assert float(view.cards[1].after) == pytest.approx(min(gaps), rel=5e-3)
    assert "nudges" in text(page)
    book = summary.encode(trial, "xlsx", store.unit, "pair", (0, 1))
    rows = pd.read_excel(io.BytesIO(book), "Metrics", engine="calamine").query(
        "Design == 'miniMaxPro'"
    )
    assert rows["avg"].tolist() == pytest.approx(minimax.metrics(trial.after).average)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (1.31e-05, 0.00151, ("0.00001", "0.00151", "115 times as much")),
        (0.0, 3.2e-06, ("0.00000000", "0.00000320", "")),
        (59.73, 62.7, ("59.7", "62.7", "5.0 % more")),
        (1204.5, 602.25, ("1,204.5", "602.2", "50.0 % less")),
        (0.0, 0.0, ("0.00", "0.00", "")),
    ],
)
def test_a_card_has_no_exponent_and_no_sign_of_a_product(before, after, words):
    assert summary.card("", before, after, PLAIN)[1:] == words


@pytest.mark.parametrize("values", [[5.0], [0.0, 0.0], [1e-7, 3e-7], [59.7, 63, 1200]])
def test_a_small_chart_keeps_any_values_in_its_frame(values):
    far = Mark(1e9, -1e9, "Today", today=True)
    chart = Chart("x", "y", [Line(values, values, "black")], [far])
    assert all(chart.LEFT <= chart.across(x) <= chart.RIGHT for x in [*values, far.x])
    assert all(chart.TOP <= at <= chart.BOTTOM for at, _ in chart.y_ticks())
    assert 2 <= len(chart.x_ticks()) <= 7 and chart.is_beyond(far) == (len(set(values)) > 1)


def test_a_redraw_guard_compares_plain_values_by_value_and_the_rest_by_identity():
    guard, sites = RedrawGuard(), np.zeros((3, 2))
    assert guard.changed(None) and not guard.changed(None)
    assert guard.changed(sites, (0, 1))
    assert not guard.changed(sites, tuple(range(2)))
    assert guard.changed(sites, (1, 0))
    assert guard.changed(sites.copy(), (1, 0))
