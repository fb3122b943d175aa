"""MapInfo's two formats, MIF with its .mid and TAB with its .dat, .map and .id, through GDAL.

A .tab can name other files, and GDAL picks its driver by a file's first bytes. So GDAL never sees
the file's own header, but one that is written here from its columns' types.
"""

import csv
import io
import re
import tempfile
from pathlib import Path

import numpy as np

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote
from minimax.readers.formats.binary import (
    BYTES_AS_LETTERS,
    encoding_named,
    read_with_gdal,
    recoded,
)
from minimax.readers.formats.files import Files, decode, encoding_of, parts_of, stem
from minimax.readers.formats.layer import Layer
from minimax.readers.limits import check_table_size, check_vertices

TAB = re.compile(r"!table\b", re.IGNORECASE)
MIF = re.compile(
    r"version\s+\d+\s+(charset|delimiter|unique|index|coordsys|transform|columns)\s", re.IGNORECASE
)
#: GDAL draws an ellipse or an arc with up to this many vertices.
CURVE_VERTICES = 181
#: No driver looks as far into a file as this for its mark, so a MIF's own text starts after it.
_PADDING = "\n" * 2**15
_COLUMN = re.compile(
    r'("[^"]+"|\S+)\s+(char\s*\(\s*\d+\s*\)|decimal\s*\(\s*\d+\s*,\s*\d+\s*\)'
    r"|(?:integer|smallint|largeint|float|datetime|date|time|logical)\b(?:\s*\(\s*\d+\s*\))?)",
    re.IGNORECASE | re.ASCII,
)
_CLAUSE_END = r"(?=^\s*(?:version|charset|delimiter|unique|index|coordsys|transform|columns)\b|\Z)"
#: The code pages that MapInfo names in words. WindowsLatin1 is its default, and so says nothing.
_CHARSETS = {
    "windowslatin2": "cp1250", "windowscyrillic": "cp1251", "windowsgreek": "cp1253",
    "windowsturkish": "cp1254", "windowshebrew": "cp1255", "windowsarabic": "cp1256",
    "windowsbalticrim": "cp1257", "windowsvietnamese": "cp1258", "windowsthai": "cp874",
    "windowsjapanese": "cp932", "windowssimpchinese": "cp936", "windowskorean": "cp949",
    "windowstradchinese": "cp950", "packedeucjapaese": "euc_jp",
}  # fmt: skip


def _letters(data: bytes) -> str:
    """A text with a letter for each byte, and plain line ends. UTF-16 becomes UTF-8 first."""
    if encoding_of(data) != "utf-8":
        data = decode(data).encode()
    return re.sub(r"\r\n?", "\n", data.decode(BYTES_AS_LETTERS)).rstrip("\x1a")


def _columns(name: str, header: str, keyword: str) -> tuple[list[str], list[str]]:
    """The columns' names; and the lines that declare them for GDAL, under plain names."""
    found = re.search(rf"(?im)^[ \t]*{keyword}[ \t]+(\d+)", header)
    if not found:
        raise ValueError("it does not list its columns")
    count = int(found[1])
    check_table_size(name, 0, count)
    lines = [line.strip(" \t") for line in header[found.end() :].split("\n") if line.strip()]
    columns = [column for line in lines[:count] if (column := _COLUMN.match(line))]
    if len(columns) < count:
        raise ValueError("its list of columns is damaged")
    declared = [f"  c{index} {column[2]}" for index, column in enumerate(columns)]
    return [column[1].strip('"') for column in columns], declared


def _read(name: str, main: str, parts: Files, names: list[str], header: str) -> Layer:
    """Read the parts, which are given by suffix, and restore the columns' names and encoding."""
    with tempfile.TemporaryDirectory() as folder:
        for part, data in parts.items():
            Path(folder, f"data{part}").write_bytes(data)
        layer = read_with_gdal(Path(folder, f"data{main}"), stem(name), encoding=BYTES_AS_LETTERS)
    found = re.search(r'(?i)charset\s+"?([\w-]+)', header)
    charset = found[1].lower() if found else ""
    declared = _CHARSETS.get(charset) or encoding_named(charset.replace("codepage", "cp"))
    columns = dict(zip(names, layer.columns.values(), strict=False))
    is_western = charset == "windowslatin1"
    return recoded(layer._replace(columns=columns), stem(name) + main, declared, is_western)


def _placing(header: str) -> list[str]:
    """A MIF's clauses that say what its coordinates are."""
    clauses = []
    for keyword in "CoordSys", "Transform":
        if found := re.search(rf"(?ims)^[ \t]*{keyword}\b(.*?){_CLAUSE_END}", header):
            words = " ".join(found[1].split())
            if not re.fullmatch(r'[\w ,.()"+-]*', words, re.ASCII):
                raise ValueError(f"its {keyword} is damaged")
            clauses.append(f"{keyword} {words}")
    return clauses


