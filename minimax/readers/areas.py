"""A region from whatever the caller has: a name, a file, an upload or an object."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.atlas.catalogue import bundled
from minimax.errors import InputError
from minimax.geo.crs import ADVICE, DEGREES, parse_crs, to_degrees
from minimax.geo.mapping import coarse_edges
from minimax.geo.rings import enclose, lines_of, polygons_of
from minimax.model.outlines import earth_region, plane_region
from minimax.model.region import Region
from minimax.readers.contents import FORMATS, read_layers
from minimax.readers.files import Files, gather, stem, suffix, unpack
from minimax.readers.filters import Where, select
from minimax.readers.formats.layer import Layer, as_text
from minimax.readers.vertices import read_vertices
from minimax.text import listing

TABLES = (".csv", ".tsv", ".txt", ".dat", ".psv", ".xlsx")


def settle_crs(layer: Layer, given: Any, notes: list[str]) -> pyproj.CRS | None:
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
        notes.append("No coordinate system is stated, so longitude and latitude were assumed.")
    return layer.crs or pyproj.CRS(DEGREES)


def _outlines(layers: Sequence[Layer], notes: list[str]) -> list[Layer]:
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
            notes.append(f"Left out {others:,} point or line feature{'s' * int(others > 1)}.")
        return kept
    for layer in layers:
        if polygons := enclose(lines_of(shapely.force_2d(layer.shapes)), notes):
            kept.append(layer._replace(shapes=np.array(polygons)))
    if not kept:
        raise InputError("There is no polygon, and no line round an area. Choose a boundary.")
    return kept


def build_region(name: str, layers: Sequence[Layer], crs: Any, notes: list[str]) -> Region:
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


class RegionFile:
    """An upload, read once, from which layers and features can then be picked."""

    def __init__(self, files: Files, columns: Sequence[str] | None = None) -> None:
        self.name = re.sub(r"\.(kml|shp|geojson)$", "", stem(next(iter(files), "Region")))
        files = unpack(files)
        layers = read_layers(files)
        self.notes: list[str] = []
        if not layers:
            tables = [name for name in files if suffix(name) in TABLES or len(files) == 1]
            if len(tables) != 1:
                raise InputError(f"No boundary is among {listing(list(files), 4)}. Use {FORMATS}.")
            layer, self.notes = read_vertices(tables[0], files[tables[0]], columns)
            layers = [layer]
        self.layers = [x for x in layers if polygons_of(x.shapes) or lines_of(x.shapes)]
        if not self.layers:
            held = (
                "only points"
                if any(shapely.get_num_coordinates(x.shapes).any() for x in layers)
                else "no shapes"
            )
            raise InputError(f"{self.name} holds {held}. A region needs a polygon or an outline.")

    @staticmethod
    def name_column(layer: Layer) -> str | None:
        """The attribute that is most like a name."""

        def merit(key: str) -> tuple[float, ...]:
            words = {v for v in layer.columns[key] if re.fullmatch(r"[^<{]*[^\W\d][^>}]*", v[:200])}
            named = "name" in key.lower() and bool(words)
            return named, round(len(words) / len(layer.shapes), 1), -len(key)

        best = max(layer.columns, key=merit, default=None)
        return best if best and any(layer.columns[best]) else None

    def pick(self, layer: str | None, where: Where) -> list[Layer]:
        names = [each.name for each in self.layers]
        layers = self.layers
        if layer is not None:
            layers = [x for x in layers if x.name == layer] or [
                x for x in layers if x.name.casefold() == layer.strip().casefold()
            ]
            if not layers:
                message = f"No layer '{layer}' has an outline. Use one of {listing(names)}."
                raise InputError(message, "layer", names)
        picked, errors = [], []
        for each in layers:
            try:
                picked.append(_select(each, where))
            except InputError as error:  # Other layers may have the column or the value.
                errors.append(error)
        if not picked:
            raise errors[0]
        return picked

    def region(self, layer: str | None = None, where: Where = None, crs: Any = None) -> Region:
        """The union of the features that are picked; by default, of all."""
        layers, name, notes = self.pick(layer, where), self.name, list(self.notes)
        count = sum(len(each.shapes) for each in layers)
        if len(layers) > 1:
            notes.append(f"Read the layers {listing([each.name for each in layers])} together.")
        if count > 1:
            notes.append(f"The region is the union of {count:,} features.")
        elif where and (column := self.name_column(layers[0])):
            name = layers[0].columns[column][0][:80] or name
        return build_region(name, layers, crs, notes)


def _from_object(source: Any, where: Where, crs: Any) -> Region:
    if isinstance(source, shapely.Geometry):
        layer = Layer("Region", np.array([source]), {}, None)
        crs = "none" if crs is None else crs
    else:
        table = source[source.geometry.notna()]
        attributes = [key for key in getattr(table, "columns", []) if key != table.geometry.name]
        columns = {
            str(key): [as_text(value) for value in table[key].tolist()] for key in attributes
        }
        layer = Layer("Region", table.geometry.to_numpy(), columns, table.crs)
    return build_region("Region", [_select(layer, where)], crs, [])


def load_region(
    source: Any,
    *,
    where: Where = None,
    layer: str | None = None,
    crs: Any = None,
    columns: Sequence[str] | None = None,
) -> Region:
    """Read a region once, to use it in many calls.

    `source` is a bundled name, "cube:P", a path, a shapely geometry or a GeoDataFrame. Of a file,
    the union of all features is taken unless `layer` or `where` ({"NAME": "Georgia"}) picks some.
    `crs` says what the coordinates are; "none" is a plain plane, as is a bare shapely geometry.
    `columns` names the x and y columns of a table of vertices.
    """
    if isinstance(source, shapely.Geometry) or hasattr(source, "geometry"):
        return _from_object(source, where, crs)
    if not isinstance(source, str | os.PathLike | Region):
        raise InputError("A region is a name, a path, a shapely geometry or a GeoDataFrame.")
    if not isinstance(source, Region) and is_path(source):
        return RegionFile(gather(source), columns).region(layer, where, crs)
    if where or layer or crs or columns:
        raise InputError("where, layer, crs and columns apply only to a file. Leave them out.")
    return source if isinstance(source, Region) else bundled(str(source))


def is_path(source: str | os.PathLike[str]) -> bool:
    if isinstance(source, os.PathLike) or os.path.isfile(source):
        return True
    return bool(re.search(r"[/\\]", source) or re.fullmatch(r"\.\w{2,8}", Path(source).suffix))
