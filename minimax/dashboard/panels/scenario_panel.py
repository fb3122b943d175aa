"""The list of named scenarios."""

from minimax.dashboard.state.scenarios import MAX_NAME, Scenarios
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, column, html, tell
from minimax.dashboard.widgets.scenario_list import ScenarioList
from minimax.model.design import Design
from minimax.model.units import Unit, unit_for

_TITLE = """<p class="step">Scenarios</p>
<p class="muted">Keep the design on the map under a name. Keep two to compare them.</p>"""


class ScenarioPanel(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._scenarios = Scenarios(store)
        self._list = ScenarioList(
            self._scenarios, longest=MAX_NAME, sizing_mode="stretch_width", margin=(12, 0, 0, 0)
        )
        self._problem = html(margin=(6, 0, 0, 0))
        self.layout = column(html(_TITLE, margin=(14, 0, 0, 0)), self._list, self._problem)
        self.follow(self._draw, "design", "scenarios", "wanted_unit")
        self.follow(self._draw, "problem", of=self._scenarios)

    def _draw(self) -> None:
        store = self.store
        self._list.rows = [
            {
                "name": name,
                "about": _about(design, store.wanted_unit),
                "shown": design is store.design,
            }
            for name, design in store.scenarios.items()
        ]
        tell(self._problem, self._scenarios.problem)


def _about(design: Design, unit: Unit) -> str:
    return f"{unit_for(design.region, unit).length(design.radius)} · {len(design.sites):,} new"
