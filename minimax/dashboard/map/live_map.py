"""One Bokeh map that is built once and then fed new columns, so it is fast and keeps its zoom."""

from collections.abc import Collection, Sequence

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    HoverTool,
    LinearColorMapper,
    PanTool,
    Range1d,
    ResetTool,
    WheelZoomTool,
    WMTSTileSource,
    ZoomInTool,
    ZoomOutTool,
)
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.models.renderers.tile_renderer import TileRenderer
from bokeh.palettes import interp_palette
from bokeh.plotting import figure

from minimax.dashboard.map.base_map import BaseMap, add_haloed_text
from minimax.dashboard.map.viewport import Viewport
from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.runtime.task import Tasks
from minimax.dashboard.widgets.assets import stylesheet
from minimax.model.brief import Brief
from minimax.model.points import Population
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays.axis_pair import AxisPairCanvas, axis_names
from minimax.plots.arrays.canvas import Canvas, lighten
from minimax.plots.arrays.map_arrays import (
    Arrays,
    density,
    dots,
    edge,
    edge_width,
    edges,
    excluded,
    fill_alpha,
    polygons,
    zone_shape,
)

COLUMNS: dict[str, Sequence[str]] = {
    "region": ("xs", "ys"),
    "edge": ("xs", "ys"),
    "shading": ("image", "x", "y", "dw", "dh"),
    "people": ("image", "x", "y", "dw", "dh"),
    "excluded": ("xs", "ys"),
    "zones": ("x", "y"),
    "closed": ("x", "y"),
    "candidates": ("x", "y"),
    "cover": ("x", "y"),
    "areas": ("x", "y"),
    "circles": ("xs", "ys"),
    "selected": ("x", "y"),
    "stations": (
        *("x", "y", "number", "label", "kind", "position", "place", "area", "distance"),
        *("marker", "size", "fill", "edge"),
    ),
    "worst": ("x", "y", "x1", "y1", "distance", "position", "place"),
}

#: The marker, relative size, fill and edge of each kind of station.
LOOKS = {
    "new": ("circle", 1.0, style.STATION, "white"),
    "pinned": ("diamond", 1.7, style.STATION, "white"),
    "existing": ("square", 0.8, style.EXISTING, style.INK),
}

STREET_TILES = "https://tile.openstreetmap.org/{Z}/{X}/{Y}.png"
STREET_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'

# Bokeh escapes "@column" values, so names from a user's file stay text.
_ABOUT_STATION = [("Station", "@number"), ("Position", "@position")]
_ABOUT_PLACE = [("Place", "@place")]
_ABOUT_SERVICE = [("Area served", "@area"), ("Its worst case", "@distance")]

TOOLBAR_CSS = stylesheet(__file__, "map_toolbar.css")

# Beyond this many stations, numbers and full-size dots would hide the map.
CROWD = 120
#: The pixels across a station's dot, and across one in such a crowd.
DOT_SIZE, CROWDED_DOT_SIZE = 13, 7


def _drop_variants(plot: figure) -> None:
    """Drop the selected and muted looks that Bokeh adds: they triple the glyphs to send."""
    for renderer in plot.renderers:
        if isinstance(renderer, GlyphRenderer):
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)


