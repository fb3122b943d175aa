"""The glyphs that a replay is drawn with."""

from itertools import cycle, islice
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.models.annotations.labels import Label
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.plots import style
from minimax.plots.arrays.canvas import Canvas

_COLUMNS = {
    "clusters": ("xs", "ys", "colour"),
    "trails": ("x", "y", "x1", "y1"),
    "particles": ("x", "y", "marker"),
    "existing": ("x", "y"),
    "sites": ("x", "y"),
    "worst": ("x", "y", "x1", "y1"),
}
#: A station's dot is this many pixels across, over the root of their number, within limits. Chosen.
DOT_SCALE, SMALLEST_DOT, LARGEST_DOT = 75, 5, 15
#: A particle's marks are this share of that size. Chosen.
PARTICLE_SHARE = 0.6


class ReplayLayers:
    """A replay's part of one figure. The browser fills its sources, and tells the server nothing.

    `scale` shrinks the marks for a small map.
    """

    def __init__(self, plot: figure, name: str, scale: float = 1) -> None:
        self._scale = scale
        self.sources = sources = {
            layer: ColumnDataSource(
                {column: [] for column in columns}, name=f"{name}-{layer}", syncable=False
            )
            for layer, columns in _COLUMNS.items()
        }
        first = len(plot.renderers)
        plot.patches(
            source=sources["clusters"],
            fill_color="colour",
            fill_alpha=style.CLUSTER_ALPHA,
            line_color=None,
        )
        line: dict[str, Any] = {"x0": "x", "y0": "y", "x1": "x1", "y1": "y1"}
        plot.segment(**line, source=sources["trails"], color=style.PARTICLE, line_alpha=0.4)
        self._particles = plot.scatter(
            source=sources["particles"],
            marker="marker",
            fill_color="white",
            fill_alpha=0.85,
            line_color=style.PARTICLE,
            line_alpha=0.85,
        )
        plot.segment(**line, source=sources["worst"], color="white", line_width=7 * scale)
        plot.segment(**line, source=sources["worst"], color=style.WORST, line_width=3.5 * scale)
        self._existing = plot.scatter(
            source=sources["existing"],
            marker="square",
            fill_color=style.EXISTING,
            line_color=style.INK,
        )
        self._sites = plot.scatter(
            source=sources["sites"], fill_color=style.STATION, line_color="white"
        )
        cross: dict[str, Any] = {"source": sources["worst"], "marker": "x", "size": 21 * scale}
        plot.scatter(**cross, line_color=style.WORST, line_width=4 * scale)
        for renderer in plot.renderers[first:]:
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        self._label: Label | None = None

    def add_label(self, plot: figure) -> None:
        """Write each step's figure in a corner, for a map that is one of several."""
        self._label = Label(
            x=4,
            y=4,
            x_units="screen",
            y_units="screen",
            text="",
            text_color=style.INK,
            text_font_size="15px",
            text_font_style="bold",
            background_fill_color="white",
            background_fill_alpha=0.8,
            syncable=False,
        )
        plot.add_layout(self._label)

    @property
    def ids(self) -> dict[str, str]:
        """What the browser knows each model by."""
        models = self.sources | ({"label": self._label} if self._label else {})
        return {layer: model.id for layer, model in models.items()}

    def fit(self, stations: int) -> None:
        """Size the marks for so many stations."""
        size = self._scale * float(np.clip(DOT_SCALE / stations**0.5, SMALLEST_DOT, LARGEST_DOT))
        self._sites.glyph.size = size
        self._existing.glyph.size = 0.8 * size
        self._particles.glyph.size = PARTICLE_SHARE * size

    def draw_swarm(self, canvas: Canvas, particles: Floats | None) -> None:
        """Draw the particles of a live run, or none."""
        source = self.sources["particles"]
        if particles is not None:
            count, n, _ = particles.shape
            self.fit(n)
            x, y = canvas.project(particles).T.astype(float)
            markers = np.repeat(list(islice(cycle(style.MARKERS), count)), n).tolist()
            source.data = {"x": x.copy(), "y": y.copy(), "marker": markers}
        elif len(source.data["x"]):
            source.data = {column: [] for column in _COLUMNS["particles"]}
