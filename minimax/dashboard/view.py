"""What the views have in common."""

from collections.abc import Callable
from typing import Any

import panel as pn

from minimax.dashboard.state import State
from minimax.plots import style

_CSS = f"""
:host {{ color: {style.INK}; font-size: 14px; line-height: 1.4; }}
p {{ margin: 0; }}
.step {{ font-weight: 500; font-size: 15px; }}
.muted {{ color: {style.MUTED}; font-size: 13px; }}
.headline {{ font-size: 42px; font-weight: 500; line-height: 1.15; white-space: nowrap; }}
.problem {{ background: #fff4e0; border-left: 4px solid {style.SELECTED}; padding: 8px 10px; }}
.spread {{ display: flex; justify-content: space-between; gap: 12px; }}
.legend {{ display: flex; flex-wrap: wrap; gap: 2px 20px; }}
svg {{ vertical-align: middle; }}
"""


class View(pn.viewable.Viewer):
    """A part of the page that shows the state."""

    layout: pn.viewable.Viewable

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state

    def follow(self, draw: Callable[[], None], *names: str) -> None:
        """Call `draw` now, and once for each update that changes any of these parameters."""

        def redraw(*events: object) -> None:
            # Panel runs some widget callbacks without the document's lock, which Bokeh models need.
            with pn.io.hold():
                draw()

        self.state.param.watch(redraw, list(names))
        draw()

    def __panel__(self) -> pn.viewable.Viewable:
        return self.layout


def html(markup: str = "", **params: Any) -> pn.pane.HTML:
    """A pane in the page's style. It inserts raw HTML: escape anything that a user supplied."""
    defaults = {"sizing_mode": "stretch_width", "margin": 0, "disable_math": True}
    return pn.pane.HTML(markup, stylesheets=[_CSS], **(defaults | params))
