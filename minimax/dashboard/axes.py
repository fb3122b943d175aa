"""Choosing the two axes on show, for a region of more than two dimensions."""

from functools import partial

import panel as pn

from minimax.dashboard.controls import Choice
from minimax.dashboard.state import State
from minimax.dashboard.view import View


class AxisPicker(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._choices = [
            Choice(label=label, width=104, margin=(0, 8, 0, 0)) for label in ("Across", "Up")
        ]
        self.up = self._choices[1]
        self.layout = pn.Row(*self._choices, margin=(6, 0, 4, 0))
        self.follow(self._draw, "region", "pair")
        for side, choice in enumerate(self._choices):
            choice.param.watch(partial(self._choose, side), "index")

    def _choose(self, side: int, event: object) -> None:
        pair, axis = list(self.state.pair), self._choices[side].index
        if axis == pair[side] or axis not in range(self.state.region.dimension):
            return
        # An axis against itself shows nothing, so taking the other one's swaps them.
        if axis == pair[1 - side]:
            pair[1 - side] = pair[side]
        pair[side] = axis
        self.state.pair = tuple(pair)

    def _draw(self) -> None:
        region = self.state.region
        self.layout.visible = region.dimension > 2
        for choice, axis in zip(self._choices, self.state.pair, strict=True):
            choice.param.update(options=region.axes, index=axis)
