"""The choice of methods, sizes and values of q, and which of the results is on show."""

from functools import partial

import panel as pn

from minimax.analysis.comparison import USUAL
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.fields import parse_list
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.compare.charts import SizeCharts
from minimax.dashboard.tabs.compare.comparison_run import ABOUT, RIVALS, ComparisonRun, MethodChoice
from minimax.dashboard.tabs.compare.method_maps import MethodMaps
from minimax.dashboard.tabs.compare.results_table import ResultsTable
from minimax.dashboard.view import LONGEST_TEXT, RedrawGuard, Starter, TabView, View, action, follow
from minimax.errors import InputError
from minimax.methods.registry import PAPER

MOST_CHOICES = 12


class CompareTab(TabView):
    """The Compare tab. It starts a `ComparisonRun`, and shows its maps or its charts."""

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.task, self._slot = Task(store.tasks, is_search=True), slot
        self.rivals, self.about, self.ticked = RIVALS, ABOUT, {*USUAL, "lattice"}
        self.texts = {"n": "", "q": ""}
        self._results = ResultsTable(store, self.task)
        self._maps: MethodMaps | None = None
        self._charts: SizeCharts | None = None
        self._charts_guard = RedrawGuard()
        follow(store, self._clear, "region")
        follow(store, self._draw, "wanted_unit")
        follow(self.task, self._draw, "progress", "running")

    def parts(self) -> dict[str, View]:
        return {"above": self, "summary": self._results}

    def starter(self) -> Starter:
        return Starter("Compare", self.start, self.task)

    @property
    def comparison(self) -> ComparisonRun:
        return self._results.comparison

    @property
    def size(self) -> int | None:
        """The size whose maps are on show; None for the charts, and 0 before the first run."""
        return self._results.size

    @action
    def tick(self, name: str, on: str) -> None:
        ticked = self.ticked | {name} if on else self.ticked - {name}
        self.ticked = ticked & RIVALS.keys()

    @action
    def enter(self, name: str, text: str) -> None:
        if name in self.texts:
            self.texts[name] = text[:LONGEST_TEXT]

    @action
    def show(self, size: str) -> None:
        self._results.size = next((n for n in self.comparison.sizes if str(n) == size), None)
        self._draw()

    def _choices(self, powers: list[float]) -> list[MethodChoice]:
        """The ticked methods. With values of q, the paper's runs once for each, ticked or not."""
        choices = []
        for name in RIVALS:
            if name == PAPER and powers:
                choices += [MethodChoice(name, q) for q in powers]
            elif name in self.ticked:
                choices.append(MethodChoice(name))
        return choices

    def start(self) -> None:
        try:
            # Whether mMc-PSO is polished is chosen here, by its two ticks.
            options = self.store.how_to_search("time_limit", "method", "polish")
            sizes = parse_list("n", self.texts["n"], "Sizes") or [self.store.count]
            choices = self._choices(parse_list("q", self.texts["q"], "Values of q"))
            if not 0 < len(choices) <= MOST_CHOICES:
                raise InputError(f"Compare from 1 to {MOST_CHOICES} methods and values of q.")
        except InputError as error:
            self.task.error = error
            return
        self._adopt(ComparisonRun(self.store.region, sizes, choices))
        self.task.start(partial(self.comparison.run, options), lambda result: None)

    def _clear(self) -> None:
        self.task.cancel()
        self._adopt(ComparisonRun(self.store.region, [], self._choices([])))

    def _adopt(self, comparison: ComparisonRun) -> None:
        self._results.comparison, self._charts = comparison, None
        if len(comparison.sizes) > 1:
            self._results.size = None
        elif comparison.sizes:
            self._results.size = comparison.sizes[0]
        else:
            self._results.size = 0
        self._draw()

    def _draw(self) -> None:
        comparison, unit = self.comparison, self.store.unit
        if self.size is not None:
            self._draw_maps(self.size)
            return
        if self._charts is None:
            self._charts, self._maps = SizeCharts([x.title for x in comparison.choices]), None
            self._slot.objects = [self._charts.layout]
        if self._charts_guard.changed(self._charts, len(comparison.finished), unit):
            self._charts.draw(comparison.designs(), unit)

    def _draw_maps(self, size: int) -> None:
        comparison, maps, live = self.comparison, self._maps, self.task.progress
        # The same plots serve the next run and the next size, and so keep their zoom.
        if (
            maps is None
            or maps.region is not comparison.region
            or maps.choices != comparison.choices
        ):
            maps = self._maps = MethodMaps(comparison.region, comparison.choices)
            self._charts, self._slot.objects = None, [maps.layout]
        for choice, plot in maps.plots.items():
            making = live.snapshot if live is not None and live.case == (size, choice) else None
            done = comparison.finished.get((size, choice))
            if done is None:
                plot.draw(making, self.store.unit, wins=False)
            else:
                plot.draw(done, self.store.unit, wins=live is None and comparison.wins(done))
