"""The charts as matplotlib figures, for files."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from minimax.analysis.air.assessment import Assessment
from minimax.analysis.metrics import Metrics
from minimax.analysis.trade_off import Tradeoff
from minimax.model.design import Design
from minimax.model.units import Unit
from minimax.plots.interactive.air import correlation_chart
from minimax.plots.interactive.backends import LOCK, to_matplotlib
from minimax.plots.interactive.charts import metric_charts, size_charts, tradeoff_chart
from minimax.plots.interactive.matrix import scatter_matrix

if TYPE_CHECKING:
    import pandas as pd


def sizes_figure(table: "pd.DataFrame", unit: Unit) -> Figure:
    with LOCK:
        return to_matplotlib(size_charts(table, unit), (9, 4.4))


def metrics_figure(metrics: Mapping[str, Metrics], unit: Unit) -> Figure:
    with LOCK:
        return to_matplotlib(metric_charts(metrics, unit), (11, 4))


def matrix_figure(design: Design, shown: range) -> Figure:
    with LOCK:
        return to_matplotlib([scatter_matrix(design, shown)], (9, 9.3))


def correlation_figure(assessment: Assessment) -> Figure:
    with LOCK:
        figure = to_matplotlib([correlation_chart(assessment)], (7.5, 6.8))
    figure.axes[0].grid(False)
    return figure


def tradeoff_figure(found: Tradeoff, unit: Unit) -> Figure:
    with LOCK:
        return to_matplotlib([tradeoff_chart(found, unit)], (7, 4.6))
