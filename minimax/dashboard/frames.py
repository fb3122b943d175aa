"""Lets a live view skip frames that a slow browser has no time to paint."""

import itertools

import param
from bokeh.models import ColumnDataSource, CustomJS

_ANSWER = "requestAnimationFrame(() => setTimeout(() => { receipt.tags = cb_obj.tags }))"


def pace(owner: param.Parameterized, frame: ColumnDataSource, receipt: ColumnDataSource) -> None:
    """Keep the owner's `painting` true from each new `snapshot` until the browser has painted it.

    Each frame is numbered in the tags of one source, and the browser copies that to the other.
    """
    numbers = itertools.count(1)

    def send(event: param.parameterized.Event) -> None:
        if event.new is not None:
            owner.param.update(painting=True)
            frame.tags = [next(numbers)]

    frame.js_on_change("tags", CustomJS(args={"receipt": receipt}, code=_ANSWER))
    receipt.on_change("tags", lambda attr, old, new: setattr(owner, "painting", False))
    owner.param.watch(send, "snapshot")
