"""Lets a live view skip frames that a slow browser has no time to paint."""

import itertools

import param
from bokeh.models import ColumnDataSource, CustomJS

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.widgets.assets import script


def pace(task: Task, frame: ColumnDataSource, receipt: ColumnDataSource) -> None:
    """Keep the task's `painting` true from each new `progress` until the browser has painted it.

    Each frame is numbered in the tags of one source, and the browser copies that to the other.
    """
    numbers = itertools.count(1)

    def send(event: param.parameterized.Event) -> None:
        if event.new is not None:
            task.painting = True
            frame.tags = [next(numbers)]

    frame.js_on_change("tags", CustomJS(args={"receipt": receipt}, code=script(__file__)))
    receipt.on_change("tags", lambda attr, old, new: setattr(task, "painting", False))
    task.param.watch(send, "progress")
