"""An area from whatever the caller has: a name, a file, an upload or an object."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import ADVICE, DEGREES, MAX_COORDINATE, in_area_of_use, parse_crs, to_degrees
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import exploded, lines_of, nest, polygons_of
from minimax.model.note import Note
from minimax.model.note_kinds import CoordinateNote, FileNote, Reason
from minimax.model.outlines import earth_region, plane_region
from minimax.model.region import Region
from minimax.model.source import Crs, Source, Where
from minimax.model.subdivisions import MOST_SUBDIVISIONS, Subdivisions
from minimax.model.tally import Tally
from minimax.readers.areas.factors import is_factor_file, read_factors
from minimax.readers.areas.named_regions import bundled
from minimax.readers.areas.vertices import list_of_places, read_vertices
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.formats.layer import Layer
from minimax.readers.guessing.crs import Footprint, likely_systems
from minimax.readers.guessing.evidence import Clues
from minimax.readers.points.placing import doubts_about, layer_crs, placement_of
from minimax.readers.tables.filters import choose_layers, select
from minimax.readers.tables.names import may_name, naming_columns

#: An open line is an outline if the gap between its ends is less than this share of its length.
#: The value is chosen.
NEARLY_CLOSED = 0.25
#: Degrees may pass 360 and 90 by this much, as rounding leaves them. Chosen.
DEGREE_SLACK = 0.001
#: Coordinates that all stay below this are a drawing's, and no system is suggested. Chosen.
LEAST_PROJECTED = 5000
#: The most characters of a name from a file. Chosen.
LONGEST_NAME = 80
#: The names of columns that number the parts of a region.
_NUMBERED_PARTS = (
    r"(ward|district|zone|sector|tract|precinct|block|arrondissement)"
    r"[\W_]*(no|nr|num|number|id|code|ce)?\W*\d*"
)


def fitted_to(region: Region | None, layer: Layer, given: Crs) -> Layer:
    """The layer in another system or order of axes, if only that puts it in the region."""
    if region is None or not region.on_earth or (given is None and layer.plane):
        return layer
    if given is not None and parse_crs(given) is None:
        return layer
    stated = layer_crs(layer, None if given is None else parse_crs(given)) or pyproj.CRS(DEGREES)
    xy = shapely.get_coordinates(layer.shapes)
    xy = xy[np.all(np.abs(xy) < MAX_COORDINATE, axis=1)]
    notes = list(layer.notes)
    placement = placement_of(xy, stated, region, notes, given=given is not None)
    if placement.crs is not stated:
        layer = layer._replace(crs=placement.crs or pyproj.CRS(DEGREES))
    return layer._replace(shapes=placement.ordered_shapes(layer.shapes), notes=tuple(notes))


def _not_degrees(layer: Layer, xy: Floats, name: str) -> InputError:
    """The question for a system, with those that put the layer at a likely place."""
    x, y = np.abs(xy).max(axis=0)
    message = (
        f"The coordinates reach {x:,.0f} and {y:,.0f}, so they cannot be longitude and "
        "latitude, and the file does not say what they are."
    )
    if x <= 90 and y <= 180:
        message += " Latitude may have been put before longitude."
    likely = []
    if max(x, y) > LEAST_PROJECTED:
        likely = likely_systems(Footprint(xy, 0, Clues.of([name, layer.name], layer.columns)))
    message += f" {ADVICE}"
    if likely:
        places = (f"{each.code}, {each.name}, for the place '{each.place}'" for each in likely)
        message += f" It may be {'; or '.join(places)}."
    return InputError(message, "crs", [each.code for each in likely])


def settle_crs(layer: Layer, given: Crs, notes: list[Note], name: str = "") -> pyproj.CRS | None:
    """The user's CRS, else the file's, else degrees if the values allow; None is a plane."""
    xy = shapely.get_coordinates(layer.shapes)
    if given is not None and parse_crs(given) is None:
        return None
    crs = layer_crs(layer, None if given is None else parse_crs(given))
    if given is None and layer.plane:
        return None
    x, y = np.abs(xy).max(axis=0, initial=0)
    beyond_degrees = x > 360 + DEGREE_SLACK or y > 90 + DEGREE_SLACK
    if given is None and (crs is None or crs.is_geographic) and beyond_degrees:
        raise _not_degrees(layer, xy, name)
    if crs is None:
        notes.append(Note(CoordinateNote.DEGREES_ASSUMED))
        return pyproj.CRS(DEGREES)
    could_be_degrees = given is None and crs.is_projected and len(xy) and not beyond_degrees
    if could_be_degrees and _area_holds(crs, xy):
        notes.append(Note(CoordinateNote.DEGREES_AFTER_ALL, crs=crs.name))
        return pyproj.CRS(DEGREES)
    notes += doubts_about(crs, xy, given is not None)
    return crs


def _area_holds(crs: pyproj.CRS, lonlat: Floats) -> bool:
    """Whether a system is meant for the place of some degrees. A .prj does not give its area."""
    code = crs.to_epsg()
    return code is not None and in_area_of_use(pyproj.CRS(code), *np.median(lonlat, axis=0))


def _enclose(lines: Sequence[shapely.LineString], notes: list[Note]) -> list[shapely.Polygon]:
    """The polygons that some lines outline."""
    loose = [line for line in lines if not line.is_closed]
    closed = [line for line in lines if line.is_closed and len(line.coords) > 3]
    faces = []
    if len(loose) > 1:  # Pieces of one border, or a network of shared borders.
        faces = polygons_of(shapely.polygonize(lines_of(shapely.union_all(loose))))
        loose = [] if faces else lines_of(shapely.line_merge(shapely.multilinestrings(loose)))
    loose = [line for line in loose if len(line.coords) > 2]
    # Beside a true outline, a line whose ends are far apart is a road or a river.
    nearly = [x for x in loose if math.dist(x.coords[0], x.coords[-1]) < NEARLY_CLOSED * x.length]
    if closed or nearly:
        loose = nearly
    elif loose:
        loose = [max(loose, key=lambda line: line.convex_hull.area)]
    rings = [shapely.Polygon(line.coords) for line in closed + loose]
    if loose:
        notes.append(Note(FileNote.OPEN_LINE))
    elif rings or faces:
        notes.append(Note(FileNote.CLOSED_LINE))
    polygons = nest(rings)
    if len(polygons) < len(rings):
        notes.append(Note(FileNote.LINE_AS_HOLE))
    return faces + polygons


def _outlines(
    layers: Sequence[Layer], notes: list[Note], tally: Tally
) -> tuple[list[Layer], Tally]:
    """Each layer's polygons or, if no layer has any, what its lines enclose."""
    has_polygons = any(polygons_of(layer.shapes) for layer in layers)
    kept = []
    empty = others = stray = 0
    for layer in layers:
        parts, owner = exploded(layer.shapes)
        useful = np.unique(owner[shapely.get_dimensions(parts) == (2 if has_polygons else 1)])
        empty += len(layer.shapes) - len(np.unique(owner))
        others += len(np.unique(owner)) - len(useful)
        shapes = shapely.force_2d(layer.shapes[useful])
        columns = {key: [cells[i] for i in useful.tolist()] for key, cells in layer.columns.items()}
        if len(shapes) and not has_polygons:
            lines, columns = shapes, {}
            shapes = np.array(_enclose(lines_of(lines), notes), object)
            edges = shapely.union_all(shapely.boundary(shapes))
            on_edge = (any(x.intersection(edges).length for x in lines_of(line)) for line in lines)
            stray += len(lines) - sum(on_edge)
        if len(shapes):
            kept.append(layer._replace(shapes=shapes, columns=columns))
    if not kept:
        raise InputError("There is no polygon, and no line round an area. Choose a boundary.")
    tally = tally.less(empty, Reason.NO_SHAPE).less(others, Reason.NOT_AN_AREA)
    return kept, tally.less(stray, Reason.STRAY_LINE)


