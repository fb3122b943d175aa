"""GeoPackages. GDAL is given a copy that holds nothing but plain tables.

A view, a trigger or a virtual table can run without end, or read another file. They cannot be
deleted from the original, because SQLite's defensive mode forbids writing to its schema.
"""

import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from minimax.geo.crs import horizontal_part, names_a_file
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import CoordinateNote, FileNote
from minimax.readers.formats.binary import read_with_gdal
from minimax.readers.formats.files import LOG, SQLITE, Files, keeps_a_log
from minimax.readers.formats.layer import Layer

#: The bytes of a log that holds no edit.
_LOG_HEADER = 32
_CATALOGUE = "gpkg_spatial_ref_sys", "gpkg_contents", "gpkg_geometry_columns"


def is_geopackage(data: bytes) -> bool:
    return data.startswith(SQLITE) and (data[68:70] == b"GP" or b"gpkg_contents" in data)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _copy_table(database: sqlite3.Connection, table: str) -> None:
    """Copy the columns and the rows. None of the file's own SQL is run."""
    columns = database.execute("SELECT name, type, pk FROM pragma_table_info(?, 'given')", [table])
    names, parts = [], []
    for name, kind, key in columns.fetchall():
        names.append(_quoted(name))
        kind = kind if re.fullmatch(r"[A-Za-z]+( ?\(\d+\))?", kind) else ""
        definition = f"{names[-1]} {kind}"
        if key == 1 and kind.upper() == "INTEGER":
            definition += " PRIMARY KEY"
        parts.append(definition)
    name = _quoted(table)
    database.execute(f"CREATE TABLE main.{name} ({', '.join(parts)})")
    database.execute(f"INSERT INTO main.{name} SELECT {', '.join(names)} FROM given.{name}")


def _defuse_systems(database: sqlite3.Connection) -> set[int]:
    """Blank the coordinate systems that name a file, and return their ids."""
    table = "main.gpkg_spatial_ref_sys"
    linked = set()
    columns = [row[0] for row in database.execute(f"SELECT * FROM {table}").description]
    for column in (name for name in columns if name.lower().startswith("definition")):
        for key, text in database.execute(
            f"SELECT srs_id, {_quoted(column)} FROM {table}"
        ).fetchall():
            text = horizontal_part(str(text)).strip()
            if names_a_file(text):
                linked.add(key)
            safe = "undefined" if names_a_file(text) else text
            database.execute(
                f"UPDATE {table} SET {_quoted(column)} = ? WHERE srs_id = ?", [safe, key]
            )
    return linked


def _plain_copy(given: Path, copy: Path) -> dict[str, bool]:
    """Make the copy. Name its layers, each with whether its coordinate system named a file."""
    with closing(sqlite3.connect(copy)) as database:
        database.execute("ATTACH ? AS given", [str(given)])
        database.execute(f"PRAGMA application_id = {int.from_bytes(b'GPKG')}")
        database.execute("PRAGMA user_version = 10200")
        found = database.execute(
            "SELECT name FROM given.sqlite_master WHERE rootpage > 0 AND sql LIKE 'CREATE TABLE%'"
        )
        plain = {str(name).lower() for (name,) in found}
        if not plain.issuperset(_CATALOGUE):
            raise ValueError("it is a database, but not a GeoPackage of features")
        for table in _CATALOGUE:
            _copy_table(database, table)
        linked = _defuse_systems(database)
        listed = database.execute(
            "SELECT table_name, srs_id FROM main.gpkg_geometry_columns ORDER BY 1"
        )
        layers = {name: key in linked for name, key in listed.fetchall() if name.lower() in plain}
        for table in layers:
            _copy_table(database, table)
        database.commit()
    return layers


def _log_notes(name: str, files: Files) -> Notes:
    if not keeps_a_log(files[name]):
        return ()
    if name + LOG not in files:
        return (Note(FileNote.LOG_MISSING, file=name),)
    return (Note(FileNote.LOG_READ, file=name),) if len(files[name + LOG]) > _LOG_HEADER else ()


def read_geopackage(name: str, files: Files) -> list[Layer]:
    """The layers, with the edits that a program which has the file open still keeps in its log."""
    notes = _log_notes(name, files)
    with tempfile.TemporaryDirectory() as folder:
        given, copy = Path(folder, "given"), Path(folder, "data.gpkg")
        given.write_bytes(files[name])
        if keeps_a_log(files[name]):
            Path(folder, "given" + LOG).write_bytes(files.get(name + LOG, b""))
        layers = []
        for title, linked in _plain_copy(given, copy).items():
            layer = read_with_gdal(copy, title, title)
            lost = (Note(CoordinateNote.LINKED_CRS),) if linked and layer.crs is None else ()
            layers.append(layer._replace(notes=(*layer.notes, *lost, *notes)))
        return layers
