"""Tell what one file is by its content, and parse it into layers or a table."""

import csv
import json
import re
import sqlite3
import struct
from collections.abc import Sequence
from posixpath import basename, dirname
from typing import Any, NamedTuple

from shapely.errors import ShapelyError

from minimax.errors import InputError
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import FileNote
from minimax.model.plan import PLAN_FORMAT
from minimax.readers.formats import binary, geojson, mapinfo, wkt
from minimax.readers.formats.files import (
    LOG,
    SHAPEFILE_PARTS,
    Files,
    decode,
    encoding_of,
    guess_encoding,
    is_grid_part,
    parts_of,
    stem,
    suffix,
)
from minimax.readers.formats.geodatabase import CATALOGUE, read_geodatabase
from minimax.readers.formats.geopackage import is_geopackage, read_geopackage
from minimax.readers.formats.gpx import read_gpx
from minimax.readers.formats.kml import read_kml
from minimax.readers.formats.layer import Layer
from minimax.readers.formats.other_formats import OtherFormat, other_format
from minimax.readers.formats.parquet import PARQUET, read_parquet
from minimax.readers.formats.poly import is_poly, read_poly
from minimax.readers.formats.rasters import is_grid
from minimax.readers.formats.records import read_records
from minimax.readers.formats.topojson import read_topojson
from minimax.readers.limits import check_vertices, too_deeply_nested
from minimax.readers.tables.table import Table

#: ArcGIS's indexes, which begin as a .shp does.
INDEX_FILES = ".sbn", ".sbx", ".fbn", ".fbx"
#: How the names end of files that are read with another one, or not at all.
_PARTS = (
    *(*SHAPEFILE_PARTS[1:], *INDEX_FILES, ".mid", ".map", ".id", ".ind", LOG, "-shm", "-journal"),
    *(".gdbtable", ".gdbtablx", ".gdbindexes", ".atx", ".spx", ".freelist", ".horizon", ".lock"),
)
#: A file that is so named must be in that format: of the first kind, only if it comes alone.
_BINARY_SUFFIXES = ".gpkg", ".fgb", ".zip", ".kmz", ".tif", ".tiff", ".nc", ".parquet"
_STRICT_SUFFIXES = ".geojson", ".json", ".topojson", ".kml", ".gpx", ".shp", ".mif"
_GEOMETRY = re.compile("(multi)?(point|linestring|polygon)", re.IGNORECASE)

# What a parser raises when the content is not what its format promises. GDAL's errors are
# RuntimeErrors; XML's are SyntaxErrors.
MALFORMED = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError),
    *(SyntaxError, ShapelyError, sqlite3.Error, struct.error, csv.Error),
)


class Parsed(NamedTuple):
    """What one file holds: layers or a table, and the addresses that it links to."""

    layers: Sequence[Layer] = ()
    table: Table | None = None
    links: Sequence[str] = ()
    #: What it is, if that is a format which is not read.
    other: OtherFormat | None = None


def _text(name: str, data: bytes) -> tuple[str, Notes]:
    try:
        return decode(data), ()
    except UnicodeDecodeError:
        if declared := re.match(
            rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE
        ):
            return data.decode(declared[1].decode(), "replace"), ()
        encoding = guess_encoding(data)
        note = Note(FileNote.GUESSED_ENCODING, file=name, encoding=encoding)
        return data.decode(encoding, "replace"), (note,)


def _json_documents(text: str) -> list[Any]:
    """The items of a list, or each value of a file that has one on each line."""
    check_vertices(text.count("[") / 1.5)
    decoder = json.JSONDecoder(strict=False)
    gap = re.compile(r"[\s\x1e\x1a\0]*")
    documents = []
    end = gap.match(text).end()  # type: ignore[union-attr]
    while end < len(text):
        document, end = decoder.raw_decode(text, end)
        documents += document if isinstance(document, list) else [document]
        end = gap.match(text, end).end()  # type: ignore[union-attr]
    return documents


def _read_json(name: str, text: str) -> Parsed:
    documents = _json_documents(text)
    first = documents[0] if documents and isinstance(documents[0], dict) else {}
    keys = {key.lower(): value for key, value in first.items()}
    if first.get("format") == PLAN_FORMAT:
        raise InputError(Note(FileNote.IS_A_PLAN, file=name, how="open_plan"))
    if first.get("type") == "Topology":
        return Parsed(read_topojson(first))
    if geojson.is_esri(first):
        return Parsed([geojson.read_esri(stem(name), first)])
    # A sensor's record may have `coordinates` too, but is no geometry.
    is_geometry = "coordinates" in keys and _GEOMETRY.fullmatch(str(keys.get("type")))
    spatial = keys.keys() & {"features", "geometry", "geometries"}
    if is_geometry or (spatial and not isinstance(keys.get("geometry"), str)):
        return Parsed([geojson.read_geojson(stem(name), documents)])
    return Parsed(table=read_records(name, documents))


