"""Radius and time against the number of sites."""

from collections.abc import Sequence
from typing import Any, Literal

from bokeh.models import BasicTicker, ColumnDataSource, HoverTool, PrintfTickFormatter
from bokeh.models.annotations.legends import Legend
from bokeh.plotting import figure

from minimax.analysis.comparison import Comparison
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.model.units import Unit, titled
from minimax.plots.print.comparisons import look, medians


class SizeCharts:
    """Two charts against n, of the radius and of the time, with a line for each method."""

    def __init__(self, titles: Sequence[str]) -> None:
        self._sources = {
            title: ColumnDataSource({"n": [], "radius": [], "seconds": []}, name=f"sizes-{title}")
            for title in titles
        }
        self._radius, time = self._chart("radius", "linear"), self._chart("seconds", "log")
        time.x_range = self._radius.x_range
        time.xaxis.axis_label, time.yaxis.axis_label = "Number of stations, n", "Time (s)"
        time.yaxis.formatter = PrintfTickFormatter(format="%g")
        self.layout = plot_grid([(None, self._radius), (None, time)], 1)

    def _chart(self, column: str, scale: Literal["linear", "log"]) -> figure:
        plot = figure(y_axis_type=scale, tools="", toolbar_location=None, min_border_left=60)
        plot.sizing_mode = "stretch_both"
        plot.xaxis.ticker = BasicTicker(min_interval=1)
        plot.axis.axis_label_text_font_style = "normal"
        items: list[Any] = []
        for index, (title, source) in enumerate(self._sources.items()):
            colour, marker = look(title, index)
            line = plot.line("n", column, source=source, color=colour, line_width=2)
            dots = plot.scatter("n", column, source=source, color=colour, marker=marker, size=10)
            tips = [("Method", title), ("n", "@n"), ("Worst", "@radius"), ("Seconds", "@seconds")]
            plot.add_tools(HoverTool(renderers=[dots], tooltips=tips))
            items.append((title, [line, dots]))
        if column == "radius":
            legend = Legend(items=items, ncols=min(len(items), 3), border_line_color=None, margin=0)
            plot.add_layout(legend, "above")
        return plot

    def draw(self, comparison: Comparison, unit: Unit) -> None:
        self._radius.yaxis.axis_label = titled("Worst-case distance", unit.symbol)
        for title, rows in medians(comparison.table()).items():
            self._sources[title].data = {
                "n": rows.index.tolist(),
                "radius": (rows["radius"] * unit.factor).tolist(),
                "seconds": rows["seconds"].tolist(),
            }
