"""Coordinates as people type them: which columns hold them, and what numbers the cells mean."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE
from minimax.readers.formats.layer import TypedNumber
from minimax.text import quote

WORDS = {
    "longitude": "longitude lon long lng longitud longitudine lange laenge langengrad lengtegraad "
    "lond longd londeg longdeg boylam bujur "
    "intptlon intptlong londd longdd lengte długosc λ долгота 经度 経度 경도",
    "latitude": "latitude lat latitud latitudine breite breitengrad breedtegraad "
    "latd latdeg enlem lintang "
    "intptlat latdd breedte szerokosc φ широта 纬度 緯度 위도",
    "x": "x easting eastings xcoord coordx rechtswert",
    "y": "y northing northings ycoord coordy hochwert",
    "shape": "wkt geometry geom",
}
_AXIS_OF = {word: axis for axis, listed in WORDS.items() for word in listed.split()}
#: Words that say how a coordinate is written, not what it is a coordinate of.
FILLERS = {
    "dd",
    "deg",
    "degree",
    "degrees",
    "dec",
    "decimal",
    "wgs",
    "84",
    "nad",
    "83",
    "coord",
    "point",
    "the",
}
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "--", ".", "?", "unknown"}

_MARKS = str.maketrans("−–—‐‑’′‘´`”″“º˚", "-----'''''\"\"\"°°", "\u200b\u200e\u200f\ufeff")
_PART = r"(\d{1,3}(?:\.\d*)?)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?{_PART}(?: ?(?:°|DEG|D|:|-) ?| |$)"
    rf"(?:{_PART}(?: ?['M:-] ?| |$)(?:{_PART} ?(?:\"|'')?)?)?"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_POINTS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "OST": "E", "ESTE": "E"}


def words(name: str) -> list[str]:
    """The words of a column's name, whatever its case, accents and punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[XY]$|E[5-7]$)", " ", name[:200])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFC", plain).casefold())


def spaced_words(name: str) -> str:
    """A name's `words` with a space between them, for a pattern to match."""
    return " ".join(words(name))


def axis_of(name: str) -> str | None:
    """The one axis in `WORDS` that a column's name mentions, if there is just one."""
    axes = {_AXIS_OF[word] for word in words(name) if word in _AXIS_OF}
    return axes.pop() if len(axes) == 1 else None


def named(names: Iterable[str], axis: str) -> list[str]:
    """The columns whose names best suggest one of the axes in `WORDS`."""
    plain: list[str] = []
    qualified: list[str] = []
    for name in names:
        parts = words(name)
        if axis_of(name) == axis:
            # "Latitude (2)" is a second column with the name of the first.
            extra = [word for word in parts if word not in FILLERS and word != "2"]
            if len(extra) == 1:
                plain.append(name)
            else:
                qualified.append(name)
    return plain or qualified


def has_coordinates(names: Sequence[str]) -> bool:
    """Whether a row reads like the header of a table of places."""
    pairs = ("longitude", "latitude"), ("x", "y")
    return any(named(names, x) and named(names, y) for x, y in pairs) or any(
        words(name) in (["wkt"], ["geometry"], ["x", "1"]) for name in names
    )


def _tidy(cell: str) -> str:
    if isinstance(cell, TypedNumber):
        return cell
    text = unicodedata.normalize("NFKC", cell.translate(_MARKS))
    # A leading apostrophe is how a spreadsheet is told to keep a number as text.
    return " ".join(text.split()).removeprefix("'")


def _number(text: str) -> float:
    value = float(text)
    if "_" in text or not abs(value) < MAX_COORDINATE:
        raise ValueError(text)
    return value


def angle(cell: str, axis: str) -> float:
    """Degrees from text such as -84,39 or 33.7 N or 84°23'24"W; NaN for a blank."""
    try:
        return _number(cell)
    except ValueError:
        text = _tidy(cell).upper().replace(",", ".")
    if text.lower() in MISSING:
        return math.nan
    # O is west in the Romance languages. Where it is east, `placing` has made it an E.
    text = re.sub(r"^O\b|^O(?=\d)|O$", "W", re.sub("(OESTE|OUEST|OVEST)", "W", text))
    for word, letter in _POINTS.items():
        text = text.replace(word, letter)
    side = ""
    if text[0] in "NSEW":
        side, text = text[0], text[1:].strip()
    elif text[-1] in "NSEW":
        side, text = text[-1], text[:-1].strip()
    if "M" in text:  # In 33d45m12s the last letter means seconds, not south.
        if cell.rstrip().endswith("s") and side == "S" and not text.endswith(("S", "M")):
            side = ""
        text = text.removesuffix("S")
    if side and side not in ("NS" if axis == "latitude" else "EW"):
        raise ValueError(f"is no {axis}: latitude and longitude look swapped")
    # Accounting programs write a negative number as 5- or (5).
    text = re.sub(r"^(?:(.*)-|\(([\d.]+)\))$", r"-\1\2", text)
    text = re.sub(r"^([+-]?\d{1,3})\.([0-5]\d)\.([0-5]\d(\.\d+)?)$", r"\1 \2 \3", text)
    if match := _SEXAGESIMAL.fullmatch(text):
        sign, *parts = (part for part in match.groups() if part is not None)
        if any("." in part for part in parts[:-1]) or any(float(p) > 60 for p in parts[1:]):
            raise ValueError("is not in degrees, minutes and seconds")
        value = sum(float(part) / 60**i for i, part in enumerate(parts))
        if sign == "-":
            value = -value
    else:
        try:
            value = _number(text)
        except ValueError:
            raise ValueError(f"is not a {axis}, such as 33.75 or 33°45'00\"") from None
    if side in ("N", "E") and value < 0:
        raise ValueError("has a minus sign that contradicts its compass point")
    return -abs(value) if side in ("S", "W") else value


