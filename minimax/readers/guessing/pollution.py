"""Tell a pollution surface from people and from stations, by what a file calls its values."""

import re
from collections.abc import Sequence
from contextlib import suppress

from minimax.errors import InputError
from minimax.readers.air.surface_grids import labels_of
from minimax.readers.air.surface_levels import pollutant_in, unit_in
from minimax.readers.air.surface_rows import LEVEL_WORDS
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.geotiff import open_tiff
from minimax.readers.formats.netcdf import is_netcdf
from minimax.readers.grids import band_names
from minimax.readers.tables.coordinates import spaced_words, words

_POLLUTION = re.compile(r"\b(pollut\w*|concentrations?|air quality|cmaq|cams|tropomi|smoke)\b")
_PEOPLE = re.compile(
    r"\b(\w*pop|popul\w*|people|persons?|inhabitants|residents|census|ppp|gpw|landscan|hrsl)\b"
)
#: The words of a column that makes a table one of stations, or of readings over time.
_NOT_OF_A_SURFACE = {
    *("site", "sites", "station", "stations", "monitor", "sensor", "location", "aqs"),
    *("date", "time", "datetime", "timestamp", "datum", "fecha"),
}
#: Fewer points than this are more likely stations than a surface. Chosen.
FEW_POINTS = 100


def _says_pollution(*texts: str) -> bool:
    spaced = " ".join(word for text in texts for word in words(text))
    return bool(any(map(pollutant_in, texts)) or unit_in(*texts) or _POLLUTION.search(spaced))


def grid_roles(contents: Contents, title: str) -> list[str]:
    """What a grid is by its unit and bands, or else by its name; both roles if it does not say."""
    name, data = next(iter(contents.grids.items()))
    if is_netcdf(data):
        return ["population" if _PEOPLE.search(spaced_words(title)) else "pollution"]
    inside: list[str] = []
    with suppress(InputError), open_tiff(name, data) as grid:
        inside = [*band_names(grid), *labels_of(grid, 1, "")]
    for texts in inside, [title, *name.split("/")]:
        people = any(_PEOPLE.search(spaced_words(text)) for text in texts)
        if people != _says_pollution(*texts):
            return ["population" if people else "pollution"]
    return ["population", "pollution"]


def is_surface(title: str, columns: Sequence[str], features: int, has_areas: bool) -> bool:
    """Whether rows are of concentrations, with no dates and no stations."""
    if any(_NOT_OF_A_SURFACE.intersection(words(name)) for name in [title, *columns]):
        return False
    # By its name alone, it could be an outline, such as that of a nonattainment area.
    has_levels = any(LEVEL_WORDS.intersection(words(name)) for name in columns)
    said = _says_pollution(*columns) or (has_levels and _says_pollution(title))
    return said and features >= (2 if has_areas else FEW_POINTS)
