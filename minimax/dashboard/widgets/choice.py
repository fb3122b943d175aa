"""A drop-down list whose options may come from a file, and so are never treated as markup."""

import param

from minimax.dashboard.widgets.widget import Widget


class Choice(Widget):
    label = param.String()
    options = param.List([])
    index = param.Integer(0)

    @property
    def value(self) -> str | None:
        return self.options[self.index] if 0 <= self.index < len(self.options) else None
