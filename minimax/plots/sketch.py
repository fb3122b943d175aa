"""A drawing in progress, and the layer of a Bokeh map that shows it and takes the mouse."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.plots import style
from minimax.plots.canvas import Canvas

Corner = tuple[float, float]

#: Edges longer than this on a Mercator canvas, in metres, visibly bend in degrees.
_STRAIGHT = 50_000


class Ring(NamedTuple):
    corners: tuple[Corner, ...] = ()
    hole: bool = False


@dataclass(frozen=True)
class Sketch:
    """Rings in user coordinates. The last takes new corners. Each edit gives a new sketch."""

    rings: tuple[Ring, ...] = (Ring(),)

    @property
    def current(self) -> Ring:
        return self.rings[-1]

    @property
    def complete(self) -> bool:
        """Whether every ring that was begun encloses something."""
        count = len(self.current.corners)
        return count >= 3 or (count == 0 and len(self.rings) > 1)

    def add(self, corner: Corner) -> "Sketch":
        if corner in self.current.corners[-1:]:  # A double click.
            return self
        longer = self.current._replace(corners=(*self.current.corners, corner))
        return replace(self, rings=(*self.rings[:-1], longer))

    def move(self, ring: int, index: int, corner: Corner) -> "Sketch":
        rings = list(self.rings)
        # An undo may have overtaken the drag.
        if ring not in range(len(rings)) or index not in range(len(rings[ring].corners)):
            return self
        corners = list(rings[ring].corners)
        corners[index] = corner
        rings[ring] = rings[ring]._replace(corners=tuple(corners))
        return replace(self, rings=tuple(rings))

    def begin(self, hole: bool) -> "Sketch":
        if not self.complete:
            return self
        return replace(self, rings=(*(r for r in self.rings if r.corners), Ring(hole=hole)))

    def outlines(self, canvas: Canvas, holes: bool) -> list[Floats]:
        """The parts or the holes, with enough corners to keep their edges as they were drawn."""
        rings = [np.array(r.corners) for r in self.rings if r.corners and r.hole == holes]
        return [_as_drawn(ring, canvas) for ring in rings] if canvas.mercator else rings


def _as_drawn(ring: Floats, canvas: Canvas) -> Floats:
    xy = canvas.project(ring)
    edges = [
        np.linspace(a, b, 1 + int(np.linalg.norm(b - a) / _STRAIGHT), endpoint=False)
        for a, b in zip(xy, np.roll(xy, -1, axis=0), strict=True)
    ]
    return canvas.unproject(np.concatenate(edges))


# Bokeh's draw tools take dragging away from the map, and its taps drop the second of two quick
# clicks. So this listens to the pointer itself, and hides from Bokeh only a press on a corner.
_POINTER = """
export default ({plot, corners, rings, edits}, cause, data, {index}) => {
  const view = index.find_one(plot), surface = view.canvas_view.events_el
  const active = () => corners.tags[0] === true
  const cursor = (name) => surface.style.setProperty("--drawing-cursor", name)
  cursor("crosshair")
  surface.classList.toggle("drawing", active())
  if (edits._listening === surface) return
  edits._listening = surface
  const sheet = document.createElement("style")
  sheet.textContent = ".drawing { cursor: var(--drawing-cursor) !important; }"
  surface.append(sheet)

  let press = null, sent = 0
  const send = (...edit) => { edits.tags = [++sent, ...edit] }
  function locate(event) {
    const box = surface.getBoundingClientRect(), {x_scale, y_scale} = view.frame
    const sx = event.clientX - box.left, sy = event.clientY - box.top
    let near = -1, least = 10
    for (let i = 0; i < corners.data.x.length; i++) {
      const gap = Math.hypot(
        x_scale.compute(corners.data.x[i]) - sx, y_scale.compute(corners.data.y[i]) - sy)
      if (gap <= least) { near = i; least = gap }
    }
    return {sx, sy, x: x_scale.invert(sx), y: y_scale.invert(sy), near}
  }
  const listen = (name, handle) => surface.addEventListener(name, (event) => {
    if (!active()) return
    const held = press?.near >= 0
    handle(event, locate(event))
    if (held || press?.near >= 0) event.stopImmediatePropagation()
  }, {capture: true})

  listen("pointerdown", (event, at) => {
    if (event.button !== 0 || event.target !== surface) return
    press = {...at, ring: corners.data.ring[at.near], index: corners.data.index[at.near]}
    if (at.near >= 0) surface.setPointerCapture(event.pointerId)
  })
  listen("pointermove", (event, at) => {
    if (!press) return cursor(at.near >= 0 ? "move" : "crosshair")
    press.moved ||= Math.hypot(at.sx - press.sx, at.sy - press.sy) > 4
    if (!press.moved || press.near < 0) return
    corners.data.x[press.near] = rings.data.xs[press.ring][press.index] = at.x
    corners.data.y[press.near] = rings.data.ys[press.ring][press.index] = at.y
    corners.change.emit()
    rings.change.emit()
  })
  listen("pointerup", (event, at) => {
    if (press?.near >= 0 && press.moved) send("move", at.x, at.y, press.ring, press.index)
    else if (press?.near < 0 && !press.moved) send("add", press.x, press.y)
    press = null
  })
  listen("pointercancel", () => { press = null })
}
"""


class SketchLayer:
    """Shows a sketch on a figure, and calls `on_edit` with the sketch that a gesture makes."""

    def __init__(self, plot: figure, on_edit: Callable[[Sketch], None], name: str) -> None:
        self._on_edit = on_edit
        self._shown: tuple[Sketch, Canvas] | None = None
        self.rings = ColumnDataSource()
        self.corners = ColumnDataSource(name=f"{name}-corners")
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
        self.corners.js_on_change("tags", CustomJS(args=models, code=_POINTER))
        self.edits.on_change("tags", lambda attr, old, new: self._edit(*new[1:]))

    def show(self, sketch: Sketch, canvas: Canvas) -> None:
        self._shown = sketch, canvas
        self._draw(sketch.rings, [canvas.project(np.array(r.corners)) for r in sketch.rings])
        self.corners.tags = [True]

    def hide(self) -> None:
        self._shown = None
        self._draw((), [])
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
