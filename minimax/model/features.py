"""Results as geographic features, for notebooks and GIS libraries."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.geo.crs import DEGREES

if TYPE_CHECKING:
    import geopandas
    import pandas as pd


def geodataframe(
    table: "pd.DataFrame | Mapping[str, Any]", shapes: Iterable[shapely.Geometry], on_earth: bool
) -> "geopandas.GeoDataFrame":
    """A shape for each row. GeoPandas is slow to import, so it is loaded only here."""
    import geopandas

    return geopandas.GeoDataFrame(table, geometry=list(shapes), crs=DEGREES if on_earth else None)


class Features(ABC):
    """The base of results that have `to_geodataframe`. It gives them a `__geo_interface__`."""

    @abstractmethod
    def to_geodataframe(self) -> "geopandas.GeoDataFrame": ...

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection with the rows of `to_geodataframe()`."""
        try:
            frame = self.to_geodataframe()
        except InputError as error:  # Libraries probe for this attribute with `hasattr`.
            raise AttributeError(str(error)) from error
        return frame.replace(np.inf, np.nan).to_geo_dict(drop_id=True)
