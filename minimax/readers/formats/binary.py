"""Shapefiles, GeoPackages and FlatGeobuf, through GDAL.

GDAL picks its driver by content, and some drivers open other files or URLs. So it sees only bytes
whose signature was checked here, under names of our own, in an otherwise empty folder.
"""

import sqlite3
import struct
import tempfile
import warnings
from contextlib import closing
from pathlib import Path

import numpy as np
import pyproj
import shapely

from minimax.errors import InputError
from minimax.geo.crs import refuse_linked_files, stated_crs
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.readers.files import Files, stem, suffix
from minimax.readers.formats.layer import UNCLOSED, Layer, as_text
from minimax.readers.limits import MAX_ROWS, check_vertices

SHAPEFILE, GEOPACKAGE, FLATGEOBUF = b"\x00\x00\x27\x0a", b"SQLite format 3\x00", b"fgb\x03fgb"


def _read(path: Path, name: str, layer: str | None = None, encoding: str | None = None) -> Layer:
    import pyogrio

    # Not `catch_warnings`, which is unsafe on threads. The notes say what matters.
    warnings.filterwarnings("ignore", module=r"pyogrio\.raw")
    about, _, encoded, fields = pyogrio.raw.read(
        path, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
    )
    if encoded is None:
        raise ValueError("it has no geometry")
    if len(encoded) > MAX_ROWS:
        raise InputError(f"{name} has over {MAX_ROWS:,} features. Export only those that you need.")
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(encoded, on_invalid="ignore")
        broken = shapely.is_missing(shapes) & encoded.astype(bool)
        shapes[broken] = shapely.from_wkb(encoded[broken], on_invalid="fix")
    check_vertices(shapely.get_num_coordinates(shapes).sum())
    missing = shapely.is_missing(shapes)
    notes = [UNCLOSED] * bool((broken & ~missing).any())
    if missing.any():
        notes.append(Note(Kind.UNREADABLE_GEOMETRY, count=int(missing.sum())))
    shapes[missing] = shapely.GeometryCollection()
    columns = {
        str(key): [as_text(value) for value in values.tolist()]
        for key, values in zip(about["fields"], fields, strict=True)
    }
    return Layer(name, shapes, columns, stated_crs(about["crs"]), tuple(notes))


def read_shapefile(name: str, files: Files) -> Layer:
    base = name[: -len(suffix(name)) or None].lower()
    parts = {
        suffix(other): data
        for other, data in files.items()
        if other.lower() == base + suffix(other)
    } | {".shp": files[name]}
    if missing := [part for part in (".shx", ".dbf") if part not in parts]:
        needed = [stem(name) + part for part in missing + [".prj"] * (".prj" not in parts)]
        raise InputError(
            f"A shapefile is several files, and these are missing: {', '.join(needed)}. "
            "Give them all together, or as one zip."
        )
    shp, shx = parts[".shp"], parts[".shx"]
    check_vertices(len(shp) / 40)
    if any(
        len(part) < 100 or 2 * struct.unpack(">I", part[24:28])[0] > len(part)
        for part in (shp, shx)
    ):
        raise ValueError("it is cut short")
    # Records may not overlap, or a small file could unfold into a huge one.
    lengths = np.frombuffer(shx, ">u4", (len(shx) - 100) // 8 * 2, 100)[1::2]
    if 2 * int(lengths.sum(dtype=np.uint64)) > len(shp):
        raise ValueError("its .shx does not match its .shp")
    crs: pyproj.CRS | None = stated_crs(parts.get(".prj", b"").decode("utf-8-sig", "replace"))
    with tempfile.TemporaryDirectory() as folder:
        for part in parts.keys() & {".shp", ".shx", ".dbf", ".cpg"}:
            Path(folder, f"data{part}").write_bytes(parts[part])
        try:
            guess = None if ".cpg" in parts or parts[".dbf"][29:30] != b"\0" else "utf-8"
            layer = _read(Path(folder, "data.shp"), stem(name), encoding=guess)
        except UnicodeDecodeError:
            layer = _read(Path(folder, "data.shp"), stem(name), encoding="latin-1")
    return layer._replace(crs=crs)


def _disarm(path: Path) -> list[str]:
    """Leave only the plain tables of a GeoPackage, and name those that hold features.

    A view, a trigger or a virtual table can run without end, or read another file.
    """
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute(
            "DELETE FROM sqlite_master WHERE NOT (sql IS NULL OR sql LIKE 'CREATE TABLE%' "
            "OR sql LIKE 'CREATE INDEX%' OR sql LIKE 'CREATE UNIQUE INDEX%')"
        )
    with closing(sqlite3.connect(path)) as database:
        for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            for value in row:
                refuse_linked_files(str(value))
        names = database.execute(
            "SELECT table_name FROM gpkg_geometry_columns "
            "WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master)"
        )
        return [str(name) for (name,) in names]


def read_geopackage(data: bytes) -> list[Layer]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.gpkg")
        path.write_bytes(data)
        return [_read(path, name, name) for name in _disarm(path)]


def read_flatgeobuf(name: str, data: bytes) -> Layer:
    (header,) = struct.unpack("<I", data[8:12])
    refuse_linked_files(data[12 : 12 + header].decode("latin-1").lstrip("{ \t\r\n"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.fgb")
        # A zero for the patch version ends the text that other drivers search for their marks.
        path.write_bytes(FLATGEOBUF + b"\0" + data[8:])
        return _read(path, stem(name))
