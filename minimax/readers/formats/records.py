"""JSON lists of records as a table, as OpenAQ, PurpleAir and Sensor.Community give them."""

import json
from collections.abc import Iterator
from typing import Any

from minimax.model.note import Note
from minimax.model.note_kinds import FileNote
from minimax.readers.formats.geojson import is_cut_short
from minimax.readers.formats.layer import as_text
from minimax.readers.limits import check_nesting, check_table_size
from minimax.readers.tables.coordinates import has_coordinates
from minimax.readers.tables.pairs import halves
from minimax.readers.tables.shapes import is_shape
from minimax.readers.tables.table import AMONG, Table

#: Records are looked for under this many levels of keys. Chosen.
DEEPEST_RECORDS = 3
#: Whether records have places is judged by this many. Chosen.
SAMPLE_RECORDS = 5
#: Keys under which a server wraps its answer.
_ANSWERS = {"data", "result", "results", "record", "item", "response", "body"}
_GEOMETRY_KEYS = {"type", "coordinates"}


def _has_place(record: dict[str, Any]) -> bool:
    row = _row(record)
    return has_coordinates(list(row)) or any(is_shape(x) or halves(x) for x in row.values())


def _merit(records: list[dict[str, Any]]) -> tuple[bool, int]:
    """Records of places go before those of a header or a legend, however few they are."""
    return any(map(_has_place, records[:SAMPLE_RECORDS])), len(records)


def _find_records(content: Any, depth: int = 0) -> list[dict[str, Any]]:
    """The likeliest list of records, under whatever keys it is."""
    if isinstance(content, list):
        return content if content and all(isinstance(item, dict) for item in content) else []
    if not isinstance(content, dict) or depth == DEEPEST_RECORDS:
        return []
    names = content.get("fields") or content.get("columns")
    rows = content.get("data")
    if isinstance(names, list) and isinstance(rows, list) and rows and isinstance(rows[0], list):
        return [dict(zip(map(str, names), row, strict=True)) for row in rows]
    values = list(content.values())
    if has_coordinates(list(content)) and all(isinstance(value, list) for value in values):
        return [dict(zip(content, row, strict=True)) for row in zip(*values, strict=True)]
    is_keyed = len(values) > 1 and all(isinstance(value, dict) for value in values)
    if is_keyed and all(_has_place(_plain(value)) for value in values[:SAMPLE_RECORDS]):
        return [{"id": key} | record for key, record in content.items()]
    found = max((_find_records(value, depth + 1) for value in values), key=_merit, default=[])
    if _merit(found)[0]:
        return found
    for key, value in content.items():
        if key.lower() in _ANSWERS and isinstance(value, dict) and _has_place(_plain(value)):
            return [value]
    # A lone record may hold a list of its own, such as its sensors.
    return [content] if not depth and _has_place(_plain(content)) else found


def _cells(value: Any, key: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """Each plain value in a record, under a name such as "coordinates.latitude"."""
    check_nesting(depth)
    if key and isinstance(value, dict) and value.keys() - {"crs", "bbox"} == _GEOMETRY_KEYS:
        yield key, json.dumps(value)
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _cells(inner, f"{key}.{name}" if key else name, depth + 1)
    elif isinstance(value, list) and not all(isinstance(item, int | float) for item in value):
        for item in value:
            yield from _cells(item, key, depth + 1)
    else:
        yield key, value.strip() if isinstance(value, str) else as_text(value)


def _row(record: dict[str, Any]) -> dict[str, str]:
    values: dict[str, dict[str, None]] = {}
    for name, text in _cells(record):
        values.setdefault(name, {})[text] = None
    return {k: next(iter(v)) if len(v) == 1 else AMONG.join(v) for k, v in values.items()}


def read_records(name: str, documents: list[Any]) -> Table | None:
    """A row for each record; None if the JSON holds none."""
    whole = documents[0] if len(documents) == 1 else documents
    records = _find_records(whole)
    if not records:
        return None
    rows = [_row(record) for record in records]
    names = list(dict.fromkeys(name for row in rows for name in row))
    check_table_size(name, len(rows), len(names))
    cut_short = isinstance(whole, dict) and is_cut_short(whole, len(rows))
    columns = {column: [row.get(column, "") for row in rows] for column in names}
    return Table.of(columns, notes=(Note(FileNote.CUT_SHORT_BY_SERVER),) if cut_short else ())


def _plain(record: dict[str, Any]) -> dict[str, Any]:
    """A record without its lists of other records."""
    return {
        key: value for key, value in record.items() if not _find_records(value, DEEPEST_RECORDS)
    }
