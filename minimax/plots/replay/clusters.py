"""A region divided among the stations, each part in the colour of the station that is nearest."""

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.geo.rings import valid
from minimax.plots import style
from minimax.plots.arrays.canvas import Canvas, broken_line, display_outline, lighten
from minimax.spaces.polygon import Polygon

#: For each of `style.CLUSTERS`, rings on the canvas with NaN between. Holes run clockwise.
Fills = tuple[Floats, ...]
NO_FILLS: Fills = (np.empty((0, 2)),) * len(style.CLUSTERS)

#: With more stations than this, the clusters are too small to tell apart. Chosen.
MOST_STATIONS = 400
#: The vertices of the outline that the clusters are cut to. Chosen.
OUTLINE_VERTICES = 1200
#: Voronoi cells of the flat chart are far quicker to find than the sphere's. Their edges stray by
#: about a quarter of curvature² / n, so below this they are right to within a pixel. Derived.
FLAT_ENOUGH = 0.008
#: Cells that are nearer than this in the chart are neighbours. Chosen, as more than rounding.
TOUCHING = 1e-6


class Clusters:
    """The clusters of one design after another.

    Neighbouring stations get different colours, and a station keeps its own for as long as it can.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._region = canvas, canvas.region
        light = lighten(display_outline(self._region), OUTLINE_VERTICES)
        self._outline = valid(self._region.in_chart(light))
        shapely.prepare(self._outline)
        self._colours: dict[int, int] = {}

    def fills(self, network: Floats) -> Fills:
        cells = self._cells(network)
        colours = self._recolour(cells)
        on_edge = ~shapely.contains_properly(self._outline, cells)
        cells[on_edge] = shapely.intersection(cells[on_edge], self._outline)
        parts, station = shapely.get_parts(cells, return_index=True)
        rings, part = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
        chart, ring = shapely.get_coordinates(rings, return_index=True)
        xy = self._canvas.from_chart(chart)
        colour_of_vertex, fills = colours[station[part[ring]]], []
        for colour in range(len(style.CLUSTERS)):
            own = colour_of_vertex == colour
            fills.append(broken_line(xy[own], ring[own]))
        return tuple(fills)

    def _cells(self, network: Floats) -> np.ndarray:
        """Each station's Voronoi cell in the chart. Of two in one place, the second has none."""
        region, space = self._region, self._region.space
        assert isinstance(space, Polygon)
        placed = region.to_space(network)
        if len(placed) == 1 or space.curvature**2 / len(placed) > FLAT_ENOUGH:
            return np.array(space.cells(placed), object)
        chart, rows = np.unique(region.to_chart(placed).round(6), axis=0, return_index=True)
        try:
            diagram = shapely.voronoi_polygons(
                shapely.multipoints(chart), extend_to=self._outline, ordered=True
            )
        except shapely.errors.GEOSException:
            diagram = None
        found = shapely.get_parts(diagram)
        # GEOS can fail where several stations lie on one circle, as in a lattice.
        if len(found) != len(rows) or not shapely.is_valid(found).all():
            return np.array(space.cells(placed), object)
        cells = np.full(len(placed), shapely.Polygon(), object)
        cells[rows] = found
        return cells

    def _recolour(self, cells: np.ndarray) -> np.ndarray:
        neighbours: list[list[int]] = [[] for _ in cells]
        for station, other in shapely.STRtree(cells).query(cells, "dwithin", TOUCHING).T.tolist():
            neighbours[station].append(other)
        count, chosen = len(style.CLUSTERS), dict[int, int]()
        for station, others in enumerate(neighbours):
            taken = {chosen.get(other) for other in others}
            wanted = self._colours.get(station, station)
            in_turn = [(wanted + shift) % count for shift in range(count)]
            chosen[station] = next((each for each in in_turn if each not in taken), in_turn[0])
        self._colours = chosen
        return np.array(list(chosen.values()))
