"""GeoParquet as a layer, and other Parquet as a table. pyarrow is large, and so is an extra."""

import json
from typing import Any

import numpy as np
import pyproj
import shapely

from minimax.errors import InputError
from minimax.geo.crs import DEGREES, names_a_file
from minimax.model.note import Note
from minimax.model.note_kinds import CoordinateNote
from minimax.readers.formats.binary import shapes_from_wkb
from minimax.readers.formats.files import stem, too_large
from minimax.readers.formats.layer import Builder, Layer, as_text, declared_crs
from minimax.readers.formats.wkb import check_wkb
from minimax.readers.limits import MAX_UNPACKED, check_table_size, check_vertices
from minimax.readers.tables.table import Table

PARQUET = b"PAR1"


def _geometry_column(file: Any) -> tuple[str | None, dict[str, Any]]:
    """The main column of shapes and its description, by GeoParquet's metadata or by its type."""
    if described := (file.metadata.metadata or {}).get(b"geo"):
        geo = json.loads(described)
        return geo["primary_column"], geo["columns"][geo["primary_column"]]
    for column in file.schema:
        kind = json.loads(column.logical_type.to_json())
        if kind.get("Type") in ("Geometry", "Geography"):
            crs = kind.get("crs") or DEGREES
            if isinstance(crs, str) and crs.startswith("projjson:"):
                crs = file.metadata.metadata[crs.partition(":")[2].encode()].decode()
            return column.path, {"encoding": "WKB", "crs": crs}
    return None, {}


def _crs(stated: Any, notes: set[Note]) -> pyproj.CRS | None:
    """The CRS that is stated as a code, as WKT or as PROJJSON."""
    if isinstance(stated, str) and stated.lstrip().startswith("{"):
        stated = json.loads(stated)
    if not isinstance(stated, dict):
        return declared_crs(stated and str(stated).replace("srid:", "EPSG:"), notes)
    content = {key: value for key, value in stated.items() if key != "$schema"}
    if names_a_file(json.dumps(content, ensure_ascii=False).lstrip("{")):
        notes.add(Note(CoordinateNote.LINKED_CRS))
        return None
    # As WKT, a grid file among its parameters shows as one.
    return declared_crs(pyproj.CRS.from_json_dict(content).to_wkt(), notes)


def _native_shape(kind: str, value: Any, builder: Builder) -> shapely.Geometry:
    """A shape in GeoArrow's form: lists within lists of records with an x and a y."""
    if not value:
        return shapely.GeometryCollection()
    if kind.startswith("multi"):
        parts = [_native_shape(kind.removeprefix("multi"), part, builder) for part in value]
        return shapely.GeometryCollection(parts)
    if kind == "point":
        return builder.point((value["x"], value["y"]))
    if kind == "linestring":
        return builder.line([(point["x"], point["y"]) for point in value])
    if kind == "polygon":
        return builder.polygon([(point["x"], point["y"]) for point in ring] for ring in value)
    raise ValueError(f"its shapes are in the unknown encoding '{kind[:40]}'")


def _shapes(values: list[Any], encoding: str, notes: set[Note]) -> np.ndarray:
    shapes = np.empty(len(values), object)
    if encoding.upper() == "WKB":
        for data in filter(None, values):
            check_wkb(data)
        shapes[:] = values
        shapes, mended = shapes_from_wkb(shapes)
        notes.update(mended)
        return shapely.force_2d(shapes)
    builder = Builder()
    shapes[:] = [_native_shape(encoding.lower(), value, builder) for value in values]
    notes.update(builder.notes)
    return shapes


def _columns(name: str, data: bytes, file: Any, geometry: str | None) -> dict[str, Any]:
    """Each column but those of lists, with nested ones under names such as "names.primary"."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    groups = [file.metadata.row_group(index) for index in range(file.metadata.num_row_groups)]
    check_table_size(name, sum(group.num_rows for group in groups), len(file.schema))
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    if any(chunk.file_path for chunk in chunks):
        raise InputError(f"{name} only lists other files, which are never opened. Give those.")
    if sum(chunk.total_uncompressed_size for chunk in chunks) > MAX_UNPACKED:
        raise too_large(name)
    check_vertices(
        sum(x.num_values for x in chunks if x.path_in_schema.startswith(f"{geometry}.")) / 4
    )
    plain = [column for column in file.schema if not column.max_repetition_level]
    # A long value that is stored once may be in every row, so it is measured before it is copied.
    shared = [column.path for column in plain if column.physical_type == "BYTE_ARRAY"]
    others = [column.path for column in plain if column.path.partition(".")[0] != geometry]
    reader = pq.ParquetFile(pa.BufferReader(data), read_dictionary=shared)
    table = reader.read([geometry, *others] if geometry else others, use_threads=False)
    shapes = {geometry: table[geometry]} if geometry else {}
    table = table.drop_columns(list(shapes))
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    columns = dict(zip(table.column_names, table.columns, strict=True)) | shapes
    size = 0
    for column in columns.values():
        column.validate(full=True)
        for chunk in column.chunks:
            if pa.types.is_dictionary(chunk.type):
                size += pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
    if size > MAX_UNPACKED:
        raise too_large(name)
    return columns


def _values(column: Any) -> list[Any]:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_temporal(column.type):
        column = column.cast(pa.string())
    elif pa.types.is_decimal(column.type) or pa.types.is_float32(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # By way of text, 0.1 stays 0.1.
    return column.to_pylist()


def _texts(column: Any) -> list[str]:
    return [x.hex() if isinstance(x, bytes) else as_text(x) for x in _values(column)]


def read_parquet(name: str, data: bytes) -> Layer | Table:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError(
            f"{name} is a Parquet file, which needs the package pyarrow. Install it with "
            "`pip install pyarrow`, or save the data as a GeoPackage or as .csv."
        ) from None
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        geometry, about = _geometry_column(file)
        columns = _columns(name, data, file, geometry)
        # A box round each shape, and pandas's row numbers, are no attributes.
        unwanted = {".".join(path) for path in about.get("covering", {}).get("bbox", {}).values()}
        unwanted |= {geometry or "", "__index_level_0__"}
        texts = {key: _texts(column) for key, column in columns.items() if key not in unwanted}
        if geometry is None:
            if not any(texts.values()):
                raise ValueError("it has no rows")
            return Table.of(texts)
        values = _values(columns[geometry])
    except (pa.ArrowException, OSError) as error:
        raise ValueError(str(error)) from None
    notes: set[Note] = set()
    shapes = _shapes(values, about["encoding"], notes)
    crs = _crs(about.get("crs", DEGREES), notes)
    return Layer(stem(name), shapes, texts, crs, tuple(sorted(notes)))
