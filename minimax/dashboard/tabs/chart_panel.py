"""A place on the page for the library's own HoloViews charts."""

import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import panel as pn
from bokeh.plotting import figure

from minimax.dashboard.map.live_map import TOOLBAR_CSS
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.plot_grid import plot_grid

if TYPE_CHECKING:
    import holoviews as hv

Charts = Callable[[], Sequence["hv.Overlay"]]


class ChartPanel:
    """Charts that are made in the background, where importing HoloViews holds nobody up."""

    def __init__(self, store: Store) -> None:
        self._store, self._task, self._guard = store, Task(store.tasks), RedrawGuard()
        self.layout = pn.Column(sizing_mode="stretch_both", margin=0)

    @property
    def is_drawing(self) -> bool:
        return self._task.running

    def clear(self) -> None:
        if self._guard.changed():
            self._task.cancel()
            self.layout.objects = []

    def draw(
        self, make: Charts, *inputs: object, columns: int = 1, legends: int = 0, tick_size: int = 0
    ) -> None:
        """Show what `make` gives, if its `inputs` are new. The first few keep their `legends`.

        A `tick_size` in pixels takes the place of that of the charts' own tick labels.
        """
        if not self._guard.changed(*inputs):
            return

        def work(report: Report, stop: threading.Event) -> list[figure]:
            from minimax.plots.interactive.backends import LOCK, to_bokeh

            with LOCK:
                plots = [to_bokeh(chart) for chart in make()]
            for index, plot in enumerate(plots):
                plot.update(name=f"chart-{index}", css_classes=["chart-plot"], toolbar_inner=True)
                plot.toolbar.update(autohide=True, stylesheets=[TOOLBAR_CSS])
                if tick_size:
                    plot.axis.major_label_text_font_size = f"{tick_size}px"
                if index >= legends:
                    plot.below = [each for each in plot.below if each not in list(plot.legend)]
            return plots

        def done(plots: list[figure]) -> None:
            self.layout.objects = [plot_grid([(None, plot) for plot in plots], columns)]

        self._task.start(work, done, self._store.refuse)
