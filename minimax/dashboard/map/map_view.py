"""Keeps the live map in step with the store."""

from collections import defaultdict
from functools import partial

from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.replay.player import Player, Track
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, follow
from minimax.model.design import Design, Snapshot
from minimax.model.units import unit_for
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.map_arrays import Arrays


class MapView:
    """Feeds the main map from the store, drawing each layer only when its inputs change."""

    def __init__(self, store: Store) -> None:
        self.store, self.map = store, LiveMap(store.tasks)
        self.player = Player(store, on_close=partial(setattr, store, "replaying", False))
        self._guards: defaultdict[str, RedrawGuard] = defaultdict(RedrawGuard)
        follow(
            store,
            self._draw,
            *("region", "wanted_unit", "design", "selected", "mode", "hidden", "pair"),
            *("brief", "looking_back", "preview", "replaying"),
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

    def _draw(self) -> None:
        store = self.store
        brief = (store.preview or store.plan).brief
        region, afresh = brief.region, store.mode is Mode.DRAW_REGION
        streets = self._wants("streets") and region.on_earth
        # A drawing may go anywhere on Earth, and only Mercator keeps north up everywhere.
        # Stations and excluded areas are drawn on the region, which then stays as it is.
        mercator = streets or (afresh and region.on_earth)
        if self._guards["canvas"].changed(region, mercator, store.pair):
            self.canvas = canvas_for(region, store.pair, mercator)
            self.map.set_canvas(self.canvas)
        canvas = self.canvas
        if self._guards["background"].changed(canvas, streets, afresh):
            self.map.set_background(canvas, streets, afresh)
        self.map.set_unit(unit_for(region, store.wanted_unit))
        if self._guards["rules"].changed(canvas, brief, store.hidden):
            self.map.draw_rules(canvas, brief, store.hidden)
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
        picked = store.selected if finished and finished is store.design else None
        if self._guards["selected"].changed(canvas, shown, picked):
            if finished is None or picked is None:
                self.map.draw("selected", None)
            else:
                self.map.draw("selected", map_arrays.spots(canvas, finished.network[[picked]]))
        # These wait for the table, so that a run's frames and a quick series of edits stay cheap.
        ready = region.outline is not None and store.stats.table is not None and not store.preview
        self._draw_overlays(finished if ready else None)

    def _draw_stations(self) -> None:
        store, canvas, shown = self.store, self.canvas, self._shown
        with_existing = self._wants("existing")
        new_details = self._guards["details"].changed(store.stats.table)
        if self._guards["stations"].changed(canvas, shown, store.unit, with_existing):
            columns = None
            if shown is not None:
                brief = (store.design or store.plan).brief
                columns = map_arrays.network(canvas, shown, brief) | self._details(shown)
            self.map.draw_stations(columns, with_existing)
            swarm = shown.particles if isinstance(shown, Snapshot) else None
            self.map.replay.draw_swarm(canvas, swarm)
            self._draw_worst()
            if not isinstance(shown, Snapshot):
                closed = shown.closed if shown and with_existing else ()
                self.map.draw("closed", map_arrays.spots(canvas, closed) if len(closed) else None)
                self.map.keep_names_clear()
        elif new_details and shown:
            # Only these columns: the user may already be dragging the next station.
            self.map.sources["stations"].data.update(self._details(shown))
            self._draw_worst()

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
