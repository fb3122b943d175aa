"""Where stations are, in words that tell each from every other."""

from collections import Counter

from minimax.arrays import Floats
from minimax.atlas.landmarks import landmarks
from minimax.model.region import Region
from minimax.model.units import Unit

#: The decimals of a distance that must tell two stations apart. Chosen, as ten metres.
FINE_DECIMALS = 2


class Descriptions:
    """Phrases such as "2.5 km SW of Jājmau, Kanpur Nagar (Ward 12)" for some points on Earth."""

    def __init__(self, region: Region, points: Floats) -> None:
        self._points = points
        self._landmarks = landmarks(points, region.contains)
        mapped = region.mapped_subdivisions
        self._wards = mapped.names_at(region.to_map(points)) if mapped else [""] * len(points)

    def _phrase(self, row: int, unit: Unit, decimals: int) -> str:
        mark, ward = self._landmarks[row], self._wards[row]
        words = mark.words(unit.symbol, unit.factor, decimals)
        if ward and ward.casefold() not in mark.district.casefold():
            return f"{words} ({ward})"
        return words

    def in_unit(self, unit: Unit, decimals: int, stations: int) -> list[str]:
        """A phrase for each point. Those of the first `stations` all differ, as their places do."""
        phrases = [self._phrase(row, unit, decimals) for row in range(len(self._points))]
        for row in _repeated(phrases[:stations]):
            phrases[row] = self._phrase(row, unit, FINE_DECIMALS)
        for row in _repeated(phrases[:stations]):
            longitude, latitude = self._points[row]
            north_south = f"{abs(latitude):.6f}° {'S' if latitude < 0 else 'N'}"
            east_west = f"{abs(longitude):.6f}° {'W' if longitude < 0 else 'E'}"
            phrases[row] += f", at {north_south} {east_west}"
        return phrases


def _repeated(phrases: list[str]) -> list[int]:
    counts = Counter(phrases)
    return [row for row, phrase in enumerate(phrases) if counts[phrase] > 1]
