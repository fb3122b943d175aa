"""A pollution surface from a grid, areas or points."""

from minimax.model.air.surface import Surface
from minimax.model.region import Region
from minimax.model.source import Source


def read_surface(source: Source, region: Region, column: str | None = None) -> Surface:
    assert isinstance(source.data, Surface)
    return source.data
