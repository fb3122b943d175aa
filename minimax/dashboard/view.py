"""What the views have in common."""

from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from minimax.dashboard.runtime.workarounds import on_click, on_edit, server_changes
from minimax.dashboard.state.store import Store
from minimax.dashboard.widgets.assets import TEXT_CSS

#: Only the kernels for maps are compiled ahead; the others wait for a run that needs them.
STARTING = "Starting… The very first run of a method or shape compiles it, which can take a minute."


class View:
    """A part of the page that shows the store."""

    layout: pn.viewable.Viewable

    def __init__(self, store: Store) -> None:
        self.store = store

    def follow(
        self, draw: Callable[[], None], *names: str, of: param.Parameterized | None = None
    ) -> None:
        """Call `draw` now, and once for each update that changes any of these parameters."""

        def redraw(*events: object) -> None:
            with server_changes():
                draw()

        (self.store if of is None else of).param.watch(redraw, list(names))
        redraw()

    def bind(self, widget: param.Parameterized, attribute: str, name: str) -> None:
        """Keep one of a widget's parameters and one of the store's `Display` the same."""
        self.follow(lambda: setattr(widget, attribute, getattr(self.store, name)), name)
        on_edit(widget, attribute, partial(setattr, self.store, name))


def waiting(place: int) -> str:
    """What a search says at this place in line; nothing if it is not waiting."""
    if not place:
        return ""
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"Waiting for a free worker: {place}{ending} in line."


def button(
    label: str, action: Callable[[], object], primary: bool = False, **params: Any
) -> pmui.Button:
    look: dict[str, Any] = {
        "variant": "contained" if primary else "outlined",
        "size": "small",
        "disable_elevation": True,
        "sizing_mode": "stretch_width",
        "margin": 0,
        "sx": {"height": 32, "minHeight": 32, "py": 0, "px": 0.5, "lineHeight": 1.1},
    }
    made = pmui.Button(label=label, **look | params)
    on_click(made, action)
    return made


def fold(title: str, body: pn.viewable.Viewable, margin: Any = 0) -> pmui.Accordion:
    return pmui.Accordion(
        (title, body),
        title_variant="body2",
        elevation=0,
        disable_gutters=True,
        sizing_mode="stretch_width",
        margin=margin,
        sx={"& .MuiAccordionDetails-root": {"p": 0}},
    )


def row(*items: pn.viewable.Viewable) -> pn.Row:
    return pn.Row(*items, sizing_mode="stretch_width", margin=(8, 0, 0, 0), styles={"gap": "8px"})


def column(*items: pn.viewable.Viewable) -> pn.Column:
    return pn.Column(*items, sizing_mode="stretch_width", margin=0)


def html(markup: str = "", css: str | None = None, **params: Any) -> pn.pane.HTML:
    """A pane in the page's style. It inserts raw HTML: escape anything that a user supplied."""
    defaults = {"sizing_mode": "stretch_width", "margin": 0, "disable_math": True}
    sheets = [TEXT_CSS] if css is None else [TEXT_CSS, css]
    return pn.pane.HTML(markup, stylesheets=sheets, **(defaults | params))


def tell(pane: pn.pane.HTML, problem: str, activity: str = "") -> None:
    """Show a problem in a pane, or else what is being done, or hide it. Both are plain text."""
    kind = 'class="problem" role="alert"' if problem else 'class="prompt"'
    words = problem or activity
    pane.param.update(object=f"<p {kind}>{escape(words)}</p>", visible=bool(words))


def note_lines(lines: Iterable[str]) -> str:
    """Plain texts as small paragraphs of HTML."""
    return "".join(f'<p class="muted note">{escape(line)}</p>' for line in lines)
