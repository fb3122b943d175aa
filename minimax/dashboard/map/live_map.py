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

from minimax.dashboard.map.base_map import (
    CAPTION_DROP,
    CAPTION_SIZE,
    NUMBER_SIZE,
    BaseMap,
    add_haloed_text,
    caption_boxes,
    caption_width,
)
from minimax.dashboard.map.streets import Tiles
from minimax.dashboard.map.viewport import Viewport
from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.runtime.task import Tasks
from minimax.dashboard.widgets.assets import stylesheet
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.lines import LinePoints
from minimax.model.points import Population
from minimax.model.units import Unit
from minimax.model.zones import MappedZone
from minimax.plots import style
from minimax.plots.arrays.axis_pair import AxisPairCanvas, axis_names
from minimax.plots.arrays.base_map import Extent, home_extent
from minimax.plots.arrays.canvas import Canvas, lighten
from minimax.plots.arrays.colouring import Colouring
from minimax.plots.arrays.line_arrays import courses
from minimax.plots.arrays.map_arrays import (
    Arrays,
    density,
    dots,
    edge,
    edge_width,
    edges,
    excluded,
    fill_alpha,
    kept_open,
    polygons,
    shortened,
    spots,
    subdivisions,
    zone_shape,
)
from minimax.plots.arrays.rule_arrays import zone_labels
from minimax.plots.arrays.station_labels import CORNERS, placed_labels

_IMAGE = "image", "x", "y", "dw", "dh"
#: What is `written` of a station's label, and where.
_PLACING = "written", "across", "down", "align"
COLUMNS: dict[str, Sequence[str]] = {
    "region": ("xs", "ys"),
    "edge": ("xs", "ys"),
    "subdivisions": ("x", "y"),
    "shading": _IMAGE,
    "people": _IMAGE,
    "pollution": _IMAGE,
    "error": _IMAGE,
    "excluded": ("xs", "ys"),
    "zones": ("x", "y"),
    "zone-labels": ("x", "y", "label"),
    "breaches": ("xs", "ys", "x", "y", "label"),
    "closed": ("x", "y", "name", "label", *_PLACING),
    "stopped": ("x", "y", "name", "day"),
    "kept": ("x", "y"),
    "candidates": ("x", "y"),
    "cover": ("x", "y"),
    "candidates-lines": ("x", "y"),
    "cover-lines": ("x", "y"),
    "areas": ("x", "y"),
    "circles": ("xs", "ys"),
    "selected": ("x", "y"),
    "stations": (
        *("x", "y", "number", "label", "kind", "position", "place", "area", "distance"),
        *("marker", "size", "fill", "edge", "level", *_PLACING),
    ),
    "worst": ("x", "y", "x1", "y1", "distance", "position", "place"),
}

#: The marker, relative size, fill and edge of each kind of station.
LOOKS = {
    "new": ("circle", 1.0, style.STATION, "white"),
    "pinned": ("diamond", 1.7, style.STATION, "white"),
    "existing": ("square", 0.8, style.EXISTING, style.INK),
}

# Bokeh escapes "@column" values, so names from a user's file stay text.
_ABOUT_STATION = [("Station", "@number"), ("Position", "@position")]
_ABOUT_PLACE = [("Place", "@place")]
_ABOUT_LEVEL = [("Level", "@level")]
_ABOUT_STOPPED = [("Stopped reporting", "@name"), ("Last reading", "@day")]
_ABOUT_SERVICE = [("Area served", "@area"), ("Its worst case", "@distance")]

TOOLBAR_CSS = stylesheet(__file__, "map_toolbar.css")

# Beyond this many stations, numbers and full-size dots would hide the map.
CROWD = 120
#: The pixels across a station's dot, and across one in such a crowd.
DOT_SIZE, CROWDED_DOT_SIZE = 13, 7
#: Up to so many zones, or closing stations, all have labels. Chosen.
FEW = 12
#: People and shading begin to fade when the region is this many views across, and are at their
#: faintest at this many. Chosen.
FADING_ZOOMS, FAINTEST = (1.5, 6), 0.2
#: Over tiles they are never stronger than this, nor is the region's fill. Chosen.
ALPHA_OVER_TILES, FAINT_FILL = 0.6, 0.25
#: The colours of the air's shadings from low to high, and the steps in which they are drawn.
RAMPS, SMOOTH_STEPS = {"pollution": style.POLLUTION, "error": style.ERROR}, 32
#: Those are never stronger than this, so that stations and names can be read on them. Chosen.
AIR_ALPHA = 0.55
#: The pixels from a station to its label, across and up, and the label's height.
LABEL_GAP, LABEL_RISE, LABEL_HEIGHT = 8, 4, 13


