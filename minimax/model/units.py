"""The unit in which lengths are shown. Designs themselves are always in km on Earth."""

import math
from typing import NamedTuple

from minimax.model.region import Region


class Unit(NamedTuple):
    """A unit of length: its symbol, and how many of it make one of the region's own."""

    symbol: str
    factor: float

    def length(self, value: float) -> str:
        """Write a length given in the region's own unit, such as "63.2 km"."""
        shown = value * self.factor
        number = f"{shown:,.1f}" if shown >= 10 else f"{shown:#.3g}"
        return f"{number} {self.symbol}".strip()

    def at_least(self, value: float) -> str:
        """Like `length`, but rounded down, so that a lower bound stays true."""
        shown = value * self.factor
        step = 0.1
        if 0 < shown < 10:  # The last of three significant digits.
            step = 10.0 ** (math.floor(math.log10(shown)) - 2)
        return self.length(math.floor(shown / step) * step / self.factor)

    def area(self, value: float) -> str:
        """Write an area given in the square of the region's own unit."""
        shown = value * self.factor**2
        number = f"{shown:,.0f}" if shown >= 100 else f"{shown:#.3g}"
        return f"{number} {self.area_symbol}".strip()

    @property
    def area_symbol(self) -> str:
        return f"{self.symbol}²" if self.symbol else ""


KM = Unit("km", 1.0)
MILES = Unit("mi", 1 / 1.609344)
PLAIN = Unit("", 1.0)


def unit_for(region: Region, wanted: Unit) -> Unit:
    """Return `wanted` on Earth; a plane has no unit to convert."""
    return wanted if region.on_earth else PLAIN


def titled(words: str, symbol: str) -> str:
    """Write an axis or column title, with its unit if there is one."""
    return f"{words} ({symbol})" if symbol else words
