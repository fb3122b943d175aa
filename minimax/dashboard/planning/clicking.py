"""Putting existing stations on the map with the mouse."""

import numpy as np

from minimax.dashboard.map_view import MapView
from minimax.dashboard.planning.sections import message
from minimax.dashboard.planning.slots import ExistingSlot
from minimax.dashboard.planning.sources import clicked
from minimax.dashboard.view import View, button, column, html, row
from minimax.plots.sketch import Sketch, SketchLayer
from minimax.text import counted

MODE = "draw-stations"

_HELP = """
<p class="step">Click in the existing stations</p>
<ul>
  <li><b>Click</b> the map where each one stands.</li>
  <li>Drag the map to pan, and scroll to zoom.</li>
  <li>Press <b>Done</b> when they are all there.</li>
</ul>
"""


class ClickTool(View):
    """Each click joins the brief at once, so the red line follows."""

    def __init__(self, map_view: MapView, slot: ExistingSlot) -> None:
        super().__init__(map_view.state)
        self._map, self._slot = map_view, slot
        self._layer = SketchLayer(map_view.map.figure, self._click, MODE)
        self._notice = html(margin=(8, 0, 2, 0))
        self.layout = column(
            html(_HELP),
            self._notice,
            row(button("Done", self.state.leave, primary=True), button("Undo", slot.unclick)),
        )
        self.follow(self._draw, "mode", "baseline", "streets")
        self.follow(self._draw, "problem", of=slot)

    def start(self) -> None:
        self._slot.cancel()
        self.state.leave(MODE)

    def _click(self, sketch: Sketch) -> None:
        for corner in sketch.current.corners:
            self._slot.click(np.array(corner))

    def _draw(self) -> None:
        self.layout.visible = self.state.mode == MODE
        if not self.layout.visible:
            self._layer.hide()
            return
        self._layer.show(Sketch(), self._map.canvas)
        so_far = clicked(self._slot.item)
        words = f"{counted(len(so_far.names), 'station')} so far." if so_far else "Click the first."
        self._notice.param.update(**message(self._slot.problem, words))
