"""Tell the grids among some files, each with the files that belong to it."""

from minimax.readers.formats.ascii_grid import is_ascii_grid, tidied
from minimax.readers.formats.files import Files, is_grid_part
from minimax.readers.formats.geotiff import SIGNATURES, GridFiles, Tiff, sidecars_of
from minimax.readers.formats.netcdf import is_netcdf


def is_grid(data: bytes) -> bool:
    return data[:4] in SIGNATURES or is_netcdf(data) or is_ascii_grid(data)


def grids_among(files: Files) -> dict[str, Tiff]:
    """Each grid by its file's name. An overview or a mask is no grid of its own."""
    grids: dict[str, Tiff] = {}
    for name, data in files.items():
        if is_grid_part(name) or not is_grid(data):
            continue
        if is_netcdf(data):
            grids[name] = data
            continue
        beside = {kind: files[other] for kind, other in sidecars_of(name, files).items()}
        grids[name] = GridFiles(tidied(name, data) if is_ascii_grid(data) else data, beside)
    return grids
