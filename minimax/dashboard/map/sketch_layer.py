"""The layer of a Bokeh map that shows a drawing in progress, and takes the mouse."""

from collections.abc import Callable
from functools import partial

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.dashboard.runtime.workarounds import in_order
from minimax.dashboard.state.sketch import Ring, Sketch
from minimax.dashboard.widgets.assets import script
from minimax.plots import style
from minimax.plots.arrays.canvas import Canvas


class SketchLayer:
    """The rings and corners of a `Sketch` on a map. A click adds a corner, and a drag moves one."""

    def __init__(self, plot: figure) -> None:
        self._shown: tuple[Sketch, Canvas] | None = None
        self.rings = ColumnDataSource()
        self.corners = ColumnDataSource(name="draw-corners")
        self.edits = ColumnDataSource()
        self.hide()
        plot.patches(
            source=self.rings,
            fill_color="fill",
            fill_alpha="alpha",
            line_color=style.ACCENT,
            line_width=2,
        )
        plot.scatter(
            source=self.corners, size=11, fill_color="fill", line_color=style.ACCENT, line_width=2
        )
        models = {"plot": plot, "corners": self.corners, "rings": self.rings, "edits": self.edits}
        self.corners.js_on_change("tags", CustomJS(args=models, code=script(__file__)))
        self.edits.on_change("tags", lambda attr, old, new: in_order(partial(self._edit, *new[1:])))

    def show(self, sketch: Sketch, canvas: Canvas, on_edit: Callable[[Sketch], None]) -> None:
        """Show a sketch, and call `on_edit` with the sketch that a gesture makes of it."""
        self._shown, self._on_edit = (sketch, canvas), on_edit
        self._draw(sketch.rings, [canvas.project(np.array(r.corners)) for r in sketch.rings])
        self.corners.tags = [True]

    def hide(self) -> None:
        if self._shown is not None or not self.rings.data:
            self._draw((), [])
        self._shown = None
        self.corners.tags = [False]

    def _draw(self, rings: tuple[Ring, ...], placed: list[Floats]) -> None:
        self.rings.data = {
            "xs": [xy[:, 0].tolist() for xy in placed],
            "ys": [xy[:, 1].tolist() for xy in placed],
            "fill": ["white" if ring.hole else style.ACCENT for ring in rings],
            "alpha": [0.85 if ring.hole else 0.22 for ring in rings],
        }
        where = [(r, i) for r, xy in enumerate(placed) for i in range(len(xy))]
        newest = (len(rings) - 1, len(placed[-1]) - 1) if rings else None
        self.corners.data = {
            "x": [placed[r][i, 0] for r, i in where],
            "y": [placed[r][i, 1] for r, i in where],
            "ring": [r for r, _ in where],
            "index": [i for _, i in where],
            "fill": [style.ACCENT if corner == newest else "white" for corner in where],
        }

    def _edit(self, action: str, x: float, y: float, ring: int = 0, index: int = 0) -> None:
        if self._shown is None:
            return
        sketch, canvas = self._shown
        x, y = canvas.unproject(np.array([[x, y]], float))[0].tolist()
        self._on_edit(sketch.add((x, y)) if action == "add" else sketch.move(ring, index, (x, y)))
