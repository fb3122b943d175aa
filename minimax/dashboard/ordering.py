"""Keeps a widget's changes to the page in order with those of the heartbeat."""

from collections.abc import Callable

import panel as pn


def in_order(action: Callable[[], None]) -> None:
    """Run `action` on the next tick, and send its changes by Bokeh's route.

    Panel queues what a widget's callback changes, and the heartbeat's messages can overtake that
    queue. The browser then drops an update to a plot that it has not yet been sent.
    """
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        action()
        return

    def held() -> None:
        document.hold("combine")
        try:
            action()
        finally:
            document.unhold()

    document.add_next_tick_callback(held)
