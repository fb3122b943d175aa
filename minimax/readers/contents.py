"""Tell what a file is by its content, read its layers, and select features."""

import json
import re
import sqlite3
import struct

import shapely
from shapely.errors import ShapelyError

from minimax.errors import InputError
from minimax.readers.files import SHAPEFILE_PARTS, Files, decode, encoding_of, stem, suffix
from minimax.readers.formats import binary, geojson, wkt
from minimax.readers.formats.kml import read_kml
from minimax.readers.formats.layer import Layer
from minimax.readers.formats.topojson import read_topojson
from minimax.readers.limits import check_vertices
from minimax.text import listing

FORMATS = "GeoJSON, a shapefile, GeoPackage, KML, KMZ, TopoJSON, Esri JSON, FlatGeobuf or WKT"

# What a parser raises when the content is not what its format promises. GDAL's errors, and too
# deep a nesting, are RuntimeErrors; XML's are SyntaxErrors.
MALFORMED = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError),
    *(SyntaxError, ShapelyError, sqlite3.Error, struct.error),
)


def _text(data: bytes) -> tuple[str, tuple[str, ...]]:
    try:
        return decode(data), ()
    except UnicodeDecodeError:
        if declared := re.match(
            rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE
        ):
            return data.decode(declared[1].decode(), "replace"), ()
        note = "The file is not UTF-8, so accented names were read as Western European."
        return data.decode("cp1252", "replace"), (note,)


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
