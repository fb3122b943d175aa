"""The map, with its layer switches and its legend."""

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.axes import AxisPicker
from minimax.dashboard.frames import pace
from minimax.dashboard.legend import legend
from minimax.dashboard.state import State
from minimax.dashboard.view import View, html, when_shown
from minimax.model.design import Design, Snapshot
from minimax.plots import map_arrays
from minimax.plots.canvas import MOST_VERTICES, lighten
from minimax.plots.live_map import LiveMap
from minimax.plots.shadow import canvas_for

_PROJECTED = (
    "Only two axes are in view, so the red line looks shorter than it is, "
    "and other stations may seem nearer to its end."
)


class MapView(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.map = LiveMap()
        self._drawn: dict[str, object] = {}
        switches = {
            name: pmui.Checkbox.from_param(
                state.param[name],
                size="small",
                margin=0,
                sx={"p": "6px"},
            )
            for name in ("circles", "areas", "shading", "streets")
        }
        self._streets = switches["streets"]
        self._legend = html(margin=(6, 0, 0, 0))
        self._switches = pn.FlexBox(
            *switches.values(), sizing_mode="stretch_width", margin=(0, 0, 4, 8)
        )
        self._axes = pn.Row(
            AxisPicker(state).layout,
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
            *("region", "streets", "wanted_unit", "snapshot", "design", "selected", "mode"),
            *("circles", "areas", "shading", "pair", "brief", "table", "looking_back"),
        )
        pace(state, self.map.sources["worst"], self.map.sources["stations"])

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
        state = self.state
        streets = bool(state.streets and state.region.on_earth)
        # A drawing may go anywhere on Earth, and only Mercator keeps north up everywhere.
        # Stations and excluded areas are drawn on the region, which then stays as it is.
        afresh = state.mode == "draw"
        mercator = streets or bool(afresh and state.region.on_earth)
        if self._stale("canvas", state.region, mercator, state.pair):
            self.canvas = canvas_for(state.region, state.pair, mercator)
            self._switches.visible = state.region.outline is not None
            self._axes.visible = state.region.dimension > 2
            self._streets.disabled = not state.region.on_earth
            self.map.set_canvas(self.canvas)
        if self._stale("ground", self.canvas, streets, afresh):
            self.map.set_ground(self.canvas, streets, afresh)
        canvas, unit = self.canvas, state.unit
        shown = None if afresh else state.shown
        self.map.set_unit(unit)
        if self._stale("rules", canvas, state.brief):
            self.map.draw_rules(canvas, state.brief)
        if self._stale("stations", canvas, shown, unit):
            self._stale("details", state.table)
            self.map.draw_stations(
                map_arrays.network(canvas, shown, state.brief) | self._details(shown)
                if shown
                else None
            )
            self.map.draw("worst", map_arrays.worst_case(canvas, shown, unit) if shown else None)
        elif self._stale("details", state.table) and shown:
            # Only these columns: the user may already be dragging the next station.
            self.map.sources["stations"].data.update(self._details(shown))
        finished = shown if isinstance(shown, Design) else None
        self.map.select(state.selected if finished and finished is state.design else [])
        mapped = finished if state.region.outline is not None and state.table is not None else None
        self._draw_optional(mapped)
        longest = unit.length(mapped.radius) if mapped and state.shading else ""
        self._legend.object = legend(state.brief, shown, longest)

    def _draw_optional(self, design: Design | None) -> None:
        """These layers wait for the table, so that a run's frames and a drag stay cheap."""
        state, canvas = self.state, self.canvas
        circled = design if state.circles else None
        if self._stale("circles", canvas, circled):
            self.map.draw("circles", map_arrays.circles(canvas, circled) if circled else None)
        divided = design if state.areas else None
        if self._stale("areas", canvas, divided):
            areas = divided.region.service_areas(divided.network) if divided else []
            most = max(500, 2 * MOST_VERTICES // max(1, len(areas)))
            placed = [canvas.place(lighten(area, most)) for area in areas]
            self.map.draw("areas", map_arrays.polygons(placed))
        shaded = design if state.shading else None
        if self._stale("shading", canvas, shaded, state.unit):
            if shaded is None:
                self.map.draw_shading(None)
            else:
                image = map_arrays.shading(canvas, shaded, state.unit)
                self.map.draw_shading(image, shaded.radius * state.unit.factor)

    def _details(self, shown: Design | Snapshot) -> map_arrays.Arrays:
        state = self.state
        if shown is not state.design or state.table is None or "area" not in state.table:
            pending = ["…"] * len(shown.network)
            return {"area": pending, "distance": pending}
        return {
            "area": [state.unit.area(area) for area in state.table["area"]],
            "distance": [state.unit.length(length) for length in state.table["worst_distance"]],
        }
