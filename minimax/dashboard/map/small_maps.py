"""Plain maps of a region, with no base map, that pan and zoom together."""

from collections.abc import Sequence

from bokeh.models import ColumnDataSource, PanTool, Range1d, ResetTool, WheelZoomTool
from bokeh.plotting import figure

from minimax.dashboard.map.live_map import TOOLBAR_CSS
from minimax.dashboard.map.viewport import Viewport
from minimax.model.units import PLAIN
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.axis_pair import axis_names
from minimax.plots.arrays.canvas import MOST_VERTICES, Canvas, lighten


class SmallMaps:
    """A figure for each name. They must be laid out at one size."""

    def __init__(self, names: Sequence[str], css_class: str) -> None:
        x, y = Range1d(syncable=False), Range1d(syncable=False)
        self._land = ColumnDataSource({"xs": [], "ys": []})
        self.figures, self._fills = [], []
        for index, name in enumerate(names):
            wheel = WheelZoomTool(zoom_on_axis=False, visible=False)
            # The viewport answers the first plot's reset, so only that plot has the button.
            reset = ResetTool(description="Show the whole region", visible=index == 0)
            plot = figure(
                name=name,
                css_classes=[css_class],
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
            plot.toolbar.update(logo=None, stylesheets=[TOOLBAR_CSS])
            plot.grid.visible = False
            plot.axis.axis_label_text_font_style = "normal"
            look: map_arrays.Arrays = {"fill_color": style.REGION, "line_color": style.INK}
            self._fills.append(plot.multi_polygons(source=self._land, **look))
            self.figures.append(plot)
        # The plots are of one size, so keeping the first true to shape keeps them all.
        self._viewport = Viewport(self.figures[0], f"{names[0]}-scale")
        self._viewport.measure_in(PLAIN)  # On so small a map, a scale bar would hide stations.

    def set_canvas(self, canvas: Canvas) -> None:
        """Draw a region. One with no outline is shown by a pair of its axes."""
        light = lighten(canvas.outline, MOST_VERTICES // len(self.figures))
        self._land.data = map_arrays.polygons([light])
        for plot, fill in zip(self.figures, self._fills, strict=True):
            fill.glyph.line_width = 0.6 * map_arrays.edge_width(canvas)
            plot.axis.visible = canvas.region.outline is None
            plot.xaxis.axis_label, plot.yaxis.axis_label = axis_names(canvas)
        self._viewport.frame(canvas)
