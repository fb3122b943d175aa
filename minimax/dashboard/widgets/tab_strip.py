"""The tabs' buttons alone, so that they can sit in the header and take no height from the views."""

import param

from minimax.dashboard.widgets.widget import Widget


class TabStrip(Widget):
    names = param.List([])
    value = param.String()
