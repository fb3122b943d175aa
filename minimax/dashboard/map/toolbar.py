"""The row of "What if?" tools beside the map, with a line that says how to use each."""

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.pointer import Pointer
from minimax.dashboard.state.display import Mode
from minimax.dashboard.view import View
from minimax.dashboard.widgets.tool_strip import ToolStrip

HINTS = {
    "move": "Drag a station to try it elsewhere.",
    "add": "Click the map where a new station should go.",
    "delete": "Click a new station to delete it, or an existing one to close it.",
    "pin": "Click a new station to pin or unpin it. “Optimise unpinned” leaves pinned ones alone.",
}
_MOVING_EXISTING = " An existing one closes, and opens there as a pinned new one."


class Toolbar(View):
    def __init__(self, map_view: MapView) -> None:
        super().__init__(map_view.store)
        self._map, self.editor = map_view, Editor(map_view.store)
        self.pointer = Pointer(map_view.map.figure, self._gesture)
        # The room is kept while there is no design, so that the map does not jump after a run.
        self.layout = self._tools = ToolStrip(
            self.editor.optimise,
            self.editor.dismiss,
            sizing_mode="stretch_width",
            height=47,
            margin=(2, 0, 0, 4),
            css_classes=["what-if"],
        )
        self.follow(self._draw, "design", "mode", "region", "streets", "looking_back")
        self.follow(self._draw, "running", of=self.store.search)
        self.follow(self._draw, "problem", of=self.editor)

    def _draw(self) -> None:
        store, design = self.store, self.editor.design
        hints = dict(HINTS)
        if design is None:
            hints = dict.fromkeys(HINTS, "The map shows today’s network." * store.looking_back)
        elif len(design.existing):
            hints["move"] += _MOVING_EXISTING
        self._tools.visible = store.region.outline is not None
        self._tools.status = {
            "shown": store.design is not None and store.mode is Mode.ASK,
            "enabled": design is not None,
            "hints": hints,
            "problem": self.editor.problem,
        }
        canvas = self._map.canvas
        self.pointer.offer(canvas.project(design.network) if design else np.empty((0, 2)))

    def _gesture(self, action: str, index: int, xy: Floats) -> None:
        editor, point = self.editor, self._map.canvas.unproject(xy[None])[0]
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
            self.store.selected = [] if self.store.selected == [index] else [index]
