"""The choice of methods and sizes, and which of the results is on show."""

from functools import partial

import panel as pn
import panel_material_ui as pmui

from minimax.analysis.comparison import USUAL
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.fields import parse_sizes
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.compare.charts import SizeCharts
from minimax.dashboard.tabs.compare.contest import RIVALS, Contest
from minimax.dashboard.tabs.compare.method_maps import MethodMaps
from minimax.dashboard.tabs.compare.standings import Standings
from minimax.dashboard.tabs.task_bar import TaskBar
from minimax.dashboard.view import View
from minimax.dashboard.widgets.choice import Choice
from minimax.errors import InputError


class CompareTab(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task = Task(store.tasks, is_search=True)
        self.ticks = {
            name: pmui.Checkbox(
                label=title,
                value=name in USUAL,
                size="small",
                margin=0,
                sx={"p": "6px"},
            )
            for name, title in RIVALS.items()
        }
        self.sizes = pmui.TextInput(
            label="Sizes (optional)",
            placeholder="10, 20, 40",
            size="small",
            width=160,
            margin=(0, 10, 0, 0),
        )
        self._show = Choice(label="Show", width=170, margin=(0, 0, 0, 10), visible=False)
        self._results = Standings(store)
        self._stage = pn.Column(sizing_mode="stretch_both", margin=0, styles={"min-width": "0"})
        self._maps: MethodMaps | None = None
        self._charts: SizeCharts | None = None
        self._listed: object = None
        self.layout = pn.Column(
            pn.FlexBox(*self.ticks.values(), sizing_mode="stretch_width", margin=(0, 0, 8, 8)),
            pn.Row(
                self.sizes,
                TaskBar(store, self.task, "Compare", self.start).layout,
                self._show,
                sizing_mode="stretch_width",
                margin=(0, 0, 10, 0),
            ),
            pn.Row(self._stage, self._results.layout, sizing_mode="stretch_both", margin=0),
            sizing_mode="stretch_both",
            margin=0,
        )
        self.follow(self._clear, "region")
        self.follow(self._draw, "wanted_unit")
        self.follow(self._draw, "progress", "running", of=self.task)
        on_edit(self._show, "index", lambda index: self._draw())

    @property
    def _ticked(self) -> list[str]:
        return [name for name, tick in self.ticks.items() if tick.value]

    def start(self) -> None:
        try:
            options = self.store.arguments("time_limit", "method")
            sizes = parse_sizes(self.sizes.value, "Sizes") or [options["n"]]
            if not self._ticked:
                raise InputError("Tick at least one method.")
        except InputError as error:
            self.task.error = error
            return
        # Whether mMc-PSO is polished is chosen here, by its two ticks.
        del options["n"], options["polish"]
        self._adopt(Contest(self.store.region, sizes, self._ticked))
        self.task.start(partial(self.contest.run, options), lambda result: None)

    def _clear(self) -> None:
        self.task.cancel()
        self._adopt(Contest(self.store.region, [], self._ticked))

    def _adopt(self, contest: Contest) -> None:
        self.contest, self._charts = contest, None
        several = len(contest.sizes) > 1
        options = ["Against n"] * several + [f"Maps, n = {size:,}" for size in contest.sizes]
        self._show.param.update(options=options, index=0, visible=several)
        self._draw()

    @property
    def _size(self) -> int | None:
        """The size whose maps are on show; None for the charts, and 0 before the first run."""
        sizes = self.contest.sizes
        choices = [None, *sizes] if len(sizes) > 1 else [*sizes, 0]
        return choices[self._show.index % len(choices)]

    def _draw(self) -> None:
        contest, size, unit = self.contest, self._size, self.store.unit
        listed = contest, len(contest.finished), size, unit
        changed, self._listed = listed != self._listed, listed
        if changed:
            self._results.draw(contest, size)
        if size is not None:
            self._draw_maps(size)
        elif changed:
            if self._charts is None:
                self._charts, self._maps = SizeCharts([RIVALS[m] for m in contest.methods]), None
                self._stage.objects = [self._charts.layout]
            self._charts.draw(contest.designs(), unit)

    def _draw_maps(self, size: int) -> None:
        contest, maps, live = self.contest, self._maps, self.task.progress
        # The same plots serve the next run and the next size, and so keep their zoom.
        if maps is None or maps.region is not contest.region or maps.methods != contest.methods:
            maps = self._maps = MethodMaps(contest.region, contest.methods)
            self._charts = None
            self._stage.objects = [maps.layout]
        for name, plot in maps.plots.items():
            making = live.snapshot if live is not None and live.case == (size, name) else None
            plot.draw(contest.finished.get((size, name), making), self.store.unit)
