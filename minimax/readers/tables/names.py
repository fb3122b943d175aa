"""What each row of a table is called."""

import re

from minimax.model.identifiers import epa_code_columns, epa_codes
from minimax.readers.tables.coordinates import words

_STATION = "station|estacion|estacao|stazione|stacj[ai]|stanice|messstelle|asema"
_NAME = "name|nom|nombre|nome|naam|nazwa|nazev|navn|namn|nimi"
#: Names of the columns that name a point, best first, with spaces and punctuation removed.
NAME_COLUMNS = (
    "station|name",
    ".*(site|stations?|monitor|sensor|location|place|facility|school)name",
    f"({_NAME})(de|dela|della|da|du)?({_STATION}|site)|({_STATION}|site)({_NAME})",
    f"site|label|title|{_NAME}|{_STATION}|couname",
    "(short|long|full|display)name",
    "school|college|hospital|clinic|library|facility|building|park",
    "aqsid|(site|station|monitor|sensor)(id|code|num|number|no)",
    "(?!parameter|method|agency|state|stname|country|cbsa|c?msa|tribe|sensors?|owner|provider).*name",
    "location|place",  # Often an address.
    "id|code",
)


def names_of(columns: dict[str, list[str]], count: int) -> tuple[str, ...]:
    """Each row's name, from the best column that has one for it."""
    keys = {name: "".join(words(name)) for name in columns}
    # Of columns with like names, one of words goes before one of numbers.
    in_words = sorted(keys, key=lambda name: all(map(str.isdigit, columns[name][:20])))
    ranked = [
        columns[name]
        for pattern in NAME_COLUMNS
        for name in in_words
        if re.fullmatch(pattern, keys[name])
    ]
    codes = epa_code_columns(columns)
    if codes:  # EPA's site numbers start again in each county.
        ranked = [column for column in ranked if column is not columns[codes[-1]]]
        ranked.insert(min(1, len(ranked)), epa_codes(columns))
    names = (next((column[row] for column in ranked if column[row]), "") for row in range(count))
    return tuple(map(as_typed, names))


def as_typed(cell: str) -> str:
    """Undo the apostrophe that keeps a cell from running as a formula in a CSV file."""
    return cell[1:] if cell.startswith("'") and re.match(r"'+[=+\-@]", cell) else cell
