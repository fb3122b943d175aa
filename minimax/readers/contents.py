"""Tell what a file or an object is by its content, and parse it into layers or a table."""

import json
import os
import re
import sqlite3
import struct
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import shapely
from shapely.errors import ShapelyError

from minimax.errors import InputError
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind
from minimax.model.source import Source
from minimax.readers.files import (
    SHAPEFILE_PARTS,
    Files,
    decode,
    encoding_of,
    gather,
    stem,
    suffix,
    unpack,
)
from minimax.readers.formats import binary, geojson, wkt
from minimax.readers.formats.kml import read_kml
from minimax.readers.formats.layer import Layer, as_text
from minimax.readers.formats.topojson import read_topojson
from minimax.readers.limits import check_vertices
from minimax.readers.tables import Table, read_table
from minimax.text import listing

FORMATS = "GeoJSON, a shapefile, GeoPackage, KML, KMZ, TopoJSON, Esri JSON, FlatGeobuf or WKT"
#: Among several files, a table is one of the first kind, or failing that of the second.
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm"), (".txt", ".dat", ".psv", ".tab")

# What a parser raises when the content is not what its format promises. GDAL's errors, and too
# deep a nesting, are RuntimeErrors; XML's are SyntaxErrors.
MALFORMED = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError),
    *(SyntaxError, ShapelyError, sqlite3.Error, struct.error),
)


def _text(data: bytes) -> tuple[str, Notes]:
    try:
        return decode(data), ()
    except UnicodeDecodeError:
        if declared := re.match(
            rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE
        ):
            return data.decode(declared[1].decode(), "replace"), ()
        return data.decode("cp1252", "replace"), (Note(Kind.WESTERN_TEXT),)


def _read_json(name: str, text: str) -> list[Layer]:
    check_vertices(text.count("[") / 1.5)
    decoder, documents, gap = json.JSONDecoder(strict=False), [], re.compile(r"[\s\x1e\x1a\0]*")
    end = gap.match(text).end()  # type: ignore[union-attr]
    while end < len(text):  # There may be one feature on each line.
        document, end = decoder.raw_decode(text, end)
        documents += document if isinstance(document, list) else [document]
        end = gap.match(text, end).end()  # type: ignore[union-attr]
    first = documents[0] if documents and isinstance(documents[0], dict) else {}
    if first.get("type") == "Topology":
        return read_topojson(first)
    if geojson.is_esri(first):
        return [geojson.read_esri(name, first)]
    if {"features", "geometry", "geometries", "coordinates"} & {key.lower() for key in first}:
        return [geojson.read_geojson(name, documents)]
    return []


def _read_file(name: str, files: Files) -> list[Layer] | None:
    """The layers of one file; None if it may be a table."""
    data = files[name]
    if suffix(name) in SHAPEFILE_PARTS[1:]:
        return []
    if data.startswith(binary.SHAPEFILE):
        return [binary.read_shapefile(name, files)]
    if data.startswith(binary.GEOPACKAGE):
        return binary.read_geopackage(data)
    if data.startswith(binary.FLATGEOBUF):
        return [binary.read_flatgeobuf(name, data)]
    if suffix(name) in (".shp", ".gpkg", ".fgb", ".zip", ".kmz"):
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
    head = data[:8192].decode(encoding_of(data), "ignore").lstrip("\ufeff\x1e \t\r\n")
    if re.match(r"\{|\[\s*[\[{\]]", head):
        text, notes = _text(data)
        layers = _read_json(stem(name), text)
    elif re.match(r"<[?!\w]", head) and re.search(r"<(\w+:)?(kml|Placemark)\b", head):
        text, notes = _text(data)
        layers = read_kml(stem(name), text)
    elif wkt.START.match(head):
        return [wkt.read_wkt(stem(name), decode(data))]
    elif suffix(name) in (".geojson", ".json", ".topojson", ".kml"):
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
    else:
        return [] if re.match(r"<(\?xml|!DOCTYPE|html|OGR|\w+:)", head, re.IGNORECASE) else None
    return [layer._replace(notes=layer.notes + notes) for layer in layers]


