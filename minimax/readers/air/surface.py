"""A pollution surface from a grid, areas or points."""

import math
from dataclasses import replace

from minimax.errors import InputError
from minimax.model.air.cells import CellSurface, rounded
from minimax.model.air.surface import Surface
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import AirNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.air.surface_grids import surface_of_tiff
from minimax.readers.air.surface_levels import misses
from minimax.readers.air.surface_netcdf import surface_of_netcdf
from minimax.readers.air.surface_rows import surface_of_rows
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.formats.netcdf import is_netcdf
from minimax.readers.grids import FULL_COVER, chosen_grid

MICROGRAMS_PER_KG = 1e9


def read_surface(source: Source, region: Region, column: str | None = None) -> Surface:
    """The part of a surface in and round a region. `column` names a column, band or variable."""
    if region.outline is None:
        raise InputError(f"A pollution surface needs a map, which {region.name} is not.")
    if isinstance(given := source.data, Surface):
        if given.region is region or not isinstance(given, CellSurface):
            return given
        if given.region.on_earth != region.on_earth:
            raise misses("The pollution surface", region)
        return _checked("The pollution surface", replace(given, region=region))
    contents = contents_of(source)
    if contents is None:
        raise InputError("A surface needs a level for each place. Give a table or a file.")
    column = None if column is None else str(column)
    read = _surface_of_grid if contents.grids else surface_of_rows
    surface = read(contents, source, region, column)
    if surface.unit == "kg/m³":
        notes = (*surface.notes, Note(AirNote.FROM_KILOGRAMS))
        levels = rounded(surface.levels * MICROGRAMS_PER_KG)
        surface = replace(surface, levels=levels, unit="µg/m³", notes=notes)
    return _checked(contents.name, surface)


def _surface_of_grid(
    contents: Contents, source: Source, region: Region, wanted: str | None
) -> CellSurface:
    """`layer` picks one of several files; or like the column, a band or a variable."""
    if source.where or source.columns:
        raise InputError(f"{contents.name} is a grid, with no columns to name or filter by.")
    name, layer = chosen_grid(contents, source.layer)
    data = contents.grids[name]
    if is_netcdf(data):
        return surface_of_netcdf(name, data, source, region, wanted or layer)
    return surface_of_tiff(name, data, source, region, wanted or layer)


def _checked(name: str, surface: CellSurface) -> CellSurface:
    """The surface, with a note if it leaves part of its region bare."""
    if not len(surface.levels) or not surface.reaches_region:
        raise misses(name, surface.region)
    cover, notes = surface.cover, without_kind(surface.notes, AirNote.SURFACE_TOO_SMALL)
    if cover < FULL_COVER:
        notes += (Note(AirNote.SURFACE_TOO_SMALL, share=max(math.floor(100 * cover), 1) / 100),)
    return surface if notes == surface.notes else replace(surface, notes=notes)
