"""`.plot()` on each result, with both of HoloViews' backends."""

import io
import subprocess
import sys

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.models import HoverTool, Plot, WheelZoomTool
from matplotlib.colors import to_hex
from matplotlib.text import Text

import minimax
from minimax.plots import style

QUICK = {"effort": "quick", "samples": 1000, "iterations": 3, "post_iterations": 3}
PEOPLE = pd.DataFrame({"x": [0.1, 0.2, 0.15], "y": [0.1, 0.1, 0.3], "people": [9, 5, 3]})
AWKWARD = "heat $^$ {0}"


def rendered(plot):
    """Its Bokeh plots, each with hover and zoom, and its matplotlib figure after drawing."""
    root = hv.render(plot, backend="bokeh")
    plots = list(root.select({"type": Plot}))
    for each in plots:
        assert {HoverTool, WheelZoomTool} <= {type(tool) for tool in each.tools}
    figure = hv.render(plot, backend="matplotlib")
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return plots, figure


def labelled(plot, label):
    return [each.array([0, 1]) for each in plot.traverse(None, [hv.Element]) if each.label == label]


def red_lines(plot):
    """The ends of each red line: in the object, in Bokeh's source, and in matplotlib's artist."""
    (bokeh,), figure = rendered(plot)
    (source,) = [
        each.data_source.data
        for each in bokeh.renderers
        if type(each.glyph).__name__ == "Line" and each.glyph.line_color == style.WORST
    ]
    (artist,) = [x for x in figure.axes[0].lines if to_hex(x.get_color()) == style.WORST]
    (own,) = labelled(plot, "Worst-case distance")
    return own, np.column_stack(list(source.values())[:2]), artist.get_xydata()


@pytest.mark.parametrize(
    "region",
    ["delaware", "around:kanpur:5km", "cube:2", minimax.box({AWKWARD: (150, 250), "b": (10, 40)})],
)
def test_the_red_line_has_the_designs_ends_in_the_users_coordinates(region):
    design = minimax.design(region, 3, **QUICK)
    plot = design.plot()
    ends = np.array([design.sites[design.nearest_site], design.farthest_point])
    for drawn in red_lines(plot):
        assert drawn == pytest.approx(ends)
    assert labelled(plot, "Station")[0] == pytest.approx(design.sites)
    axes = hv.render(plot, backend="matplotlib").axes[0]
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    assert np.all((low < design.sites) & (design.sites < high))
    assert np.all(high - low < 8 * np.ptp(np.vstack([design.sites, ends]), axis=0))


def test_a_map_has_the_base_map_and_joins_with_other_plots():
    design = minimax.evaluate("georgia", [[-83.5, 32.5]], existing=[[-84, 34]])
    plot = design.plot() * hv.Points([(-82, 31)])
    (bokeh,), figure = rendered(plot)
    assert "Atlanta" in {text.get_text() for text in figure.findobj(Text)}
    fills = [to_hex(each.get_facecolor()[0]) for each in figure.axes[0].collections[:2]]
    assert fills == [style.LAND, style.REGION] and bokeh.background_fill_color == style.SEA
    # A degree of longitude is as much shorter on the screen as it is on the ground.
    x, y = bokeh.x_range, bokeh.y_range
    ratio = bokeh.frame_width / (x.end - x.start) / (bokeh.frame_height / (y.end - y.start))
    assert ratio == pytest.approx(np.cos(np.radians(32.7)), rel=0.01)

    plots, _ = rendered(design.plot() + minimax.evaluate("ohio", [[-83, 40]]).plot())
    assert sorted(round(each.y_range.start) for each in plots) == [30, 38]


def test_a_region_across_the_antimeridian_stays_in_one_piece():
    design = minimax.evaluate("fiji", [[-179.5, -17]])
    (ends,) = labelled(design.plot(), "Worst-case distance")
    assert ends[0] == pytest.approx([180.5, -17])
    assert ends[1] == pytest.approx(design.farthest_point % [360, -360])


def test_a_line_is_a_strip():
    for drawn in red_lines(minimax.evaluate("cube:1", [[0.25]]).plot()):
        assert drawn == pytest.approx(np.array([[0.25, 0], [1, 0]]))


@pytest.mark.parametrize(("p", "shown"), [(3, 3), (10, 8)])
def test_above_two_dimensions_each_cell_of_a_matrix_has_the_red_lines_shadow(p, shown):
    site = np.linspace(0.1, 0.8, p)
    design = minimax.evaluate(f"cube:{p}", [site])
    for drawn in red_lines(design.plot()):
        ends = drawn[~np.isnan(drawn[:, 0])].reshape(-1, 2, 2)
        cells, within = np.divmod(ends, 1)
        pairs = [(int(x), shown - 1 - int(y)) for x, y in cells[:, 0]]
        assert len(set(pairs)) == shown * (shown - 1)
        wanted = [[site[list(pair)], design.farthest_point[list(pair)]] for pair in pairs]
        assert (within - 0.06) / 0.88 == pytest.approx(np.array(wanted))


def test_a_comparison_is_its_red_lines_or_its_charts_against_n():
    one = minimax.compare("cube:2", 3, methods=["mmc", "fff"], **QUICK)
    assert len(rendered(one.plot())[0]) == 2
    farthest = [ends[1] for ends in labelled(one.plot(), "Worst-case distance")]
    assert np.array_equal(farthest, [design.farthest_point for design in one.designs])

    several = minimax.compare("cube:2", [2, 5], methods=["mmc"], **QUICK)
    assert len(rendered(several.plot())[0]) == 2
    radii, _, times, _ = labelled(several.plot(), "mMc")
    assert np.array_equal(radii, several.table()[["n", "radius"]])
    assert np.array_equal(times, several.table()[["n", "seconds"]].clip(0.001))
    with pytest.raises(minimax.InputError, match="nothing to draw"):
        minimax.Comparison((), stopped=True).plot()


def test_the_trade_off_and_the_metrics_hold_their_figures():
    found = minimax.tradeoff("cube:2", 2, population=PEOPLE, existing=[[0.9, 0.9]], effort="quick")
    rendered(found.plot())
    points = np.vstack([each.array([0, 1]) for each in found.plot().traverse(None, [hv.Points])])
    assert points == pytest.approx(found.table()[["radius", "mean_distance"]].to_numpy())

    scores = minimax.metrics(minimax.design("cube:3", 4, method="mmc", **QUICK))
    assert len(rendered(scores.plot())[0]) == 3
    lines = [each.array()[:, 1].tolist() for each in scores.plot().traverse(None, [hv.Curve])]
    assert lines == [list(scores.minimax), list(scores.average), list(scores.maximin)]


def test_a_boxs_outline_is_in_its_factors_own_units():
    oven = minimax.box({"heat": (150, 250), "minutes": (10, 40)})
    assert oven.to_geodataframe().total_bounds == pytest.approx([150, 10, 250, 40])


def test_neither_the_command_line_nor_the_first_page_loads_holoviews():
    code = (
        "import sys, minimax.cli.commands, minimax.dashboard\n"
        "minimax.dashboard.build()\n"
        "print('holoviews' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
