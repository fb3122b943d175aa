"""Putting existing stations on the map with the mouse."""

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.data.origins import PlanWithOrigins
from minimax.dashboard.data.plan_layers import clicked, with_click, with_item
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import View, action, follow
from minimax.model.plan import Plan
from minimax.readers.roles import ROLES


class ClickTool(View):
    """The side panel for clicking in existing stations.

    Each click joins the plan at once, so the red line follows.
    """

    def __init__(self, uploads: Uploads, map_view: MapView, layer: SketchLayer) -> None:
        super().__init__(uploads.store)
        self._uploads, self._map, self._layer = uploads, map_view, layer
        follow(self.store, self._listen, "mode", "hidden")

    @property
    def count(self) -> int:
        so_far = clicked(self.store.brief.existing)
        return len(so_far.names) if so_far else 0

    @action
    def finish(self) -> None:
        self.store.set_mode(Mode.ASK)

    def click(self, place: Floats) -> None:
        def change(plan: Plan) -> PlanWithOrigins:
            before = plan.brief.existing
            after = with_click(before, place)
            if after is before:
                return PlanWithOrigins(plan, {})
            changed = with_item(plan, ROLES["existing"], after)
            # Stations from a file can still be filtered after a click has added to them.
            origin = None if before is None else self._uploads.origins.of(before)
            return PlanWithOrigins(changed, {} if origin is None else {after: origin})

        self._uploads.submit(change, "click in a station")

    def _take(self, sketch: Sketch) -> None:
        for corner in sketch.current.corners:
            self.click(np.array(corner))

    def _listen(self) -> None:
        if self.store.mode is Mode.CLICK_STATIONS:
            self._layer.show(Sketch(), self._map.canvas, self._take)
