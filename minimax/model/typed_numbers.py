"""The one parser for numbers that people type: in a field, a link or a flag."""

import math
import re
from collections.abc import Callable

#: Such as 1,500 or 12,000.5, which is how this product writes large numbers.
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
#: The km in each unit that a length may carry. Derived: these are exact by definition.
KM_IN_UNIT = {
    **dict.fromkeys(["km", "kilometre", "kilometres", "kilometer", "kilometers"], 1.0),
    **dict.fromkeys(["m", "metre", "metres", "meter", "meters"], 0.001),
    **dict.fromkeys(["mi", "mile", "miles"], 1.609344),
    **dict.fromkeys(["yd", "yard", "yards"], 0.0009144),
    **dict.fromkeys(["ft", "foot", "feet"], 0.0003048),
}


def parse_number(text: str, unit: str = "") -> float:
    """The number in some text, which may end with the symbol of its `unit`.

    A comma before groups of three digits marks thousands. Any other is a decimal mark.
    Raises ValueError if the text is no number.

    >>> parse_number("1,5"), parse_number("1,500"), parse_number("12 km", "km")
    (1.5, 1500.0, 12.0)
    """
    text = text.strip().removesuffix(unit).strip()
    if _WITH_THOUSANDS.fullmatch(text):
        return float(text.replace(",", ""))
    return float(text.replace(",", "."))


def length_in_km(text: str) -> float | None:
    """The km in a length that is written with its unit. None for any other text.

    >>> length_in_km("500m"), length_in_km("1,5 km"), length_in_km("12")
    (0.5, 1.5, None)
    """
    parts = re.fullmatch(r"([\d.,e+-]+)\s*([a-z]+)", text.strip().lower())
    if parts is None or parts[2] not in KM_IN_UNIT:
        return None
    try:
        return parse_number(parts[1]) * KM_IN_UNIT[parts[2]]
    except ValueError:
        return None


def _to_four_digits(length: float, whole: Callable[[float], int]) -> float:
    if length == 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(length)) - 3)
    return float(f"{whole(length / step) * step:.6g}")


def rounded_up(length: float) -> float:
    """To four digits, so that whatever was within the length still is."""
    return _to_four_digits(length, math.ceil)


def rounded_down(length: float) -> float:
    return _to_four_digits(length, math.floor)


def text_of(value: float | tuple[int, ...] | None) -> str:
    """The text that is read as this number, or as these. None is a blank."""
    if value is None:
        return ""
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    if value == int(value):
        return str(int(value))
    return str(value)
