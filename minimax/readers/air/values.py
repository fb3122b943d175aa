"""Concentrations from cells, and the numbers that only stand for none."""

from numbers import Number

import numpy as np
import pandas as pd

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.readers.limits import TOO_HIGH_A_READING
from minimax.readers.tables.coordinates import MISSING, quantities

#: What loggers and databases write for a missing value, if it is far above the real ones.
_NINES = [999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99_999, 99_999.9, 999_999, 9_999_999]
#: Nines are far above if they are this many times the high values. Chosen.
FAR_ABOVE = 3
#: The percentile that stands for a file's high values. Chosen.
HIGH = 99
#: No concentration is as low as this, in any unit. Chosen.
LOWEST = -99


def numbers_in(column: pd.Series, name: str, mark: str) -> tuple[Floats, str]:
    """A column as numbers, NaN where it has none; and one of the words that it has instead.

    `mark` is the decimal mark that the top of the file shows, if it shows one.
    """
    if column.dtype.kind in "fiu":
        return column.to_numpy(float, na_value=np.nan), ""
    codes, found = pd.factorize(column)
    cells = [cell.strip() if type(cell) is str else cell for cell in found.tolist()]
    texts = [cell for cell in cells if isinstance(cell, str)]
    try:
        parsed = dict(zip(texts, quantities(texts, mark), strict=True))
    except ValueError as error:
        raise InputError(f"In {name}, {error}.") from None
    numbers = [x if isinstance(x, Number) else parsed.get(x, np.nan) for x in cells]
    words = (text for text in texts if np.isnan(parsed[text]) and text.lower() not in MISSING)
    return np.array([*numbers, np.nan], float)[codes], next(words, "")


def are_placeholders(values: Floats) -> Flags:
    """An instrument's noise takes clean air a little below zero, but never as far as its highs."""
    nines = np.isin(values, _NINES)
    flags = (values <= LOWEST) | (values >= TOO_HIGH_A_READING)
    positive = values[(values > 0) & ~nines & ~flags]
    high = np.percentile(positive, HIGH) if len(positive) else 0.0
    return flags | (values < -high) | (nines & (values > FAR_ABOVE * high))
