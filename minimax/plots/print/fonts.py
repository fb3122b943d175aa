"""Finds fonts for the names in a printed figure, so that no letter is drawn as a box."""

import itertools
import re
import unicodedata
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL = "DejaVu Sans"
NO_FONT = "“…” stands for letters that no font on this computer has."


@cache
def _letters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    with suppress(OSError, RuntimeError):
        return frozenset(FT2Font(path).get_charmap())
    return frozenset()


@cache
def _families() -> dict[str, str]:
    """The file that matplotlib takes for each family: the usual one, then those without serifs."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    # matplotlib lists the system's fonts once, and misses those that are installed later.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # "Last Resort" has a box for every letter.
    names = {font.name for font in manager.ttflist if not re.search("Last ?Resort", font.name)}
    ordered = sorted(names, key=lambda name: ("Sans" not in name, len(name), name))
    return {name: _file_of(name) for name in (USUAL, *ordered)}


def _file_of(family: str) -> str:
    from matplotlib.font_manager import FontProperties, findfont

    return findfont(FontProperties(family=[family]))


@cache
def family_for(letter: str) -> str | None:
    """A family that has a letter, or None."""
    if unicodedata.category(letter) in ("Cc", "Cf") or ord(letter) in _letters(_file_of(USUAL)):
        return USUAL
    return next((name for name, path in _families().items() if ord(letter) in _letters(path)), None)


def fit_fonts(figure: "Figure") -> None:
    """Give each text the fonts that it needs. Letters that have none give way to an ellipsis."""
    from matplotlib.text import Text

    lacking = False
    for text in figure.findobj(Text):
        words = text.get_text()
        if words.isascii():
            continue
        families = dict.fromkeys(map(family_for, words))
        text.set_fontfamily([USUAL, *(name for name in families if name not in (None, USUAL))])
        if None in families:
            runs = itertools.groupby(words, lambda letter: family_for(letter) is None)
            text.set_text("".join("…" if absent else "".join(run) for absent, run in runs))
            lacking = True
    if lacking:
        figure.text(0.005, 0.003, NO_FONT, size=6, va="bottom")
