"""Keeps the live map in step with the store."""

import threading
from collections import defaultdict
from functools import partial

from minimax.dashboard.map.colours import colouring_of
from minimax.dashboard.map.legend import input_keys, station_keys
from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.map.streets import tiles_for
from minimax.dashboard.replay.player import Player, Track
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.answer import broken_rules
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, follow
from minimax.model.design import Design, Snapshot
from minimax.model.units import unit_for
from minimax.plots.arrays import map_arrays, rule_arrays
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.colouring import PHASE_TITLE, Colouring
from minimax.plots.arrays.map_arrays import Arrays


class MapView:
    """Feeds the main map from the store, drawing each layer only when its inputs change."""

    def __init__(self, store: Store) -> None:
        self.store, self.map = store, LiveMap(store.tasks)
        self.player = Player(store, on_close=partial(setattr, store, "replaying", False))
        self._guards: defaultdict[str, RedrawGuard] = defaultdict(RedrawGuard)
        self._marking = Task(store.tasks)
        #: The colours of the stations that are drawn, if they are not those of their kinds.
        self.colouring: Colouring | None = None
        follow(
            store,
            self._draw,
            *("region", "wanted_unit", "design", "selected", "mode", "hidden", "pair"),
            *("brief", "looking_back", "preview", "replaying", "colour_by", "options"),
        )
        follow(store, self._draw_worst, "dragged")
        follow(store.search, self._draw, "progress", "running")
        follow(store.stats, self._draw, "table")
        pace(store.search, self.map.sources["worst"], self.map.sources["stations"])

    def _wants(self, layer: str) -> bool:
        return layer not in self.store.hidden

    @property
    def _shown(self) -> Design | Snapshot | None:
        if self.store.mode is Mode.DRAW_REGION or self.store.is_replaying:
            return None
        return self.store.shown

    @property
    def keys(self) -> dict[str, str]:
        """Words for each mark that is drawn, for the `legend` macro."""
        store, shown = self.store, self._shown
        hidden = store.hidden | {"population"} if store.mode is Mode.DRAW_REGION else store.hidden
        keys = station_keys(shown, hidden=hidden)
        if self.colouring and self.colouring.title == PHASE_TITLE:
            keys.pop("new", None)  # The phases' own marks say it.
        if self.map.sources["breaches"].data["label"]:
            keys["breach"] = "Broken rule"
        keys |= input_keys((store.preview or store.plan).brief, hidden)
        if isinstance(shown, Design) and shown.region.outline is not None and not store.preview:
            if self._wants("areas") and len(shown.network) > 1:
                keys["areas"] = "Service area"
            if self._wants("circles"):
                keys["circles"] = "Coverage circle"
        return keys

    def _draw(self) -> None:
        store = self.store
        brief = (store.preview or store.plan).brief
        region, afresh = brief.region, store.mode is Mode.DRAW_REGION
        tiles = tiles_for(store.tiles) if store.tiles and region.on_earth else None
        # A drawing may go anywhere on Earth, and only Mercator keeps north up everywhere.
        # Stations and excluded areas are drawn on the region, which then stays as it is.
        mercator = tiles is not None or (afresh and region.on_earth)
        if self._guards["canvas"].changed(region, mercator, store.pair):
            self.canvas = canvas_for(region, store.pair, mercator)
            self.map.set_canvas(self.canvas)
        canvas = self.canvas
        if self._guards["background"].changed(canvas, tiles, afresh):
            self.map.set_background(canvas, tiles, afresh)
        unit = unit_for(region, store.wanted_unit)
        self.map.set_unit(unit)
        if self._guards["rules"].changed(canvas, brief, unit, store.hidden):
            self.map.draw_rules(canvas, brief, unit, store.hidden)
        people = brief.population if self._wants("population") and not afresh else None
        if self._guards["people"].changed(canvas, people):
            self.map.draw_people(canvas, None if people is None else brief.used_population)
        self._draw_stations()
        if store.is_replaying and store.design:
            self.player.show([Track(store.design, canvas, self.map.replay)])
        else:
            self.player.show([])
        shown = self._shown
        finished = shown if isinstance(shown, Design) else None
        self._draw_breaches(None if store.preview else finished)
        picked = store.selected if finished and finished is store.design else None
        if self._guards["selected"].changed(canvas, shown, picked):
            if finished is None or picked is None:
                self.map.draw("selected", None)
            else:
                place = finished.all_stations.coordinates[picked]
                self.map.draw("selected", map_arrays.spots(canvas, place))
        # These wait for the table, so that a run's frames and a quick series of edits stay cheap.
        ready = region.outline is not None and store.stats.table is not None and not store.preview
        self._draw_overlays(finished if ready else None)

    def _draw_stations(self) -> None:
        store, canvas, shown = self.store, self.canvas, self._shown
        with_existing = self._wants("existing")
        new_details = self._guards["details"].changed(store.stats.table)
        if self._guards["stations"].changed(
            canvas, shown, store.unit, with_existing, store.colour_by
        ):
            columns, finished = None, shown if isinstance(shown, Design) else None
            self.colouring = colouring_of(finished, store.colour_by) if finished else None
            if shown is not None:
                brief = (store.design or store.plan).brief
                columns = map_arrays.network(canvas, shown, brief) | self._details(shown)
            self.map.draw_stations(columns, with_existing, self.colouring)
            swarm = shown.particles if isinstance(shown, Snapshot) else None
            self.map.replay.draw_swarm(canvas, swarm)
            self._draw_worst()
            self.map.draw_closed_and_kept(canvas, finished if with_existing else None)
            if not isinstance(shown, Snapshot):
                self.map.keep_names_clear()
        elif new_details and shown:
            # Only these columns: the user may already be dragging the next station.
            self.map.sources["stations"].data.update(self._details(shown))
            self._draw_worst()

    def _draw_breaches(self, design: Design | None) -> None:
        """The old marks stay until the new are ready, so that the legend keeps its size."""
        canvas, plan, unit = self.canvas, self.store.plan, self.store.unit
        if not self._guards["breaches"].changed(canvas, design, plan.options, unit):
            return
        if design is None:
            self._marking.cancel()
            self.map.draw("breaches", None)
            return

        def work(report: Report, stop: threading.Event) -> Arrays | None:
            broken = broken_rules(plan, design)
            return rule_arrays.breaches(canvas, design, unit, broken) if broken else None

        self._marking.start(work, partial(self.map.draw, "breaches"))

    def _draw_worst(self) -> None:
        store, columns = self.store, None
        shown, design = store.dragged or self._shown, store.design
        if shown is not None:
            place = "…"
            if design is not None and shown is design and store.stats.table is not None:
                place = design.places_in(store.unit)[-1]
            columns = map_arrays.worst_case(self.canvas, shown, store.unit) | {"place": [place]}
        self.map.draw("worst", columns)

    def _draw_overlays(self, design: Design | None) -> None:
        canvas, unit = self.canvas, self.store.unit
        circled, divided, shaded = (
            design if self._wants(x) else None for x in ("circles", "areas", "shading")
        )
        if self._guards["circles"].changed(canvas, circled):
            self.map.draw("circles", map_arrays.circles(canvas, circled) if circled else None)
        if self._guards["areas"].changed(canvas, divided):
            self.map.draw("areas", map_arrays.divides(canvas, divided) if divided else None)
        if self._guards["shading"].changed(canvas, shaded, unit):
            if shaded is None:
                self.map.draw_shading(None)
            else:
                self.map.draw_shading(
                    map_arrays.shading(canvas, shaded, unit), shaded.radius * unit.factor
                )

    def _details(self, shown: Design | Snapshot) -> Arrays:
        table = self.store.stats.table if shown is self.store.design else None
        return map_arrays.service_words(shown, table, self.store.unit)
