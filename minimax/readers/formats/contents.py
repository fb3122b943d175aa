"""What some files or an object hold: layers, grids or tables."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from posixpath import basename, dirname, normpath
from typing import Any, Self
from urllib.parse import unquote

import numpy as np

from minimax.errors import InputError
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import FileNote
from minimax.model.source import Source
from minimax.readers.formats.files import (
    LOG,
    Files,
    encoding_of,
    gather,
    is_grid_part,
    stem,
    suffix,
    unpack,
)
from minimax.readers.formats.geodatabase import CATALOGUE
from minimax.readers.formats.geotiff import Tiff, is_tiff_on_disk
from minimax.readers.formats.layer import Layer, as_text
from minimax.readers.formats.other_formats import OTHER_FORMATS, OtherFormat
from minimax.readers.formats.parsing import main_files, parse
from minimax.readers.formats.rasters import grids_among
from minimax.readers.limits import check_vertices
from minimax.readers.tables.coordinates import has_coordinates
from minimax.readers.tables.read import (
    HEAD,
    SAMPLE_CHARACTERS,
    is_workbook,
    read_table,
    sheet_names,
    top_rows,
    workbook_rows,
)
from minimax.readers.tables.split_coordinates import with_whole_coordinates
from minimax.readers.tables.table import Table
from minimax.text import listing, without_common_folder

FORMATS = (
    "CSV, Excel, GeoJSON, a shapefile, GeoPackage, KML, KMZ, GPX or another format in the manual"
)
#: Among several files, a table is one of the first kind, or failing that of the second.
TABLE_SUFFIXES = (
    (".csv", ".tsv", ".xlsx", ".xlsm", ".parquet"),
    (".json", ".txt", ".dat", ".psv", ".tab"),
)
#: The suffixes of a format's lesser files, with that of its main file, and the format's name.
_MAIN_PARTS = {
    (".map", ".id"): (".tab", "MapInfo table"),
    (".mid",): (".mif", "MapInfo file"),
    (".shx", ".dbf", ".prj"): (".shp", "shapefile"),
}


def _distinct(layers: Iterable[Layer]) -> list[Layer]:
    """The layers, under names that differ."""
    named: dict[str, Layer] = {}
    for layer in layers:
        title = layer.name if layer.name not in named else f"{layer.name} ({len(named) + 1})"
        named[title] = layer._replace(name=title)
    return list(named.values())


def _title(files: Files) -> str:
    """The name of the main file, or of the folder that is a geodatabase."""
    names = main_files(files)
    name = next((name for name in names if suffix(name) == ".shp"), names[0])
    return dirname(name) or "Geodatabase" if basename(name).lower() == CATALOGUE else name


def _missing_part(files: Files) -> InputError | None:
    """The error for lesser files that came without their main one."""
    for name in files:
        if suffix(name) in (".gdbtable", ".gdbtablx"):
            return InputError("A file geodatabase is a whole folder. Give it as one zip.")
        if name.endswith(LOG) and name.removesuffix(LOG) not in files:
            return InputError(f"{name} holds only edits. Give it with {name.removesuffix(LOG)}.")
    for parts, (main, kind) in _MAIN_PARTS.items():
        if found := [name for name in files if suffix(name) in parts]:
            return InputError(f"{stem(found[0])}{main} is missing. Give all parts of the {kind}.")
    return None


def _nothing_in(files: Files, others: Mapping[str, OtherFormat], links: int) -> InputError:
    """The error for files with no layer, grid or table, which says what they seem to be."""
    names = listing(list(files), 3)
    if links:
        return InputError(
            f"{names} only links to other data, and links are never followed. "
            "Open it in Google Earth and save the place itself."
        )
    ranks = {
        name: (not kind.holds_data, OTHER_FORMATS.index(kind)) for name, kind in others.items()
    }
    likeliest = min(ranks, key=ranks.__getitem__, default=None)
    missing = _missing_part(files)
    # A manual often comes with a shapefile, and is then not what went wrong.
    if likeliest and (not missing or others[likeliest].holds_data or suffix(likeliest) == ".tab"):
        return others[likeliest].refusal(likeliest)
    return missing or InputError(
        f"There is no map data or table that can be read in {names}. Use {FORMATS}."
    )


def _table_files(
    tables: Mapping[str, Table | bytes], files: Files, has_other_data: bool
) -> list[str]:
    """Those of the files that may be tables which are not a read-me, a licence or the like."""
    if any(suffix(name) in (".shx", ".dbf", ".gdbtable", ".id") for name in files):
        return []
    if len(main_files(files)) == 1:
        return list(tables)
    first, second = ([name for name in tables if suffix(name) in kind] for kind in TABLE_SUFFIXES)
    if has_other_data:
        return first or [name for name in second if _names_coordinates(name, tables[name])]
    return first or second


def _names_coordinates(name: str, data: Table | bytes) -> bool:
    """Whether one of a table's first rows reads like a header with coordinates."""
    if isinstance(data, Table):
        return has_coordinates(list(data.columns))
    if is_workbook(name, data):
        rows = [row for sheet in workbook_rows(name, data, HEAD).values() for row in sheet]
    else:
        _, rows = top_rows(data[:SAMPLE_CHARACTERS].decode(encoding_of(data), "replace"), HEAD)
    # A list of fields, or a sentence about them, is no header: numbers must follow it.
    return any(
        has_coordinates(row) and any(re.search(r"\d", cell) for cell in below)
        for (_, row), (_, below) in pairwise(rows)
    )


