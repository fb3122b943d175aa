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
from minimax.dashboard.tabs.compare.standings import Standings
from minimax.dashboard.view import RedrawGuard, Starter, TabView, View, action, follow
from minimax.errors import InputError
from minimax.methods.registry import PAPER

MOST_ENTRANTS = 12


class CompareTab(TabView):
    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.task, self._slot = Task(store.tasks, is_search=True), slot
        self.rivals, self.about, self.ticked = RIVALS, ABOUT, {*USUAL, "lattice"}
        self.texts = {"n": "", "q": ""}
        self._standings = Standings(store, self.task)
        self._maps: MethodMaps | None = None
        self._charts: SizeCharts | None = None
        self._charts_guard = RedrawGuard()
        follow(store, self._clear, "region")
        follow(store, self._draw, "wanted_unit")
        follow(self.task, self._draw, "progress", "running")

    def parts(self) -> dict[str, View]:
        return {"above": self, "summary": self._standings}

    def starter(self) -> Starter:
        return Starter("Compare", self.start, self.task)

    @property
    def contest(self) -> ComparisonRun:
        return self._standings.contest

    @property
    def size(self) -> int | None:
        """The size whose maps are on show; None for the charts, and 0 before the first run."""
        return self._standings.size

    @action
    def tick(self, name: str, on: str) -> None:
        self.ticked = (self.ticked | {name} if on else self.ticked - {name}) & RIVALS.keys()

    @action
    def enter(self, name: str, text: str) -> None:
        if name in self.texts:
            self.texts[name] = text[:100]

    @action
    def show(self, size: str) -> None:
        self._standings.size = next((n for n in self.contest.sizes if str(n) == size), None)
        self._draw()

    def _entrants(self, powers: list[float]) -> list[MethodChoice]:
        """Several values of q are for the paper's method, which is where q shows."""
        names = [name for name in RIVALS if name in self.ticked or (name == PAPER and powers)]
        return [
            MethodChoice(name, q)
            for name in names
            for q in (powers if name == PAPER and powers else [None])
        ]

    def start(self) -> None:
        try:
            # Whether mMc-PSO is polished is chosen here, by its two ticks.
            options = self.store.how_to_search("time_limit", "method", "polish")
            sizes = parse_list("n", self.texts["n"], "Sizes") or [self.store.count]
            entrants = self._entrants(parse_list("q", self.texts["q"], "Values of q"))
            if not 0 < len(entrants) <= MOST_ENTRANTS:
                raise InputError(f"Compare from 1 to {MOST_ENTRANTS} methods and values of q.")
        except InputError as error:
            self.task.error = error
            return
        self._adopt(ComparisonRun(self.store.region, sizes, entrants))
        self.task.start(partial(self.contest.run, options), lambda result: None)

    def _clear(self) -> None:
        self.task.cancel()
        self._adopt(ComparisonRun(self.store.region, [], self._entrants([])))

    def _adopt(self, contest: ComparisonRun) -> None:
        self._standings.contest, self._charts = contest, None
        self._standings.size = None if len(contest.sizes) > 1 else [*contest.sizes, 0][0]
        self._draw()

    def _draw(self) -> None:
        contest, unit = self.contest, self.store.unit
        if self.size is not None:
            self._draw_maps(self.size)
            return
        if self._charts is None:
            self._charts, self._maps = SizeCharts([x.title for x in contest.entrants]), None
            self._slot.objects = [self._charts.layout]
        if self._charts_guard.changed(self._charts, len(contest.finished), unit):
            self._charts.draw(contest.designs(), unit)

    def _draw_maps(self, size: int) -> None:
        contest, maps, live = self.contest, self._maps, self.task.progress
        # The same plots serve the next run and the next size, and so keep their zoom.
        if maps is None or maps.region is not contest.region or maps.entrants != contest.entrants:
            maps = self._maps = MethodMaps(contest.region, contest.entrants)
            self._charts, self._slot.objects = None, [maps.layout]
        for entrant, plot in maps.plots.items():
            making = live.snapshot if live is not None and live.case == (size, entrant) else None
            done = contest.finished.get((size, entrant))
            plot.draw(
                done or making, self.store.unit, bool(done and not live and contest.wins(done))
            )
