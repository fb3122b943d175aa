"""A long list to filter and tick, whose options are never treated as markup."""

import param

from minimax.dashboard.widgets.widget import Widget


class Checklist(Widget):
    """With the CSS class "short", it is only as tall as a few rows."""

    options = param.List([])
    ticked = param.List([], doc="Indices into `options`.")

    def values_at(self, ticked: list[int]) -> list[str]:
        return [self.options[i] for i in ticked if i in range(len(self.options))]
