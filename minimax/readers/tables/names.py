"""What each row of a table is called."""

import re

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
    # EPA's site numbers start again in each county.
    codes = [
        columns[name]
        for pattern in ("statecode", "countycode", "sitenum(ber)?")
        for name, key in keys.items()
        if re.fullmatch(pattern, key)
    ]
    if len(codes) == 3:
        ranked = [column for column in ranked if column is not codes[2]]
        ranked.insert(min(1, len(ranked)), ["-".join(row) for row in zip(*codes, strict=True)])
    names = (next((column[row] for column in ranked if column[row]), "") for row in range(count))
    # Undo the apostrophe that keeps a name from running as a formula in a CSV file.
    return tuple(re.sub(r"^'(?='*[=+\-@])", "", name) for name in names)
