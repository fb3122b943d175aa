"""An area from whatever the caller has: a name, a file, an upload or an object."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import shapely

from minimax.atlas.catalogue import bundled
from minimax.errors import InputError
from minimax.geo.crs import ADVICE, DEGREES, parse_crs, to_degrees
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import lines_of, nest, polygons_of
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.outlines import earth_region, plane_region
from minimax.model.region import Region
from minimax.model.source import Crs, Source, Where
from minimax.readers.contents import Contents, contents_of
from minimax.readers.filters import choose_layers, select
from minimax.readers.formats.layer import Layer
from minimax.readers.vertices import read_vertices


def settle_crs(layer: Layer, given: Crs, notes: list[Note]) -> pyproj.CRS | None:
    """The user's CRS, else the file's, else degrees if the values allow; None is a plane."""
    if given is not None:
        return parse_crs(given)
    if layer.plane or (layer.crs is not None and not layer.crs.is_geographic):
        return layer.crs
    west, south, east, north = np.abs(shapely.total_bounds(layer.shapes))
    x, y = max(west, east), max(south, north)
    if x > 360.001 or y > 90.001:
        swapped = " Latitude may have been put before longitude." * bool(x <= 90 and y <= 180)
        raise InputError(
            f"The coordinates reach {x:,.0f} and {y:,.0f}, so they cannot be longitude and "
            f"latitude, and the file does not say what they are.{swapped} {ADVICE}",
            "crs",
        )
    if layer.crs is None:
        notes.append(Note(Kind.DEGREES_ASSUMED))
    return layer.crs or pyproj.CRS(DEGREES)


def _enclose(lines: Sequence[shapely.LineString], notes: list[Note]) -> list[shapely.Polygon]:
    """The polygons that some lines outline."""
    loose = [line for line in lines if not line.is_closed]
    closed = [line for line in lines if line.is_closed]
    faces = []
    if len(loose) > 1:  # Pieces of one border, or a network of shared borders.
        faces = polygons_of(shapely.polygonize(lines_of(shapely.union_all(loose))))
        loose = [] if faces else lines_of(shapely.line_merge(shapely.multilinestrings(loose)))
    loose = [line for line in loose if len(line.coords) > 2]
    rings = [shapely.Polygon(line.coords) for line in closed + loose if len(line.coords) > 2]
    if loose:
        notes.append(Note(Kind.OPEN_LINE))
    elif rings or faces:
        notes.append(Note(Kind.CLOSED_LINE))
    polygons = nest(rings)
    if len(polygons) < len(rings):
        notes.append(Note(Kind.LINE_AS_HOLE))
    return faces + polygons


def _outlines(layers: Sequence[Layer], notes: list[Note]) -> list[Layer]:
    """Each layer's polygons or, if no layer has any, what its lines enclose."""
    kept = [
        layer._replace(shapes=layer.shapes[shapely.get_dimensions(layer.shapes) == 2])
        for layer in layers
    ]
    kept = [layer for layer in kept if polygons_of(layer.shapes)]
    if kept:
        others = sum(
            np.isin(shapely.get_dimensions(layer.shapes), (0, 1)).sum() for layer in layers
        )
        if others:
            notes.append(Note(Kind.NOT_POLYGONS, count=int(others)))
        return kept
    for layer in layers:
        if polygons := _enclose(lines_of(shapely.force_2d(layer.shapes)), notes):
            kept.append(layer._replace(shapes=np.array(polygons)))
    if not kept:
        raise InputError("There is no polygon, and no line round an area. Choose a boundary.")
    return kept


def build_region(name: str, layers: Sequence[Layer], crs: Crs, notes: list[Note]) -> Region:
    notes = notes + [note for layer in layers for note in layer.notes]
    if not np.all(np.abs(np.vstack([shapely.get_coordinates(x.shapes) for x in layers])) < 1e15):
        raise InputError("The outline has a missing or infinite coordinate. Correct or remove it.")
    layers = _outlines(layers, notes)
    systems = [settle_crs(layer, crs, notes) for layer in layers]
    shapes, system = [shape for layer in layers for shape in layer.shapes], systems[0]
    notes = list(dict.fromkeys(notes))
    if system is None:
        return plane_region(name, shapes, notes)
    if any(other != system for other in systems):
        shapes, system = [], pyproj.CRS(DEGREES)
        for layer, own in zip(layers, systems, strict=True):
            dense = [coarse_edges(polygon) for polygon in polygons_of(layer.shapes)]
            shapes += list(shapely.transform(dense, to_degrees(own or system)))
    return earth_region(name, shapes, system, notes)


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

    best = max(layer.columns, key=merit, default=None)
    return best if best and any(layer.columns[best]) else None


def outline_layers(contents: Contents, source: Source) -> list[Layer]:
    """The layers that hold polygons or lines. A table of vertices is one."""
    layers = contents.layers or [
        read_vertices(contents.name, contents.table(source.layer), source.columns)
    ]
    if outlines := [x for x in layers if polygons_of(x.shapes) or lines_of(x.shapes)]:
        return outlines
    points = any(shapely.get_num_coordinates(layer.shapes).any() for layer in layers)
    held = "only points" if points else "no shapes"
    raise InputError(f"{contents.name} holds {held}. A region needs a polygon or an outline.")


def picked_outlines(contents: Contents, source: Source) -> list[Layer]:
    """The features that the source's layer and filter pick; by default, all."""
    layers = outline_layers(contents, source)
    if contents.layers:
        layers = choose_layers(layers, source.layer, "an outline")
    picked, errors = [], []
    for layer in layers:
        try:
            picked.append(_select(layer, source.where))
        except InputError as error:  # Other layers may have the column or the value.
            errors.append(error)
    if not picked:
        raise errors[0]
    return picked


def _union(contents: Contents, source: Source) -> Region:
    layers, name, notes = picked_outlines(contents, source), contents.name, []
    count = sum(len(layer.shapes) for layer in layers)
    if len(layers) > 1:
        notes.append(Note(Kind.LAYERS_TOGETHER, layers=[layer.name for layer in layers]))
    if count > 1:
        notes.append(Note(Kind.UNION, count=count))
    elif source.where and (column := name_column(layers[0])):
        name = layers[0].columns[column][0][:80] or name
    return build_region(name, layers, source.crs, notes)


def read_area(source: Source, region: Region | None = None) -> Region:
    """A bundled name, a file, a shape or a GeoDataFrame, as one area.

    An area for a `region` is in that region's coordinates, unless it can say otherwise.
    """
    data = source.data
    if isinstance(data, Region) or (isinstance(data, str) and not is_path(data)):
        if source.options:
            raise InputError("where, layer, crs and columns apply only to a file. Leave them out.")
        return data if isinstance(data, Region) else bundled(data)
    if source.crs is None and region is not None and not region.on_earth:
        source = replace(source, crs="none")
    if isinstance(data, shapely.Geometry):
        layer = _select(Layer("Region", np.array([data]), {}, None), source.where)
        return build_region("Region", [layer], source.crs or (DEGREES if region else "none"), [])
    if (contents := contents_of(source)) is None:
        raise InputError("A region is a name, a path, a shapely geometry or a GeoDataFrame.")
    return _union(contents, source)


def is_path(source: str | os.PathLike[str]) -> bool:
    if isinstance(source, os.PathLike) or os.path.isfile(source):
        return True
    return bool(re.search(r"[/\\]", source) or re.fullmatch(r"\.\w{2,8}", Path(source).suffix))
