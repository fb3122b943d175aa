"""The map, with its layer switches and its legend."""

import panel as pn
import panel_material_ui as pmui

from minimax import Design
from minimax.dashboard.axes import AxisPicker
from minimax.dashboard.frames import pace
from minimax.dashboard.state import State
from minimax.dashboard.view import View, html
from minimax.planning.service import service_areas
from minimax.plots import layers, style
from minimax.plots.canvas import MOST_VERTICES, lighten
from minimax.plots.live_map import LiveMap
from minimax.plots.shadow import canvas_for

_LEGEND = f"""
  <span><svg width="16" height="16"><circle cx="8" cy="8" r="6" fill="{style.STATION}"/></svg>
    Station</span>
  <span><svg width="16" height="16"><path d="M3 3l10 10M13 3L3 13" stroke="{style.WORST}"
    stroke-width="3"/></svg> Farthest point</span>
  <span><svg width="24" height="16"><path d="M0 8h24" stroke="{style.WORST}"
    stroke-width="3"/></svg> Worst-case distance</span>
"""
_PROJECTED = (
    "Only two axes are in view, so the red line looks shorter than it is, "
    "and other stations may seem nearer to its end."
)


def _shading_key(longest: str) -> str:
    swatches = "".join(
        f'<rect x="{10 * i}" width="10" height="12" fill="{colour}"/>'
        for i, colour in enumerate(style.SHADING)
    )
    bar = f'<svg width="{10 * len(style.SHADING)}" height="12">{swatches}</svg>'
    return f"<span>0 {bar} {longest} to a station</span>"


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
        )
        self.layout = pn.Column(
            self._switches,
            self._axes,
            pn.pane.Bokeh(self.map.figure, sizing_mode="stretch_both", margin=0),
            self._legend,
            sizing_mode="stretch_both",
            styles={"min-width": "0", "overflow": "hidden"},
        )
        self.follow(
            self._draw,
            *("region", "streets", "wanted_unit", "snapshot", "design", "selected", "mode"),
            *("circles", "areas", "shading", "pair"),
        )
        pace(state, self.map.sources["worst"], self.map.sources["stations"])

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
        mercator = streets or bool(state.drawing and state.region.on_earth)
        if self._stale("canvas", state.region, mercator, state.pair):
            self.canvas = canvas_for(state.region, state.pair, mercator)
            self._switches.visible = state.region.outline is not None
            self._axes.visible = state.region.dimension > 2
            self._streets.disabled = not state.region.on_earth
            self.map.set_canvas(self.canvas)
        if self._stale("ground", self.canvas, streets, state.drawing):
            self.map.set_ground(self.canvas, streets, state.drawing)
        canvas, unit = self.canvas, state.unit
        shown = None if state.drawing else state.shown
        self.map.set_unit(unit)
        if self._stale("stations", canvas, shown, unit):
            self.map.draw_stations(
                layers.stations(canvas, shown) | self._details() if shown else None
            )
            self.map.draw("worst", layers.worst_case(canvas, shown, unit) if shown else None)
        finished = shown if isinstance(shown, Design) else None
        self.map.select(state.selected if finished else [])
        self._draw_optional(None if state.region.outline is None else finished)

    def _draw_optional(self, design: Design | None) -> None:
        """These layers wait for the end of a run, so that its frames stay cheap."""
        state, canvas = self.state, self.canvas
        circled = design if state.circles else None
        if self._stale("circles", canvas, circled):
            self.map.draw("circles", layers.circles(canvas, circled) if circled else None)
        divided = design if state.areas else None
        if self._stale("areas", canvas, divided):
            areas = service_areas(divided) if divided else []
            most = max(500, 2 * MOST_VERTICES // max(1, len(areas)))
            placed = [canvas.place(lighten(area, most)) for area in areas]
            self.map.draw("areas", layers.polygons(placed))
        shaded = design if state.shading else None
        if self._stale("shading", canvas, shaded, state.unit):
            if shaded is None:
                self.map.draw_shading(None)
            else:
                image = layers.shading(canvas, shaded, state.unit)
                self.map.draw_shading(image, shaded.radius * state.unit.factor)
            key = "" if shaded is None else _shading_key(state.unit.length(shaded.radius))
            self._legend.object = f'<div class="legend muted">{_LEGEND}{key}</div>'

    def _details(self) -> layers.Columns:
        state = self.state
        if state.snapshot is not None or "area" not in state.table:
            pending = ["…"] * len((state.snapshot or state.design).sites)
            return {"area": pending, "distance": pending}
        return {
            "area": [state.unit.area(area) for area in state.table["area"]],
            "distance": [state.unit.length(length) for length in state.table["worst_distance"]],
        }
