"""Each layer of the map as plain columns of canvas coordinates, for any plotting library."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter

from minimax.geo.rings import lines_of, polygons_of, valid
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.model.points import Points, Population
from minimax.model.stations import is_numbered
from minimax.model.units import Unit
from minimax.model.zones import MappedZone
from minimax.plots.arrays.canvas import Canvas, broken_line, display_outline, lighten
from minimax.spaces.polygon import Polygon
from minimax.text import counted

if TYPE_CHECKING:
    import pandas as pd

Arrays = dict[str, Any]

SHADING_PIXELS = 420
PEOPLE_PIXELS = 300
#: More candidates or points to cover than this are thinned for drawing. Chosen.
MOST_DOTS = 20_000
#: The most characters beside a station. Chosen.
LONGEST_LABEL = 18


def polygons(geometries: Sequence[shapely.Geometry]) -> Arrays:
    """One row a geometry, nested as part, ring (the outer one first), vertex."""
    rows = [
        [
            [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
            for part in shapely.get_parts(geometry)
            if isinstance(part, shapely.Polygon) and not part.is_empty
        ]
        for geometry in geometries
    ]
    return {
        name: [[[ring[:, axis].copy() for ring in part] for part in row] for row in rows]
        for axis, name in enumerate(("xs", "ys"))
    }


def spots(canvas: Canvas, points: Any) -> Arrays:
    return _points(canvas.project(points))


def divides(canvas: Canvas, design: Design) -> Arrays:
    """The lines between the stations' service areas, as far as they lie in the region."""
    region = design.region
    assert isinstance(region.space, Polygon)
    cells = shapely.boundary(region.space.cells(region.to_space(design.network)))
    cells = shapely.transform(cells, lambda xy: xy * region.scale + region.origin)
    lines = lines_of(shapely.multilinestrings(lines_of(cells)) & valid(display_outline(region)))
    xy, line = shapely.get_coordinates(
        shapely.get_parts(canvas.place(shapely.MultiLineString(lines))), return_index=True
    )
    return _points(broken_line(xy, line))


def subdivisions(canvas: Canvas) -> Arrays | None:
    """The borders of the wards or other parts of the region's file, if it has any."""
    mapped = canvas.region.mapped_subdivisions
    if mapped is None:
        return None
    borders = canvas.place(lighten(mapped.borders))
    xy, line = shapely.get_coordinates(shapely.get_parts(borders), return_index=True)
    return _points(broken_line(xy, line))


def kept_open(canvas: Canvas, design: Design) -> Arrays:
    """The existing stations that no search may close."""
    pinned = design.all_stations.pinned[len(design.sites) : len(design.network)]
    return spots(canvas, design.existing[np.array(pinned, bool)])


def edges(shapes: Sequence[shapely.Geometry]) -> Arrays:
    """The rings of some polygons as one line that is broken by NaN, which draws fastest."""
    xy, ring = shapely.get_coordinates(shapely.get_rings(polygons_of(shapes)), return_index=True)
    return _points(broken_line(xy, ring))


def zone_shape(zone: MappedZone) -> shapely.Geometry:
    """Its part in the region, in map coordinates."""
    return shapely.transform(
        zone.part.shape, lambda xy: xy * zone.region.scale + zone.region.origin
    )


def density(canvas: Canvas, people: Population) -> Arrays:
    """One image of where people live, from 0 to 1, bottom row first, and NaN off the region."""
    low, high = np.reshape(canvas.outline.bounds, (2, 2))
    side = float((high - low).max())
    sides = list(zip(low, low + side, strict=True))
    counts = np.histogramdd(
        canvas.project(people.coordinates), PEOPLE_PIXELS, sides, weights=people.people
    )[0]
    # Smoothed over about a hundredth of the region, and eased so that small towns show too.
    image = gaussian_filter(counts.T, PEOPLE_PIXELS / 130)
    image = (image / (image.max() or 1)) ** 0.42
    middles = (np.arange(PEOPLE_PIXELS) + 0.5) * side / PEOPLE_PIXELS
    inside = shapely.contains_xy(canvas.outline, *np.meshgrid(low[0] + middles, low[1] + middles))
    image[~inside] = np.nan
    return {
        "image": [image.astype(np.float32)],
        "x": [low[0]],
        "y": [low[1]],
        "dw": [side],
        "dh": [side],
    }


def edge(canvas: Canvas) -> shapely.Geometry:
    """The outline to stroke. Slivers between features would be black dashes, so they go without."""
    west, south, east, north = canvas.outline.bounds
    least = max(east - west, north - south) / 500

    def wide(hole: shapely.LinearRing) -> bool:
        return 2 * shapely.Polygon(hole).area > least * hole.length

    parts = polygons_of(canvas.outline)
    return shapely.MultiPolygon([(x.exterior, list(filter(wide, x.interiors))) for x in parts])


def fill_alpha(canvas: Canvas) -> float:
    """The region's fill is faint if it would otherwise hide sea."""
    return 0.25 if canvas.region.sea_share else 0.75


def edge_width(canvas: Canvas) -> float:
    """The pixels for the region's edge: fewer on a ragged coast, which would clot into a blot."""
    west, south, east, north = canvas.outline.bounds
    raggedness = canvas.outline.length / max(east - west, north - south)
    return float(np.clip(9 / raggedness, 0.6, 1.6))


def short_name(name: str) -> str:
    """Where space is tight, "Station 7" is "7". "Station Road" stays as it is."""
    return name.removeprefix("Station ") if is_numbered(name) else name


def short_names(shown: Design | Snapshot) -> list[str]:
    if isinstance(shown, Design):
        return [short_name(name) for name in shown.names]
    return [str(i + 1) for i in range(len(shown.sites))] + [""] * len(shown.existing)


