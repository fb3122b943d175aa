"""netCDF, through rasterio. It is checked first, and opened from memory as that format alone."""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeGuard

from minimax.errors import InputError
from minimax.geo.crs import names_a_file
from minimax.readers.formats import hdf5
from minimax.readers.formats.gdal import alone, open_as
from minimax.readers.limits import MAX_BLOCK_CELLS

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

_SIGNATURES = b"CDF\x01", b"CDF\x02", hdf5.SIGNATURE
#: In a classic file: the bytes in a value of each type, and the most in a name.
_VALUE_SIZES, _LONGEST_NAME = (0, 1, 1, 2, 4, 4, 8), 256
#: The most variables, dimensions or attributes in a list, and dimensions of one variable. Chosen.
MOST_NAMES, MOST_AXES = 8192, 32
#: How the parts of a coordinate system start that could name another file.
_CRS_PARTS = (
    *(rb"init\s*=", rb"grids\s*=", rb"proj\s*="),
    *(b"proj4_grids", b"parameterfile", b"geoidmodel", b"overview_file"),
)


def is_netcdf(data: object) -> TypeGuard[bytes]:
    return isinstance(data, bytes) and data.startswith(_SIGNATURES)


def _check_header(data: bytes) -> None:
    """Walk a classic file's header, since the netCDF library crashes on impossible sizes there."""
    at = 8

    def number(size: int = 4, most: int = len(data)) -> int:
        nonlocal at
        value = int.from_bytes(data[at : at + size], "big")
        at += size
        if at > len(data) or value > most:
            raise ValueError("its header is damaged")
        return value

    def skip(size: int) -> None:
        nonlocal at
        at += size + -size % 4

    def named_items() -> Iterator[int]:
        number()  # What kind of list it is.
        for index in range(number(most=MOST_NAMES)):
            skip(number(most=_LONGEST_NAME))
            yield index

    def value_size() -> int:
        return _VALUE_SIZES[number(most=len(_VALUE_SIZES) - 1)]

    def skip_attributes() -> None:
        for _ in named_items():
            skip(value_size() * number())

    # A length of 0 marks the dimension that grows, whose own length comes first in the file.
    lengths = [number() or int.from_bytes(data[4:8], "big") for _ in named_items()]
    skip_attributes()
    for _ in named_items():
        shape = [lengths[number(most=len(lengths) - 1)] for _ in range(number(most=MOST_AXES))]
        skip_attributes()
        size = value_size() * math.prod(shape)
        skip(4)
        if size + number(4 * data[3], 2**63) > len(data) and size:
            raise ValueError("it is cut short")


def _refers_outside(data: bytes) -> bool:
    if data.startswith(hdf5.SIGNATURE) and hdf5.leads_outside(data):
        return True
    lowered = data.lower()  # Attributes are never compressed.
    texts = (x[0] for start in _CRS_PARTS for x in re.finditer(start + rb"[\s -~]{2,}", lowered))
    return any(names_a_file(text.decode()) for text in texts)


class NetCdf:
    """An open file. GDAL gives each variable as a dataset, with a band for each time step."""

    def __init__(self, name: str, path: str, stack: ExitStack) -> None:
        self.name, self._path, self._stack = name, path, stack
        self._open_ones: dict[tuple[str, bool], DatasetReader | None] = {}
        whole = self._open(path)
        if whole.count:
            own = whole.tags(1)["NETCDF_VARNAME"]
            # Only the keys of its attributes say which group it is in.
            described = (key.partition("#")[0] for key in whole.tags())
            names = [next((x for x in described if x.endswith(f"/{own}")), own)]
        else:
            listed = whole.tags(ns="SUBDATASETS").items()
            names = [text.partition('":')[2] for key, text in listed if key.endswith("_NAME")]
        #: The variables that have two dimensions or more.
        self.grids: list[str] = names

    def _open(self, path: str) -> "DatasetReader":
        dataset = self._stack.enter_context(open_as("netCDF", path))
        if any(rows * columns > MAX_BLOCK_CELLS for rows, columns in dataset.block_shapes[:1]):
            raise InputError(f"{self.name} is stored in one huge piece. Export it in chunks.")
        return dataset

    def variable(self, name: str, north_up: bool = False) -> "DatasetReader | None":
        """A variable, if there is one. Only if `north_up` does the dataset's transform hold.

        Otherwise its rows are in the file's own order, as its coordinates are.
        """
        import rasterio

        key = name, north_up
        if key not in self._open_ones and re.fullmatch(r'[^":\\]+', name):
            try:
                with rasterio.Env(**({} if north_up else {"GDAL_NETCDF_BOTTOMUP": "NO"})):
                    self._open_ones[key] = self._open(f'NETCDF:"{self._path}":{name}')
            except rasterio.errors.RasterioIOError:
                self._open_ones[key] = None
        return self._open_ones.get(key)


@contextmanager
def open_netcdf(name: str, data: bytes) -> Iterator[NetCdf]:
    """The file. Damage that is found while the block reads it is an `InputError` too."""
    import rasterio

    try:
        if _refers_outside(data):
            raise InputError(
                f"{name} refers to another file, which is never opened. "
                "Export it as one plain netCDF file or GeoTIFF."
            )
        if not data.startswith(hdf5.SIGNATURE):
            _check_header(data)
        with ExitStack() as stack:
            stack.enter_context(alone(GDAL_NETCDF_IGNORE_XY_AXIS_NAME_CHECKS="YES"))
            memory = stack.enter_context(rasterio.MemoryFile(data, ext=".nc"))
            yield NetCdf(name, memory.name, stack)
    except InputError:
        raise
    except (OSError, ValueError, OverflowError, rasterio.errors.RasterioError):
        raise InputError(
            f"{name} is damaged, cut short, or not a netCDF file with a grid. "
            "Download it again, or export it as a GeoTIFF."
        ) from None
