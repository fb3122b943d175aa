"""What the views have in common."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from minimax.dashboard.ordering import in_order
from minimax.dashboard.state import State
from minimax.plots import style

#: Only the kernels for maps are compiled ahead; the others wait for a run that needs them.
STARTING = "Starting… The very first run of a method or shape compiles it, which can take a minute."

_CSS = f"""
:host {{ color: {style.INK}; font-size: 14px; line-height: 1.4; }}
p {{ margin: 0; overflow-wrap: anywhere; }}
ul {{ margin: 6px 0 0; padding-left: 18px; }}
.prompt {{ background: #e4ecf4; border-left: 4px solid {style.ACCENT}; padding: 8px 10px; }}
.step {{ font-weight: 500; font-size: 15px; }}
.muted {{ color: {style.MUTED}; font-size: 13px; }}
.headline {{ font-size: 42px; font-weight: 500; line-height: 1.15; white-space: nowrap; }}
.problem {{ background: #fff4e0; border-left: 4px solid {style.SELECTED}; padding: 8px 10px; }}
.note {{ margin-top: 3px; line-height: 1.25; }}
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

    def follow(
        self, draw: Callable[[], None], *names: str, of: param.Parameterized | None = None
    ) -> None:
        """Call `draw` now, and once for each update that changes any of these parameters."""

        def redraw(*events: object) -> None:
            # Panel runs some widget callbacks without the document's lock, which Bokeh models need.
            with pn.io.hold():
                draw()

        (self.state if of is None else of).param.watch(redraw, list(names))
        draw()

    def __panel__(self) -> pn.viewable.Viewable:
        return self.layout


class Notice(View):
    """What is being done to get a region, or why that failed."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.layout = self._pane = html(margin=(10, 0, 0, 0))
        self.follow(self._draw, "activity", "refusal")

    def _draw(self) -> None:
        activity, refusal = self.state.activity, self.state.refusal
        kind = 'class="problem" role="alert"' if refusal else 'class="prompt"'
        words = escape(refusal or activity)
        self._pane.param.update(object=f"<p {kind}>{words}</p>", visible=bool(words))


def waiting(place: int) -> str:
    """What a run says at this place in line; nothing if it is not waiting."""
    if not place:
        return ""
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"Waiting for a free worker: {place}{ending} in line."


def when_shown(part: pn.viewable.Viewable) -> pn.Column:
    """A place for `part`, which is sent to the browser only when it is first made visible.

    The browser lays out hidden widgets too, and the first map would wait for them.
    """
    holder = pn.Column(sizing_mode=part.sizing_mode, margin=0, styles=dict(part.styles))

    def follow() -> None:
        holder.visible = part.visible
        if part.visible and not holder.objects:
            holder.objects = [part]

    part.param.watch(lambda event: follow() if holder.objects else in_order(follow), "visible")
    follow()
    return holder


def button(label: str, action: Callable[[], None], primary: bool = False) -> pmui.Button:
    return pmui.Button(
        label=label,
        on_click=lambda event: action(),
        variant="contained" if primary else "outlined",
        size="small",
        disable_elevation=True,
        sizing_mode="stretch_width",
        margin=0,
        sx={"height": 32, "minHeight": 32, "py": 0},
    )


def row(*items: pn.viewable.Viewable) -> pn.Row:
    return pn.Row(*items, sizing_mode="stretch_width", margin=(8, 0, 0, 0), styles={"gap": "8px"})


def column(*items: pn.viewable.Viewable) -> pn.Column:
    return pn.Column(*items, sizing_mode="stretch_width", margin=0)


def html(markup: str = "", **params: Any) -> pn.pane.HTML:
    """A pane in the page's style. It inserts raw HTML: escape anything that a user supplied."""
    defaults = {"sizing_mode": "stretch_width", "margin": 0, "disable_math": True}
    return pn.pane.HTML(markup, stylesheets=[_CSS], **(defaults | params))
