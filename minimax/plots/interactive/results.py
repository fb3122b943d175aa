"""What `.plot()` gives for each kind of result."""

import holoviews as hv

from minimax.analysis.air.assessment import Assessment
from minimax.analysis.comparison import Comparison
from minimax.analysis.metrics import Metrics
from minimax.analysis.trade_off import Tradeoff
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.units import KM, PLAIN, unit_for
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.projection_arrays import matrix_axes
from minimax.plots.interactive.air import correlation_chart
from minimax.plots.interactive.backends import show_in_notebook
from minimax.plots.interactive.charts import metric_charts, size_charts, tradeoff_chart
from minimax.plots.interactive.matrix import scatter_matrix
from minimax.plots.interactive.red_line import red_line_plot
from minimax.plots.print.comparisons import radius_words

#: The pixels across each map of a comparison, and how many stand in a row. Chosen.
SMALL_MAP, IN_A_ROW = 300, 3


def _picture(design: Design, name: str, pixels: int = 520) -> hv.Overlay:
    region = design.region
    title = f"{name}: {radius_words(design, unit_for(region, KM))}"
    if region.dimension <= 2:
        return red_line_plot(design, title, pixels)
    shown = matrix_axes(region)
    if len(shown) < region.dimension:
        title += f" (the first {len(shown)} of {region.dimension} axes)"
    return scatter_matrix(design, shown, title)


def _layout(plots: list[hv.Overlay]) -> hv.Layout:
    layout = hv.Layout(plots).cols(IN_A_ROW)
    return layout.opts(sublabel_format="", vspace=0.5, hspace=0.35, backend="matplotlib")


def _refuse_empty(result: Comparison | Tradeoff) -> None:
    if not result.designs:
        raise InputError("There is nothing to draw: no design was finished.")


def plot_design(design: Design) -> hv.Overlay:
    show_in_notebook()
    name = design.brief.title or design.region.name
    plot = _picture(design, f"{name[:60]}, {map_arrays.census(design)}")
    # Beside another region's plot, it must keep its own ranges.
    return plot.opts(shared_axes=False, backend="bokeh").opts(axiswise=True, backend="matplotlib")


def plot_comparison(comparison: Comparison) -> hv.Layout:
    show_in_notebook()
    _refuse_empty(comparison)
    designs = comparison.designs
    if len({len(design.sites) for design in designs}) > 1:
        return _layout(size_charts(comparison.table(), unit_for(designs[0].region, KM)))
    return _layout([_picture(design, design.title, SMALL_MAP) for design in designs])


def plot_tradeoff(found: Tradeoff) -> hv.Overlay:
    show_in_notebook()
    _refuse_empty(found)
    return tradeoff_chart(found, KM)


def plot_assessment(assessment: Assessment) -> hv.Overlay:
    show_in_notebook()
    return correlation_chart(assessment)


def plot_metrics(metrics: Metrics) -> hv.Layout:
    show_in_notebook()
    return _layout(metric_charts({"": metrics}, PLAIN))
