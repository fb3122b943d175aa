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
from minimax.model.units import titled
from minimax.plots import style
from minimax.writers.export import encode_tradeoff


class TradeOffPanel(CurvePanel):
    def __init__(self, uploads: Uploads) -> None:
        self._uploads, self._curve = uploads, Tradeoff(())
        self._rows: dict[Design, dict[str, float]] = {}
        super().__init__(uploads.store)

    def answers(self, before: Brief, now: Brief) -> bool:
        return super().answers(before, now) and now.population is before.population

    @action
    def start(self) -> None:
        store, brief = self.store, open_question(self.store)
        wanted = store.what_is_wanted() | {
            "max_radius": None,
            "method": DEFAULT_METHOD,
            "polish": True,
        }
        if wanted.pop("radius", None):
            wanted["n"] = store.count
        arguments = store.how_to_search()
        arguments |= {"goal": "mean", "within": store.within, **wanted}

        def work(report: Report, stop: threading.Event) -> tuple[Tradeoff, dict]:
            curve = tradeoff(brief, **arguments, progress=report, stop=stop)
            curve = replace(curve, designs=numbered_alike(curve.designs))
            return curve, {x: curve.row(x) for x in (*curve.designs, curve.today) if x is not None}

        def done(found: tuple[Tradeoff, dict]) -> None:
            self._curve, self._rows = found
            self.designs = self._curve.designs

        self.task.start(work, done)

    @property
    def chart(self) -> Chart:
        unit, curve = self.store.unit, self._curve
        within = curve.within if curve.goal == "within" else None

        def mark(design: Design, index: int | None) -> Mark:
            row = self._rows[design]
            height = 100 * row["share_within"] if within else row["mean_distance"] * unit.factor
            people = (
                f"{height:.1f} % within {unit.length(within)}"
                if within
                else f"{unit.length(row['mean_distance'])} on average"
            )
            words = f"Worst case {unit.length(design.radius)}, {people}"
            return Mark(
                design.radius * unit.factor,
                height,
                words,
                index,
                design is self.store.design,
                index is None,
            )

        marks = [mark(design, index) for index, design in enumerate(self.designs)]
        line = Line([each.x for each in marks], [each.y for each in marks], style.STATION)
        upwards = (
            f"People within {unit.length(within)} (%): higher is better"
            if within
            else f"{titled('Mean for a person', unit.symbol)}: lower is better"
        )
        across = f"{titled('Worst case', unit.symbol)}: lower is better"
        return Chart(
            across, upwards, [line], [*([mark(curve.today, None)] if curve.today else []), *marks]
        )

    @action
    def use_towns(self) -> None:
        add_bundled(self._uploads, "population")

    @action
    def download(self, kind: str) -> None:
        if kind in ("png", "csv") and self.designs:
            name = f"{file_stem(self.store.region.name)}-trade-off.{kind}"
            self.send_file(name, partial(encode_tradeoff, self._curve, kind, self.store.unit))
