"""Choosing the two axes on show, for a region of more than two dimensions."""

from functools import partial

import panel as pn

from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View
from minimax.dashboard.widgets.choice import Choice


class AxisPicker(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._choices = [
            Choice(label=label, width=104, margin=(0, 8, 0, 0)) for label in ("Across", "Up")
        ]
        self.up = self._choices[1]
        self.layout = pn.Row(*self._choices, margin=(6, 0, 4, 0))
        self.follow(self._draw, "region", "pair")
        for side, choice in enumerate(self._choices):
            on_edit(choice, "index", partial(self._choose, side))

    def _choose(self, side: int, axis: int) -> None:
        pair = list(self.store.pair)
        if axis == pair[side] or axis not in range(self.store.region.dimension):
            return
        # An axis against itself shows nothing, so taking the other one's swaps them.
        if axis == pair[1 - side]:
            pair[1 - side] = pair[side]
        pair[side] = axis
        self.store.pair = pair[0], pair[1]

    def _draw(self) -> None:
        region = self.store.region
        self.layout.visible = region.dimension > 2
        for choice, axis in zip(self._choices, self.store.pair, strict=True):
            choice.param.update(options=region.axes, index=axis)
