"""Tell what a file or an object is by its content, and parse it into layers or a table."""

import json
import os
import re
import sqlite3
import struct
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from posixpath import basename, dirname, normpath
from typing import Any, NamedTuple, Self
from urllib.parse import unquote

import numpy as np
import shapely
from shapely.errors import ShapelyError

from minimax.errors import InputError
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import FileNote
from minimax.model.plan import PLAN_FORMAT
from minimax.model.source import Source
from minimax.readers.formats import binary, geojson, wkt
from minimax.readers.formats.files import (
    SHAPEFILE_PARTS,
    Files,
    decode,
    encoding_of,
    gather,
    guess_encoding,
    is_grid_part,
    stem,
    suffix,
    unpack,
)
from minimax.readers.formats.geopackage import GEOPACKAGE, read_geopackage
from minimax.readers.formats.geotiff import Tiff, is_tiff_on_disk
from minimax.readers.formats.gpx import read_gpx
from minimax.readers.formats.kml import read_kml
from minimax.readers.formats.layer import Layer, as_text
from minimax.readers.formats.rasters import grids_among, is_grid
from minimax.readers.formats.records import read_records
from minimax.readers.formats.topojson import read_topojson
from minimax.readers.limits import check_vertices, too_deeply_nested
from minimax.readers.tables.read import read_table, sheet_names
from minimax.readers.tables.split_coordinates import with_whole_coordinates
from minimax.readers.tables.table import Table
from minimax.text import listing

FORMATS = (
    "CSV, Excel, GeoJSON, a shapefile, GeoPackage, KML, KMZ, GPX or another format in the manual"
)
#: Among several files, a table is one of the first kind, or failing that of the second.
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm"), (".json", ".txt", ".dat", ".psv", ".tab")
#: ArcGIS's indexes, which begin as a .shp does.
INDEX_FILES = ".sbn", ".sbx", ".fbn", ".fbx"
_GEOMETRY = re.compile("(multi)?(point|linestring|polygon)", re.IGNORECASE)
_OTHER_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\s*<(!DOCTYPE )?html": "a web page, such as a server gives when a download fails",
    rb"\x0e\x03\x13\x01|CDF\x05": "an HDF4 or CDF-5 grid, which must be saved as a GeoTIFF",
    rb"PAR1": "a Parquet file",
    rb"7z\xbc\xaf|Rar!": "a 7z or RAR archive, which must be unpacked first",
}

# What a parser raises when the content is not what its format promises. GDAL's errors are
# RuntimeErrors; XML's are SyntaxErrors.
MALFORMED = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError),
    *(SyntaxError, ShapelyError, sqlite3.Error, struct.error),
)


class Parsed(NamedTuple):
    """What one file holds: layers or a table, and the addresses that it links to."""

    layers: Sequence[Layer] = ()
    table: Table | None = None
    links: Sequence[str] = ()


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
    if is_geometry or keys.keys() & {"features", "geometry", "geometries"}:
        return Parsed([geojson.read_geojson(stem(name), documents)])
    return Parsed(table=read_records(name, documents))


def _main_files(files: Files) -> list[str]:
    return [name for name in files if not is_grid_part(name)] or list(files)


def _read_file(name: str, files: Files) -> Parsed | None:
    """What one file holds; None if it may be a table of text or a workbook."""
    data = files[name]
    if suffix(name) in (*SHAPEFILE_PARTS[1:], *INDEX_FILES) or is_grid_part(name) or is_grid(data):
        return Parsed()
    if data.startswith(binary.SHAPEFILE):
        return Parsed([binary.read_shapefile(name, files)])
    if data.startswith(GEOPACKAGE):
        return Parsed(read_geopackage(data))
    if data.startswith(binary.FLATGEOBUF):
        return Parsed([binary.read_flatgeobuf(name, data)])
    if _other_kind(data):
        return Parsed()
    if (
        suffix(name) in (".shp", ".gpkg", ".fgb", ".zip", ".kmz", ".tif", ".tiff", ".nc")
        and len(_main_files(files)) == 1
    ):
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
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
    elif suffix(name) in (".geojson", ".json", ".topojson", ".kml", ".gpx", ".shp"):
        raise ValueError(f"it does not begin as a {suffix(name)} file does")
    elif re.match(r"<(\?xml|!DOCTYPE|OGR|VRT|\w+:)", head, re.IGNORECASE):
        return Parsed()
    else:
        return None
    layers = [layer._replace(notes=layer.notes + notes) for layer in parsed.layers]
    table = parsed.table.noting(*notes) if parsed.table else None
    return parsed._replace(layers=layers, table=table)


def _other_kind(data: bytes) -> str | None:
    """What a file is, if it is one that people mistake for data."""
    found = (
        kind for start, kind in _OTHER_KINDS.items() if re.match(start, data[:1024], re.IGNORECASE)
    )
    return next(found, None)


def _parse(name: str, files: Files) -> Parsed | None:
    try:
        return _read_file(name, files)
    except InputError:
        raise
    except RecursionError:
        raise too_deeply_nested() from None
    except MALFORMED as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        cause = re.sub(r"\S*[/\\]data\.(\w+)", r"the .\1", cause)[:200]
        raise InputError(
            f"{name} could not be read: {cause.rstrip('.')}. Export or download it again."
        ) from None


def _distinct(layers: Iterable[Layer]) -> list[Layer]:
    """The layers, under names that differ."""
    named: dict[str, Layer] = {}
    for layer in layers:
        title = layer.name if layer.name not in named else f"{layer.name} ({len(named) + 1})"
        named[title] = layer._replace(name=title)
    return list(named.values())