def plain_numbers(cells: list[str]) -> Floats | None:
    """A column at once, if every cell is a number as Python writes one: the usual case."""
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return values if np.all(np.abs(values) < MAX_COORDINATE) and "_" not in "".join(cells) else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    marks = set()
    for text in cells:
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or {",": ".", ".": ","}.get(grouped[1], ""))
        elif text.lower() not in MISSING:
            marks.update(mark for mark in ".," if mark in text)
    return marks - {""}


def _length(text: str, marks: set[str]) -> float:
    """A projected coordinate; NaN for a blank. `marks` are the decimal marks of its table."""
    if text.lower() in MISSING:
        return math.nan
    if isinstance(text, TypedNumber):
        return _number(text)
    if _EITHER.fullmatch(text):
        mark = text[-4]
        if len(marks) == 2 or (not marks and mark == ","):
            raise ValueError("may have a decimal mark or a thousands mark; write it without either")
        if marks and mark not in marks:
            text = text.replace(mark, "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    try:
        return _number(text.replace(",", "."))
    except ValueError:
        raise ValueError("is not a number") from None


def quantities(cells: Sequence[str], mark: str = "") -> list[float]:
    """Cells as numbers, NaN where one is none. `mark` is their decimal mark, if that is known.

    Raises ValueError for a number such as 1,234 whose mark the others do not settle.
    """
    texts = [_tidy(cell) for cell in cells]
    # Accounting programs write a negative number as 5- or (5).
    texts = [re.sub(r"^(?:([\d.,]+)-|\(([\d.,]+)\))$", r"-\1\2", text) for text in texts]
    numeric = (text for text in texts if re.fullmatch(r"[-+\d., ']+", text))
    marks = {mark} if mark else decimal_marks(numeric)
    values = []
    for text in texts:
        try:
            values.append(_length(text, marks))
        except ValueError as error:
            if _EITHER.fullmatch(text):
                raise ValueError(f"{quote(text)} {error}") from None
            values.append(math.nan)
    return values


def parse(
    columns: dict[str, list[str]], lines: Sequence[int], degrees: bool, mark: str = ""
) -> Floats:
    """Coordinate columns as numbers, NaN where blank. Degrees come as longitude, latitude.

    `mark` is the decimal mark of projected coordinates, where their own cells do not show it.
    """
    marks: set[str] = set()
    if not degrees:
        columns = {name: [_tidy(cell) for cell in cells] for name, cells in columns.items()}
        marks = decimal_marks(cell for cells in columns.values() for cell in cells) or set(mark)
    values = np.empty((len(lines), len(columns)))
    for j, (name, cells) in enumerate(columns.items()):
        axis = "latitude" if j else "longitude"
        plain = plain_numbers(cells) if degrees else None
        if plain is not None:
            values[:, j] = plain
        for i, cell in enumerate(cells if plain is None else ()):
            try:
                values[i, j] = angle(cell, axis) if degrees else _length(cell, marks)
            except ValueError as error:
                row = [other[i] for other in columns.values()]
                # A row of units, a total or a footnote is not a damaged coordinate.
                if not all(row) or not re.search(r"\d", "".join(row)):
                    values[i, j] = math.nan
                    continue
                raise InputError(
                    f"In row {lines[i]}, {quote(cell)} under {quote(name)} {error}. "
                    "Correct it, or choose other columns."
                ) from None
        if degrees and {"w", "west", "s", "south"} & set(words(name)[-1:]):
            values[:, j] = -np.abs(values[:, j])
    return values


def is_number(cell: str) -> bool:
    """Whether a cell could be a coordinate of any kind."""
    for axis in ("longitude", "latitude"):
        try:
            return not math.isnan(angle(cell, axis))
        except ValueError:
            continue
    return False


def projected_value(cell: str) -> float:
    """A projected coordinate, for judging a column. `parse` settles marks from all of its cells."""
    return _length(_tidy(cell), {"."})


def is_plain(cell: str) -> bool:
    """Whether a cell is a bare decimal number."""
    return bool(re.fullmatch(r"[+-]?\d+([.,]\d+)?", cell))