class Contents:
    """What some data hold: layers; or if there are none, grids; or else tables."""

    def __init__(
        self,
        name: str,
        layers: Sequence[Layer] = (),
        grids: Mapping[str, Tiff] | None = None,
        tables: Mapping[str, Table | bytes] | None = None,
        notes: Notes = (),
    ) -> None:
        self.name = name
        self.layers = list(layers)
        self.grids = dict(grids or {})
        self.files = dict(tables or {})
        #: What is said of whichever table is read.
        self._notes = notes
        self._tables: dict[str | None, Table] = {}

    @classmethod
    def of_files(cls, files: Files) -> Self:
        title = stem(_title(files)) if files else "Region"
        title = re.sub(r"\.(kml|shp|geojson|gdb|tab|mif)$", "", title)
        files = unpack(files)
        others: dict[str, OtherFormat] = {}
        layers: list[Layer] = []
        links = vertices = 0
        tables: dict[str, Table | bytes] = {}
        for name in files:
            parsed = parse(name, files)
            if parsed is None:
                tables[name] = files[name]
                continue
            if parsed.table:
                tables[name] = parsed.table
            if parsed.other:
                others[name] = parsed.other
            layers += parsed.layers
            vertices += sum(layer.vertices for layer in parsed.layers)
            check_vertices(vertices)
            targets = (normpath(f"{dirname(name)}/{unquote(link)}") for link in parsed.links)
            links += sum(target not in files for target in targets)
        left_out = [basename(name) for name, kind in others.items() if kind.holds_data]
        unread: Notes = (Note(FileNote.NOT_READ, files=left_out),) if left_out else ()
        if layers:
            if links:
                unread += (Note(FileNote.LINKS_NOT_FOLLOWED, count=links),)
            return cls(title, _distinct(x._replace(notes=x.notes + unread) for x in layers))
        if grids := {k: grid for k, grid in grids_among(files).items() if not is_grid_part(k)}:
            return cls(title, grids=grids)
        names = _table_files(tables, files, bool(left_out))
        if not names:
            raise _nothing_in(files, others, links)
        return cls(title, tables={name: tables[name] for name in names}, notes=unread)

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

    def _files_called(self, layer: str) -> list[str]:
        if layer in self.files:
            return [layer]
        return [name for name in self.files if layer == stem(name) or name.endswith(f"/{layer}")]

    def _read_table(self, layer: str | None) -> Table:
        names = [] if layer is None else self._files_called(layer)
        sheet = None if names else layer
        names = names or list(self.files)
        notes = self._notes
        if len(names) > 1 and layer is None:
            usable = [name for name in names if _names_coordinates(name, self.files[name])]
            if len(usable) == 1:
                file = basename(usable[0])
                notes += (Note(FileNote.ONLY_USABLE_TABLE, file=file, count=len(names)),)
                names = usable
        if len(names) > 1:
            shown = listing(without_common_folder(names))
            message = f"There are {len(names)} tables. Choose one as the layer: {shown}."
            raise InputError(message, "layer", names)
        data = self.files[names[0]]
        table = data if isinstance(data, Table) else read_table(names[0], data, sheet)
        return table.noting(*notes)


class Upload(dict[str, bytes]):
    """Files by name that are parsed only once, however often they are read with other options."""

    _contents: Contents | None = None

    @property
    def title(self) -> str:
        return _title(self)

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
