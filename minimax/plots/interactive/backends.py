"""Loads HoloViews for both its backends, and draws its objects with either."""

import sys
import threading
from collections.abc import Sequence
from functools import cache
from typing import Any

import holoviews as hv
from bokeh.plotting import figure as BokehFigure
from holoviews.plotting.bokeh import BokehRenderer  # First, so that it is the default.
from holoviews.plotting.mpl import MPLRenderer
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter

from minimax.plots import style

#: HoloViews keeps every object's options in one table, which is not safe for threads. Hold this
#: while making or drawing a plot on the server.
LOCK = threading.RLock()


@cache
def show_in_notebook() -> None:
    """Let a notebook display plots, unless its user has already chosen how with `hv.extension`."""
    ipython = sys.modules.get("IPython")
    in_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    if in_kernel and not hv.Store._display_hooks:
        hv.extension("bokeh", logo=False)


def to_bokeh(plot: hv.Overlay) -> BokehFigure:
    """A figure that fills whatever holds it."""
    # The renderer's `get_plot` would set the theme of the whole page, and tie the plot to it.
    renderer = BokehRenderer.instance()
    figure = renderer.plotting_class(plot)(plot, renderer=renderer).initialize_plot()
    figure.update(sizing_mode="stretch_both", width=None, height=None, aspect_ratio=None)
    figure.update(frame_width=None, frame_height=None)
    return figure


def to_matplotlib(plots: Sequence[hv.Overlay], inches: tuple[float, float]) -> Figure:
    """Plots side by side, over one legend. Each fills its share, unless its axes are hidden."""
    figure = Figure(figsize=inches, layout="constrained")
    keys: dict[str, Any] = {}
    for plot, axes in zip(plots, figure.subplots(1, len(plots), squeeze=False)[0], strict=True):
        with pyplot.ioff():  # HoloViews turns that off too, but never on again.
            drawn = MPLRenderer.instance().get_plot(plot, fig=figure, axis=axes)
        keys |= {label: key for key, label in drawn.handles.get("legend_data", {}).items()}
        if axes.get_legend() is not None:
            axes.get_legend().remove()
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(color=style.BORDER, alpha=0.3)
        axes.set_aspect("auto" if axes.xaxis.get_visible() else "equal")
    if len(keys) > 1:
        look: dict[str, Any] = {"loc": "outside lower center", "frameon": False, "fontsize": 9}
        figure.legend(keys.values(), keys, ncols=min(len(keys), 5), **look)
    return figure


def keep_text_plain(plot: Any, element: hv.Element) -> None:
    """A hook that stops matplotlib from reading the dollar signs in a user's names as formulas."""
    axes = plot.handles["axis"]
    texts: list[Text] = [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
    for text in texts:
        text.set_parse_math(False)
