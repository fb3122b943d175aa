"""The plots of a trial. Each exhibit has a `layout`, and `draw` for the trial in hand."""

from typing import Protocol

import panel as pn

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.minimaxpro.live_projections import MatrixPlot, MetricCharts, SidePlot
from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.markup import Markup
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import canvas_for


class Exhibit(Protocol):
    """One of the tab's sets of plots."""

    layout: pn.Column

    def draw(self, store: Store, trial: Trial | None) -> None: ...


class BeforeAndAfter:
    """The minimax design beside its miniMaxPro design, on one pair of axes."""

    def __init__(self) -> None:
        self.before, self.after = SidePlot("before"), SidePlot("after")
        self._titles = left, right = Markup(height=24), Markup(height=24)
        self.layout = plot_grid([(left, self.before.figure), (right, self.after.figure)], 2)
        self._canvas_guard = RedrawGuard()

    def draw(self, store: Store, trial: Trial | None) -> None:
        if self._canvas_guard.changed(store.region, store.pair):
            self._canvas = canvas_for(store.region, store.pair)
            self.before.set_canvas(self._canvas)
            self.after.set_canvas(self._canvas)
        before, after = (trial.before, trial.after) if trial else (None, None)
        self.before.draw(self._canvas, before, store.unit)
        self.after.draw(self._canvas, after, store.unit, was=before)
        names = "<b>Before</b>, minimax", "<b>After</b>, miniMaxPro"
        for title, name, shown in zip(self._titles, names, (before, after), strict=True):
            radius = f": {projection_arrays.radius_words(shown, store.unit)}" if shown else ""
            title.object = f"<p>{name}{radius}</p>"


class Matrix:
    """The scatter matrix of both designs, on every pair of the axes on show."""

    def __init__(self) -> None:
        self.plot = MatrixPlot()
        self.layout = plot_grid([(None, self.plot.figure)], 1)

    def draw(self, store: Store, trial: Trial | None) -> None:
        before, after = (trial.before, trial.after) if trial else (None, None)
        axes = projection_arrays.matrix_axes(store.region, store.pair[0])
        self.plot.draw(store.region, before, after, axes)


class MetricsAgainstK:
    """A titled chart of each projection metric against the number of axes kept."""

    def __init__(self) -> None:
        self.charts = MetricCharts()
        titles = (
            Markup(object=f'<p class="wraps"><b>{symbol}<sub>k</sub></b><br>{words}</p>')
            for symbol, words in projection_arrays.METRICS.values()
        )
        self.layout = plot_grid(list(zip(titles, self.charts.figures, strict=True)), 3)

    def draw(self, store: Store, trial: Trial | None) -> None:
        self.charts.draw(trial.metrics if trial else {}, store.unit)
