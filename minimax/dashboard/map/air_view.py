"""Keeps the air on the live map in step with the store: the surface, the error and hot spots."""

import threading
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from minimax.dashboard.map.legend import Ramp
from minimax.dashboard.map.live_map import AIR_ALPHA, LiveMap
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.air_stats import own_hot_spots
from minimax.dashboard.state.display import Notice
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard
from minimax.model.air.hot_spots import hot_spot_zones
from minimax.model.air.surface import Surface
from minimax.model.design import Design
from minimax.model.note import Note, Notes, of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.plan import Plan
from minimax.model.zones import MappedZone
from minimax.plots import style
from minimax.plots.arrays.air_arrays import air_title, error_image, stopped
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.map_arrays import Arrays
from minimax.plots.arrays.shading import Shading, shading
from minimax.text import level_text

#: The cautions that bear on the map's error.
_ABOUT_ERROR = (
    AirNote.ESTIMATES_USELESS,
    AirNote.DISTANCE_TELLS_NOTHING,
    AirNote.STATED_ERROR_IS_OFF,
)
#: The error's colours span at least this share of its largest value, so that an error that is the
#: same everywhere looks so. Chosen.
LEAST_SPAN = 0.1
#: They begin above this share of the region: the dips at the stations would take them all. Chosen.
PALEST_SHARE = 0.05


class AirView:
    """Each layer is worked out by a task, and sent only when its inputs change.

    `redraw` is called when one is ready.
    """

    def __init__(self, store: Store, live_map: LiveMap, redraw: Callable[[], None]) -> None:
        self._store, self._map, self._redraw = store, live_map, redraw
        self._guards: defaultdict[str, RedrawGuard] = defaultdict(RedrawGuard)
        self._tasks: defaultdict[str, Task] = defaultdict(partial(Task, store.tasks))
        self.hot_spots: tuple[MappedZone, ...] = ()
        self.surface_ramp: Ramp | None = None
        self.error_ramp: Ramp | None = None
        #: The error's image for today's network, and for the design in hand.
        self._errors: list[Arrays | None] = [None, None]

    def draw(self, canvas: Canvas, plan: Plan, hidden: frozenset[str]) -> None:
        brief = plan.brief
        wanted = "readings" not in hidden
        if self._guards["stopped"].changed(canvas, brief.readings, brief.existing, wanted):
            self._map.draw("stopped", stopped(canvas, brief) if wanted else None)
        self._draw_surface(canvas, brief.pollution)
        self._map.show_surface("pollution" not in hidden)
        self._find_hot_spots(plan)
        self._draw_error(canvas, plan, "error" not in hidden)

    def _draw_surface(self, canvas: Canvas, surface: Surface | None) -> None:
        if not self._guards["surface"].changed(canvas, surface):
            return
        self._tasks["surface"].cancel()
        self._map.draw("pollution", None)
        self.surface_ramp = None
        if surface is None:
            return

        def done(shaded: Shading) -> None:
            west, east, south, north = shaded.extent
            box = {"x": [west], "y": [south], "dw": [east - west], "dh": [north - south]}
            self._map.shade("pollution", {"image": [shaded.image]} | box, shaded.low, shaded.high)
            low = level_text(shaded.low)
            high = level_text(shaded.high) + (" or more" if shaded.capped else "")
            remark = self._say(of_kind(surface.notes, AirNote.SURFACE_TOO_SMALL))
            title = air_title(surface, "Surface")
            self.surface_ramp = Ramp(title, style.POLLUTION, low, high, remark, AIR_ALPHA)

        self._tasks["surface"].start(lambda *_: shading(canvas, surface), done, self._store.refuse)

    def _find_hot_spots(self, plan: Plan) -> None:
        """Those that the design in hand was made for; else those that a run would be."""
        design, surface, level = plan.design, plan.brief.pollution, plan.options.get("hot_spots")
        if design and own_hot_spots(design) is not None and not self._store.search.running:
            surface, level = design.brief.pollution, own_hot_spots(design)
        if not self._guards["hot spots"].changed(surface, level):
            return
        self._tasks["hot spots"].cancel()
        self.hot_spots = ()
        if surface is None or level is None:
            return

        def done(zones: tuple[MappedZone, ...]) -> None:
            self.hot_spots = zones
            self._redraw()

        self._tasks["hot spots"].start(
            lambda *_: hot_spot_zones(surface, level), done, self._store.refuse
        )

    def _draw_error(self, canvas: Canvas, plan: Plan, wanted: bool) -> None:
        """After an edit, the old image stays until the new is ready, so that nothing flickers."""
        store, design = self._store, plan.design if wanted else None
        if self._guards["error's place"].changed(canvas, plan.brief.readings, wanted):
            self._errors, self.error_ramp = [None, None], None
        if self._guards["errors"].changed(canvas, design, plan.brief.readings):
            self._tasks["errors"].cancel()
            if design is not None:
                work = partial(_error_images, canvas, plan, design)
                self._tasks["errors"].start(work, partial(self._take_errors, plan), store.refuse)
        image = self._errors[0 if store.looking_back else 1]
        if store.search.running or store.is_replaying:
            image = None
        if self._guards["error"].changed(image):
            self._map.shade("error", image, *(_span(self._errors) if image else (0, 1)))

    def _take_errors(self, plan: Plan, images: list[Arrays | None]) -> None:
        self._errors, self.error_ramp = images, None
        assert plan.brief.readings is not None
        if any(images):
            low, high = map(level_text, _span(images))
            title = air_title(plan.brief.readings, "Map’s error")
            notes = (
                *of_kind(self._store.air.cautions, *_ABOUT_ERROR),
                Note(AirNote.MAP_ERROR_LIMITS),
            )
            low, remark = f"{low} or less", self._say(notes)
            self.error_ramp = Ramp(title, style.ERROR, low, high, remark, AIR_ALPHA)
        else:
            self._store.notice = Notice("The map’s error cannot be worked out for these stations.")
        self._redraw()

    def _say(self, notes: Notes) -> str:
        return " ".join(map(self._store.formatter.say, notes))


def _error_images(
    canvas: Canvas, plan: Plan, design: Design, report: Report, stop: threading.Event
) -> list[Arrays | None]:
    today = error_image(canvas, plan.brief, design.sites[:0])
    if stop.is_set() or not (len(design.sites) or design.brief.closed):
        return [today, today]
    return [today, error_image(canvas, plan.brief_in_hand, design.sites)]


def _span(images: list[Arrays | None]) -> tuple[float, float]:
    """The ends of one scale for all the images."""
    errors = np.concatenate([image["image"][0].ravel() for image in images if image])
    errors = errors[np.isfinite(errors)]
    if not len(errors):  # The region is a sliver between the pixels.
        return 0, 1
    high = float(errors.max())
    return min(float(np.quantile(errors, PALEST_SHARE)), (1 - LEAST_SPAN) * high), high
