"""The id of each station, from the columns of its file."""

import re
from collections.abc import Mapping, Sequence

_THING = (
    "site|stations?|stn|monitor|sensor|location|facility|school|estaci[oó]n|esta[cç][aã]o|stazione|"
    "stacji|messstelle|监测点|站点|測定局"
)
_ID = "id|code|c[oó]digo|codice|cod|cd|kod|num|number|nummer|no|nr|ref|index|编码|编号|コード"
#: Names of the columns that may hold an id, best first, with only their letters and digits.
ID_COLUMNS = (
    "id",
    f"(full)?aqs(site)?id|({_THING})({_ID})|({_ID})(de)?({_THING})",
    "eoi(code)?|ukairid|urn|uid|uuid|code|ref|osmid",
)
#: The digits of the state, the county and the site in EPA's codes.
EPA_DIGITS = 2, 3, 4


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def epa_code_columns(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """EPA's columns of state, county and site, if all are there. Only together are they an id."""
    patterns = "statecode", "countycode", "sitenum(ber)?"
    found = [name for pattern in patterns for name in columns if re.fullmatch(pattern, _key(name))]
    return found if len(found) == len(patterns) else []


def epa_codes(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Each row's code, such as 13-121-0039; none if the table is not EPA's."""
    parts = [columns[name] for name in epa_code_columns(columns)]
    return ["-".join(row) if all(row) else "" for row in zip(*parts, strict=True)]


def id_columns(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """The columns whose names say that they hold ids, best first."""
    return [name for pattern in ID_COLUMNS for name in columns if re.fullmatch(pattern, _key(name))]


def ids_of(columns: Mapping[str, Sequence[str]], count: int) -> tuple[str, ...]:
    """Each row's id, from the best column that tells most of the rows apart; or else blanks."""
    for cells in epa_codes(columns), *map(columns.__getitem__, id_columns(columns)):
        filled = [cell for cell in cells if cell]
        if 2 * len(set(filled)) > len(filled):
            return tuple(cells)
    return ("",) * count
