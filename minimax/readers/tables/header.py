"""Where a table's header is, and what it calls the columns when it takes several rows."""

from collections import Counter

from minimax.readers.limits import MAX_COLUMNS
from minimax.readers.tables.coordinates import MISSING, axis_of, has_coordinates, is_number
from minimax.readers.tables.split_coordinates import part_labelled
from minimax.readers.tables.table import Cells

#: The header must be among this many rows at the top. Chosen.
HEAD = 100
#: AirNow publishes its list of sites with no header.
AIRNOW = (
    "AQSID|parameter name|site code|site name|status|agency id|agency name|EPA region|latitude|"
    "longitude|elevation|GMT offset|country code|CMSA code|CMSA name|MSA code|MSA name|"
    "state code|state name|county code|county name|city code|city name"
)


def named_header(rows: list[Cells]) -> int | None:
    """The row that names the coordinates: the last such before the data, as a title may too."""
    found = None
    for index, row in enumerate(rows[:HEAD]):
        if any("{" in cell for cell in row):  # The keys of JSON in a cell are no headings.
            continue
        numbers = sum(map(is_number, row[:100]))
        if found is not None and numbers >= 2:
            break
        if 2 * numbers < len(row) and has_coordinates(row[:MAX_COLUMNS]):
            found = index
        elif numbers >= 2 and not row[0].startswith("#") and index and len(row) > 3:
            break
    return found


def find_header(rows: list[Cells]) -> tuple[int, Cells | None]:
    """Where the data start, and the names of the columns if there are any."""
    start = named_header(rows)
    if start is not None:
        return start + 1, rows[start]
    filled = [sum(map(bool, row)) for row in rows]
    start = next(i for i, count in enumerate(filled) if 2 * count > max(filled))
    first = rows[start]
    if len(first) >= 21 and first[4] in ("Active", "Inactive") and is_number(first[8]):
        return start, tuple(AIRNOW.split("|")[: len(first)])
    numbers = [is_number(cell) for cell in first]
    below = [is_number(cell) for cell in rows[min(start + 1, len(rows) - 1)]]
    if any(numbers) and sum(numbers) >= min(2, sum(below)):
        return start, None
    return start + 1, first


def unique_names(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for index, cell in enumerate(header):
        name = base = " ".join(cell.split()) or f"column {index + 1}"
        while name in names:
            seen[base] += 1
            name = f"{base} ({seen[base] + 1})"
        names[name] = None
    return list(names)


def _padded(row: Cells, width: int) -> list[str]:
    return [*row, *[""] * (width - len(row))]


def _divides_coordinates(header: Cells, row: Cells) -> bool:
    """Whether a row has headings for the several columns that a coordinate's heading spans."""
    if any(map(is_number, row)):
        return False
    if {"degrees", "minutes"} <= set(map(part_labelled, row)):
        return True
    upper = _padded(header, len(row))
    return any(
        axis_of(upper[i])
        and upper[i + 1] in ("", upper[i])
        and MISSING.isdisjoint(cell.lower() for cell in row[i : i + 2])
        for i in range(len(row) - 1)
    )


def _with_row_below(header: Cells, row: Cells) -> Cells:
    """Each heading with the one below it. That of an angle goes to all of its parts."""
    width = max(len(header), len(row))
    upper, lower = _padded(header, width), _padded(row, width)
    names = [" ".join(dict.fromkeys(pair)).strip() for pair in zip(upper, lower, strict=True)]
    angles: list[dict[str, int]] = [{}]
    for column, part in enumerate(map(part_labelled, lower)):
        titles = {upper[i] for i in (*angles[-1].values(), column)} - {""}
        if part is None or part in angles[-1] or len(titles) > 1:
            angles.append({})
        if part:
            angles[-1][part] = column
    for parts in angles:
        # It may stand over any of them: a merged cell has it first, and a centred one does not.
        title = max((upper[column] for column in parts.values()), key=len, default="")
        if axis_of(title):
            for part, column in parts.items():
                names[column] = title if part == "degrees" else f"{title} {part}"
    return tuple(names)


def _with_row_above(header: Cells, row: Cells) -> Cells:
    """The header, with the headings above those of its own that are blank or repeated."""
    width = max(len(header), len(row))
    upper, lower = _padded(row, width), _padded(header, width)
    counts = Counter(lower)
    names = []
    spanning = ""
    for above, own in zip(upper, lower, strict=True):
        spanning = above or spanning
        if not own:
            names.append(above)
        else:
            names.append(f"{spanning} {own}".strip() if counts[own] > 1 else own)
    return tuple(names)


def joined_header(rows: list[Cells], at: int) -> tuple[Cells, int, int]:
    """The names that a row gives with those round it; its first row, and the first of the data."""
    header, first, start = rows[at], at, at + 1
    if start < len(rows) and _divides_coordinates(header, rows[start]):
        header = _with_row_below(header, rows[start])
        start += 1
    if at and has_coordinates(header):
        above = rows[at - 1]
        # A title has one cell, and a line such as "Made, 2020" has a number.
        if sum(map(bool, above)) > 1 and not any(map(is_number, above)):
            joined = _with_row_above(header, above)
            if len(joined) <= max(map(len, rows[at:])):
                header, first = joined, at - 1
    return header, first, start
