"""The table of roles: what each input is for, and what it accepts.

The library's keywords, the command line's flags and the page's forms all come from this table.
It imports nothing heavy, so that the command's help is instant.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from minimax.model.brief import Brief


class Option(NamedTuple):
    """Something to say about how a file is read. One with no `metavar` is a switch."""

    name: str
    metavar: str | None
    about: str
    label: str
    #: Whether its flag may be given several times.
    repeated: bool = False


#: The fields of a `Source`, which every role takes.
READING_OPTIONS = (
    Option("where", "COL=VALUE", "keep these; may be repeated", "Filter by", repeated=True),
    Option("layer", "NAME", "a layer, folder or sheet", "Layer or sheet"),
    Option("crs", "CRS", "an EPSG code, or 'none' for a plain plane", "Coordinate system"),
    Option("columns", "X,Y", "of a table", "Coordinates"),
)
INCLUDE_CLOSED = Option(
    "include_closed", None, "count closed and inactive stations too", "Include closed sites"
)
POPULATION_COLUMN = Option(
    "population_column",
    "COL",
    "the column that counts the people; if repeated, the first is the goal's",
    "Column with the number of people",
    repeated=True,
)
POPULATION_DENSITY = Option(
    "population_density", None, "its values are people per km²", "The values are densities"
)
POPULATION_AREAS = Option(
    "population_areas",
    "FILE",
    "the areas that a table's codes refer to; default: the region's own file",
    "Choose the file of areas",
)


def areas_keyword(option: str) -> str:
    """The keyword for one of the reading options of `POPULATION_AREAS`."""
    return f"{POPULATION_AREAS.name}_{option}"


AREAS_OPTIONS = tuple(
    x._replace(name=areas_keyword(x.name), label=f"{x.label} of the areas") for x in READING_OPTIONS
)
ZONE_DISTANCE = Option(
    "zone_distance", "D", "for each zone with no max_distance of its own", "Longest distance"
)
ZONE_STATIONS = Option(
    "zone_stations", "K", "for each zone with no min_stations of its own", "Least stations"
)
READINGS_COLUMN = Option(
    "readings_column", "COL", "the pollutant's column, or its name in a column of them", "Pollutant"
)
READINGS_FROM = Option("readings_from", "DATE", "the first day, such as 2024-01-01", "From")
READINGS_TO = Option("readings_to", "DATE", "the last day", "To")
DATE_ORDERS = "day-first", "month-first", "year-first"
READINGS_DATES = Option(
    "readings_dates", "ORDER", "day-first or month-first, for 01/02/2024", "Order of dates"
)
POLLUTION_COLUMN = Option(
    "pollution_column", "COL", "the column, band or variable of concentrations", "Pollutant"
)
MIN_PART_AREA = Option(
    "min_part_area", "KM2", "leave out its smaller parts, such as islets", "Smallest part"
)


def _names_option(role: str) -> Option:
    return Option(f"{role}_name", "COL", "the column that names them", "Column with the names")


@dataclass(frozen=True)
class Role:
    """What an input is for: the region, the existing stations, the people, and so on."""

    #: The keyword, and the flag.
    name: str
    holds: Literal["area", "points", "people", "zones", "readings", "surface"]
    #: What a heading, a button and a count call it.
    title: str
    short: str
    noun: str
    #: What it does, for the flag's help and the page.
    about: str
    #: The field of the `Brief` that it fills.
    field: str
    #: Options beyond those of a `Source`.
    extras: tuple[Option, ...] = ()
    #: Whether it may be given several times.
    several: bool = False
    #: Whether it matters only when sites are placed, and not when they are measured.
    placing_only: bool = False
    #: What a heading calls it when it is lines, such as roads; blank if it cannot be.
    lines_title: str = ""

    def keyword(self, option: str) -> str:
        """The library's keyword for one of this input's options, such as "existing_crs"."""
        own = any(option == extra.name for extra in self.extras)
        return option if own or self is REGION_ROLE else f"{self.name}_{option}"

    @property
    def options(self) -> tuple[Option, ...]:
        return *READING_OPTIONS, *self.extras

    @property
    def names_keyword(self) -> str:
        """The keyword for the column of names, whether or not this role takes one."""
        return _names_option(self.name).name

    @property
    def keywords(self) -> set[str]:
        return {self.name, *(self.keyword(option.name) for option in self.options)}


REGION_ROLE = Role(
    "region",
    "area",
    "Region",
    "the region",
    "region",
    "The area to be covered.",
    "region",
    (MIN_PART_AREA,),
)
SITES_ROLE = Role(
    "sites",
    "points",
    "Sites",
    "sites",
    "site",
    "They are measured.",
    "",
    (INCLUDE_CLOSED, _names_option("sites")),
)
#: The inputs that a brief adds to its region.
ROLES = {
    role.name: role
    for role in (
        Role(
            "existing",
            "points",
            title="Existing stations",
            noun="existing station",
            short="stations",
            about="They stay put, and the new stations add to them.",
            field="existing",
            extras=(INCLUDE_CLOSED, _names_option("existing")),
        ),
        Role(
            "exclude",
            "area",
            title="Excluded areas",
            noun="excluded area",
            short="areas",
            about="They get no station, but are still covered.",
            field="excluded",
            several=True,
            placing_only=True,
        ),
        Role(
            "candidates",
            "points",
            title="Candidate sites",
            noun="candidate site",
            short="candidates",
            about="New stations go only on these places, or along these roads.",
            lines_title="Candidate lines",
            field="candidates",
            extras=(_names_option("candidates"),),
            placing_only=True,
        ),
        Role(
            "cover",
            "points",
            title="Points to cover",
            noun="point",
            short="points to cover",
            about="Cover only these, such as schools or roads, and not the whole area.",
            lines_title="Lines to cover",
            field="cover",
        ),
        Role(
            "population",
            "people",
            title="Population",
            noun="point",
            short="population",
            about="The people who are served.",
            field="population",
            extras=(POPULATION_COLUMN, POPULATION_DENSITY, POPULATION_AREAS, *AREAS_OPTIONS),
        ),
        Role(
            "zones",
            "zones",
            title="Zones",
            noun="zone",
            short="zones",
            about="Each has its own longest distance, or least number of stations.",
            field="zones",
            extras=(ZONE_DISTANCE, ZONE_STATIONS),
        ),
        Role(
            "readings",
            "readings",
            title="Readings",
            noun="station",
            short="readings",
            about="Concentrations at stations over time.",
            field="readings",
            extras=(READINGS_COLUMN, READINGS_FROM, READINGS_TO, READINGS_DATES),
        ),
        Role(
            "pollution",
            "surface",
            title="Pollution surface",
            noun="cell",
            short="pollution",
            about="Concentrations from a model or a satellite: a grid, areas or points.",
            field="pollution",
            extras=(POLLUTION_COLUMN,),
        ),
    )
}


def roles_held(brief: "Brief") -> set[str]:
    """The names of the roles that a brief has an input for."""
    return {role.name for role in ROLES.values() if getattr(brief, role.field)}
