"""GeoTIFF, through rasterio. It is opened as that format alone, and never with a file beside it."""

import html
import io
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from minimax.errors import InputError
from minimax.geo.crs import names_a_file
from minimax.model.source import FilePath
from minimax.readers.limits import MAX_BLOCK_CELLS

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

#: A file on disk, which is read a window at a time, or an upload's bytes.
Tiff = Path | bytes
SIGNATURES = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"

#: With these settings, GDAL looks at no file beside the one that it opens.
ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "GDAL_CACHEMAX": 200 * 2**20,
}
#: The tags in which a coordinate system or GDAL's own metadata could name another file.
_TEXT_TAGS = 34737, 42112
#: The most bytes in one of those tags. Chosen.
_LONGEST_TEXT = 2**24


def is_tiff_on_disk(path: FilePath) -> bool:
    with suppress(OSError, ValueError), open(path, "rb") as file:
        return file.read(4) in SIGNATURES
    return False


def _texts(file: BinaryIO) -> Iterator[str]:
    """The values of `_TEXT_TAGS` in the first image, which is the only one that is read."""
    head = file.read(16)
    order = "<" if head[:2] == b"II" else ">"
    if b"+" in head[2:4]:  # BigTIFF has wider counts and offsets.
        number = struct.Struct(order + "Q")
        entry = struct.Struct(order + "HHQQ")
        (start,) = struct.unpack_from(order + "Q", head, 8)
    else:
        number = struct.Struct(order + "H")
        entry = struct.Struct(order + "HHII")
        (start,) = struct.unpack_from(order + "I", head, 4)
    file.seek(start)
    (count,) = number.unpack(file.read(number.size))
    for tag, _, length, offset in entry.iter_unpack(file.read(entry.size * min(count, 65_535))):
        if tag in _TEXT_TAGS and length > 8:
            if length > _LONGEST_TEXT:
                raise ValueError("its description is too long")
            file.seek(offset)
            yield file.read(length).decode("latin-1")


@contextmanager
def open_tiff(name: str, tiff: Tiff) -> Iterator["DatasetReader"]:
    """The dataset. Damage that is found while the block reads it is an `InputError` too."""
    import rasterio

    # Not `catch_warnings`, which is unsafe on threads. The caller refuses such a file.
    warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
    try:
        with io.BytesIO(tiff) if isinstance(tiff, bytes) else tiff.open("rb") as file:
            if any(names_a_file(html.unescape(text)) for text in _texts(file)):
                raise InputError(
                    f"{name} refers to another file, which is never opened. "
                    "Export it as a plain GeoTIFF with a standard EPSG code."
                )
        source = io.BytesIO(tiff) if isinstance(tiff, bytes) else tiff.resolve()
        with rasterio.Env(**ALONE), rasterio.open(source, driver="GTiff") as dataset:
            if max(rows * columns for rows, columns in dataset.block_shapes) > MAX_BLOCK_CELLS:
                raise InputError(f"{name} is stored in one huge piece. Export it with tiles.")
            yield dataset
    except InputError:
        raise
    except (OSError, ValueError, OverflowError, struct.error, rasterio.errors.RasterioError):
        raise InputError(f"{name} is damaged or cut short. Download it again.") from None
