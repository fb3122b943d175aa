"""One side of the pair of designs. It is built once and then fed, so a live run stays cheap."""

from typing import Any

from bokeh.models import BasicTicker, ColumnDataSource, CustomJS, FixedTicker, HoverTool, Range1d
from bokeh.plotting import figure

from minimax.dashboard.map.live_map import CROWD, TOOLBAR_CSS
from minimax.dashboard.map.viewport import Viewport
from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.widgets.assets import script
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays import map_arrays, projection_arrays
from minimax.plots.arrays.axis_pair import axis_names
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.projection_arrays import Shown

#: The length of a mark on an axis, as a share of the plot.
MARK = 0.035


def _figure(**options: Any) -> figure:
    """A figure with no title, because the page's theme would shrink one."""
    options = {"tools": "", "toolbar_location": None, "sizing_mode": "stretch_both"} | options
    plot = figure(**options)
    plot.axis.axis_label_text_font_style = "normal"
    plot.axis.axis_label_text_font_size = "14px"
    plot.axis.major_label_text_font_size = "13px"
    plot.axis.minor_tick_line_color = None
    return plot


def _pinned() -> Range1d:
    """A range that stays from 0 to 1. Giving it bounds would stop the whole plot from zooming."""
    fixed = Range1d(start=0, end=1, syncable=False)
    fixed.js_on_change("end", CustomJS(code=script(__file__, "pinned_range.js")))
    return fixed


def _source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def _feed(source: ColumnDataSource, columns: map_arrays.Arrays | None) -> None:
    source.data = columns or {column: [] for column in source.data}


class SidePlot:
    """One design with its red line, and a mark for each site on each axis."""

    def __init__(self, name: str) -> None:
        self._region = _source(f"{name}-region", "xs", "ys")
        self.sites = _source(f"{name}-sites", "x", "y", "number", "position")
        self.moves = _source(f"{name}-moves", "x", "y", "x1", "y1")
        self.worst = _source(f"{name}-worst", "x", "y", "x1", "y1", "distance", "position")
        self.figure = plot = _figure(
            name=name,
            x_range=Range1d(syncable=False),
            y_range=Range1d(syncable=False),
            tools="pan,wheel_zoom,reset",
            active_scroll="wheel_zoom",
            toolbar_location="right",
            toolbar_inner=True,
            outline_line_color=style.BORDER,
        )
        plot.toolbar.update(logo=None, autohide=True, stylesheets=[TOOLBAR_CSS])
        plot.grid.visible = False
        self._viewport = Viewport(plot, f"{name}-scale", "top_right")
        plot.multi_polygons(source=self._region, fill_color=style.REGION, line_color=style.MUTED)
        # Ranges of their own keep the marks on the frame when the view is zoomed.
        plot.extra_x_ranges, plot.extra_y_ranges = {"frame": _pinned()}, {"frame": _pinned()}
        self._add_marks(self.sites)
        plot.segment("x", "y", "x1", "y1", source=self.moves, color=style.MUTED, line_width=1.5)
        plot.scatter(source=self.moves, size=7, fill_color="white", line_color=style.MUTED)
        plot.segment("x", "y", "x1", "y1", source=self.worst, color=style.WORST, line_width=3.5)
        self._dots = plot.scatter(source=self.sites, fill_color=style.STATION, line_color=None)
        plot.scatter(source=self.worst, marker="x", size=17, line_color=style.WORST, line_width=4)
        tips = [("Station", "@number"), ("Position", "@position")]
        plot.add_tools(HoverTool(renderers=[self._dots], tooltips=tips, visible=False))

    def _add_marks(self, sites: ColumnDataSource) -> None:
        mark: map_arrays.Arrays = {"source": sites, "color": style.ACCENT, "line_width": 2}
        self.figure.segment("x", 0, "x", MARK, y_range_name="frame", **mark)
        self.figure.segment(0, "y", MARK, "y", x_range_name="frame", **mark)

    def add_replay(self, name: str) -> ReplayLayers:
        """Layers for a replay, whose sites have their marks on the axes too."""
        layers = ReplayLayers(self.figure, name, scale=0.8)
        self._add_marks(layers.sources["sites"])
        return layers

    def set_canvas(self, canvas: Canvas) -> None:
        self._region.data = map_arrays.polygons([canvas.outline])
        plot = self.figure
        plot.xaxis.axis_label, plot.yaxis.axis_label = axis_names(canvas)
        # The coordinates of a map mean nothing to a reader, who has the scale bar.
        plot.axis.ticker = FixedTicker() if canvas.region.on_earth else BasicTicker()
        plot.yaxis.visible = canvas.region.dimension > 1
        self._viewport.frame(canvas)

    def draw(
        self, canvas: Canvas, shown: Shown | None, unit: Unit, was: Shown | None = None
    ) -> None:
        """Show a design, and how its sites came from those of `was`."""
        self._viewport.measure_in(unit)
        self._dots.glyph.size = 6 if shown and len(shown.sites) > CROWD else 10
        _feed(self.sites, map_arrays.stations(canvas, shown) if shown else None)
        _feed(self.worst, map_arrays.worst_case(canvas, shown, unit) if shown else None)
        _feed(self.moves, projection_arrays.moves(canvas, was, shown) if shown and was else None)
