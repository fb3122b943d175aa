"""Long lists of numbers as short texts, from which they come back exactly."""

import base64
import zlib

import numpy as np

from minimax.arrays import Floats
from minimax.plan_file.formats import Content

#: The most decimals that are tried. Derived: those of a float's 15 digits.
MOST_DECIMALS = 15


def pack(values: np.ndarray) -> Content:
    """Finite numbers, as the differences of whole ones if a few decimals will do."""
    flat = np.ravel(values).astype("<f8")
    decimals, words = None, flat.view("<i8")
    for tried in range(MOST_DECIMALS + 1):
        whole = np.round(flat * 10.0**tried)
        if np.all(np.abs(whole) < 2**53) and np.array_equal(whole / 10.0**tried, flat):
            steps = np.diff(whole.astype("<i8"), prepend=0)
            decimals, words = tried, np.where(steps < 0, -2 * steps - 1, 2 * steps).astype("<i8")
            break
    # All the first bytes, then all the second, and so on: most of those runs are zeros.
    data = zlib.compress(words.view(np.uint8).reshape(-1, 8).T.tobytes())
    return {"decimals": decimals, "data": base64.b64encode(data).decode()}


def unpack(content: Content, most: int) -> Floats:
    """The numbers, in one row. Damage, or more than `most` of them, is a ValueError."""
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.b64decode(content["data"], validate=True), 8 * most + 1)
    except zlib.error:
        raise ValueError("a list of numbers cannot be unpacked") from None
    decimals = content["decimals"]
    if not stream.eof or len(data) % 8 or decimals not in (None, *range(MOST_DECIMALS + 1)):
        raise ValueError("a list of numbers is cut short, or too long")
    words = np.frombuffer(data, np.uint8).reshape(8, -1).T.copy().view("<i8").ravel()
    if decimals is None:
        values = words.view("<f8")
    else:
        values = np.cumsum(np.where(words % 2, -(words + 1) // 2, words // 2)) / 10.0**decimals
    if not np.isfinite(values).all():
        raise ValueError("a number is not finite")
    return values
