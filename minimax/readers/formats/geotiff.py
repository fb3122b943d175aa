"""GeoTIFF, through rasterio. GDAL opens it as that format alone, and sees no file beside it."""

import html
import io
import os
import struct
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from posixpath import splitext
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from minimax.errors import InputError
from minimax.geo.crs import names_a_file
from minimax.model.source import FilePath
from minimax.readers.formats.ascii_grid import is_ascii_grid, open_ascii_grid
from minimax.readers.formats.gdal import alone, open_as
from minimax.readers.formats.grid_parts import Grid, Sidecars, parse_auxiliary, sidecar_text
from minimax.readers.limits import MAX_BLOCK_CELLS, MAX_UNPACKED

if TYPE_CHECKING:
    from rasterio.io import DatasetReader


class GridFiles(NamedTuple):
    """A GeoTIFF or a tidied ASCII grid, and the files beside it by their endings."""

    main: Path | bytes
    beside: Mapping[str, bytes]


#: A file on disk, which is read a window at a time, or an upload's bytes.
Tiff = Path | bytes | GridFiles
SIGNATURES = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"

#: The tags with the text of the coordinate system, and with GDAL's metadata.
_CRS_TAG, _METADATA_TAG = 34737, 42112
#: The most bytes in one of those tags. Chosen.
_LONGEST_TEXT = 2**24


def is_tiff_on_disk(path: FilePath) -> bool:
    with suppress(OSError, ValueError), open(path, "rb") as file:
        return file.read(4) in SIGNATURES
    return False


def sidecars_of(name: str, others: Iterable[str]) -> dict[str, str]:
    """The names of the files that say more about a grid, by their endings."""
    by_lower = {other.lower(): other for other in others}
    wanted = {ending: splitext(name)[0] + ending for ending in (".prj", ".tfw", ".tifw")}
    wanted |= {ending: name + ending for ending in (".aux.xml", ".msk")}
    return {end: by_lower[x.lower()] for end, x in wanted.items() if x.lower() in by_lower}


def _with_sidecars(tiff: Tiff) -> GridFiles:
    if isinstance(tiff, GridFiles):
        return tiff
    beside = {}
    # A folder may let its files be read, but not listed.
    if isinstance(tiff, Path) and os.access(tiff.parent, os.R_OK):
        for ending, name in sidecars_of(tiff.name, os.listdir(tiff.parent)).items():
            if (tiff.parent / name).is_file():
                with open(tiff.parent / name, "rb") as file:
                    beside[ending] = file.read(MAX_UNPACKED)
    return GridFiles(tiff, beside)


def _texts(file: BinaryIO) -> Iterator[tuple[int, str]]:
    """The two tags of text, with their values, in the first image. No other's are read."""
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
        if tag in (_CRS_TAG, _METADATA_TAG) and length > 8:
            if length > _LONGEST_TEXT:
                raise ValueError("its description is too long")
            file.seek(offset)
            yield tag, html.unescape(file.read(length).decode("latin-1"))


def _refers_outside(tag: int, text: str) -> bool:
    """Whether a tag names a file. Metadata are free text, of which GDAL follows only one item."""
    return names_a_file(text) if tag == _CRS_TAG else "overview_file" in text.lower()


@contextmanager
def _damage_of(name: str) -> Iterator[None]:
    from rasterio.errors import RasterioError

    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, OverflowError, struct.error, RasterioError):
        raise InputError(f"{name} is damaged or cut short. Download it again.") from None


@contextmanager
def _open_checked(name: str, tiff: Path | bytes) -> Iterator["DatasetReader"]:
    from rasterio import MemoryFile

    with ExitStack() as stack:
        with _damage_of(name):
            with io.BytesIO(tiff) if isinstance(tiff, bytes) else tiff.open("rb") as file:
                if any(_refers_outside(tag, text) for tag, text in _texts(file)):
                    raise InputError(
                        f"{name} refers to another file, which is never opened. "
                        "Export it as a plain GeoTIFF with a standard EPSG code."
                    )
            if isinstance(tiff, bytes):
                path = stack.enter_context(MemoryFile(tiff)).name
            else:
                path = tiff.resolve()
            dataset = stack.enter_context(open_as("GTiff", path))
        if max(rows * columns for rows, columns in dataset.block_shapes) > MAX_BLOCK_CELLS:
            raise InputError(f"{name} is stored in one huge piece. Export it with tiles.")
        yield dataset


@contextmanager
def open_tiff(name: str, tiff: Tiff) -> Iterator[Grid]:
    """A GeoTIFF or an ASCII grid. Damage that is found in the block is an `InputError` too."""
    whole, ending = splitext(name)
    if ending.lower() in (".ovr", ".msk"):
        raise InputError(f"{name} is only a grid's overview or mask. Give {whole} itself.")
    with _damage_of(name), alone(), ExitStack() as stack:
        main, beside = _with_sidecars(tiff)
        prj = sidecar_text(beside.get(".prj", b""))
        if isinstance(main, bytes) and is_ascii_grid(main):
            dataset = stack.enter_context(open_ascii_grid(main, prj.encode()))
        else:
            dataset = stack.enter_context(_open_checked(name, main))
        mask = None
        if ".msk" in beside:
            mask = stack.enter_context(_open_checked(f"{name}.msk", beside[".msk"]))
            if mask.shape != dataset.shape:
                raise InputError(f"{name}.msk is the mask of a grid of another size. Remove it.")
        try:
            auxiliary = parse_auxiliary(beside.get(".aux.xml", b""))
            world_file = sidecar_text(beside.get(".tfw") or beside.get(".tifw", b""))
            grid = Grid(dataset, Sidecars(auxiliary, prj, world_file, mask))
        except (SyntaxError, ValueError):
            raise InputError(
                f"The .aux.xml or .tfw beside {name} is damaged, and may say where it lies or "
                "which cells are empty. Get a new copy, or remove it."
            ) from None
        yield grid