def _nothing_in(files: Files, links: int) -> InputError:
    """The error for files with no layer, grid or table, which says what they seem to be."""
    names = listing(list(files), 3)
    if parts := [name for name in files if suffix(name) in (".shx", ".dbf", ".prj")]:
        return InputError(f"{stem(parts[0])}.shp is missing. Give all parts of the shapefile.")
    if links:
        return InputError(
            f"{names} only links to other data, and links are never followed. "
            "Open it in Google Earth and save the place itself."
        )
    if len(files) == 1 and (kind := _other_kind(*files.values())):
        return InputError(f"{names} seems to be {kind}. Use {FORMATS}.")
    return InputError(f"There is no map data or table that can be read in {names}. Use {FORMATS}.")


class Contents:
    """What some data hold: layers; or if there are none, grids; or else tables."""

    def __init__(
        self,
        name: str,
        layers: Sequence[Layer] = (),
        grids: Mapping[str, Tiff] | None = None,
        tables: Mapping[str, Table | bytes] | None = None,
    ) -> None:
        self.name = name
        self.layers = list(layers)
        self.grids = dict(grids or {})
        self.files = dict(tables or {})
        self._tables: dict[str | None, Table] = {}

    @classmethod
    def of_files(cls, files: Files) -> Self:
        title = re.sub(r"\.(kml|shp|geojson)$", "", stem(next(iter(_main_files(files)), "Region")))
        files = unpack(files)
        layers: list[Layer] = []
        links = vertices = 0
        tables: dict[str, Table | bytes] = {}
        for name in files:
            parsed = _parse(name, files)
            if parsed is None:
                tables[name] = files[name]
                continue
            if parsed.table:
                tables[name] = parsed.table
            layers += parsed.layers
            vertices += sum(shapely.get_num_coordinates(x.shapes).sum() for x in parsed.layers)
            check_vertices(vertices)
            targets = (normpath(f"{dirname(name)}/{unquote(link)}") for link in parsed.links)
            links += sum(target not in files for target in targets)
        if layers:
            unread = (Note(FileNote.LINKS_NOT_FOLLOWED, count=links),) if links else ()
            return cls(title, _distinct(x._replace(notes=x.notes + unread) for x in layers))
        if grids := {k: grid for k, grid in grids_among(files).items() if not is_grid_part(k)}:
            return cls(title, grids=grids)
        likely = ([name for name in tables if suffix(name) in kinds] for kinds in TABLE_SUFFIXES)
        names = next(filter(None, likely), list(tables) if len(_main_files(files)) == 1 else [])
        if not names or any(suffix(name) in (".shx", ".dbf", ".gdbtable") for name in files):
            raise _nothing_in(files, links)
        return cls(title, tables={name: tables[name] for name in names})

    @property
    def table_names(self) -> list[str]:
        """What `table` can choose among: several files, or the sheets of one."""
        if len(self.files) == 1:
            (data,) = self.files.values()
            if isinstance(data, bytes):
                return sheet_names(data)
        return list(self.files)

    def table(self, layer: str | None = None) -> Table:
        """The table in the file or sheet of this name, or else the only one."""
        if self.grids:
            raise InputError(
                f"{self.name} is a grid of values. It can be the population or a pollution "
                "surface, but not a region, an area or a list of places."
            )
        if layer not in self._tables:
            self._tables[layer] = with_whole_coordinates(self._read_table(layer))
        return self._tables[layer]

    def _read_table(self, layer: str | None) -> Table:
        names = [name for name in self.files if layer in (name, basename(name), stem(name))]
        if names:
            names = names[:1]
            sheet = None
        else:
            names = list(self.files)
            sheet = layer
        if len(names) > 1:
            message = f"There are {len(names)} tables. Choose one as the layer: {listing(names)}."
            raise InputError(message, "layer", names)
        data = self.files[names[0]]
        return data if isinstance(data, Table) else read_table(names[0], data, sheet)


class Upload(dict[str, bytes]):
    """Files by name that are parsed only once, however often they are read with other options."""

    _contents: Contents | None = None

    @property
    def title(self) -> str:
        return next((name for name in self if suffix(name) == ".shp"), _main_files(self)[0])

    @property
    def contents(self) -> Contents:
        if self._contents is None:
            self._contents = Contents.of_files(self)
        return self._contents


def _text_columns(frame: Any, skip: object = None) -> dict[str, list[str]]:
    """The columns of a DataFrame or a dict as text."""
    import pandas as pd

    def texts(cells: np.ndarray) -> list[str]:
        if cells.ndim == 1 and (cells.dtype.kind in "iu" or cells.dtype == float):
            return list(map(as_text, cells.tolist()))
        return ["" if pd.isna(cell) is True else as_text(cell) for cell in cells]

    return {str(name): texts(np.atleast_1d(cells)) for name, cells in frame.items() if name != skip}


def contents_of(source: Source) -> Contents | None:
    """Parse a path, files by name, or a (Geo)DataFrame. Bare coordinates or shapes give None."""
    data: Any = source.data
    if isinstance(data, Upload):
        return data.contents
    if isinstance(data, str | os.PathLike):
        if is_tiff_on_disk(data):  # It may be far too large to read whole.
            return Contents(Path(data).stem, grids={Path(data).name: Path(data)})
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
            return Contents("The table", tables={"table": Table.of(columns)})
    return None