def _placing(labels: Sequence[str], corners: np.ndarray | None = None) -> Arrays:
    """The columns that put labels at some corners of their stations, or else at the usual one."""
    right, up = (np.tile(CORNERS[0], (len(labels), 1)) if corners is None else corners).T
    return {
        "written": list(labels),
        "across": (LABEL_GAP * right).tolist(),
        "down": np.where(up > 0, -LABEL_RISE, LABEL_RISE + LABEL_HEIGHT).tolist(),
        "align": np.where(right > 0, "left", "right").tolist(),
    }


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
        self._viewport = Viewport(self.figure, on_view=self.look, level="annotation")
        self._tiles: Tiles | None = None
        self._view: Extent | None = None
        self._zone_labels: Arrays | None = None
        self._add_background()
        self._add_rules()
        self._add_design()
        _drop_variants(self.figure)

    def set_canvas(self, canvas: Canvas) -> None:
        """Draw the region, and bring it into view."""
        self.draw("region", polygons([canvas.outline]))
        self.draw("edge", polygons([edge(canvas)]))
        self.draw("subdivisions", subdivisions(canvas))
        self._canvas, self._view = canvas, None
        plot, region = self.figure, canvas.region
        plot.xaxis.visible = not region.on_earth
        plot.yaxis.visible = not region.on_earth and region.dimension > 1
        place = _ABOUT_PLACE if region.on_earth else []
        if isinstance(canvas, AxisPairCanvas):
            plot.xaxis.axis_label, plot.yaxis.axis_label = axis_names(canvas)
            self._about_station = _ABOUT_STATION + place
        else:
            plot.xaxis.axis_label = plot.yaxis.axis_label = ""
            self._about_station = _ABOUT_STATION + place + _ABOUT_SERVICE
        self._hover.tooltips = self._about_station
        about = [("Farthest point", "@position"), *place, ("To nearest station", "@distance")]
        self._hover_farthest.tooltips = about
        self._edge.glyph.line_width = edge_width(canvas)
        self._viewport.frame(canvas)

    def set_background(
        self, canvas: Canvas, tiles: Tiles | None = None, drawing: bool = False
    ) -> None:
        """Draw what lies round the region. Under a drawing, the region is only a landmark."""
        self.base.set_canvas(None if tiles else canvas)
        self._land.glyph.fill_alpha = FAINT_FILL if drawing else fill_alpha(canvas)
        self._edge.glyph.line_color = style.BORDER if drawing else style.INK
        self._show_tiles(tiles)
        self._fade()

    def set_unit(self, unit: Unit) -> None:
        self._viewport.measure_in(unit)

    def draw(self, layer: str, columns: Arrays | None) -> None:
        """Replace a layer's columns; None empties it."""
        source = self.sources[layer]
        if columns is not None:
            source.data = columns
        elif len(source.data[COLUMNS[layer][0]]):
            source.data = {column: [] for column in COLUMNS[layer]}

    def draw_stations(
        self,
        columns: Arrays | None,
        with_existing: bool = True,
        colourings: Sequence[Colouring] = (),
    ) -> None:
        if columns is not None:
            crowded = len(columns["x"]) > CROWD
            marker, size, fill, edge = zip(*(LOOKS[kind] for kind in columns["kind"]), strict=True)
            columns = columns | {"marker": list(marker), "fill": list(fill), "edge": list(edge)}
            for colouring in colourings:
                for row, colour in enumerate(colouring.fills):
                    if colour:  # A pale fill needs a dark edge.
                        columns["fill"][row], columns["edge"][row] = colour, style.INK
            if crowded:
                columns["label"] = [""] * len(size)
            self._hover.tooltips = self._about_station + (
                _ABOUT_LEVEL if "level" in columns else []
            )
            columns = {"level": [""] * len(size)} | columns | _placing(columns["label"])
            full_size = CROWDED_DOT_SIZE if crowded else DOT_SIZE
            columns["size"] = [share * full_size for share in size]
            if not with_existing:
                rows = zip(columns["size"], columns["kind"], strict=True)
                columns["size"] = [0 if kind == "existing" else pixels for pixels, kind in rows]
        self.draw("stations", columns)

    def draw_closed_and_kept(self, canvas: Canvas, design: Design | None) -> None:
        """Mark the existing stations that a design closes, and those that are kept open."""
        closed = None
        if design is not None and design.brief.closed:
            names = design.closed_names
            labels = [shortened(name) if len(names) <= FEW else "" for name in names]
            closed = (
                spots(canvas, design.closed) | {"name": names, "label": labels} | _placing(labels)
            )
        self.draw("closed", closed)
        self.draw("kept", kept_open(canvas, design) if design and design.brief.kept else None)

    def keep_names_clear(self) -> None:
        """Move the stations' labels apart, and the towns' names out of the way of all labels."""
        drawn, closed, worst = (self.sources[x].data for x in ("stations", "closed", "worst"))
        marks = np.vstack([np.c_[each["x"], each["y"]] for each in (drawn, closed, worst)])
        labels = [*drawn["label"], *closed["label"], *[""] * len(worst["x"])]
        zones = self.sources["zone-labels"].data
        captions = np.c_[zones["x"], zones["y"]], list(zones["label"])
        pixel = (self._view or home_extent(self._canvas)).pixel
        boxes = caption_boxes(*captions, pixel)
        written, corners = placed_labels(marks, labels, NUMBER_SIZE, pixel, boxes)
        start = 0
        for data in drawn, closed:
            rows = slice(start, start := start + len(data["x"]))
            placing = _placing(written[rows], corners[rows])
            if any(list(data[name]) != column for name, column in placing.items()):
                data.update(placing)
        self.base.look(self._view, (marks, written, corners), captions)

    def draw_rules(self, canvas: Canvas, brief: Brief, hidden: Collection[str] = ()) -> None:
        """Draw the brief's excluded areas, points and lines, unless their roles are `hidden`."""
        barred = bool(brief.excluded) and "exclude" not in hidden
        self.draw("excluded", polygons([excluded(canvas, brief)]) if barred else None)
        for name, points in ("candidates", brief.used_candidates), ("cover", brief.used_cover):
            shown = None if name in hidden else points
            if isinstance(shown, LinePoints):
                self.draw(f"{name}-lines", courses(canvas, shown))
                self.draw(name, None)
            else:
                self.draw(f"{name}-lines", None)
                self.draw(name, dots(canvas, shown) if shown else None)

    def draw_zones(self, canvas: Canvas, zones: Sequence[MappedZone], unit: Unit) -> None:
        shapes = [canvas.place(lighten(zone_shape(zone))) for zone in zones]
        self.draw("zones", edges(shapes) if zones else None)
        self._zone_labels = zone_labels(canvas, zones, unit) if zones else None
        self._label_zones()

    def draw_people(self, canvas: Canvas, people: Population | None) -> None:
        self.draw("people", density(canvas, people) if people else None)

    def shade(self, layer: str, columns: Arrays | None, low: float = 0, high: float = 1) -> None:
        """Draw an image whose colours run from `low` to `high`."""
        self.draw(layer, columns)
        self._scales[layer].update(low=low, high=high)

    def show_surface(self, wanted: bool) -> None:
        """Its image stays in the browser, and need not be sent again."""
        self._images["pollution"].visible = wanted

    def look(self, view: Extent) -> None:
        """Follow the view in which the map has come to rest."""
        self._view = view
        self._fade()
        if self._zone_labels and len(self._zone_labels["x"]) > FEW:
            self._label_zones()
        self.keep_names_clear()

    def _fade(self) -> None:
        """Close in, the images are a blur that would only hide what lies under them."""
        strength = 1.0
        if (view := self._view) is not None:
            west, south, east, north = self._canvas.outline.bounds
            zoom = max(
                (east - west) / (view.east - view.west), (north - south) / (view.north - view.south)
            )
            strength = round(float(np.interp(zoom, FADING_ZOOMS, (1, FAINTEST))), 1)
        for layer, image in self._images.items():
            most = AIR_ALPHA if layer in RAMPS else 1
            image.glyph.global_alpha = strength * min(most, ALPHA_OVER_TILES if self._tiles else 1)
        if self._tiles:
            self._land.glyph.fill_alpha = strength * FAINT_FILL

    def _label_zones(self) -> None:
        """Of many zones, only those that are as wide on the screen as their labels have them."""
        labels = self._zone_labels
        if labels is None:
            return self.draw("zone-labels", None)
        rows = list(range(len(labels["x"])))
        if len(rows) > FEW:
            pixel = (self._view or home_extent(self._canvas)).pixel
            needed = [caption_width(label) for label in labels["label"]]
            rows = [row for row in rows if labels["width"][row] >= needed[row] * pixel]
        self.draw(
            "zone-labels",
            {name: [labels[name][row] for row in rows] for name in COLUMNS["zone-labels"]},
        )

    def _add_background(self) -> None:
        plot, sources = self.figure, self.sources
        # Bokeh draws images below other glyphs, so the land and the region's fill are there too.
        self.base.add_land(plot)
        self._land = plot.multi_polygons(
            source=sources["region"], fill_color=style.REGION, line_color=None, level="image"
        )
        shades = [f"{style.PEOPLE[0]}{alpha:02x}" for alpha in range(0, 256, 32)]
        shades += [*interp_palette(style.PEOPLE, 12)[1:]]
        palettes = {"people": shades, "shading": list(style.SHADING)}
        palettes |= {layer: style.shades(ramp, SMOOTH_STEPS) for layer, ramp in RAMPS.items()}
        self._images = {x: plot.image(source=sources[x], name=f"{x}-image") for x in palettes}
        self._scales = {
            layer: LinearColorMapper(palette=palette, low=0, high=1, nan_color=(0, 0, 0, 0))
            for layer, palette in palettes.items()
        }
        for layer, image in self._images.items():
            image.glyph.color_mapper = self._scales[layer]
        self.base.add_lines(plot)
        plot.line(source=sources["subdivisions"], line_color=style.SUBDIVISION, line_width=0.6)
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
        plot.line(source=sources["zones"], line_color="white", line_width=4.2, line_alpha=0.8)
        plot.line(source=sources["zones"], line_color=style.ZONE, line_width=2.2)
        # A wide line and a narrow one, so that a road that is both shows as both.
        for name, (colour, width) in style.LINES.items():
            plot.line(
                source=sources[f"{name}-lines"], color=colour, line_width=width, line_cap="round"
            )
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
        stopped = plot.scatter(
            source=sources["stopped"],
            marker="square",
            size=9,
            fill_alpha=0.6,
            line_dash="2 2",
            **look,
        )
        closed = plot.scatter(source=sources["closed"], marker="square_x", size=11, **look)
        beside: Arrays = dict(
            zip(("text", "x_offset", "y_offset", "text_align"), _PLACING, strict=True)
        )
        add_haloed_text(
            plot, source=sources["closed"], text_font_size="12px", text_color=style.MUTED, **beside
        )
        plot.scatter(
            source=sources["kept"],
            marker="square",
            size=18,
            fill_color="white",
            line_color=style.INK,
            line_width=1.5,
        )
        add_haloed_text(
            plot,
            source=sources["zone-labels"],
            text="label",
            y_offset=CAPTION_DROP,
            text_align="center",
            text_baseline="top",
            text_font_size=f"{CAPTION_SIZE}px",
            text_line_height=1,
            text_color=style.ZONE,
        )
        still = len(plot.renderers)
        self.replay = ReplayLayers(plot, "replay")
        plot.scatter(
            source=sources["selected"],
            size=26,
            fill_color=style.SELECTED,
            fill_alpha=0.4,
            line_color=style.INK,
        )
        plot.multi_line(
            source=sources["breaches"],
            line_color=style.BREACH,
            line_width=13,
            line_alpha=0.4,
            line_cap="round",
            line_join="round",
        )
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
            text_font_size="13px",
            text_font_style="bold",
            text_color=style.STATION,
            **beside,
        )
        cross: Arrays = {"source": sources["worst"], "marker": "x"}
        plot.scatter(**cross, size=25, line_color="white", line_width=7)
        farthest = plot.scatter(**cross, size=21, line_color=style.WORST, line_width=4)
        add_haloed_text(
            plot,
            source=sources["breaches"],
            text="label",
            x_offset=-10,
            y_offset=-10,
            text_align="right",
            text_font_size="13px",
            text_font_style="bold",
            text_color=style.BREACH,
        )

        # Bokeh paints this level on a canvas of its own, so a moving station spares the base map.
        for renderer in plot.renderers[still:]:
            renderer.level = "overlay"

        self._hover = HoverTool(renderers=[self._dots], tooltips=_ABOUT_STATION, visible=False)
        self._hover_farthest = HoverTool(renderers=[farthest], visible=False)
        closing = HoverTool(renderers=[closed], tooltips=[("Closing", "@name")], visible=False)
        silent = HoverTool(renderers=[stopped], tooltips=_ABOUT_STOPPED, visible=False)
        plot.add_tools(self._hover, self._hover_farthest, closing, silent)

    def _show_tiles(self, tiles: Tiles | None) -> None:
        # Even a hidden tile layer fetches tiles, so there is none until it is asked for.
        if tiles == self._tiles:
            return
        self._tiles = tiles
        renderers = [each for each in self.figure.renderers if not isinstance(each, TileRenderer)]
        if tiles is not None:
            source = WMTSTileSource(
                url=tiles.url, attribution=tiles.credit, max_zoom=tiles.closest_zoom
            )
            renderers.insert(0, TileRenderer(tile_source=source, level="image"))
        self.figure.renderers = renderers