def build_region(
    name: str, layers: Sequence[Layer], crs: Crs, tally: Tally | None = None
) -> Region:
    """The union of some layers' features. `tally` counts those that were left out before."""
    notes = [note for layer in layers for note in layer.notes]
    coordinates = np.vstack([shapely.get_coordinates(layer.shapes) for layer in layers])
    if not np.all(np.abs(coordinates) < MAX_COORDINATE):
        raise InputError("The outline has a missing or infinite coordinate. Correct or remove it.")
    tally = tally or Tally(sum(len(layer.shapes) for layer in layers), "feature", "Region")
    layers, tally = _outlines(layers, notes, tally)
    if len(layers) > 1:
        notes.insert(0, Note(FileNote.LAYERS_TOGETHER, layers=[layer.name for layer in layers]))
    if tally.used > 1:
        notes.insert(0, Note(FileNote.UNION, count=tally.used))
    notes = [*tally.notes, *notes]
    systems = [settle_crs(layer, crs, notes, name) for layer in layers]
    shapes = [shape for layer in layers for shape in layer.shapes]
    system = systems[0]
    notes = list(dict.fromkeys(notes))
    if system is None:
        return replace(plane_region(name, shapes, notes), subdivisions=_subdivisions(layers, None))
    subdivisions = _subdivisions(layers, system)
    if any(other != system for other in systems):
        subdivisions = None
        shapes = []
        system = pyproj.CRS(DEGREES)
        for layer, own in zip(layers, systems, strict=True):
            dense = [coarse_edges(polygon) for polygon in polygons_of(layer.shapes)]
            shapes += list(shapely.transform(dense, to_degrees(own or system)))
    whole = earth_region(name, shapes, system, notes, mend_gaps=True)
    return replace(whole, subdivisions=subdivisions)


