"""The land, water and town names behind the live map. They follow its view."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.models.annotations.geometry import BoxAnnotation
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.dashboard.runtime.task import Report, Task, Tasks
from minimax.plots import style
from minimax.plots.arrays.base_map import (
    BaseMapLayers,
    Extent,
    Projection,
    TownLabel,
    base_map_layers,
    home_extent,
    station_boxes,
    text_width,
    town_labels,
)
from minimax.plots.arrays.canvas import Canvas

NAME_SIZE, NUMBER_SIZE = 11.5, 14  # pixels
#: A caption's font, and how far it hangs below its point, where a station may stand, in pixels.
CAPTION_SIZE, CAPTION_DROP = 12, 9
#: Land is drawn this share of the view beyond each edge, so that a short pan needs no more.
MARGIN = 0.35
#: Names keep out of the scale bar's corner: a share of the width and some pixels more, by a height.
BAR_SHARE, BAR_EXTRA_PIXELS, BAR_HEIGHT_PIXELS = 0.22, 50, 55
_NOTHING = np.empty((0, 2))


class BaseMap:
    """The land, water, borders and town names of one live map.

    Its layers are added in steps, because the region's fill and the design lie between them.
    """

    def __init__(self, tasks: Tasks) -> None:
        self._task = Task(tasks)
        self.sources = {
            name: ColumnDataSource({"x": [], "y": []}, name=name) for name in BaseMapLayers._fields
        }
        self.towns = ColumnDataSource(_columns([]), name="towns")
        self._projection: Projection | None = None
        self._view: Extent | None = None
        #: What the layers in the browser cover.
        self._extent: Extent | None = None
        self._stations: tuple[Floats, Sequence[str], Floats] = _NOTHING, (), _NOTHING
        self._captions: tuple[Floats, Sequence[str]] = _NOTHING, ()

    def add_land(self, plot: figure) -> None:
        # Panel's theme would paint over a background colour.
        self._sea = BoxAnnotation(
            fill_color=style.SEA, fill_alpha=1, line_color=None, level="image"
        )
        plot.renderers.append(self._sea)
        plot.patch(source=self.sources["land"], color=style.LAND, level="image")

    def add_lines(self, plot: figure) -> None:
        sources = self.sources
        plot.line(source=sources["districts"], line_color=style.DISTRICT, line_width=0.7)
        plot.line(source=sources["rivers"], line_color=style.RIVER)
        plot.patch(source=sources["lakes"], color=style.SEA, line_color=style.RIVER, line_width=0.6)
        plot.line(source=sources["borders"], line_color=style.BORDER, line_width=1.2)

    def add_names(self, plot: figure) -> None:
        plot.scatter(source=self.towns, size=3.5, color=style.TOWN, line_color=None)
        add_haloed_text(
            plot,
            source=self.towns,
            text="name",
            x_offset="across",
            y_offset="down",
            text_align="align",
            text_baseline="middle",
            text_font_size="size",
            text_color=style.TOWN,
        )

    def set_canvas(self, canvas: Canvas | None) -> None:
        """Draw for a canvas's home view at once. Without one, or off Earth, draw nothing."""
        self._task.cancel()
        projection = Projection.of(canvas) if canvas else None
        if projection == self._projection and projection is not None:
            return self._renew()
        self._projection, self._view, self._extent = projection, None, None
        self._sea.visible = projection is not None
        self.towns.data = _columns([])
        if canvas and projection:
            extent = home_extent(canvas)
            self._draw_layers(extent, base_map_layers(projection, extent))
        else:
            self._draw_layers(None, BaseMapLayers(*[_NOTHING] * len(BaseMapLayers._fields)))

    def look(
        self,
        view: Extent | None,
        stations: tuple[Floats, Sequence[str], Floats],
        captions: tuple[Floats, Sequence[str]],
    ) -> None:
        """Follow the browser's view, if it is known.

        Towns' names keep clear of stations with labels at corners, and of captions under points.
        """
        self._view, self._stations, self._captions = view, stations, captions
        self._renew()

    def _renew(self) -> None:
        projection, view = self._projection, self._view
        (marks, labels, corners), captions = self._stations, self._captions
        if projection is None or view is None:
            return
        if self._extent is not None and self._extent.serves(view):
            extent = self._extent
        else:
            extent = view.widened(MARGIN)

        def work(report: Report, stop: threading.Event) -> tuple[BaseMapLayers, list[TownLabel]]:
            taken = station_boxes(marks, labels, NUMBER_SIZE, view.pixel, corners)
            taken = np.vstack([taken, _scale_bar_box(view), caption_boxes(*captions, view.pixel)])
            layers = base_map_layers(projection, extent)
            return layers, town_labels(projection, view, NAME_SIZE, taken)

        def done(found: tuple[BaseMapLayers, list[TownLabel]]) -> None:
            layers, labels = found
            if extent != self._extent:
                self._draw_layers(extent, layers)
            self.towns.data = _columns(labels)

        self._task.start(work, done)

    def _draw_layers(self, extent: Extent | None, layers: BaseMapLayers) -> None:
        self._extent = extent
        for name, run in layers._asdict().items():
            self.sources[name].data = {"x": run[:, 0].copy(), "y": run[:, 1].copy()}


def add_haloed_text(plot: figure, **text: Any) -> list[GlyphRenderer]:
    """Bokeh strokes an outline over its letters, so the halo is a glyph of its own beneath."""
    halo: dict[str, Any] = text | {"text_outline_color": "#ffffffcc", "text_outline_width": 3}
    return [plot.text(**halo), plot.text(**text)]


def caption_width(caption: str) -> float:
    """The pixels across its longest line."""
    return max(text_width(line, CAPTION_SIZE) for line in caption.split("\n"))


def caption_boxes(points: Floats, captions: Sequence[str], pixel: float) -> Floats:
    boxes = []
    for (x, y), caption in zip(points, captions, strict=True):
        half, top = caption_width(caption) * pixel / 2, y - CAPTION_DROP * pixel
        height = (caption.count("\n") + 1) * CAPTION_SIZE * pixel
        boxes.append([x - half, top - height, x + half, top])
    return np.reshape(boxes, (-1, 4))


def _scale_bar_box(view: Extent) -> list[float]:
    """The west, south, east and north of the lower left corner, which the scale bar has."""
    east = view.west + BAR_SHARE * (view.east - view.west) + BAR_EXTRA_PIXELS * view.pixel
    return [view.west, view.south, east, view.south + BAR_HEIGHT_PIXELS * view.pixel]


def _columns(labels: Sequence[TownLabel]) -> dict[str, Any]:
    return {
        "x": [label.x for label in labels],
        "y": [label.y for label in labels],
        "name": [label.name for label in labels],
        "across": [label.across for label in labels],
        "down": [-label.up for label in labels],
        "align": [label.align for label in labels],
        "size": [f"{label.size:.1f}px" for label in labels],
    }
