"""The layer of the map that turns presses and drags on stations into edits."""

from collections.abc import Callable
from functools import partial

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from bokeh.plotting import figure

from minimax.arrays import Floats
from minimax.dashboard.ordering import in_order
from minimax.plots import style

# As for a sketch, this listens to the pointer itself, so that the map can still be dragged.
_POINTER = """
export default ({plot, handles, ghost, gestures}, cause, data, {index}) => {
  const view = index.find_one(plot), surface = view?.canvas_view.events_el
  if (!surface) return
  const tool = () => handles.tags[0] ? ghost.tags[0] : ""
  function cursor(name) {
    surface.classList.toggle("editing", Boolean(name))
    surface.style.setProperty("--editing-cursor", name)
  }
  cursor("")
  surface.dataset.tool = tool()
  if (gestures._listening === surface) return
  gestures._listening = surface
  const sheet = document.createElement("style")
  sheet.textContent = ".editing { cursor: var(--editing-cursor) !important; }"
  surface.append(sheet)

  let press = null, sent = 0
  const send = (...gesture) => { gestures.tags = [++sent, ...gesture] }
  const trail = (x, y, size) => { ghost.data = {x, y, size} }
  function locate(event) {
    const box = surface.getBoundingClientRect(), {x_scale, y_scale} = view.frame
    const sx = event.clientX - box.left, sy = event.clientY - box.top, {x, y} = handles.data
    let station = null, least = 13
    for (let i = 0; i < x.length && tool() !== "add"; i++) {
      const gap = Math.hypot(x_scale.compute(x[i]) - sx, y_scale.compute(y[i]) - sy)
      if (gap < least) { station = [x[i], y[i]]; least = gap }
    }
    return {sx, sy, x: x_scale.invert(sx), y: y_scale.invert(sy), station}
  }
  const listen = (name, handle) => surface.addEventListener(name, (event) => {
    if (!tool()) { press = null; return }
    const held = press?.held
    handle(event, locate(event))
    if (held || press?.held) event.stopImmediatePropagation()
  }, {capture: true})

  listen("pointerdown", (event, at) => {
    if (event.button !== 0 || event.target !== surface) return
    press = {...at, held: Boolean(at.station) && tool() === "move"}
    if (press.held) surface.setPointerCapture(event.pointerId)
  })
  listen("pointermove", (event, at) => {
    if (!press) {
      const over = tool() === "move" ? "grab" : "pointer"
      return cursor(tool() === "add" ? "crosshair" : at.station ? over : "")
    }
    press.moved ||= Math.hypot(at.sx - press.sx, at.sy - press.sy) > 4
    if (press.moved && press.held) {
      trail([press.station[0], at.x], [press.station[1], at.y], [0, 16])
    }
  })
  listen("pointerup", (event, at) => {
    if (press?.held && press.moved) send("move", ...press.station, at.x, at.y)
    else if (press && !press.moved && tool() === "add") send("add", at.x, at.y)
    else if (press?.station && !press.moved) send(press.held ? "pick" : tool(), ...press.station)
    if (press?.held) trail([], [], [])
    press = null
  })
  listen("pointercancel", () => { press = null; trail([], [], []) })
}
"""

#: Called with an action, the station that it is for, and where on the canvas it ended.
OnGesture = Callable[[str, int, Floats], None]


class Pointer:
    """The actions are "add", which has no station, "move", "pick", "delete" and "pin"."""

    def __init__(self, plot: figure, on_gesture: OnGesture) -> None:
        self._on_gesture = on_gesture
        self._stations = np.empty((0, 2))
        self._handles = ColumnDataSource({"x": [], "y": []}, name="handles")
        gestures = ColumnDataSource(name="gestures")
        # The toolbar sets the tool in the browser: a quick click would overtake the server's reply.
        ghost = ColumnDataSource(
            {"x": [], "y": [], "size": []}, syncable=False, name="tool", tags=["move"]
        )
        plot.line(source=ghost, line_color=style.STATION, line_dash="dotted", line_width=2)
        plot.scatter(source=ghost, size="size", fill_color=style.SELECTED, line_color=style.STATION)
        # Only what the figure refers to is sent to the browser.
        plot.scatter(source=self._handles, visible=False)
        models = {"plot": plot, "handles": self._handles, "ghost": ghost, "gestures": gestures}
        listen = CustomJS(args=models, code=_POINTER)
        self._handles.js_on_change("tags", listen)
        self._handles.js_on_change("data", listen)
        ghost.js_on_change("tags", listen)
        gestures.on_change("tags", lambda attr, old, new: in_order(partial(self.take, *new[1:])))

    def offer(self, stations: Floats) -> None:
        """Let the tools act on stations at these places of the canvas. With none, they rest."""
        if not np.array_equal(stations, self._stations):
            self._stations = stations
            self._handles.data = {"x": stations[:, 0].copy(), "y": stations[:, 1].copy()}
        self._handles.tags = [len(stations) > 0]

    def take(self, action: str, *numbers: float) -> None:
        """Act on a gesture: the x and y of its station, if it has one, and then of its end."""
        points = np.array(numbers, float).reshape(-1, 2)
        # By place and not by number, so that a double click cannot delete the next station too.
        found = np.flatnonzero((self._stations == points[0]).all(axis=1))
        if np.isfinite(points).all() and (action == "add" or len(found)):
            self._on_gesture(action, int(found[0]) if len(found) else -1, points[-1])
