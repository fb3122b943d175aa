"""A small chart for the `chart` macro. As SVG, its marks can be reached by the keyboard."""

import math
from collections.abc import Sequence
from typing import NamedTuple

#: The room at each end of an axis, as a share of the data's span.
MARGIN = 0.06
MOST_TICKS = 6
#: A click counts for a mark within this many pixels, if no other mark is nearer.
CLICK_REACH = 12


class Line(NamedTuple):
    """A line through some points, in the data's units."""

    x: Sequence[float]
    y: Sequence[float]
    colour: str


class Mark(NamedTuple):
    """A point of a chart, with the words for its tooltip."""

    x: float
    y: float
    words: str
    #: What a click on it passes to the action; None if it is no button.
    value: int | None = None
    chosen: bool = False
    today: bool = False


def _span(values: Sequence[float], marks: Sequence[float]) -> tuple[float, float]:
    """Room for the lines, and for the marks as far as they do not crowd the lines together."""
    low, high = min(values), max(values)
    if high > low:
        reach = (high - low) / 2
        marks = [min(max(mark, low - reach), high + reach) for mark in marks]
    low, high = min([low, *marks]), max([high, *marks])
    if high > low:
        size = high - low
    elif high != 0:
        size = abs(high)
    else:
        size = 1
    return low - MARGIN * size, high + MARGIN * size


def _share(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0), 1)


def _ticks(low: float, high: float, whole: bool = False) -> list[float]:
    """Three to six round numbers."""
    power = 10.0 ** math.floor(math.log10((high - low) / MOST_TICKS))
    step = next(power * k for k in (1, 2, 5, 10) if (high - low) / (power * k) <= MOST_TICKS)
    if whole:
        step = max(step, 1)
    return [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Chart:
    """Lines and marks on two axes, and where each falls in the SVG's pixels."""

    WIDTH, HEIGHT = 330, 220
    LEFT, RIGHT, TOP, BOTTOM = 42, 320, 26, 184

    def __init__(
        self,
        x_title: str,
        y_title: str,
        lines: Sequence[Line],
        marks: Sequence[Mark] = (),
        whole_x: bool = False,
    ) -> None:
        self.x_title, self.y_title, self.lines, self.marks = x_title, y_title, lines, marks
        self._x = _span([x for line in lines for x in line.x], [mark.x for mark in marks])
        self._y = _span([y for line in lines for y in line.y], [mark.y for mark in marks])
        self._whole_x = whole_x

    def across(self, x: float) -> float:
        low, high = self._x
        return round(self.LEFT + (self.RIGHT - self.LEFT) * _share(x, low, high), 1)

    def up(self, y: float) -> float:
        low, high = self._y
        return round(self.BOTTOM + (self.TOP - self.BOTTOM) * _share(y, low, high), 1)

    def is_beyond(self, mark: Mark) -> bool:
        """Whether a mark is off the axes. It is then drawn on the edge, with its values."""
        return not (self._x[0] <= mark.x <= self._x[1] and self._y[0] <= mark.y <= self._y[1])

    def reach(self, mark: Mark) -> float:
        """How near a click must be: never so far as to take one from a neighbour."""
        here, *others = ((self.across(x.x), self.up(x.y)) for x in (mark, *self.marks))
        halfway = [math.dist(here, at) / 2 for at in others if at != here]
        return round(min([CLICK_REACH, *halfway]), 1)

    def path(self, line: Line) -> str:
        return " ".join(
            f"{self.across(x)},{self.up(y)}" for x, y in zip(line.x, line.y, strict=True)
        )

    def x_ticks(self) -> list[tuple[float, str]]:
        return [(self.across(x), f"{x:,.6g}") for x in _ticks(*self._x, self._whole_x)]

    def y_ticks(self) -> list[tuple[float, str]]:
        return [(self.up(y), f"{y:,.6g}") for y in _ticks(*self._y)]
