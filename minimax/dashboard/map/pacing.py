"""Lets a live view skip frames, so that painting them takes little from the search."""

import itertools
import math
import time

import param
from bokeh.models import ColumnDataSource, CustomJS

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.widgets.assets import script

#: A frame is followed by a rest of this many times what it took, within these seconds.
REST, SHORTEST_REST, LONGEST_REST = 6, 0.05, 0.7


def pace(task: Task, frame: ColumnDataSource, receipt: ColumnDataSource) -> None:
    """Hold back the task's next `progress` until the browser has painted the last, and rested.

    The browser often shares the server's cores. Each frame is numbered in the tags of one source,
    and the browser copies that to the other.
    """
    numbers, sent = itertools.count(1), 0.0

    def send(event: param.parameterized.Event) -> None:
        nonlocal sent
        if event.new is not None:
            task.held_until, sent = math.inf, time.monotonic()
            frame.tags = [next(numbers)]

    def rest(attribute: str, old: object, new: object) -> None:
        now = time.monotonic()
        task.held_until = now + min(max(REST * (now - sent), SHORTEST_REST), LONGEST_REST)

    frame.js_on_change("tags", CustomJS(args={"receipt": receipt}, code=script(__file__)))
    receipt.on_change("tags", rest)
    task.param.watch(send, "progress")
