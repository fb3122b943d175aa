"""The features of spatial layers as rows with places."""

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE, metres_per_unit, to_degrees
from minimax.geo.rings import exploded, only
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote, TableNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.layer import Layer
from minimax.readers.limits import MAX_VERTICES
from minimax.readers.points.placing import (
    doubts_about,
    layer_crs,
    placeholders,
    placement_of,
    transform,
)
from minimax.readers.points.rows import Rows
from minimax.readers.tables.filters import choose_layers
from minimax.readers.tables.table import Table

#: The layers of our own exports, which may also have one of closed stations.
_EXPORTED = {"stations", "worst_case", "service_areas"}
#: An outline gets a vertex every this many metres before it is reprojected. Chosen.
LONGEST_EDGE = 5000
#: A line's own point is this share of the way along it. Chosen: an end or the middle may be at
#: 0, 0, which is taken for a placeholder.
ALONG_LINE = 0.382


def chosen_layers(contents: Contents, source: Source) -> list[Layer]:
    layers = [layer for layer in contents.layers if len(layer.shapes)]
    if source.layer is None and {layer.name for layer in layers} - {"closed"} == _EXPORTED:
        return choose_layers(layers, "stations", "features")
    if not layers:
        raise InputError(f"{contents.name} has no features. Choose another file.")
    return choose_layers(layers, source.layer, "features")


def places_of(shapes: np.ndarray) -> tuple[np.ndarray, Ints]:
    """For each feature its points; or failing that its polygons, its lines, or None."""
    parts, owner = exploded(shapes)
    # A line or a ring of no length is a point, which counts only if its feature has nothing else.
    speck = (shapely.get_dimensions(parts) > 0) & (shapely.length(parts) == 0)
    parts[speck] = [shapely.Point(shapely.get_coordinates(part)[0]) for part in parts[speck]]
    kept = ~(speck & np.isin(owner, owner[~speck]))
    parts, owner = parts[kept], owner[kept]
    dimensions = shapely.get_dimensions(parts)
    places = np.full(len(shapes), None, object)
    for dimension, collect in (1, shapely.multilinestrings), (2, shapely.multipolygons):
        chosen = dimensions == dimension
        if chosen.any():
            collect(parts[chosen], indices=owner[chosen], out=places)
    points = dimensions == 0
    others = np.setdiff1d(np.arange(len(shapes)), owner[points])
    owners = np.concatenate([owner[points], others])
    order = np.argsort(owners, kind="stable")
    return np.concatenate([parts[points], places[others]])[order], owners[order]


def _inside_points(places: np.ndarray) -> Floats:
    """Each point itself, a point on each line or inside each polygon, and NaN for the rest."""
    dimensions = shapely.get_dimensions(places)
    xy = np.full((len(places), 2), np.nan)
    points = places.copy()
    finite = np.isfinite(shapely.bounds(places)).all(axis=1)
    lines, flat = finite & (dimensions == 1), finite & (dimensions == 2)
    points[lines] = shapely.line_interpolate_point(places[lines], ALONG_LINE, normalized=True)
    points[flat] = shapely.point_on_surface(places[flat])
    points[~finite] = None
    found, index = shapely.get_coordinates(points, return_index=True)
    xy[index] = np.where(np.abs(found) < MAX_COORDINATE, found, np.nan)
    return xy


def rows_of_layers(layers: list[Layer], region: Region, given: pyproj.CRS | None) -> Rows:
    """The layers' features as rows."""
    if region.dimension != 2:
        raise InputError(f"Map points do not fit here. Give a table of {', '.join(region.axes)}.")
    notes = []
    if len(layers) > 1:
        notes.append(Note(FileNote.LAYERS_TOGETHER, layers=[layer.name for layer in layers]))
    columns: dict[str, list[str]] = {name: [] for layer in layers for name in layer.columns}
    points, outlines, counts = [], [], []
    for layer in layers:
        places, owner = places_of(layer.shapes)
        counts.append(np.bincount(owner))
        notes += layer.notes
        for name, cells in columns.items():
            own = layer.columns.get(name)
            cells.extend([own[i] for i in owner.tolist()] if own else [""] * len(owner))
        xy = _inside_points(places)
        shapes = only(places, shapely.get_dimensions(places) > 0)
        usable = np.isfinite(xy).all(axis=1) & ~placeholders(xy, region.on_earth)
        crs = None
        if region.on_earth:
            stated = layer_crs(layer, given)
            placement = placement_of(xy[usable], stated, region, notes, given=given is not None)
            crs, xy, shapes = placement.crs, placement.ordered(xy), placement.ordered_shapes(shapes)
        if crs:
            notes += doubts_about(crs, xy[usable], given is not None)
            xy[usable] = transform(xy[usable], crs)
            shapes = _in_degrees(shapes, crs)
        points.append(xy)
        outlines.append(shapes)
    points_per_feature = np.concatenate(counts)
    several = points_per_feature[points_per_feature > 1]
    if len(several):
        notes.append(Note(TableNote.SEVERAL_POINTS, count=len(several), points=int(several.sum())))
    lines = list(range(1, int(points_per_feature.sum()) + 1))
    table = Table(columns, lines, Tally(len(lines), "feature"), tuple(dict.fromkeys(notes)))
    return Rows(table, np.vstack(points), np.concatenate(outlines))


def _in_degrees(shapes: np.ndarray, crs: pyproj.CRS) -> np.ndarray:
    """Shapes in WGS84, with a vertex every few km so that long edges keep their course."""
    step = max(
        LONGEST_EDGE / metres_per_unit(crs), np.nansum(shapely.length(shapes)) / MAX_VERTICES
    )
    dense = shapely.segmentize(shapes, step)
    if crs.is_geographic:  # Lines are followed in degrees later, and the short way across 180°.
        dense = np.where(shapely.get_dimensions(shapes) == 1, shapes, dense)
    return shapely.transform(dense, to_degrees(crs))
