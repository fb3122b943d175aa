"""What a surface's numbers are: which of them are levels, of what, and in what unit."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Flags
from minimax.errors import InputError
from minimax.model.region import Region
from minimax.readers.air import pollutants
from minimax.readers.roles import POLLUTION_COLUMN
from minimax.readers.tables.coordinates import spaced_words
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

#: What a surface may hold besides a concentration, by the words that name it.
_INDEXES = {"AQI": "aqi", "Aerosol optical depth": "aod|aerosol optical (depth|thickness)"}


def _parted(name: str) -> str:
    """Products run their words and their year together, as in GWRPM25 and no22019."""
    name = re.sub(r"(?i)(?<=[a-z])(?=pm[\d_])", " ", name)
    return re.sub(r"(?=(19|20)\d\d(?!\d))", " ", name)


def _pollutant_of(name: str) -> str:
    spaced = spaced_words(name)
    indexes = [index for index, said in _INDEXES.items() if re.search(rf"\b({said})\b", spaced)]
    if indexes:
        return indexes[0]
    # A column "No" numbers the rows.
    return "" if spaced == "no" else pollutants.split_pollutant(_parted(name))[0]


def pollutant_in(*texts: str) -> str:
    """The pollutant that the first of some names to mention just one mentions; or blank."""
    return next(filter(None, map(_pollutant_of, texts)), "")


def unit_in(*texts: str) -> str:
    """The first unit of concentration that some names mention; or blank."""
    return next(filter(None, map(pollutants.unit_in, texts)), "")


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
    if not found and pollutants.is_pollutant(wanted) and not pollutants.split_pollutant(wanted)[1]:
        found = [name for name in names if pollutant_in(name) == pollutants.pollutant_named(wanted)]
    if len(found) != 1:
        raise which_one(f"There is no {what} {quote(wanted)}.", names)
    return found[0]


def which_one(problem: str, choices: Sequence[str]) -> InputError:
    remedy = f"Name one of {listing(choices)}." if choices else "Add a column of concentrations."
    return InputError(f"{problem} {remedy}", POLLUTION_COLUMN.name, list(choices))
