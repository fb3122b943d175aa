"""The controls of the miniMaxPro tab, and which exhibit is on show."""

from functools import partial

import panel as pn

from minimax.dashboard.map.map_header import AxisChoice
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.replay.player import Player
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.searches import minimax_design
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.chart_panel import ChartPanel
from minimax.dashboard.tabs.minimaxpro import exhibits, summary
from minimax.dashboard.tabs.minimaxpro.trial import Trial, complete, next_trial
from minimax.dashboard.view import (
    Starter,
    TabView,
    View,
    action,
    file_stem,
    follow,
    item_at,
)
from minimax.dashboard.widgets.sortable_table import Column, SortableTable
from minimax.errors import InputError
from minimax.plots.arrays.projection_arrays import LOOKS, MATRIX_AXES, METRICS, matrix_axes
from minimax.writers.spreadsheets import Columns

EXHIBITS = {
    "pair": "Before and after",
    "matrix": "Scatter matrix",
    "metrics": "Metrics against k",
    "tables": "Tables",
}
FILES = {
    "png": "PNG",
    "svg": "SVG",
    "pdf": "PDF",
    "gif": "GIF",
    "csv": "Stations CSV",
    "metrics.csv": "Metrics CSV",
    "xlsx": "Excel",
}
#: Where the slider starts and ends: the percentage by which the worst case may grow.
USUAL_ALLOWANCE, MOST_ALLOWANCE = 5, 30


class MiniMaxProTab(TabView, AxisChoice):
    """The miniMaxPro tab. It runs a `Trial`, and shows it in the chosen exhibit."""

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.task = Task(store.tasks, is_search=True)
        self.trial: Trial | None = None
        self.allowance, self.most_allowance = USUAL_ALLOWANCE, MOST_ALLOWANCE
        self.exhibit, self.matrix_axes = "pair", MATRIX_AXES
        self.pair, self.charts = exhibits.BeforeAndAfter(), ChartPanel(store)
        slot.objects = [self.pair.layout, self.charts.layout]
        self.player, self._replaying = Player(store, on_close=self._end_replay), False
        self._footer = TrialFooter(self)
        follow(store, self._reset, "region")
        follow(store, self._draw, "pair", "wanted_unit")
        follow(self.task, self._draw, "progress", "running")
        pace(self.task, self.pair.after.worst, self.pair.after.sites)

    def parts(self) -> dict[str, View]:
        return {"above": self, "below": self._footer}

    def starter(self) -> Starter:
        return Starter("Run miniMaxPro", self.start, self.task)

    @property
    def shown(self) -> Trial | None:
        trial = self.trial if self.task.progress is None else self.task.progress.trial
        return trial if trial and trial.region is self.store.region else None

    @property
    def choices(self) -> dict[str, str]:
        names = EXHIBITS if self.store.region.dimension > 2 else ("pair", "tables")
        return {name: EXHIBITS[name] for name in names}

    @property
    def cards(self) -> list[summary.Card]:
        return summary.gains(self.shown, self.store.unit) if self.shown else []

    def start(self) -> None:
        store = self.store
        try:
            arguments = store.how_to_search("time_limit", "method") | {"n": store.count}
        except InputError as error:
            self.task.error = error
            return
        start = minimax_design(store, arguments)
        trial = next_trial(store.region, arguments, self.allowance, start, self.shown)
        self._replaying = False
        self.task.start(partial(complete, trial), partial(setattr, self, "trial"))

    @action
    def slide(self, text: str) -> None:
        self.allowance = item_at(range(MOST_ALLOWANCE + 1), text) or 0

    @action
    def allow(self, text: str) -> None:
        """Take the slider's final value. If a trial is on show, run it again with that."""
        self.slide(text)
        if self.shown is not None and self.shown.allowance != self.allowance:
            self.start()

    @action
    def show(self, name: str) -> None:
        if name in self.choices:
            self.exhibit, self._replaying = name, False
            self.charts.clear()
            self._draw()

    def _reset(self) -> None:
        self.task.cancel()
        self.trial, self.exhibit, self._replaying = None, "pair", False
        self._draw()

    @property
    def finished(self) -> Trial | None:
        trial = self.shown
        return trial if trial and trial.designs and not self.task.running else None

    @action
    def replay(self) -> None:
        self._replaying, self.exhibit = self.finished is not None, "pair"
        self._draw()

    def _end_replay(self) -> None:
        self._replaying = False
        self._draw()

    def _draw(self) -> None:
        store, trial, charts = self.store, self.finished, self.charts
        after = trial.designs[1] if trial and trial.designs else None
        replaying = self._replaying and self.exhibit == "pair"
        self.pair.draw(store, self.shown, replaying)
        self.player.show([self.pair.track(after)] if replaying and after else [])
        # The charts are not live, so a run shows the pair whatever is chosen.
        shows_charts = after is not None and self.exhibit in ("matrix", "metrics")
        self.pair.layout.visible, charts.layout.visible = not shows_charts, shows_charts
        if trial is None or after is None or not shows_charts:
            charts.clear()
        elif self.exhibit == "matrix":
            axes = matrix_axes(store.region, store.pair[0])
            charts.draw(partial(exhibits.matrix, after, axes), after, axes.start)
        else:
            make = partial(exhibits.metrics_against_k, trial, store.unit)
            charts.draw(make, trial, store.unit, columns=len(METRICS))


class TrialFooter(View):
    """The legend or the tables, the notes, and the downloads."""

    template = "trial_footer.html"

    def __init__(self, tab: MiniMaxProTab) -> None:
        super().__init__(tab.store)
        self.tab, self.files, self.looks, self.metrics = tab, FILES, LOOKS, METRICS

    def nested(self) -> list[View]:
        return [self.tab.player]

    @property
    def trial(self) -> Trial | None:
        """The trial, once it is finished."""
        return self.tab.finished

    @property
    def notes(self) -> list[str]:
        return list(map(self.store.formatter.say, summary.notes(self.trial, self.store.design)))

    @property
    def tables(self) -> list[SortableTable]:
        trial, unit = self.trial, self.store.unit
        assert trial is not None and trial.designs is not None
        sites = summary.site_table(*trial.designs, unit)
        moved = next(name for name in sites if name.startswith("moved"))
        titles = {"station": "Station", moved: f"Moved {unit.symbol}"}
        sites = {titles.get(name, name): sites[name] for name in (*titles, *trial.region.axes)}
        return [
            _table(each)
            for each in (sites, summary.metric_table(trial, unit))
            if all(each.values())
        ]

    @action
    def download(self, kind: str) -> None:
        store, trial = self.store, self.trial
        if trial is not None and kind in FILES:
            make = partial(summary.encode, trial, kind, store.unit, self.tab.exhibit, store.pair)
            self.send_file(f"{file_stem(store.region.name)}-minimaxpro.{kind}", make)


def _table(columns: Columns) -> SortableTable:
    decimals = {float: 4, int: 0}
    return SortableTable(
        [Column(title, x, decimals.get(type(x[0]))) for title, x in columns.items()]
    )
