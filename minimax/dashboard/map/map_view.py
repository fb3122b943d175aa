"""Keeps the live map in step with the store."""

import math
import threading
from collections import defaultdict
from functools import partial

from minimax.dashboard.map.air_view import AirView
from minimax.dashboard.map.colours import colourings_of
from minimax.dashboard.map.legend import Ramp, input_keys, station_keys, zone_keys
from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.map.streets import tiles_for
from minimax.dashboard.replay.player import Player, Track
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.air_stats import with_hot_spots
from minimax.dashboard.state.answer import broken_rules
from minimax.dashboard.state.display import SHADED_ROLES, Mode
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, follow
from minimax.model.design import Design, Snapshot
from minimax.model.units import unit_for
from minimax.model.zones import MappedZone
from minimax.plots import style
from minimax.plots.arrays import map_arrays, rule_arrays
from minimax.plots.arrays.air_arrays import station_levels
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.arrays.colouring import PHASE_TITLE, Colouring
from minimax.plots.arrays.map_arrays import Arrays
from minimax.text import level_text


class MapView:
    """Feeds the main map from the store, drawing each layer only when its inputs change."""

    def __init__(self, store: Store) -> None:
        self.store, self.map = store, LiveMap(store.tasks)
        self.player = Player(store, on_close=partial(setattr, store, "replaying", False))
        self._guards: defaultdict[str, RedrawGuard] = defaultdict(RedrawGuard)
        self._marking = Task(store.tasks)
        #: The colours of the stations that are drawn, if they are not those of their kinds.
        self.colourings: list[Colouring] = []
        self._zones: tuple[MappedZone, ...] = ()
        self._air = AirView(store, self.map, self._draw)
        follow(store, self._bring_forward, "brief", "preview")
        follow(
            store,
            self._draw,
            *("region", "wanted_unit", "design", "selected", "mode", "hidden", "pair"),
            *("brief", "looking_back", "preview", "replaying", "colour_by", "options", "on_top"),
        )
        follow(store, self._draw_worst, "dragged")
        follow(store.search, self._draw, "progress", "running")
        follow(store.stats, self._draw, "table")
        follow(store.air, self._draw, "has_estimates")
        pace(store.search, self.map.sources["worst"], self.map.sources["stations"])

    @property
    def _unseen(self) -> frozenset[str]:
        """The layers to leave out. Under a drawing, the region is only a landmark."""
        if self.store.mode is Mode.DRAW_REGION:
            return self.store.unseen | {*SHADED_ROLES, "error", "readings"}
        return self.store.unseen

    def _wants(self, layer: str) -> bool:
        return layer not in self._unseen

    def _bring_forward(self) -> None:
        """People or a surface that have just come are shaded; the surface, if both have."""
        brief = (self.store.preview or self.store.plan).brief
        held = {role: getattr(brief, role) for role in SHADED_ROLES}
        come = [x for x, item in held.items() if self._guards[f"new {x}"].changed(item) and item]
        if come:
            self.store.on_top = come[0]

    @property
    def _shown(self) -> Design | Snapshot | None:
        if self.store.mode is Mode.DRAW_REGION or self.store.is_replaying:
            return None
        return self.store.shown

    @property
    def keys(self) -> dict[str, str]:
        """Words for each mark that is drawn, for the `legend` macro."""
        store, shown = self.store, self._shown
        hidden = self._unseen
        keys = station_keys(shown, hidden=hidden)
        if any(colouring.title == PHASE_TITLE for colouring in self.colourings):
            keys.pop("new", None)  # The phases' own marks say it.
        if len(self.map.sources["stopped"].data["x"]):
            keys["stopped"] = "Stopped reporting"
        if self.map.sources["breaches"].data["label"]:
            keys["breach"] = "Broken rule"
        keys |= zone_keys(self._zones) | input_keys((store.preview or store.plan).brief, hidden)
        if isinstance(shown, Design) and shown.region.outline is not None and not store.preview:
            if self._wants("areas") and len(shown.network) > 1:
                keys["areas"] = "Service area"
            if self._wants("circles"):
                keys["circles"] = "Coverage circle"
        return keys

    @property
    def ramp(self) -> Ramp | None:
        """The key of the shading that is drawn."""
        store = self.store
        if self._wants("error"):
            return self._air.error_ramp
        if self._wants("shading") and (shown := self._shown):
            return Ramp("", style.SHADING, "0", f"{store.unit.length(shown.radius)} to a station")
        return self._air.surface_ramp if self._wants("pollution") else None

    def _draw(self) -> None:
        store = self.store
        plan = store.preview or store.plan
        brief = plan.brief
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
        if self._guards["rules"].changed(canvas, brief, store.hidden):
            self.map.draw_rules(canvas, brief, store.hidden)
        self._air.draw(canvas, plan, self._unseen)
        self._zones = (brief.used_zones if self._wants("zones") else ()) + self._air.hot_spots
        if self._guards["zones"].changed(canvas, self._zones, unit):
            self.map.draw_zones(canvas, self._zones, unit)
            self.map.keep_names_clear()
        people = brief.population if self._wants("population") else None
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
        informed = (store.preview or store.plan).brief
        air = informed.readings or informed.pollution
        with_levels = not informed.readings or self._wants("readings")
        if self._guards["stations"].changed(
            canvas, shown, store.unit, with_existing, store.colour_by, air, with_levels
        ):
            columns, finished = None, shown if isinstance(shown, Design) else None
            self.colourings = []
            if shown is not None:
                brief = (store.design or store.plan).brief
                columns = map_arrays.network(canvas, shown, brief) | self._details(shown)
            if columns and finished:
                source = informed if with_levels else None
                self.colourings = colourings_of(finished, source, store.colour_by)
            if columns and finished and air:
                levels = station_levels(finished, informed)[: len(finished.network)]
                columns["level"] = [
                    "–" if math.isnan(x) else level_text(x, air.unit) for x in levels
                ]
            self.map.draw_stations(columns, with_existing, self.colourings)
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
        if not self._guards["breaches"].changed(
            canvas, design, plan.options, plan.brief.pollution, unit
        ):
            return
        if design is None:
            self._marking.cancel()
            self.map.draw("breaches", None)
            return

        def work(report: Report, stop: threading.Event) -> Arrays | None:
            judged = with_hot_spots(plan, design)
            broken = broken_rules(plan, judged)
            return rule_arrays.breaches(canvas, judged, unit, broken) if broken else None

        mark = partial(self.map.draw, "breaches")
        self._marking.start(work, mark, lambda error: mark(None))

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
                self.map.draw("shading", None)
            else:
                image = map_arrays.shading(canvas, shaded, unit)
                self.map.shade("shading", image, 0, shaded.radius * unit.factor)

    def _details(self, shown: Design | Snapshot) -> Arrays:
        table = self.store.stats.table if shown is self.store.design else None
        return map_arrays.service_words(shown, table, self.store.unit)
