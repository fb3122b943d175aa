"""The ways to look at a trial. Each has a `layout`, a `legend`, and `draw` for the current one."""

from collections.abc import Sequence
from typing import Protocol

import panel as pn
from bokeh.plotting import figure

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.minimaxpro import summary
from minimax.dashboard.tabs.minimaxpro.live_projections import MatrixPlot, MetricCharts, SidePlot
from minimax.dashboard.tabs.minimaxpro.trial import Trial
from minimax.dashboard.view import html
from minimax.dashboard.widgets.sortable_table import SortableTable
from minimax.plots import projection_arrays, style
from minimax.plots.projection_arrays import AFTER, BEFORE, LOOKS, MATRIX_AXES
from minimax.plots.shadow import canvas_for
from minimax.writers.spreadsheets import Columns

_MARKERS = {
    "circle": "M8 3a5 5 0 1 0 .01 0z",
    "square": "M3 3h10v10H3z",
    "triangle": "M8 2l6 11H2z",
    "diamond": "M8 1l5 7-5 7-5-7z",
}


class Exhibit(Protocol):
    layout: pn.Row

    def draw(self, store: Store, trial: Trial | None) -> None: ...

    def legend(self, store: Store) -> str: ...


def _key(path: str, paint: str, words: str) -> str:
    return f'<span><svg width="18" height="16"><path d="{path}" {paint}/></svg> {words}</span>'


def _design_key(name: str, words: str) -> str:
    return _key(_MARKERS[LOOKS[name].marker], f'fill="{LOOKS[name].colour}"', words)


def _heading(markup: str, size: int = 17) -> str:
    return f'<p style="font-size: {size}px; text-align: center">{markup}</p>'


def _row(*columns: Sequence[figure | pn.viewable.Viewable]) -> pn.Row:
    narrow = {"min-width": "0", "overflow": "hidden"}
    cells = [
        pn.Column(*items, sizing_mode="stretch_both", margin=0, styles=narrow | {"flex": "1 1 0"})
        for items in columns
    ]
    return pn.Row(*cells, sizing_mode="stretch_both", margin=0, styles=narrow | {"gap": "14px"})


class BeforeAndAfter:
    def __init__(self) -> None:
        self.before, self.after = SidePlot("before"), SidePlot("after")
        self._titles = left, right = html(height=26), html(height=26)
        self.layout = _row([left, self.before.figure], [right, self.after.figure])
        self._framed: object = None

    def draw(self, store: Store, trial: Trial | None) -> None:
        if self._framed != (store.region, store.pair):
            self._framed = store.region, store.pair
            self._canvas = canvas_for(store.region, store.pair)
            self.before.set_canvas(self._canvas)
            self.after.set_canvas(self._canvas)
        before, after = (trial.before, trial.after) if trial else (None, None)
        self.before.draw(self._canvas, before, store.unit)
        self.after.draw(self._canvas, after, store.unit, was=before)
        names = "<b>Before</b>, minimax", "<b>After</b>, miniMaxPro"
        for title, name, shown in zip(self._titles, names, (before, after), strict=True):
            radius = f": {projection_arrays.radius_words(shown, store.unit)}" if shown else ""
            title.object = _heading(name + radius)

    def legend(self, store: Store) -> str:
        worst = "Worst-case distance" + ", projected" * (store.region.dimension > 2)
        hollow = f'fill="white" stroke="{style.MUTED}" stroke-width="1.5"'
        marks = f'stroke="{style.ACCENT}" stroke-width="2"'
        return (
            _design_key(AFTER, "Station")
            + _key("M5 4a4 4 0 1 0 .01 0zM9 8h9", hollow, "Where it was")
            + _key("M0 8h18", f'stroke="{style.WORST}" stroke-width="3"', worst)
            + _key("M2 2v12M9 2v12M14 2v12", marks, "Stations on one axis: the evener, the better")
        )


class Matrix:
    def __init__(self) -> None:
        self.plot = MatrixPlot()
        self.layout = _row([self.plot.figure])

    def draw(self, store: Store, trial: Trial | None) -> None:
        before, after = (trial.before, trial.after) if trial else (None, None)
        axes = projection_arrays.matrix_axes(store.region, store.pair[0])
        self.plot.draw(store.region, before, after, axes)

    def legend(self, store: Store) -> str:
        some = f"<span>{MATRIX_AXES} axes at a time: “Across” picks which.</span>"
        return (
            _design_key(BEFORE, "Before, above the diagonal")
            + _design_key(AFTER, "After, below the diagonal")
            + some * (store.region.dimension > MATRIX_AXES)
        )


class MetricsAgainstK:
    def __init__(self) -> None:
        self.charts = MetricCharts()
        titles = (
            html(_heading(f"<b>{symbol}<sub>k</sub></b><br>{words}", 15))
            for symbol, words in projection_arrays.METRICS.values()
        )
        self.layout = _row(*zip(titles, self.charts.figures, strict=True))

    def draw(self, store: Store, trial: Trial | None) -> None:
        self.charts.draw(trial.metrics if trial else {}, store.unit)

    def legend(self, store: Store) -> str:
        keys = "".join(_design_key(name, name) for name in LOOKS)
        return f"{keys}<span>Each point is for the worst choice of k axes.</span>"


class Tables:
    def __init__(self) -> None:
        self.sites, self.metrics = (
            SortableTable(sizing_mode="stretch_both", margin=0) for _ in range(2)
        )
        self.layout = _row([self.sites], [self.metrics])

    def draw(self, store: Store, trial: Trial | None) -> None:
        if trial is None or trial.designs is None:
            self.sites.columns = self.metrics.columns = []
            return
        sites = summary.site_table(*trial.designs, store.unit)
        moved = next(name for name in sites if name.startswith("moved"))
        titles = {"station": "Station", moved: f"Moved {store.unit.symbol}"}
        order = [*titles, *store.region.axes]
        self.sites.columns = _columns({titles.get(name, name): sites[name] for name in order})
        self.metrics.columns = _columns(summary.metric_table(trial, store.unit))

    def legend(self, store: Store) -> str:
        meanings = (
            f"{symbol} = {words.lower()}" for symbol, words in projection_arrays.METRICS.values()
        )
        return f"<span>On the worst k axes: {'; '.join(meanings)}.</span>"


def _columns(table: Columns) -> list[dict[str, object]]:
    return [
        {"title": title, "values": values, "decimals": 4 if isinstance(values[0], float) else None}
        for title, values in table.items()
        if values
    ]
