"""Below the map: the legend, and the replay or the "What if?" tools."""

import numpy as np

from minimax.arrays import Floats
from minimax.atlas.bundle import CREDIT
from minimax.dashboard.map.editor import Editor
from minimax.dashboard.map.legend import Ramp
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.pointer import Pointer
from minimax.dashboard.view import View, action, follow
from minimax.errors import InputError
from minimax.plots.arrays.colouring import Colouring

HINTS = {
    "move": "Drag a station, or click it for its card.",
    "add": "Click the map where a new station should go.",
    "delete": "Click a new station to delete it, or an existing one to close it.",
    "pin": "Click a new station to pin it in place, or an existing one to keep it open.",
}
#: The key, the button and the bearing of each step by keyboard.
ARROWS = {
    "ArrowLeft": ("←", "west", 270),
    "ArrowUp": ("↑", "north", 0),
    "ArrowDown": ("↓", "south", 180),
    "ArrowRight": ("→", "east", 90),
}
#: So many presses of an arrow key move a station by the design's radius; and with Shift.
STEPS_PER_RADIUS, LONG_STEPS_PER_RADIUS = 20, 4


class Toolbar(View):
    """What stands below the map. It turns gestures and keys into the `Editor`'s changes."""

    def __init__(self, map_view: MapView) -> None:
        store = map_view.store
        super().__init__(store)
        self._map, self.editor, self.tool = map_view, Editor(store), "move"
        self.hints, self.player = HINTS, map_view.player
        self.pointer = Pointer(map_view.map.figure, self._gesture)
        follow(
            store, self._offer, "design", "mode", "region", "hidden", "looking_back", "replaying"
        )
        follow(store.search, self._offer, "running")

    def nested(self) -> list[View]:
        return [self.player]

    @property
    def keys(self) -> dict[str, str]:
        return (self.player.keys if self.store.is_replaying else {}) | self._map.keys

    @property
    def colourings(self) -> list[Colouring]:
        return self._map.colourings

    @property
    def ramp(self) -> Ramp | None:
        return self._map.ramp

    @property
    def credit(self) -> str:
        region = (self.store.preview or self.store.plan).brief.region
        return CREDIT if region.on_earth else ""

    @action
    def replay(self) -> None:
        self.store.param.update(replaying=self.store.can_replay, selected=None)

    @action
    def choose_tool(self, name: str) -> None:
        if name in HINTS:
            self.tool, self.store.selected = name, None
            self._offer()

    def nudge(self, key: str, shift: str = "") -> None:
        """Move the picked station one step in an arrow key's direction."""
        design, index = self.editor.design, self.store.selected
        if design is None or index is None or key not in ARROWS:
            return
        radius = design.radius
        if radius == 0:  # Every point to cover has a station on it.
            radius = design.region.scale / 10
        step = radius / (LONG_STEPS_PER_RADIUS if shift else STEPS_PER_RADIUS)
        here = design.all_stations.coordinates[index]
        there = design.region.frame.travel(here, np.array([ARROWS[key][2]]), step)
        self.editor.move(index, there[0])
        if self.store.design is not design:  # An existing station is now the last of the new ones.
            self.store.selected = min(index, len(design.sites))

    @action
    def add_at_worst(self) -> None:
        """The way to add a station with no pointer."""
        if (design := self.editor.design) is not None:
            self.editor.add(design.farthest_point)
            if self.store.design is not design:
                self.store.selected = len(design.sites)

    def _offer(self) -> None:
        design = self.editor.design
        stations = np.empty((0, 2))
        if design is not None:
            hidden = "existing" in self.store.hidden
            stations = self._map.canvas.project(
                design.sites if hidden else design.all_stations.coordinates
            )
        self.pointer.offer(stations, self.tool if design else "")

    def _gesture(self, gesture: str, index: int | None, xy: Floats) -> None:
        store, editor = self.store, self.editor
        point = self._map.canvas.unproject(xy[None])[0]
        if gesture == "drag":
            if index is not None and np.isfinite(point).all():
                editor.try_moving(index, point)
            return
        if store.dragged is not None:
            store.dragged = None
        if not np.isfinite(point).all():
            store.refuse(InputError("That place is off the map. Try nearer to the region."))
        elif gesture == "drop" and index is not None:
            editor.move(index, point)
        elif gesture == "tap" and self.tool == "add":
            editor.add(point)
        elif gesture == "tap" and self.tool == "move":
            store.selected = None if store.selected == index else index
        elif gesture == "tap" and self.tool == "delete" and index is not None:
            editor.delete(index)
        elif gesture == "tap" and self.tool == "pin" and index is not None:
            editor.pin(index)
