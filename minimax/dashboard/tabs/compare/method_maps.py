"""A red-line plot for each method, all on one pair of ranges."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

from minimax.dashboard.map.small_maps import SmallMaps
from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.replay.player import Track
from minimax.dashboard.tabs.compare.comparison_run import MethodChoice
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.markup import Markup
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.print.comparisons import grid_columns, radius_words

#: With more than two maps, a replay's marks shrink by this. Chosen.
CROWDED_SCALE = 0.65


class MethodMap:
    """One method's sites and red line, under its name and radius."""

    def __init__(self, choice: MethodChoice, plot: figure, canvas: Canvas, scale: float) -> None:
        self._choice, self.figure, self._canvas, name = choice, plot, canvas, choice.name
        self._scale = scale
        self._replay: ReplayLayers | None = None
        self._guard = RedrawGuard()
        self._sites = ColumnDataSource({"x": [], "y": []}, name=f"compare-{name}-sites")
        self._line = ColumnDataSource({"x": [], "y": [], "size": []}, name=f"compare-{name}-worst")
        plot.line(source=self._line, line_color=style.WORST, line_width=3)
        self._dots = plot.scatter(source=self._sites, fill_color=style.STATION, line_color="white")
        plot.scatter(source=self._line, marker="x", size="size", color=style.WORST, line_width=3)
        self.title = Markup(css_classes=["compare-title"], height=42)

    def draw(self, shown: Design | Snapshot | None, unit: Unit, wins: bool) -> None:
        self._draw_title(shown, unit, wins)
        self._draw_marks(shown)

    def _draw_title(self, shown: Design | Snapshot | None, unit: Unit, wins: bool) -> None:
        if shown is None:
            radius = "–"
        elif isinstance(shown, Design):
            radius = f"<b>{radius_words(shown, unit)}</b>"
        else:
            radius = f"{unit.length(shown.radius)} so far"
        if wins:
            self.title.object = f'<p class="winner">{self._choice.title}<br>★ {radius}</p>'
        else:
            self.title.object = f"<p>{self._choice.title}<br>{radius}</p>"

    def _draw_marks(self, shown: Design | Snapshot | None) -> None:
        if not self._guard.changed(shown):
            return
        sites = ends = np.empty((0, 2))
        sizes = []
        if shown is not None:
            sizes = [0, 14]  # Only the far end of the line has a cross.
            sites = self._canvas.project(shown.sites)
            ends = self._canvas.project(
                np.array([shown.network[shown.nearest_site], shown.farthest_point])
            )
            self._dots.glyph.size = float(np.clip(45 / np.sqrt(len(sites)), 3, 10))
        self._sites.data = {"x": sites[:, 0].copy(), "y": sites[:, 1].copy()}
        self._line.data = {"x": ends[:, 0].copy(), "y": ends[:, 1].copy(), "size": sizes}

    def track(self, design: Design) -> Track:
        """Clear the map for a replay of its design."""
        if self._replay is None:
            self._replay = ReplayLayers(self.figure, f"replay-{self._choice.name}", self._scale)
            self._replay.add_label(self.figure)
        self._draw_marks(None)
        self.title.object = f"<p>{self._choice.title}</p>"
        return Track(design, self._canvas, self._replay)


class MethodMaps:
    """A grid of maps, one for each method, that pan and zoom together.

    Without an outline to draw, the plots show the region's first two axes.
    """

    def __init__(self, region: Region, choices: Sequence[MethodChoice]) -> None:
        self.region, self.choices, canvas = region, list(choices), canvas_for(region)
        self.plots: dict[MethodChoice, MethodMap] = {}
        if choices:
            maps = SmallMaps([f"compare-{choice.name}" for choice in choices], "compare-map")
            maps.set_canvas(canvas)
            scale = 1 if len(choices) <= 2 else CROWDED_SCALE
            for choice, plot in zip(choices, maps.figures, strict=True):
                self.plots[choice] = MethodMap(choice, plot, canvas, scale)
        cells = [(each.title, each.figure) for each in self.plots.values()]
        self.layout = plot_grid(cells, grid_columns(len(cells)))
