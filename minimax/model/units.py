"""The unit in which lengths are shown. Designs themselves are always in km on Earth."""

import math
from typing import NamedTuple

from minimax.model.region import Region
from minimax.model.typed_numbers import KM_IN_UNIT

#: The most decimals in a length on Earth, which is 10 cm, and in one on a plain plane. Chosen.
EARTH_DECIMALS, PLANE_DECIMALS = 4, 9


def _three_digits(value: float, most_decimals: int) -> str:
    """A small number to three significant digits, as far as the decimals allow."""
    if not math.isfinite(value):
        return str(value)
    if round(value, most_decimals) == 0:
        return "0"
    first_digit = math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:.{min(max(2 - first_digit, 0), most_decimals)}f}"


class Unit(NamedTuple):
    """A unit of length: its symbol, and how many of it make one of the region's own."""

    symbol: str
    factor: float

    @property
    def _most_decimals(self) -> int:
        return EARTH_DECIMALS if self.symbol else PLANE_DECIMALS

    def length(self, value: float) -> str:
        """Write a length given in the region's own unit, such as "63.2 km"."""
        shown = value * self.factor
        number = f"{shown:,.1f}" if shown >= 10 else _three_digits(shown, self._most_decimals)
        return f"{number} {self.symbol}".strip()

    def at_least(self, value: float) -> str:
        """Like `length`, but rounded down, so that a lower bound stays true."""
        shown = value * self.factor
        step = 0.1
        if 0 < shown < 10:  # The last of three significant digits.
            step = 10.0 ** max(math.floor(math.log10(shown)) - 2, -self._most_decimals)
        return self.length(math.floor(shown / step) * step / self.factor)

    def area(self, value: float) -> str:
        """Write an area given in the square of the region's own unit."""
        shown = value * self.factor**2
        number = f"{shown:,.0f}" if shown >= 100 else _three_digits(shown, 2 * self._most_decimals)
        return f"{number} {self.area_symbol}".strip()

    @property
    def area_symbol(self) -> str:
        return f"{self.symbol}²" if self.symbol else ""


KM = Unit("km", 1.0)
MILES = Unit("mi", 1 / KM_IN_UNIT["mi"])
PLAIN = Unit("", 1.0)


def unit_for(region: Region, wanted: Unit) -> Unit:
    """Return `wanted` on Earth; a plane has no unit to convert."""
    return wanted if region.on_earth else PLAIN


def titled(words: str, symbol: str) -> str:
    """Write an axis or column title, with its unit if there is one."""
    return f"{words} ({symbol})" if symbol else words
