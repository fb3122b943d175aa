"""A red-line plot for each method, all on one pair of ranges."""

from collections.abc import Sequence

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, PanTool, Range1d, ResetTool, WheelZoomTool
from bokeh.plotting import figure

from minimax.dashboard.map.live_map import TOOLBAR_CSS
from minimax.dashboard.map.viewport import Viewport
from minimax.dashboard.tabs.compare.comparison_run import MethodChoice
from minimax.dashboard.view import RedrawGuard
from minimax.dashboard.widgets.markup import Markup
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.model.units import PLAIN, Unit
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.canvas import MOST_VERTICES, Canvas, lighten
from minimax.plots.print.comparisons import first_axes, grid_columns, radius_words


class MethodMap:
    """One method's sites and red line, under its name and radius."""

    def __init__(self, choice: MethodChoice, plot: figure, region: Region) -> None:
        self._choice, self._region, name = choice, region, choice.name
        self._guard = RedrawGuard()
        self._sites = ColumnDataSource({"x": [], "y": []}, name=f"compare-{name}-sites")
        self._line = ColumnDataSource({"x": [], "y": [], "size": []}, name=f"compare-{name}-worst")
        plot.line(source=self._line, line_color=style.WORST, line_width=3)
        self._dots = plot.scatter(source=self._sites, fill_color=style.STATION, line_color="white")
        plot.scatter(source=self._line, marker="x", size="size", color=style.WORST, line_width=3)
        self.title = Markup(css_classes=["compare-title"], height=42)

    def draw(self, shown: Design | Snapshot | None, unit: Unit, wins: bool) -> None:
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
        if not self._guard.changed(shown):
            return
        sites = ends = np.empty((0, 2))
        sizes = []
        if shown is not None:
            sizes = [0, 14]  # Only the far end of the line has a cross.
            sites = self._place(shown.sites)
            ends = self._place(np.array([shown.sites[shown.nearest_site], shown.farthest_point]))
            self._dots.glyph.size = float(np.clip(45 / np.sqrt(len(sites)), 3, 10))
        self._sites.data = {"x": sites[:, 0].copy(), "y": sites[:, 1].copy()}
        self._line.data = {"x": ends[:, 0].copy(), "y": ends[:, 1].copy(), "size": sizes}

    def _place(self, points: np.ndarray) -> np.ndarray:
        return first_axes(points) if self._region.outline is None else self._region.to_map(points)


class MethodMaps:
    """A grid of maps, one for each method, that pan and zoom together.

    Without an outline to draw, the plots show the region's first two axes.
    """

    def __init__(self, region: Region, choices: Sequence[MethodChoice]) -> None:
        self.region, self.choices = region, list(choices)
        figures = _linked(region, [choice.name for choice in choices])
        if region.outline is None:
            for plot in figures:
                plot.xaxis.axis_label, plot.yaxis.axis_label = [*region.axes, ""][:2]
                plot.axis.axis_label_text_font_style = "normal"
        elif figures:
            canvas = Canvas(region)
            light = lighten(canvas.outline, MOST_VERTICES // len(figures))
            land = ColumnDataSource(map_arrays.polygons([light]))
            for plot in figures:
                plot.axis.visible = False
                plot.multi_polygons(
                    source=land,
                    fill_color=style.REGION,
                    line_color=style.INK,
                    line_width=0.6 * map_arrays.edge_width(canvas),
                )
            # The plots are of one size, so keeping the first true to shape keeps them all.
            viewport = Viewport(figures[0])
            viewport.frame(canvas)
            viewport.measure_in(PLAIN)  # On so small a map, a scale bar would hide stations.
        self.plots = {
            choice: MethodMap(choice, plot, region)
            for choice, plot in zip(choices, figures, strict=True)
        }
        cells = [
            (each.title, plot) for each, plot in zip(self.plots.values(), figures, strict=True)
        ]
        self.layout = plot_grid(cells, grid_columns(len(figures)))


def _linked(region: Region, methods: Sequence[str]) -> list[figure]:
    kind = DataRange1d if region.outline is None else Range1d
    x, y = kind(syncable=False), kind(syncable=False)
    figures = []
    for index, name in enumerate(methods):
        wheel = WheelZoomTool(zoom_on_axis=False, visible=False)
        # The viewport answers the first plot's reset, so only that plot has the button.
        reset = ResetTool(description="Show the whole region", visible=index == 0)
        plot = figure(
            name=f"compare-{name}",
            css_classes=["compare-map"],
            x_range=x,
            y_range=y,
            tools=[PanTool(visible=False), wheel, reset],
            active_scroll=wheel,
            toolbar_location="right",
            toolbar_inner=True,
            sizing_mode="stretch_both",
            outline_line_color="#dde2e7",
            min_border=1,
        )
        plot.toolbar.logo = None
        plot.toolbar.stylesheets = [TOOLBAR_CSS]
        plot.grid.visible = False
        figures.append(plot)
    return figures