def _subdivisions(layers: Sequence[Layer], crs: pyproj.CRS | None) -> Subdivisions | None:
    """The features of a region with their attributes, and with names if they are few."""
    shapes = np.concatenate([layer.shapes for layer in layers])
    keys = dict.fromkeys(key for layer in layers for key in layer.columns)
    if len(shapes) == 1 and not keys:
        return None
    columns = {
        key: [cell for x in layers for cell in x.columns.get(key) or [""] * len(x.shapes)]
        for key in keys
    }
    names = ("",) * len(shapes)
    if len(shapes) <= MOST_SUBDIVISIONS:
        names = tuple(name for layer in layers for name in _feature_names(layer))
    return Subdivisions(names, shapes, crs, columns)


def _feature_names(layer: Layer) -> list[str]:
    """What each feature is called. A bare number follows its column's name, as in "Ward 12"."""
    count = len(layer.shapes)
    telling = {key: cells for key, cells in layer.columns.items() if 2 * len(set(cells)) > count}
    column = name_column(layer._replace(columns=telling))
    if column is None:
        return [""] * count
    cells = telling[column]
    if any(re.search(r"[^\W\d]{2}", cell) for cell in cells):
        return [cell[:LONGEST_NAME] for cell in cells]
    for key, numbers in telling.items():
        if noun := re.fullmatch(_NUMBERED_PARTS, key, re.IGNORECASE):
            return [cell and f"{noun[1].title()} {cell[:LONGEST_NAME]}" for cell in numbers]
    return [""] * count  # A row's number or an area names nothing that a visitor could ask for.


def _select(layer: Layer, where: Where) -> Layer:
    rows = np.flatnonzero(select(layer.columns, where, len(layer.shapes)))
    columns = {key: [values[row] for row in rows] for key, values in layer.columns.items()}
    return layer._replace(shapes=layer.shapes[rows], columns=columns)


