"""Esri's ASCII grids. GDAL takes any word for 0, so their text is checked and tidied first."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from minimax.errors import InputError
from minimax.readers.formats.files import encoding_of
from minimax.readers.formats.gdal import open_as

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

_ENTRY = re.compile(
    rb"\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)[ \t]+(\S+)",
    re.IGNORECASE,
)
#: ArcInfo's older form of .prj, which has words and numbers but can name no file.
_ARCINFO_PRJ = re.compile(rb"\s*projection\s(?:[\w\s.,()+#-]|/\*|\*/)*", re.IGNORECASE)
_SPACE = re.compile(rb"\s|\Z")
#: The bytes in which the header is looked for, and those that are checked at once. Both are chosen.
_HEAD, _PIECE = 4096, 2**22


def _plain(data: bytes) -> bytes:
    """Text in any UTF as UTF-8, with no byte-order mark."""
    encoding = encoding_of(data)
    return data if encoding == "utf-8" else data.decode(encoding, "replace").encode()


def is_ascii_grid(data: bytes) -> bool:
    head = _plain(data[:_HEAD])
    entry = _ENTRY.match(head)
    # A binary grid's .hdr begins in the same way, and a table may have a column called dx.
    has_size = re.search(rb"(?i)\bncols[ \t]+\d", head)
    return bool(entry and has_size and not re.search(rb"(?i)byteorder|nbits", head))


def _header(entries: dict[str, float]) -> str:
    """The header in the one form that GDAL is sure to understand."""
    lines = {}
    for key in "ncols", "nrows":
        if not (entries[key] >= 1 and entries[key].is_integer()):
            raise ValueError(f"its {key} is not a count")
        lines[key] = str(int(entries[key]))
    steps = {axis: entries.get(f"d{axis}") or entries["cellsize"] for axis in "xy"}
    for axis, step in steps.items():
        centre = entries.get(f"{axis}llcenter", entries.get(f"{axis}llcentre"))
        corner = entries[f"{axis}llcorner"] if centre is None else centre - step / 2
        if not (step > 0 and math.isfinite(corner + step)):
            raise ValueError("its cells have no size or no place")
        lines[f"{axis}llcorner"] = repr(corner)
    lines |= {f"d{axis}": repr(step) for axis, step in steps.items()}
    if (nodata := entries.get("nodata_value", entries.get("nodata"))) is not None:
        lines["NODATA_value"] = repr(nodata)
    return "".join(f"{key} {value}\n" for key, value in lines.items())


def _numbers(words: list[bytes]) -> np.ndarray:
    try:
        return np.array(words, float)
    except ValueError as error:
        word = str(error).partition(": ")[2].removeprefix("b")
        raise ValueError(f"{word[:30]} is not a number") from None


def _count_numbers(text: bytes) -> int:
    count = start = 0
    while start < len(text):
        end = next(_SPACE.finditer(text, start + _PIECE)).end()
        count += len(_numbers(text[start:end].split()))
        start = end
    return count


def tidied(name: str, data: bytes) -> bytes:
    """A grid with a standard header and decimal points, once it is known to be whole."""
    text = _plain(data).rstrip(b"\x1a\0")
    end = 0
    entries = {}
    try:
        while entry := _ENTRY.match(text, end):
            (entries[entry[1].decode().lower()],) = _numbers(
                [entry[2].replace(b",", b".")]
            ).tolist()
            end = entry.end()
        header = _header(entries)
        cells = text[end:]
        if b"," in cells and b"." in cells:
            raise ValueError("its numbers have both commas and points")
        # The second is how older Windows programs write "not a number".
        cells = re.sub(rb"1\.#(?:QNAN|IND)0*", b"nan", cells.replace(b",", b"."))
        count, wanted = _count_numbers(cells), int(entries["ncols"]) * int(entries["nrows"])
        if count != wanted:
            raise ValueError(f"it has {count:,} values, but its header promises {wanted:,}")
    except (KeyError, ValueError) as error:
        cause = f"its header lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"The ASCII grid {name} could not be read: {cause}. Export or download it again."
        ) from None
    # GDAL would take a first cell that begins with a letter for a line of the header.
    return header.encode() + re.sub(rb"(?i)[+-]?(?:nan|inf(?:inity)?)", b"-1e308", cells)


def is_arcinfo_prj(prj: bytes) -> bool:
    return len(prj) < _HEAD and bool(_ARCINFO_PRJ.fullmatch(prj))


@contextmanager
def open_ascii_grid(text: bytes, prj: bytes) -> Iterator["DatasetReader"]:
    """A tidied grid, from a folder in memory. Only GDAL can read a .prj of ArcInfo's form."""
    from rasterio import MemoryFile

    with MemoryFile(text, filename="data.asc") as grid:
        folder = grid.name.split("/")[-2]
        with (
            MemoryFile(prj.strip() if is_arcinfo_prj(prj) else b"\n", folder, "data.prj"),
            open_as("AAIGrid", grid.name, DATATYPE="Float64") as dataset,
        ):
            yield dataset
