"""The one parser for numbers that people type: in a field, a link or a flag."""

import re

#: Such as 1,500 or 12,000.5, which is how this product writes large numbers.
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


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


def text_of(value: float | None) -> str:
    """The text that `parse_number` reads as this value. None is a blank."""
    if value is None:
        return ""
    if value == int(value):
        return str(int(value))
    return str(value)
