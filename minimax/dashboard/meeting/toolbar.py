"""The row of "What if?" tools beside the map, with a line that says how to use each."""

from collections.abc import Callable
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from minimax.arrays import Floats
from minimax.dashboard import controls
from minimax.dashboard.map_view import MapView
from minimax.dashboard.meeting.editor import Editor
from minimax.dashboard.meeting.pointer import Pointer
from minimax.dashboard.ordering import in_order
from minimax.dashboard.view import View
from minimax.plots import style

HINTS = {
    "move": "Drag a station to try it elsewhere.",
    "add": "Click the map where a new station should go.",
    "delete": "Click a new station to delete it, or an existing one to close it.",
    "pin": "Click a new station to pin or unpin it. “Optimise unpinned” leaves pinned ones alone.",
}
_MOVING_EXISTING = " An existing one closes, and opens there as a pinned new one."

_SCRIPT = """
export function render({model, view}) {
  const box = document.createElement("div")
  box.innerHTML = `<div class="row"><b>What if?</b><span role="group" aria-label="Tool">
    <button data-tool="move">Move</button><button data-tool="add">Add</button
    ><button data-tool="delete">Delete</button><button data-tool="pin">Pin</button></span>
    <button data-act="undo">Undo</button><button data-act="optimise">Optimise unpinned</button>
    </div><p aria-live="polite"></p>`
  const words = box.querySelector("p"), buttons = box.querySelectorAll("button")
  const chosen = view.model.document.get_model_by_name("tool")
  for (const button of buttons) {
    const {tool, act} = button.dataset
    button.onclick = () => {
      if (tool) { chosen.tags = [tool]; draw() }
      model.send_msg(act ?? "dismiss")
    }
  }
  function draw() {
    const {shown, enabled, hints, problem} = model.status
    box.hidden = !shown
    for (const button of buttons) {
      const {tool, act} = button.dataset
      if (tool) button.ariaPressed = String(tool === chosen.tags[0])
      button.disabled = !enabled?.includes(act ?? "tools")
    }
    words.textContent = words.title = problem || hints?.[chosen.tags[0]] || ""
    words.className = problem ? "refused" : "muted"
  }
  model.on("status", draw)
  draw()
  return box
}
"""

_CSS = f"""
.row {{ display: flex; align-items: center; gap: 8px; white-space: nowrap; }}
b {{ font-weight: 500; }}
span {{ display: flex; }}
button {{ height: 26px; padding: 0 11px; }}
button:disabled {{ cursor: default; }}
span button:not(:first-child) {{ border-left: 0; border-radius: 0; }}
span button:first-child {{ border-radius: 4px 0 0 4px; }}
span button:last-child {{ border-radius: 0 4px 4px 0; }}
button[aria-pressed=true] {{ color: white; background: {style.STATION}; }}
p {{ margin: 2px 0 0; font-size: 13px; line-height: 18px; white-space: nowrap; overflow: hidden;
  text-overflow: ellipsis; }}
.refused {{ background: #fff4e0; border-left: 4px solid {style.SELECTED}; padding-left: 6px; }}
"""


class Tools(JSComponent):
    status = param.Dict({}, doc="`shown`, the `enabled` controls, `hints` and a `problem`.")

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, _CSS]  # noqa: RUF012

    def __init__(self, actions: dict[str, Callable[[], None]], **params: Any) -> None:
        super().__init__(**params)
        self._actions = actions

    def _handle_msg(self, data: Any) -> None:
        if action := self._actions.get(str(data)):
            in_order(action)


class Toolbar(View):
    def __init__(self, map_view: MapView, editor: Editor) -> None:
        super().__init__(map_view.state)
        self._map, self._editor = map_view, editor
        self.pointer = Pointer(map_view.map.figure, self._gesture)
        # The room is kept while there is no design, so that the map does not jump after a run.
        self.layout = self._tools = Tools(
            {"undo": editor.undo, "optimise": editor.optimise, "dismiss": editor.dismiss},
            sizing_mode="stretch_width",
            height=47,
            margin=(2, 0, 0, 4),
            css_classes=["what-if"],
        )
        self.follow(self._draw, "design", "running", "mode", "region", "streets", "looking_back")
        self.follow(self._draw, "steps", "problem", of=editor)

    def _draw(self) -> None:
        state, editor, ready = self.state, self._editor, self._editor.ready
        hints = dict(HINTS)
        if not ready:
            hints = dict.fromkeys(HINTS, "The map shows today’s network." * state.looking_back)
        elif len(state.design.existing):
            hints["move"] += _MOVING_EXISTING
        self._tools.visible = state.region.outline is not None
        self._tools.status = {
            "shown": state.design is not None and state.mode == "ask",
            "enabled": ["tools", "optimise"] + ["undo"] * bool(editor.steps) if ready else [],
            "hints": hints,
            "problem": editor.problem,
        }
        canvas = self._map.canvas
        self.pointer.offer(canvas.project(state.design.network) if ready else np.empty((0, 2)))

    def _gesture(self, action: str, index: int, xy: Floats) -> None:
        editor, point = self._editor, self._map.canvas.unproject(xy[None])[0]
        if not np.isfinite(point).all():
            editor.problem = "That place is off the map. Try nearer to the region."
        elif action == "add":
            editor.add(point)
        elif action == "move":
            editor.move(index, point)
        elif action == "delete":
            editor.delete(index)
        elif action == "pin":
            editor.pin(index)
        else:
            self.state.selected = [] if self.state.selected == [index] else [index]
