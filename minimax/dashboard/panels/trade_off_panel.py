"""The worst case against the people's figure. A click on a point opens that design."""

import threading
from dataclasses import replace
from functools import partial

from minimax.analysis.trade_off import Tradeoff, tradeoff
from minimax.analysis.whatif import numbered_alike
from minimax.dashboard.data.layer_list import add_bundled
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.panels.curve_panel import CurvePanel
from minimax.dashboard.runtime.task import Report
from minimax.dashboard.state.searches import open_question
from minimax.dashboard.view import action, file_stem
from minimax.dashboard.widgets.small_chart import Chart, Line, Mark
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.objectives import PCentre, PMedian
from minimax.model.units import titled
from minimax.plots import style
from minimax.writers.export import encode_tradeoff


class TradeOffPanel(CurvePanel):
    """Works out a trade-off for the question in hand, and charts it."""

    def __init__(self, uploads: Uploads) -> None:
        self._uploads, self._curve = uploads, Tradeoff(())
        #: The objective's value for each design, which is slow to work out for very many people.
        self._values: dict[Design, float] = {}
        super().__init__(uploads.store)

    def answers(self, before: Brief, now: Brief) -> bool:
        return super().answers(before, now) and now.population is before.population

    def curve(self) -> Tradeoff | None:
        """The trade-off on show, if there is one."""
        return self._curve if self.designs else None

    @action
    def start(self) -> None:
        store, brief = self.store, open_question(self.store)
        arguments = store.how_to_search() | store.what_is_wanted()
        arguments |= {"max_radius": None, "method": DEFAULT_METHOD, "polish": True}
        arguments["within"] = store.within
        if arguments.pop("radius", None):
            arguments["n"] = store.count
        if arguments["goal"] == PCentre.name:
            arguments["goal"] = PMedian.name

        def work(report: Report, stop: threading.Event) -> tuple[Tradeoff, dict[Design, float]]:
            curve = tradeoff(brief, **arguments, progress=report, stop=stop)
            curve = replace(curve, designs=numbered_alike(curve.designs))
            designs = [each for each in (*curve.designs, curve.today) if each is not None]
            return curve, {each: curve.objective.value(each) for each in designs}

        def done(found: tuple[Tradeoff, dict[Design, float]]) -> None:
            self._curve, self._values = found
            self.designs = self._curve.designs

        self.task.start(work, done)

    @property
    def chart(self) -> Chart:
        unit, objective = self.store.unit, self._curve.objective

        def mark(design: Design, index: int | None) -> Mark:
            value = self._values[design]
            return Mark(
                design.radius * unit.factor,
                objective.charted(value, unit),
                f"Worst case {unit.length(design.radius)}, {objective.words(value, unit)}",
                index,
                self.is_open(design),
                today=index is None,
            )

        marks = [mark(design, index) for index, design in enumerate(self.designs)]
        line = Line([each.x for each in marks], [each.y for each in marks], style.STATION)
        if self._curve.today:
            marks.insert(0, mark(self._curve.today, None))
        better = "higher" if objective.higher_is_better else "lower"
        across = f"{titled('Worst case', unit.symbol)}: lower is better"
        return Chart(across, f"{objective.axis_title(unit)}: {better} is better", [line], marks)

    @action
    def use_towns(self) -> None:
        add_bundled(self._uploads, "population")

    @action
    def download(self, kind: str) -> None:
        if kind in ("png", "csv") and self.designs:
            name = f"{file_stem(self.store.region.name)}-trade-off.{kind}"
            self.send_file(name, partial(encode_tradeoff, self._curve, kind, self.store.unit))
