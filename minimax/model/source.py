"""Data with the options for reading it, and the types of all that the library takes as input."""

import os
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import pyproj
import shapely
from numpy.typing import ArrayLike

from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.points import Points, Population
from minimax.model.region import Region


class TableLike(Protocol):
    """A DataFrame, or a mapping from each column's name to its values."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class GeoTable(Protocol):
    """A GeoDataFrame or a GeoSeries."""

    @property
    def geometry(self) -> Any: ...

    @property
    def crs(self) -> Any: ...


FilePath: TypeAlias = str | os.PathLike[str]
#: {"NAME": "Georgia"}, with a list where any of several values will do; or "NAME=Georgia".
Where: TypeAlias = Mapping[str, object] | str | Sequence[str] | None
#: Such as "EPSG:3857" or 3857; "none" is a plain plane.
Crs: TypeAlias = str | int | pyproj.CRS | None
#: The columns of the coordinates, with longitude or x first.
ColumnNames: TypeAlias = str | Sequence[str] | None
#: A number of km on Earth, or text with a unit such as "15mi".
Length: TypeAlias = float | str

AreaData: TypeAlias = FilePath | Region | shapely.Geometry | GeoTable
PointData: TypeAlias = FilePath | ArrayLike | TableLike | GeoTable | shapely.Geometry | Points
PeopleData: TypeAlias = FilePath | TableLike | GeoTable | Population
#: Readings may be in several files, as with one for each station or each year.
ReadingsData: TypeAlias = FilePath | Sequence[FilePath] | TableLike | Readings
SurfaceData: TypeAlias = FilePath | TableLike | GeoTable | Surface


@dataclass(frozen=True, eq=False)
class Source:
    """Data with the options for reading it. It is accepted wherever an input is.

    `where` keeps the rows or features with given values. `layer` picks a layer, a folder or a
    sheet. `crs` says what the coordinates are, and `columns` names those of a table.

    >>> schools = Source("places.gpkg", layer="buildings", where={"use": "school"})
    """

    data: AreaData | PointData | PeopleData | ReadingsData | SurfaceData
    where: Where = None
    layer: str | None = None
    crs: Crs = None
    columns: ColumnNames = None

    @property
    def options(self) -> dict[str, Any]:
        """The reading options that are set."""
        values = {name: value for name, value in vars(self).items() if name != "data"}
        return {name: value for name, value in values.items() if is_given(value)}


def is_given(option: object) -> bool:
    """Whether an option is set. An empty filter or list of columns is as good as none."""
    return option is not None and not (isinstance(option, Sized) and len(option) == 0)


AreaInput: TypeAlias = AreaData | Source
PointInput: TypeAlias = PointData | Source
PeopleInput: TypeAlias = PeopleData | Source
ReadingsInput: TypeAlias = ReadingsData | Source
SurfaceInput: TypeAlias = SurfaceData | Source
#: The value of a keyword such as `candidates_layer`.
ReadingOption: TypeAlias = Where | Crs | ColumnNames | float | AreaInput
