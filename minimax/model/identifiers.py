"""The id of each station, from the columns of its file."""

import re
from collections.abc import Mapping, Sequence

_THING = "site|stations?|monitor|sensor|location|facility|school|estacion|stazione"
_ID = "id|code|codigo|num|number|no|nr|ref"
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


def ids_of(columns: Mapping[str, Sequence[str]], count: int) -> tuple[str, ...]:
    """Each row's id, from the best column that tells most of the rows apart; or else blanks."""
    likely: list[Sequence[str]] = [epa_codes(columns)]
    for pattern in ID_COLUMNS:
        likely += [cells for name, cells in columns.items() if re.fullmatch(pattern, _key(name))]
    for cells in likely:
        filled = [cell for cell in cells if cell]
        if 2 * len(set(filled)) > len(filled):
            return tuple(cells)
    return ("",) * count
