"""Drawing the region, a zone or an area to exclude, on the map."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.data.zone_edits import with_drawn_zone
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.sketch import LEAST_CORNERS, Sketch
from minimax.dashboard.view import View, action, follow
from minimax.model.outlines import drawn_region
from minimax.model.plan import Plan
from minimax.readers.roles import REGION_ROLE, ROLES

TITLES = {
    Mode.DRAW_REGION: "Draw a region",
    Mode.DRAW_EXCLUDED: "Draw an area where no station may go",
    Mode.DRAW_ZONE: "Draw a zone with its own rule",
}


class DrawTool(View):
    """The side panel for drawing. `zone_drawn` is called once a new zone is in the plan."""

    def __init__(
        self,
        uploads: Uploads,
        map_view: MapView,
        layer: SketchLayer,
        zone_drawn: Callable[[], None],
    ) -> None:
        super().__init__(uploads.store)
        self._zone_drawn = zone_drawn
        self._uploads, self._map, self._layer = uploads, map_view, layer
        follow(self.store, self._draw, "mode", "region", "sketch", "hidden")

    @property
    def sketch(self) -> Sketch:
        return self.store.sketch or Sketch()

    @property
    def title(self) -> str:
        return TITLES[self.store.mode]

    @property
    def draws_region(self) -> bool:
        return self.store.mode is Mode.DRAW_REGION

    @property
    def prompt(self) -> str:
        ring = self.sketch.current
        name = "Outline"
        if len(self.sketch.rings) > 1:
            number = sum(other.hole == ring.hole for other in self.sketch.rings)
            name = f"Hole {number}" if ring.hole else f"Part {number}"
        count = len(ring.corners)
        if count == 0:
            return f"{name}: click its first corner."
        if count < LEAST_CORNERS:
            return f"{name}: click at least {LEAST_CORNERS - count} more."
        return f"{name}: {count} corners so far."

    def start(self, sketch: Sketch | None = None) -> None:
        """Begin a new region, or go on with an earlier drawing."""
        self.store.set_mode(Mode.DRAW_REGION, sketch or Sketch())

    @action
    def begin_ring(self, kind: str) -> None:
        self.store.draw(self.sketch.begin(hole=kind == "hole"))

    @action
    def clear(self) -> None:
        self.store.draw(Sketch())

    @action
    def cancel(self) -> None:
        self.store.set_mode(Mode.ASK)

    @action
    def finish(self) -> None:
        sketch, canvas = self.sketch, self._map.canvas
        if not sketch.complete:
            return
        rings = sketch.outlines(canvas, False), sketch.outlines(canvas, True)
        make = partial(drawn_region, *rings, self.store.region)
        if self.draws_region:
            self._uploads.adopt(REGION_ROLE, make, "draw a region", sketch)
        elif self.store.mode is Mode.DRAW_ZONE:

            def change(plan: Plan) -> Plan:
                return with_drawn_zone(plan, make())

            edit = Edit(change, "draw a zone", self.store.refuse, self._end_zone, topic=self)
            self.store.edits.submit(edit)
        else:
            self._uploads.adopt(
                ROLES["exclude"],
                lambda: replace(make(), name="Drawn area"),
                "draw an excluded area",
                then=self.cancel,
            )

    def _end_zone(self, before: Plan) -> None:
        self.cancel()
        self._zone_drawn()

    def _draw(self) -> None:
        if self.store.mode in TITLES:
            self._layer.show(self.sketch, self._map.canvas, self.store.draw)
        elif self.store.mode is not Mode.CLICK_STATIONS:
            self._layer.hide()
