"""Small helpers for the text of messages, tables and figures."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

# XML cannot hold control characters and terminals obey them, so they become pictures, such as ␇.
_VISIBLE = (
    {code: 0x2400 + code for code in range(32) if chr(code) not in "\t\n"}
    | {0x7F: 0x2421}
    | dict.fromkeys([*range(0x80, 0xA0), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF], 0xFFFD)
)


def printable(text: str) -> str:
    """The text with each control character as a visible symbol."""
    return text.translate(_VISIBLE)


def shortened(words: Sequence[str], longest: int = 60) -> list[str]:
    """Names without the middles of long ones. Those that would then look alike stay whole.

    >>> shortened(["population_of_2020.tif", "people_2020_vale.tif", "people_2025_vale.tif"], 15)
    ['popula...20.tif', 'people_2020_vale.tif', 'people_2025_vale.tif']
    """
    end = (longest - len("...")) // 2
    cut = {word: f"{word[:end]}...{word[-end:]}" for word in words if len(word) > longest}
    uses = Counter(cut.values())
    return [cut[word] if word in cut and uses[cut[word]] == 1 else word for word in words]


def without_common_folder(names: Sequence[str]) -> list[str]:
    """The names of files, less the archive or folder that holds them all."""
    folders = zip(*(name.split("/")[:-1] for name in names), strict=False)
    depth = len(list(takewhile(lambda level: len(set(level)) == 1, folders)))
    return [name.split("/", depth)[-1] for name in names]


def listing(words: Sequence[str], most: int = 12) -> str:
    """Some names for a message, cut short if there are many."""
    shown = ", ".join(shortened(words[:most]))
    if len(words) > most:
        return f"{shown} and {len(words) - most:,} more"
    return shown


def quote(cell: str) -> str:
    """A cell as it is shown in a message."""
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")


def counted(count: int, noun: str) -> str:
    """Such as "1 row" or "1,200 rows"."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def without_exponent(value: float, digits: int) -> str:
    """A number to at most so many significant digits, or else to a whole one.

    >>> without_exponent(0.00001234, 3), without_exponent(2.50, 3), without_exponent(12345.6, 3)
    ('0.0000123', '2.5', '12,346')
    """
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def level_text(value: float, unit: str = "") -> str:
    """A concentration to three digits, with its unit if it has one."""
    return f"{without_exponent(value, 3)} {unit}".strip()
