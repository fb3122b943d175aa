"""The folded step of the sidebar. What is in it is built when it is first opened."""

import panel as pn
import panel_material_ui as pmui

import minimax
from minimax.dashboard.drawing import DrawTool
from minimax.dashboard.map_view import MapView
from minimax.dashboard.ordering import in_order
from minimax.dashboard.planning.clicking import ClickTool
from minimax.dashboard.planning.how_many import HowMany
from minimax.dashboard.planning.sections import (
    ExcludedSection,
    ExistingSection,
    Section,
    heading,
    message,
)
from minimax.dashboard.planning.slots import ExcludedSlot, ExistingSlot, PopulationSlot, Slot
from minimax.dashboard.view import View, button, column, html, row
from minimax.errors import InputError

TITLE = "Plan a real network"

_DRAW_AREA = "draw-excluded"
_NO_MAP = "Existing stations, rules and a population need a two-dimensional region."


class Inputs(View):
    """Every input, in the order in which a meeting needs them. `tools` use the map."""

    def __init__(self, map_view: MapView) -> None:
        super().__init__(state := map_view.state)
        existing, self._areas = ExistingSlot(state), ExcludedSlot(state)
        self._refusal, self._notice = html(margin=(10, 0, 0, 0)), html(visible=False)
        self.clicking = ClickTool(map_view, existing)
        self.drawing = DrawTool(
            map_view,
            self._areas.draw,
            mode=_DRAW_AREA,
            title="Draw an area where no station may go",
            notice=self._refusal,
        )
        self.tools = [self.clicking.layout, self.drawing.layout]
        self.existing = ExistingSection(existing, button("Click them in", self.clicking.start))
        self.excluded = ExcludedSection(self._areas, button("Draw an area", self._draw_area))
        self.candidates = Section(Slot(state, "candidates"), "candidates")
        self.cover = Section(Slot(state, "cover"), "points to cover")
        self.population = Section(PopulationSlot(state), "population")
        self.how_many = HowMany(state)
        self._no_map = html(f'<p class="muted">{_NO_MAP}</p>', margin=(10, 0, 0, 0))
        self._on_map = column(
            heading("Existing stations", "They stay put, and Run adds to them."),
            self.existing.layout,
            heading("Where a station may go", "Excluded areas get none, but are still covered."),
            self.excluded.layout,
            _hint("With candidate sites, only those are chosen."),
            self.candidates.layout,
            heading("What to cover", "The whole region, or only towns or schools."),
            self.cover.layout,
            _hint("A population shows who is served. It moves no station."),
            self.population.layout,
        )
        self.layout = column(
            row(button("Try an example", self.example)),
            _hint("Stations in Georgia’s ten largest towns: not the state’s real network.", 3),
            self._notice,
            self._no_map,
            self._on_map,
            heading("How many?", "The fewest that bring every point within a distance."),
            self.how_many.layout,
        )
        self.follow(self._show_region, "region")
        self.follow(self._show_refusal, "problem", of=self._areas)
        self.follow(self._leave_drawing, "mode")

    def example(self) -> None:
        def failed(error: InputError) -> None:
            self._notice.param.update(**message(str(error)))

        self.state.jobs.submit("example", minimax.example, self.state.restore, failed)

    def _draw_area(self) -> None:
        self._areas.cancel()
        self.drawing.start()

    def _leave_drawing(self) -> None:
        # Cancel must also drop a drawing that is still being checked.
        if self.state.mode != _DRAW_AREA and self._areas.draft is None:
            self._areas.cancel()

    def _show_refusal(self) -> None:
        self._refusal.param.update(**message(self._areas.problem))

    def _show_region(self) -> None:
        self._on_map.visible = self.state.region.outline is not None
        self._no_map.visible = not self._on_map.visible


class PlanningStep(View):
    """`last` goes below the inputs."""

    def __init__(self, map_view: MapView, last: pn.viewable.Viewable) -> None:
        super().__init__(map_view.state)
        self._map, self._last = map_view, last
        self.inputs: Inputs | None = None
        self._body, self._tools = column(), column()
        self.fold = pmui.Accordion(
            (TITLE, self._body),
            title_variant="body2",
            elevation=0,
            disable_gutters=True,
            sizing_mode="stretch_width",
            margin=0,
            sx={"& .MuiAccordionDetails-root": {"p": 0}},
        )
        self.fold.param.watch(lambda event: in_order(self._build), "active")
        self._folded = column(self.fold)
        self.layout = column(self._tools, self._folded)
        self.follow(self._show, "mode", "tab")

    def _build(self) -> None:
        if self.inputs is None:
            self.inputs = Inputs(self._map)
            self._tools.objects = [*self.inputs.tools]
            self._body.objects = [self.inputs.layout, self._last]

    def _show(self) -> None:
        self._folded.visible = self.state.mode == "ask" and self.state.tab == "Map"


def _hint(words: str, above: int = 12) -> pn.pane.HTML:
    return html(f'<p class="muted">{words}</p>', margin=(above, 0, 0, 0))
