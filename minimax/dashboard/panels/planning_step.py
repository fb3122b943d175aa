"""The folded step of the sidebar. What is in it is built when it is first opened."""

from dataclasses import replace
from functools import partial

import panel as pn

from minimax.arrays import Floats
from minimax.dashboard.data.clicking import ClickTool
from minimax.dashboard.data.intake import Intake
from minimax.dashboard.data.sections import BorderSwitch, Section
from minimax.dashboard.map.drawing import DrawTool
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.panels.how_many import HowMany
from minimax.dashboard.panels.plan_files import PlanFiles
from minimax.dashboard.panels.scenario_panel import ScenarioPanel
from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.display import Mode
from minimax.dashboard.view import View, button, column, fold, html, row, tell
from minimax.errors import InputError
from minimax.model.outlines import drawn_region
from minimax.model.region import Region
from minimax.readers.example import example
from minimax.readers.roles import ROLES

TITLE = "Plan a real network"

_NO_MAP = "Existing stations, rules and a population need a two-dimensional region."


class PlanningInputs(View):
    """A section for each role, in the order of their table. `tools` use the map."""

    def __init__(self, map_view: MapView) -> None:
        super().__init__(store := map_view.store)
        # Zones come only with a plan that was made elsewhere.
        roles = (role for role in ROLES.values() if role.holds != "zones")
        self.intakes = intakes = {role.name: Intake(store, role) for role in roles}
        self._refusal, self._notice = html(margin=(10, 0, 0, 0)), html(visible=False)
        self.clicking = ClickTool(map_view, intakes["existing"])
        self.drawing = DrawTool(
            map_view,
            Mode.DRAW_EXCLUDED,
            "Draw an area where no station may go",
            self._exclude,
            intakes["exclude"].cancel,
        )
        self.tools = [self.clicking.layout, self.drawing.layout, self._refusal]
        by_hand = {
            "existing": [button("Click them in", self.clicking.start)],
            "exclude": [button("Draw an area", self.drawing.start)],
        }
        self.sections = {
            name: Section(intake, *by_hand.get(name, [])) for name, intake in intakes.items()
        }
        self.border = BorderSwitch(intakes["existing"])
        self.sections["existing"].more.append(self.border.layout)
        self.how_many = HowMany(store)
        self._no_map = _hint(_NO_MAP)
        self._on_map = column()
        for name, section in self.sections.items():
            self._on_map.extend([_heading(ROLES[name].title, ROLES[name].about), section.layout])
        self.layout = column(
            row(button("Try an example", self.example)),
            _hint("Stations in Georgia’s ten largest towns: not the state’s real network."),
            self._notice,
            self._no_map,
            self._on_map,
            _heading("How many?", "The fewest that bring every point within a distance."),
            self.how_many.layout,
        )
        self.follow(self._show_region, "region")
        self.follow(self._show_refusal, "mode")
        self.follow(self._show_refusal, "problem", of=intakes["exclude"])

    def example(self) -> None:
        def failed(error: InputError) -> None:
            tell(self._notice, str(error))

        self.store.open(example, "open the example", partial(tell, self._notice, ""), failed)

    def _exclude(self, parts: list[Floats], holes: list[Floats]) -> None:
        region, finished = self.store.region, partial(self.store.set_mode, Mode.ASK)

        def make() -> Region:
            return replace(drawn_region(parts, holes, region), name="Drawn area")

        self.intakes["exclude"].adopt(make, "draw an excluded area", then=finished)

    def _show_refusal(self) -> None:
        """While the drawing tool has the sidebar, the section's own message is out of sight."""
        drawing = self.store.mode is Mode.DRAW_EXCLUDED
        tell(self._refusal, self.intakes["exclude"].problem if drawing else "")

    def _show_region(self) -> None:
        self._on_map.visible = self.store.region.outline is not None
        self._no_map.visible = not self._on_map.visible


class PlanningStep(View):
    def __init__(self, map_view: MapView, autosave: Autosave) -> None:
        super().__init__(map_view.store)
        self._map, self._autosave = map_view, autosave
        self._body, self._tools = column(), column()
        step = fold(TITLE, self._body)
        on_edit(step, "active", lambda active: self._build())
        self._folded = column(step)
        self.layout = column(self._tools, self._folded)
        self.follow(self._show, "mode", "tab")

    def _build(self) -> None:
        if not self._body.objects:
            inputs, store = PlanningInputs(self._map), self.store
            self._tools.objects = [*inputs.tools]
            self._body.objects = [
                inputs.layout,
                ScenarioPanel(store).layout,
                PlanFiles(store, self._autosave).layout,
            ]

    def _show(self) -> None:
        self._folded.visible = self.store.mode is Mode.ASK and self.store.tab == "Map"


def _heading(title: str, words: str) -> pn.pane.HTML:
    return html(
        f'<p class="step divided">{title}</p><p class="muted">{words}</p>', margin=(14, 0, 0, 0)
    )


def _hint(words: str) -> pn.pane.HTML:
    return html(f'<p class="muted">{words}</p>', margin=(6, 0, 0, 0))
