"""The length of a map's scale bar."""

import math

from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.text import without_exponent


def scale_bar(region: Region, unit: Unit, x: float, y: float, room: float) -> tuple[float, str]:
    """The width on the map, and the words, of a round length that is true from (x, y) eastwards."""

    def measure(width: float) -> float:
        return float(region.distance(*region.from_map([[x, y], [x + width, y]]))) * unit.factor

    width = room
    power = 10.0 ** math.floor(math.log10(measure(width)))
    length = power * max(step for step in (1, 2, 5) if step == 1 or step * power <= measure(width))
    for _ in range(4):
        width *= length / measure(width)
    return width, f"{without_exponent(length, 1)} {unit.symbol}".strip()
