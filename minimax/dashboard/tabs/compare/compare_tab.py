"""The choice of methods, sizes and values of q, and which of the results is on show."""

from functools import partial
from typing import TYPE_CHECKING

import panel as pn

from minimax.analysis.comparison import USUAL, Comparison
from minimax.dashboard.replay.player import Player
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.fields import parse_list
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.chart_panel import ChartPanel
from minimax.dashboard.tabs.compare.comparison_run import ABOUT, RIVALS, ComparisonRun, MethodChoice
from minimax.dashboard.tabs.compare.method_maps import MethodMaps
from minimax.dashboard.tabs.compare.results_table import ResultsTable
from minimax.dashboard.view import LONGEST_TEXT, Starter, TabView, View, action, follow
from minimax.errors import InputError
from minimax.methods.registry import PAPER
from minimax.model.units import Unit

if TYPE_CHECKING:
    import holoviews as hv

MOST_CHOICES = 12
#: The two ends of the range of q: k-means, and all but minimax.
LOW_AND_HIGH_Q = [MethodChoice(PAPER, 2), MethodChoice(PAPER, 100)]


def _size_charts(comparison: Comparison, unit: Unit) -> list["hv.Overlay"]:
    from minimax.plots.interactive.charts import size_charts

    return size_charts(comparison.table(), unit)


class CompareTab(TabView):
    """The Compare tab. It starts a `ComparisonRun`, and shows its maps or its charts."""

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.task, self._slot = Task(store.tasks, is_search=True), slot
        self.rivals, self.about, self.ticked = RIVALS, ABOUT, {*USUAL, "lattice"}
        self.texts = {"n": "", "q": ""}
        self.player, self._replaying = Player(store, on_close=self._end_replay), False
        self._results, self._footer = ResultsTable(store, self.task), ReplayBar(self)
        self._maps: MethodMaps | None = None
        self.charts = ChartPanel(store)
        follow(store, self._clear, "region")
        follow(store, self._draw, "wanted_unit")
        follow(self.task, self._draw, "progress", "running")

    def parts(self) -> dict[str, View]:
        summary = self.player.commentary if self.player.replays else self._results
        return {"above": self, "below": self._footer, "summary": summary}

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
        self._replaying = False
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

    @property
    def can_replay(self) -> bool:
        """Whether maps of finished designs are on show."""
        designs = self.comparison.designs(self.size).designs if self.size else ()
        return not self.task.running and bool(designs) and all(x.recording for x in designs)

    def begin_replay(self) -> None:
        self._replaying = True
        self._draw()

    def _end_replay(self) -> None:
        self._replaying = False
        self._draw()

    def play_low_and_high_q(self) -> None:
        """Run the paper's method with each, and replay the two."""
        self._start(LOW_AND_HIGH_Q, [self.store.count])
        self._replaying = True

    def start(self) -> None:
        try:
            sizes = parse_list("n", self.texts["n"], "Sizes") or [self.store.count]
            choices = self._choices(parse_list("q", self.texts["q"], "Values of q"))
            if not 0 < len(choices) <= MOST_CHOICES:
                raise InputError(f"Compare from 1 to {MOST_CHOICES} methods and values of q.")
            self._start(choices, sizes)
        except InputError as error:
            self.task.error = error

    def _start(self, choices: list[MethodChoice], sizes: list[int]) -> None:
        # Whether mMc-PSO is polished is chosen here, by its two ticks.
        options = self.store.how_to_search("time_limit", "method", "polish")
        self._adopt(ComparisonRun(self.store.region, sizes, choices))
        self.task.start(partial(self.comparison.run, options), lambda result: None)

    def _clear(self) -> None:
        self.task.cancel()
        self._adopt(ComparisonRun(self.store.region, [], self._choices([])))

    def _adopt(self, comparison: ComparisonRun) -> None:
        self._results.comparison, self._replaying = comparison, False
        self.charts.clear()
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
        # Drawing charts takes long enough to spoil a method's time, so they wait for the end.
        if self.task.running or not comparison.finished:
            live = self.task.progress
            self._draw_maps(live.case[0] if live else comparison.sizes[0])
            return
        self.player.show([])
        if self._maps is not None:
            self._maps, self._slot.objects = None, [self.charts.layout]
        make = partial(_size_charts, comparison.designs(), unit)
        self.charts.draw(make, comparison.finished, unit, legends=1)

    def _draw_maps(self, size: int) -> None:
        comparison, maps, live = self.comparison, self._maps, self.task.progress
        # The same plots serve the next run and the next size, and so keep their zoom.
        if (
            maps is None
            or maps.region is not comparison.region
            or maps.choices != comparison.choices
        ):
            maps = self._maps = MethodMaps(comparison.region, comparison.choices)
            self.charts.clear()
            self._slot.objects = [maps.layout]
        tracks = []
        for choice, plot in maps.plots.items():
            making = live.snapshot if live is not None and live.case == (size, choice) else None
            done = comparison.finished.get((size, choice))
            if done is None:
                plot.draw(making, self.store.unit, wins=False)
            elif self._replaying and self.can_replay:
                tracks.append(plot.track(done))
            else:
                plot.draw(done, self.store.unit, wins=live is None and comparison.wins(done))
        self.player.show(tracks)


class ReplayBar(View):
    """What stands below the maps: the buttons that begin a replay, or its player."""

    template = "replay_bar.html"

    def __init__(self, tab: CompareTab) -> None:
        super().__init__(tab.store)
        self.tab = tab

    def nested(self) -> list[View]:
        return [self.tab.player]

    @action
    def replay(self) -> None:
        self.tab.begin_replay()

    @action
    def play_low_and_high_q(self) -> None:
        self.tab.play_low_and_high_q()
