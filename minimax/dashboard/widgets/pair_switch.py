"""Two buttons, each with a title and a figure. One is pressed."""

import param

from minimax.dashboard.widgets.widget import Widget


class PairSwitch(Widget):
    texts = param.List([["", ""], ["", ""]])
    first = param.Boolean(False, doc="Whether the first is the one that is pressed.")
