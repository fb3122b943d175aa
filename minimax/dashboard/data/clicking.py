"""Putting existing stations on the map with the mouse."""

from functools import partial

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.data.intake import Intake
from minimax.dashboard.data.plan_layers import clicked, with_click, with_item
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import View, button, column, html, row, tell
from minimax.model.plan import Plan
from minimax.text import counted

_HELP = """
<p class="step">Click in the existing stations</p>
<ul>
  <li><b>Click</b> the map where each one stands.</li>
  <li>Drag the map to pan, and scroll to zoom.</li>
  <li><b>Undo</b>, at the top, takes back a click.</li>
  <li>Press <b>Done</b> when they are all there.</li>
</ul>
"""


class ClickTool(View):
    """Each click joins the plan at once, so the red line follows."""

    def __init__(self, map_view: MapView, intake: Intake) -> None:
        super().__init__(store := map_view.store)
        self._map, self._intake = map_view, intake
        self._layer = SketchLayer(map_view.map.figure, self._take, Mode.CLICK_STATIONS.value)
        self._notice = html(margin=(8, 0, 2, 0))
        done = button("Done", partial(store.set_mode, Mode.ASK), primary=True)
        self.layout = column(html(_HELP), self._notice, row(done))
        self.follow(self._draw, "mode", "brief", "streets")
        self.follow(self._draw, "problem", of=intake)

    def start(self) -> None:
        self._intake.cancel()
        self.store.set_mode(Mode.CLICK_STATIONS)

    def click(self, place: Floats) -> None:
        intake, origins = self._intake, self.store.origins

        def change(plan: Plan) -> Plan:
            before = plan.brief.existing
            if (after := with_click(before, place)) is before:
                return plan
            origins[after] = before and origins.get(before)
            return with_item(plan, intake.role, after)

        edit = Edit(change, "click in a station", intake.refuse, lambda before: intake.cancel())
        self.store.edits.submit(edit)

    def _take(self, sketch: Sketch) -> None:
        for corner in sketch.current.corners:
            self.click(np.array(corner))

    def _draw(self) -> None:
        self.layout.visible = self.store.mode is Mode.CLICK_STATIONS
        if not self.layout.visible:
            self._layer.hide()
            return
        self._layer.show(Sketch(), self._map.canvas)
        so_far = clicked(self._intake.item)
        words = f"{counted(len(so_far.names), 'station')} so far." if so_far else "Click the first."
        tell(self._notice, self._intake.problem, words)
