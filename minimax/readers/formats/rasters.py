"""Tell the grids among some files."""

from minimax.readers.formats.files import Files
from minimax.readers.formats.geotiff import SIGNATURES, Tiff
from minimax.readers.formats.netcdf import is_netcdf


def is_grid(data: bytes) -> bool:
    return data[:4] in SIGNATURES or is_netcdf(data)


def grids_among(files: Files) -> dict[str, Tiff]:
    """Each grid by its file's name."""
    return {name: data for name, data in files.items() if is_grid(data)}
