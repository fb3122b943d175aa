"""What Panel and its Material widgets need in order to behave, each with its reason.

Panel has two routes to the browser. What a widget's callback changes goes into Panel's own queue,
while what a timer changes goes by Bokeh's route, and can overtake that queue. The browser then
drops an update to a plot that it has not yet been sent, or shows "Starting…" for ever. So all that
this page changes goes by Bokeh's route: callbacks are connected with `on_edit`, `on_click` and
`in_order`, and never directly.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import panel as pn
import panel_material_ui as pmui
import param
from bokeh.document import Document
from panel.util import edit_readonly

_by_server = ContextVar("by_server", default=False)


@contextmanager
def server_changes() -> Iterator[None]:
    """Mark what the block sets on widgets as ours, so that `on_edit` does not report it."""
    token = _by_server.set(True)
    try:
        yield
    finally:
        _by_server.reset(token)


def send_together(document: Document, action: Callable[[], object]) -> None:
    """Run `action`, and send what it changes as one batch. The document must be locked."""
    # Bokeh's own hold, unlike Panel's, stays quiet when the tab closes in mid-frame.
    document.hold("combine")
    try:
        with server_changes():
            action()
    finally:
        document.unhold()


def in_order(action: Callable[[], object]) -> None:
    """Run `action` on the next tick, and send its changes by Bokeh's route."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        action()
    else:
        document.add_next_tick_callback(partial(send_together, document, action))


def on_edit(widget: param.Parameterized, name: str, action: Callable[[Any], object]) -> None:
    """Call `action` with each new value that the user gives to one of a widget's parameters."""

    def changed(event: param.parameterized.Event) -> None:
        if not _by_server.get():
            in_order(partial(action, event.new))

    widget.param.watch(changed, name)


def on_click(button: pmui.Button, action: Callable[[], object]) -> None:
    button.on_click(lambda event: in_order(action))


_insisted: WeakKeyDictionary[param.Parameterized, dict[str, Any]] = WeakKeyDictionary()


def insist(widget: param.Parameterized, **values: Any) -> None:
    """Set parameters that the user cannot change, and set them again if the browser does.

    After two quick updates, as when a run fails at once, a Material widget can send the older
    value back. Left alone, that would disable Run for good.
    """
    wanted = _insisted.setdefault(widget, {})
    for name in values.keys() - wanted.keys():
        on_edit(widget, name, lambda value: widget.param.update(**wanted))
    wanted.update(values)
    with server_changes():
        widget.param.update(**values)


def when_shown(part: pn.viewable.Viewable, has_plot: bool = False) -> pn.Column:
    """A place for `part`, which is sent to the browser only when it is first made visible.

    The browser lays out hidden widgets too, and the first map would wait for them. A plot is
    sent in a batch of its own: Bokeh fails if other changes lay the page out while it is built.
    """
    holder = pn.Column(sizing_mode=part.sizing_mode, margin=0, styles=dict(part.styles))

    def fill() -> None:
        if not holder.objects:
            holder.objects = [part]

    def follow(*events: object) -> None:
        holder.visible = part.visible
        if part.visible and has_plot:
            in_order(fill)
        elif part.visible:
            fill()

    part.param.watch(follow, "visible")
    follow()
    return holder


def unlink_from_server(page: pmui.Page) -> None:
    """Stop a Material page from following the server-wide `pn.state.busy`.

    That link would keep a closed tab's work in memory for good, and tell every tab of each click
    in another. A plain value cuts it.
    """
    with edit_readonly(page):
        page.busy = False
