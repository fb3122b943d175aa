"""The plots of a trial: the live pair of designs, and the library's charts."""

from typing import TYPE_CHECKING

from minimax.dashboard.replay.player import Track
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.minimaxpro.side_plot import SidePlot
from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.markup import Markup
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.model.design import Design
from minimax.model.units import Unit
from minimax.plots.arrays import projection_arrays
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.solve.recorder import REFINEMENT

if TYPE_CHECKING:
    import holoviews as hv


class BeforeAndAfter:
    """The minimax design beside its miniMaxPro design, on one pair of axes."""

    def __init__(self) -> None:
        self.before, self.after = SidePlot("before"), SidePlot("after")
        self._replay = self.after.add_replay("refinement")
        self._titles = left, right = Markup(height=24), Markup(height=24)
        self.layout = plot_grid([(left, self.before.figure), (right, self.after.figure)], 2)
        self._canvas_guard, self._guard = RedrawGuard(), RedrawGuard()

    def draw(self, store: Store, trial: Trial | None, replaying: bool) -> None:
        """During a replay, the right-hand plot is left to the player."""
        if not self._guard.changed(store.region, store.pair, store.unit, trial, replaying):
            return
        if self._canvas_guard.changed(store.region, store.pair):
            self._canvas = canvas_for(store.region, store.pair)
            self.before.set_canvas(self._canvas)
            self.after.set_canvas(self._canvas)
        before, after = (trial.before, trial.after) if trial else (None, None)
        if replaying:
            after = None
        self.before.draw(self._canvas, before, store.unit)
        self.after.draw(self._canvas, after, store.unit, was=before)
        names = "<b>Before</b>, minimax", "<b>After</b>, miniMaxPro"
        for title, name, shown in zip(self._titles, names, (before, after), strict=True):
            radius = f": {projection_arrays.radius_words(shown, store.unit)}" if shown else ""
            title.object = f"<p>{name}{radius}</p>"

    def track(self, design: Design) -> Track:
        return Track(design, self._canvas, self._replay, REFINEMENT)


def matrix(design: Design, axes: range) -> list["hv.Overlay"]:
    from minimax.plots.interactive.matrix import scatter_matrix

    return [scatter_matrix(design, axes)]


def metrics_against_k(trial: Trial, unit: Unit) -> list["hv.Overlay"]:
    from minimax.plots.interactive.charts import metric_charts

    return metric_charts(trial.metrics, unit)
