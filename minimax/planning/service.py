"""What each station serves: the part of the region that is nearer to it than to any other."""

from typing import TYPE_CHECKING

import numpy as np
import shapely

from minimax.geo.rings import polygons_of
from minimax.result import Design
from minimax.spaces.polygon import Polygon

if TYPE_CHECKING:
    import pandas as pd


def service_areas(design: Design) -> list[shapely.Geometry]:
    """Each site's share of a two-dimensional region, in map coordinates; empty for a duplicate."""
    region, space = design.region, design.region.space
    assert isinstance(space, Polygon)
    areas = []
    for cell in space.cells(region.to_space(design.sites)):
        share = shapely.MultiPolygon(polygons_of(cell & space.shape))
        areas.append(shapely.transform(share, lambda xy: xy * region.scale + region.origin))
    return areas


def worst_distances(design: Design) -> np.ndarray:
    """For each site, the distance to the farthest point that it serves."""
    region, space = design.region, design.region.space
    assert isinstance(space, Polygon)
    gaps = space.gaps(region.to_space(design.sites))
    points = region.from_space(gaps.point[:, : space.width])
    worst = np.zeros(len(design.sites))
    np.maximum.at(worst, gaps.sites, region.nearest(points, design.sites)[0][:, None])
    return worst


def station_table(design: Design) -> "pd.DataFrame":
    """One row for each site: its name and coordinates and, on a map, what it serves."""
    import pandas as pd

    table = pd.DataFrame(design.sites, columns=design.region.axes)
    table.insert(0, "station", design.names)
    if design.region.outline is not None:
        table["area"] = [design.region.area_of(area) for area in service_areas(design)]
        table["worst_distance"] = worst_distances(design)
    return table