def read_mif(name: str, files: Files) -> Layer:
    header, *rest = re.split(r"(?im)^[ \t]*data[ \t]*$", _letters(files[name]), maxsplit=1)
    if not rest:
        raise ValueError("it is cut short")
    header = re.sub(r"\n\s*\n", "\n", header)
    body = rest[0]
    curves = len(re.findall(r"(?im)^[ \t]*(ellipse|arc|roundrect)\b", body))
    check_vertices(body.count("\n") / 3 + CURVE_VERTICES * curves)
    names, declared = _columns(name, header, "columns")
    found = re.search(r'(?i)delimiter\s+"([^"\n])"', header)
    delimiter = found[1] if found else "\t"
    mid = parts_of(name, files).get(".mid")
    lacks_mid = mid is None and bool(names)
    parts = {}
    if mid is None or not names:
        names, declared = [], []
    else:
        parts[".mid"] = _letters(mid).encode(BYTES_AS_LETTERS)
    lines = ["Version 300", 'Charset "Neutral"', f'Delimiter "{delimiter}"', *_placing(header)]
    lines += [f"Columns {len(names)}", *declared, "Data", _PADDING, body]
    parts[".mif"] = "\n".join(lines).encode(BYTES_AS_LETTERS)
    layer = _read(name, ".mif", parts, names, header)
    # GDAL stops without a word at a shape that it cannot read, or where the .mid ends.
    if len(layer.shapes) < _count_shapes(body):
        raise ValueError("one of its shapes is damaged, or its .mid is cut short")
    if names and len(layer.shapes) < _count_rows(parts[".mid"], delimiter):
        raise ValueError("it has fewer shapes than its .mid has rows")
    if lacks_mid:
        note = Note(FileNote.NO_ATTRIBUTES, file=f"{stem(name)}.mid")
        return layer._replace(notes=(*layer.notes, note))
    return layer


def _count_shapes(body: str) -> int:
    """The objects of a MIF. The parts of a collection are written as objects too."""
    kinds = "none|point|multipoint|line|pline|region|arc|text|rect|roundrect|ellipse|collection"
    count = len(re.findall(rf"(?im)^[ \t]*(?:{kinds})\b", body))
    sizes = re.findall(r"(?im)^[ \t]*collection\b[ \t]*(\d?)", body)
    return count - sum(int(size or 3) for size in sizes)


def _count_rows(mid: bytes, delimiter: str) -> int:
    rows = csv.reader(io.StringIO(mid.decode(BYTES_AS_LETTERS)), delimiter=delimiter)
    return sum(map(bool, rows))


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "ignore").lower()


def read_tab(name: str, files: Files) -> Layer:
    header = _letters(files[name])
    found = re.search(r'(?im)^[ \t]*type\s+"?(native|linked|dbf)\b', header)
    if not found:
        raise ValueError("it is no plain table of features")
    is_dbf = found[1].lower() == "dbf"
    table = ".dbf" if is_dbf else ".dat"
    named = re.search(r'(?im)^[ \t]*file\s+"([^"]*)"', header)
    # Only the ASCII letters are compared, because the header's encoding is not yet known.
    if named and _ascii(named[1]) != _ascii(stem(name) + table):
        raise InputError(
            f"{name} takes its columns from another file, which is never opened. "
            "Open it in MapInfo, and export it as MIF."
        )
    given = parts_of(name, files)
    if missing := [stem(name) + part for part in (table, ".map", ".id") if part not in given]:
        raise InputError(
            f"A MapInfo table is several files, and these are missing: {', '.join(missing)}. "
            "Give them all together, or as one zip."
        )
    check_vertices(len(given[".map"]) / 40)
    # Features may not share a shape, or a small file could unfold into a huge one.
    places = np.frombuffer(given[".id"], "<u4", len(given[".id"]) // 4)
    if len(np.unique(places[places > 0])) < np.count_nonzero(places):
        raise ValueError("its .id does not match its .map")
    names, declared = _columns(name, header, "fields")
    lines = ["!table", "!version 300", "!charset Neutral", "", "Definition Table"]
    lines += [f'  Type {"DBF" if is_dbf else "NATIVE"} Charset "Neutral"', f"  Fields {len(names)}"]
    lines += [f"{column} ;" for column in declared]
    parts = {".tab": "\n".join([*lines, ""]).encode()}
    parts |= {part: given[part] for part in (table, ".map", ".id")}
    return _read(name, ".tab", parts, names, header)