class LiveMap:
    """A figure with one named data source for each layer in `COLUMNS`."""

    def __init__(self, tasks: Tasks) -> None:
        self.base = BaseMap(tasks)
        self.sources = {
            name: ColumnDataSource({column: [] for column in columns}, name=name)
            for name, columns in COLUMNS.items()
        }
        wheel = WheelZoomTool(zoom_on_axis=False, visible=False)
        self.figure = figure(
            name="map",
            css_classes=["map"],
            x_range=Range1d(syncable=False),
            y_range=Range1d(syncable=False),
            tools=[
                PanTool(visible=False),
                wheel,
                ZoomInTool(),
                ZoomOutTool(),
                ResetTool(description="Show the whole region"),
            ],
            active_scroll=wheel,
            toolbar_location="right",
            toolbar_inner=True,
            sizing_mode="stretch_both",
            outline_line_color=None,
            min_border=0,
        )
        self.figure.toolbar.logo = None
        self.figure.toolbar.stylesheets = [TOOLBAR_CSS]
        self.figure.grid.visible = False
        self.figure.axis.axis_label_text_font_style = "normal"
        self.figure.axis.axis_label_text_font_size = "15px"
        self._viewport = Viewport(self.figure, on_view=self.base.look)
        self._tiles: TileRenderer | None = None
        self._shades = LinearColorMapper(
            palette=list(style.SHADING), low=0, high=1, nan_color=(0, 0, 0, 0)
        )
        self._add_background()
        self._add_rules()
        self._add_design()
        _drop_variants(self.figure)

    def set_canvas(self, canvas: Canvas) -> None:
        """Draw the region, and bring it into view."""
        self.draw("region", polygons([canvas.outline]))
        self.draw("edge", polygons([edge(canvas)]))
        plot, region = self.figure, canvas.region
        plot.xaxis.visible = not region.on_earth
        plot.yaxis.visible = not region.on_earth and region.dimension > 1
        place = _ABOUT_PLACE if region.on_earth else []
        if isinstance(canvas, AxisPairCanvas):
            plot.xaxis.axis_label, plot.yaxis.axis_label = axis_names(canvas)
            self._hover.tooltips = _ABOUT_STATION + place
        else:
            plot.xaxis.axis_label = plot.yaxis.axis_label = ""
            self._hover.tooltips = _ABOUT_STATION + place + _ABOUT_SERVICE
        about = [("Farthest point", "@position"), *place, ("To nearest station", "@distance")]
        self._hover_farthest.tooltips = about
        self._edge.glyph.line_width = edge_width(canvas)
        self._viewport.frame(canvas)

    def set_background(self, canvas: Canvas, streets: bool = False, drawing: bool = False) -> None:
        """Draw what lies round the region. Under a drawing, the region is only a landmark."""
        self.base.set_canvas(None if streets else canvas)
        self._land.glyph.fill_alpha = 0.25 if streets or drawing else fill_alpha(canvas)
        self._edge.glyph.line_color = style.BORDER if drawing else style.INK
        self._image.glyph.global_alpha = 0.7 if streets else 1
        self._show_streets(streets)

    def set_unit(self, unit: Unit) -> None:
        self._viewport.measure_in(unit)

    def draw(self, layer: str, columns: Arrays | None) -> None:
        """Replace a layer's columns; None empties it."""
        source = self.sources[layer]
        if columns is not None:
            source.data = columns
        elif len(source.data[COLUMNS[layer][0]]):
            source.data = {column: [] for column in COLUMNS[layer]}

    def draw_stations(self, columns: Arrays | None, with_existing: bool = True) -> None:
        if columns is not None:
            crowded = len(columns["x"]) > CROWD
            marker, size, fill, edge = zip(*(LOOKS[kind] for kind in columns["kind"]), strict=True)
            columns = columns | {"marker": list(marker), "fill": list(fill), "edge": list(edge)}
            if crowded:
                columns["label"] = [""] * len(size)
            full_size = CROWDED_DOT_SIZE if crowded else DOT_SIZE
            columns["size"] = [share * full_size for share in size]
            if not with_existing:
                rows = zip(columns["size"], columns["kind"], strict=True)
                columns["size"] = [0 if kind == "existing" else pixels for pixels, kind in rows]
        self.draw("stations", columns)

    def keep_names_clear(self) -> None:
        """Move the towns' names out of the way of the stations that are drawn."""
        drawn = self.sources["stations"].data
        worst = self.sources["worst"].data
        marks = np.c_[[*drawn["x"], *worst["x"]], [*drawn["y"], *worst["y"]]]
        self.base.avoid(marks, [*drawn["label"], *[""] * len(worst["x"])])

    def draw_rules(self, canvas: Canvas, brief: Brief, hidden: Collection[str] = ()) -> None:
        """Draw the brief's layers, other than its stations and the roles that are `hidden`."""
        barred = bool(brief.excluded) and "exclude" not in hidden
        self.draw("excluded", polygons([excluded(canvas, brief)]) if barred else None)
        for name, points in ("candidates", brief.used_candidates), ("cover", brief.used_cover):
            self.draw(name, dots(canvas, points) if points and name not in hidden else None)
        zones = [] if "zones" in hidden else [zone_shape(zone) for zone in brief.used_zones]
        self.draw(
            "zones", edges([canvas.place(lighten(zone)) for zone in zones]) if zones else None
        )

    def draw_people(self, canvas: Canvas, people: Population | None) -> None:
        self.draw("people", density(canvas, people) if people else None)

    def draw_shading(self, columns: Arrays | None, longest: float = 1.0) -> None:
        """Shade distances from zero to `longest`."""
        self.draw("shading", columns)
        self._shades.high = longest

    def _add_background(self) -> None:
        plot, sources = self.figure, self.sources
        # Bokeh draws images below other glyphs, so the land and the region's fill are there too.
        self.base.add_land(plot)
        self._land = plot.multi_polygons(
            source=sources["region"], fill_color=style.REGION, line_color=None, level="image"
        )
        shades = [f"{style.PEOPLE[0]}{alpha:02x}" for alpha in range(0, 256, 32)]
        shades += [*interp_palette(style.PEOPLE, 12)[1:]]
        people = plot.image(source=sources["people"])
        people.glyph.color_mapper = LinearColorMapper(
            palette=shades, low=0, high=1, nan_color=(0, 0, 0, 0)
        )
        self._image = plot.image(source=sources["shading"])
        self._image.glyph.color_mapper = self._shades
        self.base.add_lines(plot)
        self._edge = plot.multi_polygons(
            source=sources["edge"], fill_color=None, line_color=style.INK, line_width=1.6
        )

    def _add_rules(self) -> None:
        plot, sources = self.figure, self.sources
        plot.multi_polygons(
            source=sources["excluded"],
            fill_color=style.EXCLUDED,
            fill_alpha=0.15,
            line_color=style.EXCLUDED,
            hatch_pattern="/",
            hatch_color=style.EXCLUDED,
            hatch_alpha=0.45,
            hatch_scale=14,
        )
        plot.line(source=sources["zones"], line_color=style.ZONE, line_width=2.2)
        # A ring and a dot, so that a place that is both shows as both.
        plot.scatter(
            source=sources["candidates"], size=8, fill_color=None, line_color=style.CANDIDATE
        )
        plot.scatter(source=sources["cover"], size=4, fill_color=style.TO_COVER, line_color=None)

    def _add_design(self) -> None:
        plot, sources = self.figure, self.sources
        plot.patches(
            source=sources["circles"], color=style.ACCENT, fill_alpha=0.07, line_alpha=0.65
        )
        plot.line(source=sources["areas"], line_color=style.SERVICE_AREA, line_alpha=0.55)
        self.base.add_names(plot)
        look: Arrays = {"fill_color": "white", "line_color": style.MUTED}
        plot.scatter(source=sources["closed"], marker="square_x", size=11, **look)
        still = len(plot.renderers)
        self.replay = ReplayLayers(plot, "replay")
        plot.scatter(source=sources["selected"], size=26, color=style.SELECTED, fill_alpha=0.4)
        line: Arrays = {"x0": "x", "y0": "y", "x1": "x1", "y1": "y1", "source": sources["worst"]}
        plot.segment(**line, line_color="white", line_width=7)
        plot.segment(**line, line_color=style.WORST, line_width=3.5, name="worst-line")
        self._dots = plot.scatter(
            source=sources["stations"],
            marker="marker",
            size="size",
            fill_color="fill",
            line_color="edge",
        )
        add_haloed_text(
            plot,
            source=sources["stations"],
            text="label",
            x_offset=8,
            y_offset=-4,
            text_font_size="13px",
            text_font_style="bold",
            text_color=style.STATION,
        )
        cross: Arrays = {"source": sources["worst"], "marker": "x"}
        plot.scatter(**cross, size=25, line_color="white", line_width=7)
        farthest = plot.scatter(**cross, size=21, line_color=style.WORST, line_width=4)

        # Bokeh paints this level on a canvas of its own, so a moving station spares the base map.
        for renderer in plot.renderers[still:]:
            renderer.level = "overlay"

        self._hover = HoverTool(renderers=[self._dots], tooltips=_ABOUT_STATION, visible=False)
        self._hover_farthest = HoverTool(renderers=[farthest], visible=False)
        plot.add_tools(self._hover, self._hover_farthest)

    def _show_streets(self, wanted: bool) -> None:
        # Even a hidden tile layer fetches tiles, so there is none until it is asked for.
        if wanted and self._tiles is None:
            source = WMTSTileSource(url=STREET_TILES, attribution=STREET_CREDIT, max_zoom=19)
            self._tiles = TileRenderer(tile_source=source, level="image")
            self.figure.renderers = [self._tiles, *self.figure.renderers]
        elif not wanted and self._tiles is not None:
            self.figure.renderers = [r for r in self.figure.renderers if r is not self._tiles]
            self._tiles = None
