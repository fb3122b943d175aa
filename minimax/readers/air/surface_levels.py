"""What a surface's numbers are: which of them are levels, of what, and in what unit."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Flags
from minimax.errors import InputError
from minimax.model.region import Region
from minimax.readers.roles import POLLUTION_COLUMN
from minimax.readers.tables.coordinates import words
from minimax.text import listing, quote

#: A surface is kept up to this share of the region's radius beyond its border, where a station may
#: still want a level. Chosen.
MARGIN = 0.05
#: No unit makes a level this large, not even molecules on a cm²: it is a fill value. Chosen.
TOO_HIGH = 1e19
#: What files put for "no data" without saying so.
_PLACEHOLDERS = 9999, 32_767, 65_535, 99_999, 999_999, 9_999_999
#: The most characters in a pollutant's name or a unit. Chosen.
LONGEST_NAME = 60

#: Each pollutant, by the words that name it.
_POLLUTANTS = {
    "PM2.5": r"pm ?(2 (p )?5|25)\d{0,4}|pm 2 p 5",
    "PM10": r"pm 10\d{0,4}",
    "PM1": "pm 1",
    "NO2": r"no 2(\d{4})?|nitrogen dioxide",
    "NOx": "nox|nitrogen oxides",
    "Ozone": "o 3|ozone|ozon|ozono",
    "SO2": r"so 2(\d{4})?|sul(f|ph)ur dioxide",
    "CO": "carbon monoxide",
    "NH3": "nh 3|ammonia",
    "Black carbon": "black carbon",
    "Benzene": "benzene",
    "AQI": "aqi",
    "Aerosol optical depth": "aod|aerosol optical (depth|thickness)",
}
_PER_M3 = r"(per )?(m 3|cubic met(er|re)s?)"
_UNITS = {
    "µg/m³": rf"([uμ] ?g|mcg|micro ?gram(me)?s?) ?{_PER_M3}",
    "mg/m³": rf"(mg|milligram(me)?s?) ?{_PER_M3}",
    "ng/m³": rf"(ng|nanogram(me)?s?) ?{_PER_M3}",
    "kg/m³": rf"kg ?{_PER_M3}",
    "ppb": "ppbv?|parts per billion",
    "ppm": "ppmv?|parts per million",
}


def _named_in(text: str, patterns: dict[str, str]) -> str:
    spaced = " ".join(words(text))
    found = [name for name, pattern in patterns.items() if re.search(rf"\b({pattern})\b", spaced)]
    return found[0] if len(found) == 1 else ""


def pollutant_in(*texts: str) -> str:
    """The pollutant that the first of some names to mention just one mentions; or blank."""
    # Products run words together, as in GWRPM25.
    parted = (re.sub(r"(?i)(?<=[a-z])(?=pm[\d_])", " ", text) for text in texts)
    return next(filter(None, (_named_in(text, _POLLUTANTS) for text in parted)), "")


def unit_in(*texts: str) -> str:
    """The first unit of concentration that some names mention; or blank."""
    return next(filter(None, (_named_in(text, _UNITS) for text in texts)), "")


def stated_unit(text: str) -> str:
    """What a file gives as a unit, in the usual spelling if there is one."""
    if text.strip().lower() in ("1", "-", "none", "unitless", "dimensionless"):
        return ""
    # A factor, as in "1e-9 kg m-3", is part of the unit.
    usual = "" if re.match(r"\s*\d", text) else unit_in(text)
    return usual or " ".join(text.split())[:LONGEST_NAME]


def are_levels(values: np.ndarray) -> Flags:
    """Which numbers can be concentrations."""
    return (values >= 0) & (values < TOO_HIGH) & ~np.isin(values, _PLACEHOLDERS)


def surroundings(region: Region, beyond: float = 0) -> shapely.Geometry:
    """The region on its map, with its margin and some more."""
    assert region.outline is not None
    margin = MARGIN * region.scale
    parts = shapely.get_parts(region.outline)
    return shapely.union_all(shapely.simplify(parts, margin / 5)).buffer(margin + beyond, 2)


def misses(name: str, region: Region) -> InputError:
    return InputError(f"{name} has no level in {region.name}. Check the file and the region.")


def named_choice(wanted: str, names: Sequence[str], what: str) -> str:
    """The column, band or variable that the user named, by its own name or its pollutant's."""
    found = [name for name in names if name == wanted]
    found = found or [name for name in names if name.casefold() == wanted.strip().casefold()]
    if not found and _POLLUTANTS.keys() & {pollutant := pollutant_in(wanted)}:
        just_that = re.fullmatch(_POLLUTANTS[pollutant], " ".join(words(wanted)))
        found = [name for name in names if just_that and pollutant_in(name) == pollutant]
    if len(found) != 1:
        raise which_one(f"There is no {what} {quote(wanted)}.", names)
    return found[0]


def which_one(problem: str, choices: Sequence[str]) -> InputError:
    remedy = f"Name one of {listing(choices)}." if choices else "Add a column of concentrations."
    return InputError(f"{problem} {remedy}", POLLUTION_COLUMN.name, list(choices))
