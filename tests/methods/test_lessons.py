"""The lessons show the real algorithms, and the comparison's figures show its designs."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax.analysis.comparison import Comparison, compare
from minimax.dashboard.state.fields import parse_list
from minimax.methods.paper import lesson_examples
from minimax.methods.paper.cq_centre import cq_centre
from minimax.model.units import KM, MILES
from minimax.plots.interactive.printing import sizes_figure
from minimax.plots.lessons import factors, pictures
from minimax.plots.lessons.svg import WHOLE
from minimax.plots.print.comparisons import comparison_figure


def test_the_centre_slides_from_the_mean_to_the_middle_of_the_smallest_circle():
    points = lesson_examples.lopsided_cloud()
    path = lesson_examples.centre_path(points, [2, 4, 10, 100])
    middle, radius = lesson_examples.enclosing_circle(points)
    assert np.linalg.norm(points - middle, axis=1).max() == pytest.approx(radius)
    assert path[0] == pytest.approx(points.mean(axis=0), abs=1e-5)
    assert path[2] == pytest.approx(cq_centre(points, 10), abs=1e-3)
    gaps = np.linalg.norm(path - middle, axis=1)
    assert (np.diff(gaps) < 0).all()
    assert gaps[-1] < 0.1 * gaps[0]
    assert lesson_examples.pull(points, path[2], 10) @ points == pytest.approx(path[2], abs=1e-3)


def test_the_lesson_on_projections_groups_settings_and_glides_runs_onto_one_axis():
    groups = factors.heaps(np.array([0.9, 0.1, 0.13, 0.16, 0.5, 0.1]))
    assert [group.tolist() for group in groups] == [[0.1, 0.1, 0.13], [0.16], [0.5], [0.9]]
    runs = np.array([[0.25, 0.2], [0.25, 0.8], [0.75, 0.5]])

    def places(both_matter):
        picture = ElementTree.fromstring(factors.factors_picture(runs, both_matter))
        return {each.get("style") for each in picture.findall(".//*[@data-drifts]")[::2]}

    assert (len(places(True)), len(places(False))) == (3, 2)
    assert "2 runs" in factors.factors_picture(runs, False)


@pytest.mark.parametrize("sites", [[[0.1, 0.2]], [[0.5, 0.5], [0.5, 0.5]], [[0, 0], [0.3, -0.4]]])
def test_the_games_red_line_is_as_long_as_the_radius(sites):
    picture = ElementTree.fromstring(pictures.game_picture(np.array(sites, float), 0.27, None))
    line = picture.find(".//*[@data-role='worst']").get("points")
    a, b = np.array([end.split(",") for end in line.split()], float)
    radius = minimax.evaluate("cube:2", np.add(sites, 0.5)).radius
    assert np.linalg.norm(a - b) / WHOLE.side == pytest.approx(radius, abs=1e-3)


@pytest.mark.parametrize("region", ["georgia", "cube:1", "cube:3"])
def test_figure_1_has_a_titled_plot_for_each_method_on_the_same_axes(region):
    comparison = compare(region, 4, methods=["principal-points", "mmc"], samples=500)
    first, second = axes = comparison_figure(comparison, KM).axes
    for plot, design in zip(axes, comparison.designs, strict=True):
        title, radius = plot.get_title().splitlines()
        assert title == design.title
        assert float(radius.removesuffix(" km")) == pytest.approx(design.radius, rel=5e-3)
    assert first.axis() == second.axis()


def test_the_size_charts_draw_medians_in_the_chosen_unit():
    rows = [("FFF", 5, 9, 1), ("FFF", 5, 1, 2), ("FFF", 5, 8, 6), ("FFF", 3, 10, 1), ("X", 3, 7, 1)]
    table = pd.DataFrame(rows, columns=["method", "n", "radius", "seconds"])
    figure = sizes_figure(table, MILES)
    radius, time = figure.axes
    assert [text.get_text() for text in figure.legends[0].texts] == ["FFF", "X"]
    assert radius.lines[0].get_ydata() == pytest.approx(np.array([10, 8]) * MILES.factor)
    assert time.lines[0].get_xydata().tolist() == [[3, 1], [5, 2]]


def test_an_empty_comparison_has_no_figure():
    with pytest.raises(minimax.InputError, match="nothing to draw"):
        comparison_figure(Comparison((), stopped=True), KM)


def test_sizes_are_sorted_and_checked():
    assert parse_list("n", " 20,5; 10 5", "Sizes") == [5, 10, 20]
    assert parse_list("n", "", "Sizes") == []
    for text in ("ten", "0", "2.5", " ".join(map(str, range(1, 20)))):
        with pytest.raises(minimax.InputError, match="Sizes"):
            parse_list("n", text, "Sizes")
