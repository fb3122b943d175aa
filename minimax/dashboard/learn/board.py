"""A picture that can be clicked, dragged on and played."""

import math
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

# A drag waits for the server's answer and only the newest is kept, so a slow link drops positions
# instead of trailing behind the pointer.
_SCRIPT = """
export function render({model}) {
  const box = document.createElement("div")
  let held = null, waiting = null, unanswered = 0, timer

  function send(message) {
    unanswered++
    model.send_msg(message)
  }
  function flush() {
    if (waiting) send(waiting)
    waiting = null
  }
  function play() {
    clearTimeout(timer)
    if (model.playing) timer = setTimeout(() => send({kind: "tick"}), model.pause)
  }
  function place(event) {
    const matrix = box.firstChild.getScreenCTM().inverse()
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix)
    return {x, y}
  }

  box.onpointerdown = (event) => {
    if (event.button != 0) return
    held = event.target.dataset.handle ?? null
    if (held === null) send({kind: "click", ...place(event)})
    else box.setPointerCapture(event.pointerId)
  }
  box.onpointermove = (event) => {
    if (held === null) return
    waiting = {kind: "drag", handle: Number(held), ...place(event)}
    if (!unanswered) flush()
  }
  box.onpointerup = box.onpointercancel = () => { held = null; flush() }

  const draw = () => { box.innerHTML = model.svg }
  model.on("svg", draw)
  model.on("playing", play)
  model.on("msg:custom", () => { unanswered--; flush(); play() })
  draw()
  return box
}
"""

_CSS = """
:host { position: relative; }
div { position: absolute; inset: 0; touch-action: none; user-select: none; }
svg { width: 100%; height: 100%; display: block; }
svg * { pointer-events: none; }
svg [data-handle] { pointer-events: all; cursor: grab; }
"""


class Board(JSComponent):
    """Shows `svg`, which must hold no text from a user. Marks with `data-handle` can be dragged.

    `actions` may have "click" (x, y), "drag" (x, y, handle) and "tick", in the picture's units.
    """

    svg = param.String("")
    playing = param.Boolean(False, doc="Whether to tick.")
    pause = param.Integer(400, doc="Milliseconds between ticks.")

    _esm = _SCRIPT
    _stylesheets = [_CSS]  # noqa: RUF012

    def __init__(self, actions: dict[str, Callable[..., None]], **params: Any) -> None:
        super().__init__(**params)
        self._actions = actions

    def _handle_msg(self, data: Any) -> None:
        try:
            numbers = [data[key] for key in ("x", "y", "handle") if key in data]
            if data["kind"] in self._actions and all(map(math.isfinite, numbers)):
                self._actions[data["kind"]](*numbers)
        finally:
            self._send_msg("ready")