def name_column(layer: Layer) -> str | None:
    """The attribute that is most like a name."""

    def merit(key: str) -> tuple[float, ...]:
        words = {v for v in layer.columns[key] if re.fullmatch(r"[^<{]*[^\W\d][^>}]*", v[:200])}
        named = "name" in key.lower() and bool(words)
        return named, round(len(words) / len(layer.shapes), 1), -len(key)

    keys = naming_columns(layer.columns, in_words=True)[:1] or filter(may_name, layer.columns)
    best = max(keys, key=merit, default=None)
    return best if best and any(layer.columns[best]) else None


def outline_layers(contents: Contents, source: Source) -> list[Layer]:
    """The layers that hold polygons or lines. A table of vertices is one."""
    layers = contents.layers or [
        read_vertices(contents.name, contents.table(source.layer), source.columns)
    ]
    if outlines := [x for x in layers if polygons_of(x.shapes) or lines_of(x.shapes)]:
        return outlines
    if count := sum(shapely.get_num_coordinates(layer.shapes).sum() for layer in layers):
        raise list_of_places(contents.name, int(count))
    raise InputError(f"{contents.name} holds no shapes. An area needs a polygon or an outline.")


def picked_outlines(contents: Contents, source: Source) -> tuple[list[Layer], Tally]:
    """The features that the source's layer and filter pick, by default all, and their tally."""
    layers = outline_layers(contents, source)
    if contents.layers:
        if source.columns:
            raise InputError(f"{contents.name} has its own geometry, so it takes no columns.")
        layers = choose_layers(layers, source.layer, "an outline")
    count = sum(len(layer.shapes) for layer in layers)
    read = count if source.layer else sum(len(x.shapes) for x in contents.layers or layers)
    picked = []
    errors = []
    for layer in layers:
        try:
            picked.append(_select(layer, source.where))
        except InputError as error:  # Other layers may have the column or the value.
            errors.append(error)
    if not picked:
        raise errors[0]
    tally = Tally(read, "feature", "Region").less(read - count, Reason.NOT_AN_AREA)
    return picked, tally.less(count - sum(len(layer.shapes) for layer in picked), Reason.FILTER)


def read_area(source: Source, region: Region | None = None, label: str = "Region") -> Region:
    """A bundled name, a file, a shape or a GeoDataFrame, as one area.

    An area for a `region` is in that region's coordinates, unless it can say otherwise.
    """
    data = source.data
    if region is None and is_factor_file(data):
        data = read_factors(data)
    if isinstance(data, Region) or (isinstance(data, str) and not is_path(data)):
        if source.options:
            raise InputError(
                "where, layer, crs and columns apply only to a file of areas. Leave them out."
            )
        return data if isinstance(data, Region) else bundled(data)
    if source.crs is None and region is not None and not region.on_earth:
        source = replace(source, crs="none")
    if isinstance(data, shapely.Geometry):
        layer = _select(Layer("Region", np.array([data]), {}, None), source.where)
        return build_region("Region", [layer], source.crs or (DEGREES if region else "none"))
    contents = contents_of(source)
    if contents is None:
        raise InputError("A region is a name, a path, a shapely geometry or a GeoDataFrame.")
    layers, tally = picked_outlines(contents, source)
    name = contents.name
    if source.where and tally.used == 1 and (column := name_column(layers[0])):
        name = layers[0].columns[column][0][:LONGEST_NAME] or name
    layers = [fitted_to(region, layer, source.crs) for layer in layers]
    return build_region(name, layers, source.crs, replace(tally, label=label))


def is_path(source: str | os.PathLike[str]) -> bool:
    if isinstance(source, os.PathLike) or os.path.isfile(source):
        return True
    return bool(re.search(r"[/\\]", source) or re.fullmatch(r"\.\w{2,8}", Path(source).suffix))