def _is_part(name: str, files: Files) -> bool:
    if suffix(name) == ".dat":
        return b"!table" in parts_of(name, files).get(".tab", b"")[:16].lower()
    if basename(name).lower() == CATALOGUE:
        return False
    return (
        name.lower().endswith(_PARTS)
        or is_grid_part(name)
        or basename(name) in ("gdb", "timestamps")
    )


def main_files(files: Files) -> list[str]:
    """The files that are not merely parts of others, or else all."""
    return [name for name in files if not _is_part(name, files)] or list(files)


def _read_binary(name: str, files: Files) -> Parsed | None:
    data = files[name]
    if basename(name).lower() == CATALOGUE:
        return Parsed(read_geodatabase(name, files))
    # The index of an ArcInfo grid or coverage begins as a .shp does.
    if data.startswith(binary.SHAPEFILE) and suffix(name) != ".adf":
        return Parsed([binary.read_shapefile(name, files)])
    if is_geopackage(data):
        return Parsed(read_geopackage(name, files))
    if data.startswith(binary.FLATGEOBUF):
        return Parsed([binary.read_flatgeobuf(name, data)])
    if data.startswith(PARQUET) and (data.endswith(PARQUET) or b"\0" in data[:1024]):
        found = read_parquet(name, data)
        return Parsed(table=found) if isinstance(found, Table) else Parsed([found])
    return None


def _read_mapinfo(name: str, files: Files, is_tab: bool) -> Parsed:
    """A MapInfo file, unless it is a copy of a shapefile or a table of the same name beside it."""
    beside = parts_of(name, files)
    if ".shp" in beside or (not is_tab and {".tab", ".map"} <= beside.keys()):
        return Parsed()
    return Parsed([mapinfo.read_tab(name, files) if is_tab else mapinfo.read_mif(name, files)])


def _read_text(name: str, files: Files) -> Parsed | None:
    data = files[name]
    head = data[:8192].decode(encoding_of(data), "ignore").lstrip("\ufeff\x1e \t\r\n")
    is_xml = re.match(r"<[?!\w]", head)
    if re.match(r"\{|\[\s*[\[{\]]", head):
        text, notes = _text(name, data)
        parsed = _read_json(name, text)
    elif is_xml and re.search(r"<(\w+:)?(kml|Placemark)\b", head):
        text, notes = _text(name, data)
        layers, links = read_kml(stem(name), text)
        parsed = Parsed(layers, links=links)
    elif is_xml and re.search(r"<(\w+:)?gpx\b", head):
        text, notes = _text(name, data)
        parsed = Parsed(read_gpx(text))
    elif wkt.START.match(head):
        return Parsed([wkt.read_wkt(stem(name), decode(data))])
    elif mapinfo.TAB.match(head) or mapinfo.MIF.match(head):
        return _read_mapinfo(name, files, is_tab=bool(mapinfo.TAB.match(head)))
    elif suffix(name) == ".poly" or is_poly(head, data[-64:]):
        text, notes = _text(name, data)
        parsed = Parsed([read_poly(stem(name), text)])
    elif suffix(name) in _STRICT_SUFFIXES:
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
    elif re.match(r"<(\?xml|!DOCTYPE|OGR|VRT|\w+:)", head, re.IGNORECASE):
        return Parsed()
    else:
        return None
    layers = [layer._replace(notes=layer.notes + notes) for layer in parsed.layers]
    table = parsed.table.noting(*notes) if parsed.table else None
    return parsed._replace(layers=layers, table=table)


def _read_file(name: str, files: Files) -> Parsed | None:
    data = files[name]
    if _is_part(name, files) or is_grid(data):
        return Parsed()
    if parsed := _read_binary(name, files):
        return parsed
    if other := other_format(name, data):
        return Parsed(other=other)
    if suffix(name) in _BINARY_SUFFIXES and len(main_files(files)) == 1:
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
    return _read_text(name, files)


def cause_of(error: Exception) -> str:
    """What one of `MALFORMED` says is wrong with a file."""
    return f"it lacks {error}" if isinstance(error, KeyError) else str(error)


def parse(name: str, files: Files) -> Parsed | None:
    """What one of some files holds; None if it may be a table of text or a workbook."""
    try:
        return _read_file(name, files)
    except InputError:
        raise
    except RecursionError:
        raise too_deeply_nested() from None
    except MALFORMED as error:
        # GDAL names the temporary copy, and gives advice that is meant for programmers.
        cause = re.sub(r"\S*[/\\]data\.(\w+)'?", r"the .\1", cause_of(error))
        cause = cause.partition("; It might help")[0][:200]
        if basename(name).lower() == CATALOGUE:
            name = dirname(name) or "The geodatabase"
        raise InputError(
            f"{name} could not be read: {cause.rstrip('.')}. Export or download it again."
        ) from None