def read_layers(files: Files) -> list[Layer]:
    """Every layer of some unpacked files, under distinct names; none if a file may be a table."""
    layers: dict[str, Layer] = {}
    maybe_table, vertices = False, 0
    for name in files:
        try:
            found = _read_file(name, files)
        except InputError:
            raise
        except MALFORMED as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            cause = re.sub(r"\S*[/\\]data\.(\w+)", r"the .\1", cause)[:200]
            raise InputError(
                f"{name} could not be read: {cause.rstrip('.')}. Export or download it again."
            ) from None
        maybe_table |= found is None
        for layer in found or []:
            vertices += shapely.get_num_coordinates(layer.shapes).sum()
            check_vertices(vertices)
            title = layer.name if layer.name not in layers else f"{layer.name} ({len(layers) + 1})"
            layers[title] = layer._replace(name=title)
    if layers:
        return list(layers.values())
    if parts := [name for name in files if suffix(name) in (".shx", ".dbf", ".prj")]:
        raise InputError(f"{stem(parts[0])}.shp is missing. Give all parts of the shapefile.")
    if not maybe_table or any(suffix(name) == ".gdbtable" for name in files):
        raise InputError(
            f"There is no map data that can be read in {listing(list(files), 3)}. Use {FORMATS}."
        )
    return []


class Contents:
    """The layers of some data. If it has none, it is a table, or several to choose from."""

    def __init__(self, name: str, layers: Sequence[Layer] = (), files: Files | None = None) -> None:
        self.name, self.layers = name, list(layers)
        self._files = files or {}
        self._tables: dict[str | None, Table] = {}

    @classmethod
    def of_files(cls, files: Files) -> Self:
        name = re.sub(r"\.(kml|shp|geojson)$", "", stem(next(iter(files), "Region")))
        files = unpack(files)
        layers = read_layers(files)
        return cls(name, layers, {} if layers else files)

    @classmethod
    def of_table(cls, table: Table) -> Self:
        contents = cls("Table")
        contents._tables[None] = table
        return contents

    @property
    def table_names(self) -> list[str]:
        """The files that may be the table."""
        files = self._files
        likely = ([name for name in files if suffix(name) in kinds] for kinds in TABLE_SUFFIXES)
        return next(filter(None, likely), list(files) if len(files) == 1 else [])

    def table(self, layer: str | None = None) -> Table:
        """The table in the file or sheet of this name, or else the only one."""
        layer = layer if self._files else None
        if layer not in self._tables:
            self._tables[layer] = self._read_table(layer)
        return self._tables[layer]

    def _read_table(self, layer: str | None) -> Table:
        files = self._files
        if named := [name for name in files if layer in (name, stem(name))]:
            return read_table(named[0], files[named[0]])
        names = self.table_names
        if not names:
            among = listing(list(files), 4)
            raise InputError(f"There is no map data or table among {among}. Use {FORMATS}.")
        if len(names) > 1:
            message = f"There are {len(names)} tables. Choose one as the layer: {listing(names)}."
            raise InputError(message, "layer", names)
        return read_table(names[0], files[names[0]], layer)


class Upload(dict[str, bytes]):
    """Files by name that are parsed only once, however often they are read with other options."""

    _contents: Contents | None = None

    @property
    def title(self) -> str:
        return next((name for name in self if suffix(name) == ".shp"), next(iter(self)))

    @property
    def contents(self) -> Contents:
        if self._contents is None:
            self._contents = Contents.of_files(self)
        return self._contents


def _text_columns(frame: Any, skip: object = None) -> dict[str, list[str]]:
    """The columns of a DataFrame or a dict as text."""
    import pandas as pd

    return {
        str(name): ["" if pd.isna(cell) is True else as_text(cell) for cell in np.atleast_1d(cells)]
        for name, cells in frame.items()
        if name != skip
    }


def contents_of(source: Source) -> Contents | None:
    """Parse a path, files by name, or a (Geo)DataFrame. Bare coordinates or shapes give None."""
    data: Any = source.data
    if isinstance(data, Upload):
        return data.contents
    if isinstance(data, str | os.PathLike):
        return Contents.of_files(gather(data))
    if isinstance(data, Mapping) and all(isinstance(value, bytes) for value in data.values()):
        return Contents.of_files(dict(data))
    if hasattr(data, "crs") and hasattr(data, "geometry"):
        columns = _text_columns(data, data.geometry.name) if hasattr(data, "columns") else {}
        shapes = np.asarray(data.geometry, object)
        return Contents("Region", [Layer("Region", shapes, columns, data.crs)])
    if hasattr(data, "columns") or isinstance(data, Mapping):
        columns = _text_columns(data)
        lengths = {len(cells) for cells in columns.values()}
        if len(lengths) != 1:
            raise InputError("The table needs columns of one length, with a row for each point.")
        # A frame made from a bare array has only numbers for names.
        if source.columns or not all(name.isdigit() for name in columns):
            return Contents.of_table(Table(columns, list(range(1, lengths.pop() + 1))))
    return None
