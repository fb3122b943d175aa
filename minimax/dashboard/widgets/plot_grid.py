"""Several Bokeh plots, each under a title, that share out one slot of the page."""

from collections.abc import Sequence

import panel as pn
from bokeh.plotting import figure

from minimax.dashboard.widgets.markup import Markup

_SHRINKS = {"min-width": "0", "min-height": "0", "overflow": "hidden"}
# A column has an unseen button, which would take a cell of the grid.
_NO_BUTTON = ".scroll-button { display: none; }"


def plot_grid(cells: Sequence[tuple[Markup | None, figure]], columns: int) -> pn.Column:
    """On a phone, up to three plots stand one below another, and more in two columns."""
    on_phone = "var(--one-column" if len(cells) <= 3 else "var(--two-columns"
    grid = {
        "display": "grid",
        "grid-template-columns": f"repeat({on_phone}, {columns}), minmax(0, 1fr))",
        "grid-auto-rows": "minmax(0, 1fr)",
        "gap": "6px 12px",
    }
    look = {"sizing_mode": "stretch_both", "margin": 0}
    boxes = []
    for title, plot in cells:
        above = [] if title is None else [title]
        boxes.append(pn.Column(*above, pn.pane.Bokeh(plot, **look), styles=_SHRINKS, **look))
    inner = pn.Column(*boxes, styles=_SHRINKS | grid, stylesheets=[_NO_BUTTON], **look)
    # Panel hides a layout by its CSS `display`, which the grid has set for itself.
    return pn.Column(inner, styles=_SHRINKS, **look)
