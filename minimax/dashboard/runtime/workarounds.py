"""What Panel needs in order to behave, with the reason.

Panel has two routes to the browser. What a component's callback changes goes into Panel's own
queue, while what a timer changes goes by Bokeh's route, and can overtake that queue. The browser
then drops an update to a plot that it has not yet been sent, or shows "Starting…" for ever. So all
that this page changes goes by Bokeh's route: callbacks are connected through `in_order`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.server import RootHandler


def send_together(document: Document, action: Callable[[], object]) -> None:
    """Run `action`, and send what it changes as one batch. The document must be locked."""
    # Bokeh's own hold, unlike Panel's, stays quiet when the tab closes in mid-frame.
    document.hold("combine")
    try:
        action()
    finally:
        document.unhold()


def in_order(action: Callable[[], object]) -> None:
    """Run `action` on the next tick, and send its changes by Bokeh's route."""
    if is_served() and (document := pn.state.curdoc):
        document.add_next_tick_callback(partial(send_together, document, action))
    else:
        action()


def keep_query_in_redirect() -> None:
    """`panel serve` sends a visitor from / to /app without the query, which is a link's set-up."""

    def redirect(handler: RootHandler, url: str, *status: Any, **options: Any) -> None:
        if handler.request.query and "?" not in url:
            url += f"?{handler.request.query}"
        super(RootHandler, handler).redirect(url, *status, **options)

    RootHandler.redirect = redirect  # type: ignore[assignment, method-assign]


def is_served() -> bool:
    """Whether a browser's session is in hand. In a script or a test, none is."""
    return pn.state.curdoc is not None and pn.state.curdoc.session_context is not None
