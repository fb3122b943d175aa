"""Esri's file geodatabases, through GDAL. It sees only the tables, in a folder of their own."""

import html
import re
import struct
import tempfile
from pathlib import Path
from posixpath import basename, dirname

from minimax.geo.crs import names_a_file
from minimax.readers.formats.binary import linked_crs, read_with_gdal
from minimax.readers.formats.files import GEODATABASE_TABLE, Files, stem
from minimax.readers.formats.layer import Layer
from minimax.readers.limits import check_vertices

#: The table that lists the others.
CATALOGUE = "a00000001.gdbtable"
#: How a table begins: with its version.
_SIGNATURES = b"\x03\0\0\0", b"\x04\0\0\0"


def _links_crs(table: bytes) -> bool:
    """Whether a coordinate system names a file, among a table's fields or in its rows of XML."""
    (start,) = struct.unpack_from("<Q", table, 32)
    (length,) = struct.unpack_from("<I", table, start)
    fields = table[start + 4 : start + 4 + length].replace(b"\0", b"")
    texts = [b"fields" + fields, *re.findall(rb"(?is)<WKT\b.*?(?:</WKT|\Z)", table)]
    return any(names_a_file(html.unescape(text.decode("latin-1"))) for text in texts)


def read_geodatabase(name: str, files: Files) -> list[Layer]:
    """The layers of the geodatabase whose catalogue has this name."""
    import pyogrio

    parts = {
        basename(other).lower(): data
        for other, data in files.items()
        if dirname(other) == dirname(name) and GEODATABASE_TABLE.fullmatch(basename(other))
    }
    for table in {stem(part) for part in parts}:
        # GDAL would pass over a layer that lacks either.
        if missing := {f"{table}.gdbtable", f"{table}.gdbtablx"} - parts.keys():
            raise ValueError(f"the geodatabase lacks {min(missing)}")
        data = parts[f"{table}.gdbtable"]
        if not data.startswith(_SIGNATURES):
            raise ValueError(f"{table}.gdbtable does not begin as a table does")
        if _links_crs(data):
            raise linked_crs(dirname(name) or "The geodatabase")
    layers = []
    vertices = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.gdb")
        path.mkdir()
        for part, data in parts.items():
            (path / part).write_bytes(data)
        for title, geometry in pyogrio.list_layers(path):
            if geometry is not None:
                layers.append(read_with_gdal(path, title, title))
                vertices += layers[-1].vertices
                check_vertices(vertices)
    if not layers:
        raise ValueError("the geodatabase has no layer of points, lines or areas")
    return layers
