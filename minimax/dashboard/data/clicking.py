"""Putting existing stations on the map with the mouse."""

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.data.plan_layers import clicked, with_click, with_item
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import View, action, follow
from minimax.model.plan import Plan
from minimax.readers.roles import ROLES


class ClickTool(View):
    """Each click joins the plan at once, so the red line follows."""

    def __init__(self, map_view: MapView, layer: SketchLayer) -> None:
        super().__init__(map_view.store)
        self._map, self._layer = map_view, layer
        follow(self.store, self._listen, "mode", "hidden")

    @property
    def count(self) -> int:
        so_far = clicked(self.store.brief.existing)
        return len(so_far.names) if so_far else 0

    @action
    def finish(self) -> None:
        self.store.set_mode(Mode.ASK)

    def click(self, place: Floats) -> None:
        origins = self.store.origins

        def change(plan: Plan) -> Plan:
            before = plan.brief.existing
            if (after := with_click(before, place)) is before:
                return plan
            origins[after] = before and origins.get(before)
            return with_item(plan, ROLES["existing"], after)

        self.store.edits.submit(Edit(change, "click in a station", self.store.refuse))

    def _take(self, sketch: Sketch) -> None:
        for corner in sketch.current.corners:
            self.click(np.array(corner))

    def _listen(self) -> None:
        if self.store.mode is Mode.CLICK_STATIONS:
            self._layer.show(Sketch(), self._map.canvas, self._take)
