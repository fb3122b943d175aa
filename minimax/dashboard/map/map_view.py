"""The map, with its layer switches and its legend."""

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.map.axes import AxisPicker
from minimax.dashboard.map.legend import legend
from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.runtime.workarounds import insist, when_shown
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, html
from minimax.model.design import Design, Snapshot
from minimax.plots import map_arrays
from minimax.plots.canvas import MOST_VERTICES, lighten
from minimax.plots.map_arrays import Arrays
from minimax.plots.shadow import canvas_for

_PROJECTED = (
    "Only two axes are in view, so the red line looks shorter than it is, "
    "and other stations may seem nearer to its end."
)


class MapView(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.map = LiveMap(store.tasks)
        self._drawn: dict[str, object] = {}
        switches = {
            name: pmui.Checkbox(
                label=store.param[name].label, size="small", margin=0, sx={"p": "6px"}
            )
            for name in ("circles", "areas", "shading", "streets")
        }
        for name, checkbox in switches.items():
            self.bind(checkbox, "value", name)
        self._streets = switches["streets"]
        self._legend = html(margin=(6, 0, 0, 0))
        self._switches = pn.FlexBox(
            *switches.values(), sizing_mode="stretch_width", margin=(0, 0, 4, 8)
        )
        self._axes = pn.Row(
            AxisPicker(store).layout,
            html(f'<p class="muted">{_PROJECTED}</p>', align="center", margin=(0, 0, 0, 8)),
            sizing_mode="stretch_width",
            visible=False,
        )
        self.layout = self._column = pn.Column(
            self._switches,
            when_shown(self._axes),
            pn.pane.Bokeh(self.map.figure, sizing_mode="stretch_both", margin=0),
            self._legend,
            sizing_mode="stretch_both",
            styles={"min-width": "0", "overflow": "hidden"},
        )
        self.follow(
            self._draw,
            *("region", "streets", "wanted_unit", "design", "selected", "mode"),
            *("circles", "areas", "shading", "pair", "brief", "looking_back"),
        )
        self.follow(self._draw, "progress", of=store.search)
        self.follow(self._draw, "table", of=store.figures)
        pace(store.search, self.map.sources["worst"], self.map.sources["stations"])

    def add_above(self, tools: pn.viewable.Viewable) -> None:
        """Put a row between the layer switches and the map."""
        self._column.insert(1, tools)

    def _stale(self, layer: str, *inputs: object) -> bool:
        """Whether a layer's inputs are other objects than when it was last drawn."""
        before = self._drawn.get(layer)
        self._drawn[layer] = inputs
        return not isinstance(before, tuple) or any(
            old is not new for old, new in zip(before, inputs, strict=True)
        )

    def _draw(self) -> None:
        store = self.store
        streets = bool(store.streets and store.region.on_earth)
        # A drawing may go anywhere on Earth, and only Mercator keeps north up everywhere.
        # Stations and excluded areas are drawn on the region, which then stays as it is.
        afresh = store.mode is Mode.DRAW_REGION
        mercator = streets or bool(afresh and store.region.on_earth)
        if self._stale("canvas", store.region, mercator, store.pair):
            self.canvas = canvas_for(store.region, store.pair, mercator)
            self._switches.visible = store.region.outline is not None
            self._axes.visible = store.region.dimension > 2
            insist(self._streets, disabled=not store.region.on_earth)
            self.map.set_canvas(self.canvas)
        if self._stale("ground", self.canvas, streets, afresh):
            self.map.set_ground(self.canvas, streets, afresh)
        canvas, unit = self.canvas, store.unit
        shown = None if afresh else store.shown
        self.map.set_unit(unit)
        if self._stale("rules", canvas, store.brief):
            self.map.draw_rules(canvas, store.brief)
        if self._stale("stations", canvas, shown, unit):
            self._stale("details", store.figures.table)
            self.map.draw_stations(
                map_arrays.network(canvas, shown, (store.design or store.plan).brief)
                | self._details(shown)
                if shown
                else None
            )
            self._draw_worst(shown)
            if not isinstance(shown, Snapshot):
                self.map.keep_names_clear()
        elif self._stale("details", store.figures.table) and shown:
            # Only these columns: the user may already be dragging the next station.
            self.map.sources["stations"].data.update(self._details(shown))
            self._draw_worst(shown)
        finished = shown if isinstance(shown, Design) else None
        self.map.select(store.selected if finished and finished is store.design else [])
        mapped = (
            finished
            if store.region.outline is not None and store.figures.table is not None
            else None
        )
        self._draw_optional(mapped)
        longest = unit.length(mapped.radius) if mapped and store.shading else ""
        self._legend.object = legend(store.brief, shown, longest)

    def _draw_worst(self, shown: Design | Snapshot | None) -> None:
        store, columns = self.store, None
        if shown is not None:
            known = shown is store.design and store.figures.table is not None
            place = store.design.places_in(store.unit)[-1] if known and store.design else "…"
            columns = map_arrays.worst_case(self.canvas, shown, store.unit) | {"place": [place]}
        self.map.draw("worst", columns)

    def _draw_optional(self, design: Design | None) -> None:
        """These layers wait for the table, so that a run's frames and a drag stay cheap."""
        store, canvas = self.store, self.canvas
        circled = design if store.circles else None
        if self._stale("circles", canvas, circled):
            self.map.draw("circles", map_arrays.circles(canvas, circled) if circled else None)
        divided = design if store.areas else None
        if self._stale("areas", canvas, divided):
            areas = divided.region.service_areas(divided.network) if divided else []
            most = max(500, 2 * MOST_VERTICES // max(1, len(areas)))
            placed = [canvas.place(lighten(area, most)) for area in areas]
            self.map.draw("areas", map_arrays.polygons(placed))
        shaded = design if store.shading else None
        if self._stale("shading", canvas, shaded, store.unit):
            if shaded is None:
                self.map.draw_shading(None)
            else:
                image = map_arrays.shading(canvas, shaded, store.unit)
                self.map.draw_shading(image, shaded.radius * store.unit.factor)

    def _details(self, shown: Design | Snapshot) -> Arrays:
        table = self.store.figures.table if shown is self.store.design else None
        return map_arrays.service_words(shown, table, self.store.unit)