def kinds(shown: Design | Snapshot) -> list[str]:
    """Whether each station is "new", "pinned" or "existing"."""
    pinned = shown.pinned if isinstance(shown, Design) else ()
    new = ["pinned" if i in pinned else "new" for i in range(len(shown.sites))]
    return new + ["existing"] * len(shown.existing)


def census(shown: Design | Snapshot) -> str:
    """Such as "20 stations", or "22 existing and 5 new stations"."""
    new, old = len(shown.sites), len(shown.existing)
    if not old:
        return counted(new, "station")
    if not new:
        return counted(old, "existing station")
    return f"{old:,} existing and {counted(new, 'new station')}"


def shortened(name: str, most: int = LONGEST_LABEL) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def labels(shown: Design | Snapshot) -> list[str]:
    """What is written beside each station. Existing ones crowd in cities, so they go without."""
    if isinstance(shown, Snapshot):  # A search swaps its sites about, and numbers would flicker.
        return [""] * len(shown.network)
    new = short_names(shown)[: len(shown.sites)]
    return [shortened(name) for name in new] + [""] * len(shown.existing)


def stations(canvas: Canvas, shown: Design | Snapshot) -> Arrays:
    """Where each station is, on the canvas and in words."""
    network = shown.network
    return _points(canvas.project(network)) | {
        "number": short_names(shown),
        "position": [position(canvas, site) for site in network],
    }


def network(canvas: Canvas, shown: Design | Snapshot, brief: Brief) -> Arrays:
    """The stations, with the kind and the label of each."""
    columns = stations(canvas, shown) | {"kind": kinds(shown), "label": labels(shown)}
    if isinstance(shown, Snapshot):
        # A search takes pinned stations for existing ones, and lists them first.
        names = brief.used_existing.names
        new = len(shown.sites)
        pinned = len(shown.existing) - len(names)
        if pinned >= 0:
            columns["kind"][new : new + pinned] = ["pinned"] * pinned
            columns["number"][new + pinned :] = names
    return columns


def service_words(shown: Design | Snapshot, table: "pd.DataFrame | None", unit: Unit) -> Arrays:
    """Each station's place, area and worst distance as text, or dots until its table is ready."""
    if table is None or "area" not in table or not isinstance(shown, Design):
        return {name: ["…"] * len(shown.network) for name in ("place", "area", "distance")}
    return {
        "place": shown.places_in(unit)[:-1],
        "area": [unit.area(area) for area in table["area"]],
        "distance": [unit.length(length) for length in table["worst_distance"]],
    }


def excluded(canvas: Canvas, brief: Brief) -> shapely.Geometry:
    """The excluded areas on the canvas."""
    return canvas.place(lighten(shapely.MultiPolygon(polygons_of(brief.exclusion))))


def thinned(points: Points) -> np.ndarray:
    """The coordinates of as many of the points as can be drawn."""
    return points.coordinates[:: 1 + len(points.names) // MOST_DOTS]


def dots(canvas: Canvas, points: Points) -> Arrays:
    """Candidates, or points to cover."""
    return _points(canvas.project(thinned(points)))


def worst_case(canvas: Canvas, shown: Design | Snapshot, unit: Unit) -> Arrays:
    """One row: the farthest point (x, y), its station (x1, y1), and the distance between."""
    ends = np.array([shown.farthest_point, shown.network[shown.nearest_site]])
    (x, y), (x1, y1) = canvas.project(ends)
    return {
        "x": [x],
        "y": [y],
        "x1": [x1],
        "y1": [y1],
        "distance": [unit.length(shown.radius)],
        "position": [position(canvas, ends[0])],
    }


def circles(canvas: Canvas, design: Design) -> Arrays:
    """A true circle of the design's radius round each station; together they cover the region."""
    rings = [canvas.project(canvas.region.circle(site, design.radius)) for site in design.network]
    return {
        "xs": [ring[:, 0].copy() for ring in rings],
        "ys": [ring[:, 1].copy() for ring in rings],
    }


def shading(canvas: Canvas, design: Design, unit: Unit) -> Arrays:
    """One image of the distance to the nearest station."""
    region, network = canvas.region, design.network
    return image_of(canvas, SHADING_PIXELS, lambda x: region.nearest(x, network)[0] * unit.factor)


def image_of(canvas: Canvas, pixels: int, value_at: Callable[[np.ndarray], Any]) -> Arrays:
    """One image, so many pixels along its longer side: bottom row first, NaN off the region."""
    west, south, east, north = canvas.outline.bounds
    width, height = east - west, north - south
    pixel = max(width, height) / pixels
    columns, rows = max(1, round(width / pixel)), max(1, round(height / pixel))
    x, y = np.meshgrid(
        west + (np.arange(columns) + 0.5) * width / columns,
        south + (np.arange(rows) + 0.5) * height / rows,
    )
    inside = shapely.contains_xy(canvas.outline, x, y)
    image = np.full(x.shape, np.nan, dtype=np.float32)
    if inside.any():
        image[inside] = value_at(canvas.unproject(np.column_stack([x[inside], y[inside]])))
    return {"image": [image], "x": [west], "y": [south], "dw": [width], "dh": [height]}


def position(canvas: Canvas, point: np.ndarray) -> str:
    """Write a point in user coordinates, such as "33.750° N, 84.390° W"."""
    if not canvas.region.on_earth:
        return ", ".join(f"{value:.4g}" for value in point)
    x, y = point
    return f"{abs(y):.3f}° {'S' if y < 0 else 'N'}, {abs(x):.3f}° {'W' if x < 0 else 'E'}"


def _points(xy: np.ndarray) -> Arrays:
    return {"x": xy[:, 0].copy(), "y": xy[:, 1].copy()}
